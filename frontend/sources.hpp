// The text of every file that a program was read from, so that messages and reports can quote it.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/location.hpp"

namespace fortvec {

class Sources {
 public:
  // Takes a file as it was saved and returns its Location::file. The text is kept as UTF-8 or as its own
  // single bytes, with no byte-order mark or final Ctrl-Z, and with every line ended by one '\n'.
  uint16_t add(std::string name, std::string bytes);

  size_t size() const { return files_.size(); }
  const std::string& name(uint16_t file) const { return files_.at(file).name; }
  std::vector<std::string> names() const;
  const std::string& text(uint16_t file) const { return files_.at(file).text; }
  // Without its '\n'; empty if there is no such line. Searches from the start of the file.
  std::string_view line(Location location) const;

 private:
  struct File {
    std::string name;
    std::string text;
  };
  std::deque<File> files_;
};

}  // namespace fortvec
