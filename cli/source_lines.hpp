#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/sources.hpp"

namespace fortvec::cli {

// Quotes many statements of a program without searching its files again for each.
class SourceLines {
 public:
  explicit SourceLines(const Sources& sources);
  // The start of the location's line, with runs of blanks closed up, safe to print.
  std::string excerpt(Location location) const;

 private:
  std::vector<std::vector<std::string_view>> files_;
};

}  // namespace fortvec::cli
