// Reals as gfortran writes them: from correctly rounded decimal digits.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "runtime/io/error.hpp"
#include "runtime/io/numbers.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr int kExactDigits = 767;  // no double has more that are not zero

// The magnitude 0.DIGITS times ten to the exponent. Zero has no digits, and any others that are needed are 0.
struct Decimal {
  std::string digits;
  int exponent = 0;

  bool is_zero() const { return digits.empty(); }
  // Positions count from 0 at the first digit, and may lie on either side of them.
  void append_to(std::string& text, int from, int to) const {
    for (int at = from; at < to; ++at) text.push_back(at >= 0 && at < std::ssize(digits) ? digits[at] : '0');
  }
};

Decimal nearest_decimal(double magnitude, int significant) {
  if (magnitude == 0) return {};
  char buffer[kExactDigits + 16];
  char* const end = std::to_chars(buffer, std::end(buffer), magnitude, std::chars_format::scientific,
                                  std::min(significant, kExactDigits) - 1)
                        .ptr;
  char* const mark = std::find(buffer, end, 'e');
  int exponent = 0;
  std::from_chars(mark[1] == '+' ? mark + 2 : mark + 1, end, exponent);
  char* first = buffer;
  if (buffer[1] == '.') *++first = buffer[0];
  return {std::string(first, mark), exponent + 1};
}

bool rounds_away(const Decimal& exact, int kept, bool negative, Rounding rounding) {
  const std::string_view dropped = std::string_view(exact.digits).substr(std::max(kept, 0));
  if (dropped.find_first_not_of('0') == std::string_view::npos) return false;
  if (rounding == Rounding::Up || rounding == Rounding::Down) return negative == (rounding == Rounding::Down);
  if (rounding == Rounding::ToZero || kept < 0 || dropped[0] < '5') return false;
  const bool tie = dropped[0] == '5' && dropped.find_first_not_of('0', 1) == std::string_view::npos;
  return !tie || rounding == Rounding::TiesAway || (kept > 0 && exact.digits[kept - 1] % 2 != 0);
}

// Keeps so many leading digits, which may be none or fewer than none.
Decimal round_exact(Decimal exact, int kept, bool negative, Rounding rounding) {
  if (kept >= std::ssize(exact.digits)) return exact;
  const bool away = rounds_away(exact, kept, negative, rounding);
  exact.digits.resize(std::max(kept, 0));
  if (!away) return exact.is_zero() ? Decimal{} : exact;
  while (exact.digits.ends_with('9')) exact.digits.pop_back();
  if (exact.digits.empty()) return {"1", exact.exponent + 1 - std::min(kept, 0)};
  ++exact.digits.back();
  return exact;
}

Decimal exact_decimal(double value) { return nearest_decimal(std::abs(value), kExactDigits); }

Decimal round_to_digits(double value, int significant, Rounding rounding) {
  if (rounding == Rounding::ToEven && significant > 0) return nearest_decimal(std::abs(value), significant);
  return round_exact(exact_decimal(value), significant, value < 0, rounding);
}

Decimal round_to_places(double value, int places, Rounding rounding) {
  constexpr int kQuickPlaces = 100;
  if (rounding != Rounding::ToEven || places < 0 || places > kQuickPlaces) {
    const Decimal exact = exact_decimal(value);
    return exact.is_zero() ? exact : round_exact(exact, exact.exponent + places, value < 0, rounding);
  }
  char buffer[kExactDigits];
  char* end = std::to_chars(buffer, std::end(buffer), std::abs(value), std::chars_format::fixed, places).ptr;
  end = std::remove(buffer, end, '.');
  char* const first = std::find_if(buffer, end, [](char digit) { return digit != '0'; });
  if (first == end) return {};
  return {std::string(first, end), static_cast<int>(end - first) - places};
}

// One number on its way into a field.
class RealField {
 public:
  RealField(double value, int width, const NumberStyle& style)
      : value_(value), width_(width), style_(style) {}

  std::string not_finite() const {
    if (std::isnan(value_)) return justified("NaN");
    const std::string name = sign();
    if (width_ >= std::ssize(name) + 8) return justified(name + "Infinity");
    return justified(width_ == 3 && value_ > 0 ? "Inf" : name + "Inf");
  }

  // The zero before the point is optional, and left out at width 0 unless `with_zero`.
  std::string fixed(int decimals, int scale, bool with_zero = false) const {
    Decimal decimal = round_to_places(value_, decimals + scale, style_.rounding);
    if (!decimal.is_zero()) decimal.exponent += scale;
    std::string text = sign();
    decimal.append_to(text, 0, decimal.exponent);
    if (decimal.exponent <= 0 && (decimals == 0 || has_room(text.size() + 1 + decimals, with_zero))) {
      text.push_back('0');
    }
    text.push_back(style_.point);
    decimal.append_to(text, decimal.exponent, decimal.exponent + decimals);
    return justified(std::move(text));
  }

  // E and D, whose scale factor moves the point.
  std::string scaled(const Edit& edit, int decimals) const {
    const int scale = style_.scale;
    if (scale <= -decimals || scale > decimals + 1) {
      throw Error{kBadFormat, "Scale factor out of range in format specifier 'E' or 'D'"};
    }
    const Decimal decimal =
        round_to_digits(value_, scale > 0 ? decimals + 1 : decimals + scale, style_.rounding);
    return exponential(edit, decimal, scale, scale > 0 ? decimals + 1 - scale : decimals);
  }

  std::string scientific(const Edit& edit) const {
    return exponential(edit, round_to_digits(value_, edit.digits + 1, style_.rounding), 1, edit.digits);
  }

  std::string engineering(const Edit& edit) const {
    const auto leading = [](const Decimal& decimal) {
      return decimal.is_zero() ? 1 : ((decimal.exponent - 1) % 3 + 3) % 3 + 1;
    };
    const Decimal decimal =
        round_to_digits(value_, leading(exact_decimal(value_)) + edit.digits, style_.rounding);
    return exponential(edit, decimal, leading(decimal), edit.digits);
  }

 private:
  std::string sign() const {
    if (std::signbit(value_)) return "-";
    return style_.plus_sign ? "+" : "";
  }

  bool has_room(size_t length, bool at_width_zero) const {
    return width_ == 0 ? at_width_zero : static_cast<size_t>(width_) > length;
  }

  std::string justified(std::string text) const {
    if (width_ == 0) return text;
    if (std::ssize(text) > width_) return overflow();
    return text.insert(0, width_ - text.size(), ' ');
  }

  std::string overflow() const {
    std::string stars(std::max(width_, 1), '*');
    return stars;
  }

  // Empty if it does not fit. Three digits take the letter's place.
  std::string exponent_text(const Edit& edit, int exponent) const {
    const std::string digits = std::to_string(std::abs(exponent));
    int wanted = edit.exponent_digits;
    std::string text = edit.descriptor == Descriptor::D ? "D" : "E";
    if (wanted == 0 || (wanted == Edit::kAbsent && width_ == 0)) {
      wanted = static_cast<int>(digits.size());
    } else if (wanted == Edit::kAbsent) {
      wanted = digits.size() == 3 ? 3 : 2;
      if (wanted == 3) text.clear();
    }
    if (std::ssize(digits) > wanted) return "";
    text.push_back(exponent < 0 ? '-' : '+');
    return text.append(wanted - digits.size(), '0').append(digits);
  }

  // `leading` digits stand before the point; if it is negative, so many zeros follow it.
  std::string exponential(const Edit& edit, const Decimal& decimal, int leading, int decimals) const {
    const int exponent = decimal.is_zero() ? 0 : decimal.exponent - leading;
    std::string tail;
    if (width_ != 0 || exponent != 0) {
      tail = exponent_text(edit, exponent);
      if (tail.empty()) return overflow();
    }
    std::string text = sign();
    decimal.append_to(text, 0, leading);
    if (leading <= 0 && has_room(text.size() + 1 + decimals + tail.size(), true)) text.push_back('0');
    text.push_back(style_.point);
    decimal.append_to(text, leading, leading + decimals);
    return justified(std::move(text.append(tail)));
  }

  double value_;
  int width_;
  const NumberStyle& style_;
};

// The digits that G shows before the point, or -1 where it needs an exponent. The thresholds are computed in
// the item's own precision, as gfortran's are.
template <class Real>
int general_leading_digits(Real value, int digits, Rounding rounding) {
  if (digits == 0) return -1;
  if (value == 0) return 1;
  Real margin = 0.5;
  if (rounding == Rounding::ToZero) margin = 0;
  if (rounding == Rounding::Up || rounding == Rounding::Down)
    margin = (value < 0) == (rounding == Rounding::Down);
  const Real magnitude = std::abs(value);
  Real limit = 1;
  for (int i = 0; i < digits && std::isfinite(limit); ++i) limit *= 10;
  const Real shrink = 1 - margin / limit;
  if (magnitude < static_cast<Real>(0.1 * shrink) || margin >= limit - magnitude) return -1;
  int leading = 0;
  for (Real power = 1; leading < digits && magnitude >= power * shrink; power *= 10) ++leading;
  return leading;
}

// `exponential_decimals` are the places of the form with an exponent.
std::string general(double value, int64_t bytes, const Edit& edit, int exponential_decimals,
                    const NumberStyle& style) {
  if (!std::isfinite(value)) return RealField(value, edit.width, style).not_finite();
  const int leading = bytes == 4
                          ? general_leading_digits(static_cast<float>(value), edit.digits, style.rounding)
                          : general_leading_digits(value, edit.digits, style.rounding);
  if (leading < 0) return RealField(value, edit.width, style).scaled(edit, exponential_decimals);
  const int blanks =
      std::clamp(edit.exponent_digits > 0 ? edit.exponent_digits + 2 : 4, 0, std::max(edit.width - 1, 0));
  std::string text = RealField(value, edit.width - blanks, style).fixed(edit.digits - leading, 0, true);
  const char padding = text[0] == '*' ? '*' : ' ';
  return std::move(text.append(blanks, padding));
}

// Enough digits to tell any two values apart.
Edit default_edit(int64_t bytes) {
  return bytes == 4 ? Edit{Descriptor::G, 1, 16, 9, 2} : Edit{Descriptor::G, 1, 25, 17, 3};
}

}  // namespace

std::string format_real(double value, int64_t bytes, const Edit& edit, const NumberStyle& style) {
  const RealField field(value, edit.width, style);
  if (!std::isfinite(value)) return field.not_finite();
  switch (edit.descriptor) {
    case Descriptor::F: return field.fixed(edit.digits, style.scale);
    case Descriptor::ES: return field.scientific(edit);
    case Descriptor::EN: return field.engineering(edit);
    case Descriptor::G: {
      Edit complete = edit;
      if (edit.digits == Edit::kAbsent) complete.digits = default_edit(bytes).digits;
      const bool one_fewer = edit.digits == Edit::kAbsent && style.scale > 0;
      return general(value, bytes, complete, complete.digits - (one_fewer ? 1 : 0), style);
    }
    default: return field.scaled(edit, edit.digits);
  }
}

std::string format_list_real(double value, int64_t bytes) {
  const Edit edit = default_edit(bytes);
  return general(value, bytes, edit, edit.digits - 1, {.scale = 1});
}

std::string format_complex_part(double value, int64_t bytes) {
  Edit edit = default_edit(bytes);
  edit.width = 0;
  return general(value, bytes, edit, edit.digits, {.scale = 1});
}

}  // namespace fortvec::runtime::io
