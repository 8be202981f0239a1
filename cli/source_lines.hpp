#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/sources.hpp"

namespace fortvec::cli {

inline std::string base_name(const std::string& path) { return path.substr(path.rfind('/') + 1); }

// With runs of blanks closed up, and safe to print.
std::string closed_up(std::string_view text);

// Quotes many statements of a program without searching its files again for each.
class SourceLines {
 public:
  explicit SourceLines(const Sources& sources);
  // Empty if there is no such line.
  std::string_view line(Location location) const;
  // The start of the line, closed up.
  std::string excerpt(Location location) const;

 private:
  std::vector<std::vector<std::string_view>> files_;
};

}  // namespace fortvec::cli
