// Collects indented lines of free-form source.
#pragma once

#include <string>
#include <string_view>

namespace fortvec::frontend {

class Lines {
 public:
  explicit Lines(bool wraps) : wraps_(wraps) {}

  void statement(std::string_view text);
  void comment(std::string_view text);
  void blank() { text_ += '\n'; }
  void indent() { ++depth_; }
  void outdent() { --depth_; }
  const std::string& text() const { return text_; }

 private:
  std::string margin() const;

  bool wraps_;
  int depth_ = 0;
  std::string text_;
};

}  // namespace fortvec::frontend
