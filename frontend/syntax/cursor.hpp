// A position in a statement. It is a value, so looking ahead is a copy.
#pragma once

#include <string>
#include <string_view>

#include "frontend/diagnostics.hpp"
#include "frontend/read/statement.hpp"

namespace fortvec::frontend {

// Fortran beyond what we accept. What follows from it is not reported as further errors.
struct Refusal : SourceError {
  Refusal(Location where, std::string_view features)
      : SourceError(where, std::string(features) + " are not supported") {}
};

class Cursor {
 public:
  explicit Cursor(const SourceStatement& statement) : statement_(&statement), end_(statement.text.size()) {}

  // '\0' past the end.
  char peek(size_t ahead = 0) const { return at_ + ahead < end_ ? statement_->text[at_ + ahead] : '\0'; }
  bool at_end() const { return at_ >= end_; }
  std::string_view rest() const { return {statement_->text.data() + at_, end_ - at_}; }
  bool sees(std::string_view text) const { return peek() == text[0] && rest().starts_with(text); }
  bool sees_constant() const { return peek() == kQuotedMark || peek() == kHollerithMark; }
  Location location() const;
  const SourceStatement& statement() const { return *statement_; }

  void skip(size_t count = 1) { at_ += count; }
  bool accept(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }
  bool accept(std::string_view text) {
    if (!sees(text)) return false;
    at_ += text.size();
    return true;
  }
  void expect(char c);
  void expect_end() const;
  // Takes the next `count` characters as a cursor of their own.
  Cursor split(size_t count);

  // How many characters the name here has; 0 if there is none.
  size_t name_length() const;
  std::string_view name();
  // Takes `name =`, if that is here, and returns the name.
  std::string_view keyword();
  std::string_view digits();
  int64_t number();
  LabelId label();
  // The text of the character or Hollerith constant here.
  const std::string& constant();

  // How far ahead the first `c` is that no inner parentheses hold, searching to the end of those we are in.
  // For '=', the sign of a comparison does not count.
  size_t find(char c) const;
  bool has(char c) const { return find(c) != std::string_view::npos; }
  // Passes the parentheses that open here, and returns a cursor on what is between them.
  Cursor group();

  [[noreturn]] void fail(const std::string& message) const { throw SourceError(location(), message); }
  // "expected WHAT, but found ..."
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  std::string_view take_word(size_t length);

  const SourceStatement* statement_;
  size_t at_ = 0;
  size_t end_;
};

}  // namespace fortvec::frontend
