// One statement, freed of cards, continuation, comments, blanks and letter case.
#pragma once

#include <string>
#include <vector>

#include "frontend/stmt.hpp"

namespace fortvec::frontend {

// In a statement's text, each character constant is one of these marks, so nothing else need know of quoting.
inline constexpr char kQuotedMark = '\'';
inline constexpr char kHollerithMark = '"';

struct Literal {
  size_t position = 0;  // of its mark
  std::string text;
};

struct SourceStatement {
  std::string text;
  std::vector<Location> places;  // where each character of the text came from
  std::vector<Literal> literals;
  LabelId label = 0;
  Location label_location;
  LoopDirective directive = LoopDirective::None;  // from the comment lines before it
  bool free_form = false;
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return c >= 'a' && c <= 'z'; }
inline bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '$'; }
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f'; }
inline char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

}  // namespace fortvec::frontend
