#pragma once

#include <compare>
#include <cstdint>

namespace fortvec {

// A place in a user's source file. Lines and columns count from 1; line 0 is nowhere.
struct Location {
  uint16_t file = 0;  // index into Sources
  uint16_t column = 0;
  uint32_t line = 0;

  bool operator==(const Location&) const = default;
  std::strong_ordering operator<=>(const Location& other) const {
    if (file != other.file) return file <=> other.file;
    return line != other.line ? line <=> other.line : column <=> other.column;
  }
};

// A logical IF and its statement share a line, and so a place in a report.
inline Location line_of(Location location) { return {.file = location.file, .line = location.line}; }

}  // namespace fortvec
