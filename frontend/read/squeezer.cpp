#include "frontend/read/squeezer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "frontend/diagnostics.hpp"
#include "frontend/limits.hpp"

namespace fortvec::frontend {

Location Piece::at(size_t offset) const {
  return {start.file, static_cast<uint16_t>(std::min<size_t>(start.column + offset, UINT16_MAX)), start.line};
}

Squeezer::Squeezer(SourceStatement& statement) : statement_(statement) {
  statement.text.clear();
  statement.places.clear();
  statement.literals.clear();
}

size_t Squeezer::take(const Piece& piece) {
  const std::string_view text = piece.text;
  for (size_t at = 0; at < text.size();) {
    if (in_constant()) {
      const size_t last = text.find_last_not_of(" \t");
      const bool continued = statement_.free_form && last != std::string_view::npos && text[last] == '&';
      at = take_constant(continued ? text.substr(0, last) : text, at);
      if (in_constant()) return at;
      continue;
    }
    const char c = to_lower(text[at]);
    if (c == '!' || c == ';' || (c == '&' && statement_.free_form)) return at;
    const char reopened = std::exchange(closed_quote_, 0);
    ++at;
    if (is_blank(c)) continue;
    if (statement_.text.size() >= limits::kStatementCharacters) {
      too_long_ = true;
      break;
    }
    if (c == '\'' || c == '"') {
      quote_ = c;
      if (c == reopened) {
        statement_.literals.back().text += c;
      } else {
        open_constant(kQuotedMark, piece.at(at - 1));
      }
    } else if (c != 'h' || !open_hollerith()) {
      if ((c < ' ' || c > '~') && foreign_.line == 0) foreign_ = piece.at(at - 1);
      statement_.text += c;
      statement_.places.push_back(piece.at(at - 1));
    }
  }
  return text.size();
}

size_t Squeezer::take_constant(std::string_view text, size_t at) {
  const size_t end = std::min(quote_ != 0 ? text.find(quote_, at) : at + hollerith_left_, text.size());
  std::string& constant = statement_.literals.back().text;
  constant += text.substr(at, end - at);
  too_long_ = too_long_ || constant.size() > limits::kStatementCharacters;
  if (quote_ == 0) {
    hollerith_left_ -= end - at;
    return end;
  }
  if (end == text.size()) return end;
  closed_quote_ = std::exchange(quote_, 0);
  return end + 1;
}

void Squeezer::pad(size_t blanks) {
  if (blanks > 0) closed_quote_ = 0;
  if (in_constant() && !too_long_) take_constant(std::string(std::min<size_t>(blanks, UINT16_MAX), ' '), 0);
}

void Squeezer::open_constant(char mark, Location location) {
  statement_.literals.push_back({statement_.text.size(), {}});
  statement_.text += mark;
  statement_.places.push_back(location);
}

// Called at an H: if the digits before it are a count, replaces them by the mark.
bool Squeezer::open_hollerith() {
  std::string& text = statement_.text;
  size_t start = text.size();
  while (start > 0 && is_digit(text[start - 1])) --start;
  if (start == text.size() || start == 0 || !may_precede_hollerith(start)) return false;
  uint32_t count = 0;
  std::from_chars(text.data() + start, text.data() + text.size(), count);
  if (count == 0) return false;
  const Location location = statement_.places[start];
  text.resize(start);
  statement_.places.resize(start);
  open_constant(kHollerithMark, location);
  hollerith_left_ = count;
  return true;
}

bool Squeezer::may_precede_hollerith(size_t count_start) const {
  const std::string_view before = std::string_view(statement_.text).substr(0, count_start - 1);
  const char last = statement_.text[count_start - 1];
  // REAL*8 H declares H, whereas 2*8H repeats a constant.
  if (last == '*') return !std::all_of(before.begin(), before.end(), is_letter);
  if (last == 'x' || last == 'p' || last == '$' || last == ')')
    return statement_.label != 0 && before.starts_with("format(");
  return !is_name_character(last);
}

void Squeezer::finish() const {
  if (too_long_) {
    throw SourceError(statement_.places.front(), fmt::format("a statement may have at most {} characters",
                                                             limits::kStatementCharacters));
  }
  if (foreign_.line != 0)
    throw SourceError(foreign_, "this character may stand only in a comment or a constant");
  if (!in_constant()) return;
  throw SourceError(statement_.places.back(), quote_ != 0
                                                  ? "this character constant has no closing quote"
                                                  : "this Hollerith constant is shorter than its count");
}

}  // namespace fortvec::frontend
