// Builds a SourceStatement from the pieces of lines that hold it. Knows quotes and Hollerith counts, not
// cards.
#pragma once

#include <string_view>

#include "frontend/read/statement.hpp"

namespace fortvec::frontend {

// Part of a source line.
struct Piece {
  std::string_view text;
  Location start;

  Location at(size_t offset) const;
  Piece from(size_t offset) const { return {text.substr(offset), at(offset)}; }
};

class Squeezer {
 public:
  explicit Squeezer(SourceStatement& statement);

  // Takes characters up to a `!` or `;` outside a constant or, in free form, a continuing `&`. Returns how
  // many.
  size_t take(const Piece& piece);
  // The blanks that a short card leaves out, which count inside a constant.
  void pad(size_t blanks);
  bool in_constant() const { return quote_ != 0 || hollerith_left_ > 0; }
  // Throws SourceError if a constant is left open, a character is foreign or the statement is too long.
  void finish() const;

 private:
  size_t take_constant(std::string_view text, size_t at);
  void open_constant(char mark, Location location);
  bool open_hollerith();
  bool may_precede_hollerith(size_t count_start) const;

  SourceStatement& statement_;
  char quote_ = 0;
  char closed_quote_ = 0;  // the quote just closed, which a second one reopens, even from the next line
  size_t hollerith_left_ = 0;
  Location foreign_;
  bool too_long_ = false;
};

}  // namespace fortvec::frontend
