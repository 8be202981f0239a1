// Numbers to and from the text of a field.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/io/format.hpp"

namespace fortvec::runtime::io {

enum class Rounding : uint8_t { ToEven, TiesAway, Up, Down, ToZero };

// What control edit descriptors set.
struct NumberStyle {
  int scale = 0;
  bool plus_sign = false;
  bool blanks_are_zeros = false;
  char point = '.';
  Rounding rounding = Rounding::ToEven;
};

// The field of an F, E, ES, EN, D or G edit descriptor. `bytes` is the size of the real that held the value.
std::string format_real(double value, int64_t bytes, const Edit& edit, const NumberStyle& style);
// The field of list-directed output, without its separator.
std::string format_list_real(double value, int64_t bytes);
// One part of a complex in list-directed output, with no blanks.
std::string format_complex_part(double value, int64_t bytes);

enum class Parsed : uint8_t { Well, Badly, Overflow };

// Each stores into the item only if it gives Parsed::Well. A blank field is zero.
Parsed parse_integer(std::string_view field, int radix, const NumberStyle& style, char* to, int64_t bytes);
// `decimals` places are implied where the field has no point.
Parsed parse_real(std::string_view field, int decimals, const NumberStyle& style, char* to, int64_t bytes);
Parsed parse_logical(std::string_view field, char* to, int64_t bytes);

}  // namespace fortvec::runtime::io
