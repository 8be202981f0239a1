#include "frontend/syntax/literals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/print.hpp"
#include "frontend/syntax/typing.hpp"

namespace fortvec::frontend {
namespace {

// kind-suffix: _ (digits | name)
bool accept_kind(Scope& scope, Cursor& cursor, Type& type) {
  if (!cursor.accept('_')) return false;
  const Location location = cursor.location();
  const std::optional<int64_t> kind =
      is_digit(cursor.peek()) ? cursor.number() : integer_value(scope.declare(cursor).symbol->value);
  if (!kind) throw SourceError(location, "a kind must be an integer constant");
  type = type_of_kind(type.category, *kind, location);
  return true;
}

// The dot in 1.EQ.2 is not the number's.
bool sees_dotted_word(const Cursor& cursor) {
  size_t ahead = 1;
  while (is_letter(cursor.peek(ahead))) ++ahead;
  return ahead > 1 && cursor.peek(ahead) == '.';
}

// exponent: (E | D | Q) [sign] digits. Returns its letter, or 0.
char accept_exponent(Cursor& cursor) {
  const char letter = cursor.peek();
  const size_t sign = cursor.peek(1) == '+' || cursor.peek(1) == '-' ? 1 : 0;
  if ((letter != 'e' && letter != 'd' && letter != 'q') || !is_digit(cursor.peek(1 + sign))) return 0;
  cursor.skip(1 + sign);
  cursor.digits();
  return letter;
}

// Straight to the type, since rounding by way of a double can give another float.
template <class Real>
std::optional<double> read_real(std::string text) {
  std::replace(text.begin(), text.end(), 'd', 'e');
  Real value = 0;
  const bool fits = std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
  const bool underflows =
      text.find("e-") != std::string::npos || text.find_first_not_of('0') == text.find('.');
  if (fits || (underflows && text.find("e+") == std::string::npos)) return value;
  return {};
}

void set_integer(Expr& constant, Scope& scope, Cursor& cursor) {
  constant.integer = cursor.number();
  constant.type = constant.integer > INT32_MAX ? kInteger8 : kInteger;
  if (accept_kind(scope, cursor, constant.type) &&
      wrap_integer(constant.integer, constant.type.kind) != constant.integer) {
    throw SourceError(constant.location,
                      fmt::format("this number is too large for {}", to_text(constant.type)));
  }
}

void set_number(Expr& constant, Scope& scope, Cursor& cursor) {
  const Cursor start = cursor;
  cursor.digits();
  const bool has_point = cursor.peek() == '.' && !sees_dotted_word(cursor);
  if (has_point) {
    cursor.skip();
    cursor.digits();
  }
  const char exponent = accept_exponent(cursor);
  if (!has_point && exponent == 0) {
    cursor = start;
    return set_integer(constant, scope, cursor);
  }
  const std::string text(start.rest().substr(0, start.rest().size() - cursor.rest().size()));
  const Type as_written = type_of_kind(Category::Real,
                                       exponent == 'q'   ? 16
                                       : exponent == 'd' ? 8
                                                         : 4,
                                       constant.location);
  constant.type = exponent == 'd' ? kDouble : scope.default_real();
  accept_kind(scope, cursor, constant.type);
  const std::optional<double> value =
      constant.type == kReal ? read_real<float>(text) : read_real<double>(text);
  if (!value) start.fail(fmt::format("this number is too large for {}", to_text(constant.type)));
  constant.real = *value;
  if (constant.type == as_written) constant.text = text;
}

int radix_of(char letter) {
  return letter == 'z' || letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 0;
}

// Z'FF' or 'FF'Z
void set_bits(Expr& constant, const std::string& digits, int radix) {
  uint64_t bits = 0;
  const char* end = digits.data() + digits.size();
  const std::from_chars_result read = std::from_chars(digits.data(), end, bits, radix);
  if (read.ec != std::errc() || read.ptr != end) {
    throw SourceError(constant.location,
                      fmt::format("this is not a number of at most 64 bits in base {}", radix));
  }
  constant.type = bits > UINT32_MAX ? kInteger8 : kInteger;
  constant.integer = wrap_integer(static_cast<int64_t>(bits), constant.type.kind);
  constant.spelling = kBitsSpelling;
}

void set_text(Expr& constant, Cursor& cursor) {
  constant.hollerith = cursor.peek() == kHollerithMark;
  const std::string& text = cursor.constant();
  const int radix = constant.hollerith || is_name_character(cursor.peek(1)) ? 0 : radix_of(cursor.peek());
  if (radix != 0) {
    cursor.skip();
    return set_bits(constant, text, radix);
  }
  constant.type = kCharacter;
  constant.text = text;
}

}  // namespace

ExprRef parse_literal(Scope& scope, Cursor& cursor) {
  const char first = cursor.peek();
  if (is_letter(first) && (cursor.peek(1) != kQuotedMark || radix_of(first) == 0)) return nullptr;
  Expr constant{.location = cursor.location()};
  if (is_digit(first) || (first == '.' && is_digit(cursor.peek(1)))) {
    set_number(constant, scope, cursor);
  } else if (cursor.sees_constant()) {
    set_text(constant, cursor);
  } else if (is_letter(first)) {
    cursor.skip();
    set_bits(constant, cursor.constant(), radix_of(first));
  } else if (const bool truth = cursor.accept(".true."); truth || cursor.accept(".false.")) {
    constant.type = kLogical;
    constant.integer = truth ? 1 : 0;
    accept_kind(scope, cursor, constant.type);
  } else {
    return nullptr;
  }
  return std::make_shared<const Expr>(std::move(constant));
}

}  // namespace fortvec::frontend
