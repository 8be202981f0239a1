// The value of one input field. See numbers.hpp.
#include <algorithm>
#include <charconv>
#include <limits>
#include <optional>

#include "runtime/io/numbers.hpp"
#include "runtime/scalars.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr int64_t kHugeExponent = 1'000'000'000;

// The characters of a field, with each blank after the leading ones either dropped or made a zero.
class Characters {
 public:
  Characters(std::string_view field, bool blanks_are_zeros)
      : rest_(field.substr(std::min(field.find_first_not_of(' '), field.size()))), zeros_(blanks_are_zeros) {}

  bool at_end() {
    while (!zeros_ && rest_.starts_with(' ')) rest_.remove_prefix(1);
    return rest_.empty();
  }
  char peek() {
    if (at_end()) return '\0';
    return rest_[0] == ' ' ? '0' : to_upper(rest_[0]);
  }
  char take() {
    const char c = peek();
    rest_.remove_prefix(1);
    return c;
  }
  bool accept(char wanted) {
    if (peek() != wanted) return false;
    take();
    return true;
  }
  // True for a minus.
  bool accept_sign() { return !accept('+') && accept('-'); }
  // Not even a blank is left.
  bool is_used_up() const { return rest_.empty(); }
  bool is_lone_sign() const { return rest_ == "+" || rest_ == "-"; }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  bool zeros_;
};

int digit_value(char c) {
  if (is_digit(c)) return c - '0';
  return c >= 'A' && c <= 'F' ? c - 'A' + 10 : INT32_MAX;
}

std::optional<double> named_value(std::string_view text) {
  const std::string name = to_upper(trimmed_view(text.data(), std::ssize(text)));
  if (name == "INF" || name == "INFINITY") return std::numeric_limits<double>::infinity();
  if (name == "NAN" || (name.starts_with("NAN(") && name.ends_with(')'))) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  return std::nullopt;
}

// exponent: (E | D | Q) [sign] digits | sign digits
std::optional<int64_t> parse_exponent(Characters& text) {
  const bool has_letter = text.accept('E') || text.accept('D') || text.accept('Q');
  if (!has_letter && text.peek() != '+' && text.peek() != '-') return std::nullopt;
  if (text.is_used_up() || text.is_lone_sign()) return std::nullopt;
  const bool negative = text.accept_sign();
  int64_t value = 0;
  while (is_digit(text.peek())) value = std::min(value * 10 + (text.take() - '0'), kHugeExponent);
  if (!text.at_end()) return std::nullopt;
  return negative ? -value : value;
}

// The digits, which do not begin with 0, times a power of ten, rounded once to the type.
template <class Real>
Real to_real(std::string digits, int64_t exponent) {
  if (digits.empty()) return 0;
  const bool large = std::ssize(digits) + exponent > 0;
  digits.append("e").append(std::to_string(exponent));
  Real value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc{}) return value;
  return large ? std::numeric_limits<Real>::infinity() : 0;
}

}  // namespace

Parsed parse_integer(std::string_view field, int radix, const NumberStyle& style, char* to, int64_t bytes) {
  Characters text(field, style.blanks_are_zeros);
  if (text.is_lone_sign()) return Parsed::Badly;
  const bool negative = text.accept_sign();
  const auto largest = static_cast<uint64_t>(largest_integer(std::max<int64_t>(bytes, 1)));
  // The other radixes give bit patterns, which may fill the sign bit.
  const uint64_t limit = radix == 10 ? largest + (negative ? 1 : 0) : 2 * largest + 1;
  uint64_t value = 0;
  while (!text.at_end()) {
    const int digit = digit_value(text.take());
    if (digit >= radix) return Parsed::Badly;
    if (value > (limit - digit) / radix) return Parsed::Overflow;
    value = value * radix + digit;
  }
  store_integer(to, bytes, static_cast<int64_t>(negative ? -value : value));
  return Parsed::Well;
}

Parsed parse_real(std::string_view field, int decimals, const NumberStyle& style, char* to, int64_t bytes) {
  Characters text(field, style.blanks_are_zeros);
  const bool negative = text.accept_sign();
  const auto store = [&](double magnitude) {
    store_real(to, bytes, negative ? -magnitude : magnitude);
    return Parsed::Well;
  };
  if (text.at_end()) {
    store_real(to, bytes, 0);
    return Parsed::Well;
  }
  if (text.peek() == 'I' || text.peek() == 'N') {
    const std::optional<double> value = named_value(text.rest());
    return value ? store(*value) : Parsed::Badly;
  }
  std::string digits;
  const auto take_digits = [&] {
    int64_t count = 0;
    for (; is_digit(text.peek()); ++count) {
      if (const char digit = text.take(); digit != '0' || !digits.empty()) digits.push_back(digit);
    }
    return count;
  };
  take_digits();
  const int64_t places = text.accept(style.point) ? take_digits() : decimals;
  const std::optional<int64_t> exponent = text.at_end() ? -style.scale : parse_exponent(text);
  if (!exponent) return Parsed::Badly;
  return store(bytes == 4 ? to_real<float>(std::move(digits), *exponent - places)
                          : to_real<double>(std::move(digits), *exponent - places));
}

Parsed parse_logical(std::string_view field, char* to, int64_t bytes) {
  Characters text(field, true);
  text.accept('.');
  if (text.peek() != 'T' && text.peek() != 'F') return Parsed::Badly;
  store_integer(to, bytes, text.peek() == 'T' ? 1 : 0);
  return Parsed::Well;
}

}  // namespace fortvec::runtime::io
