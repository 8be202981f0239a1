#include "frontend/syntax/cursor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/limits.hpp"

namespace fortvec::frontend {

Location Cursor::location() const {
  const std::vector<Location>& places = statement_->places;
  if (at_ < places.size()) return places[at_];
  Location after = places.back();
  if (after.column < UINT16_MAX) ++after.column;
  return after;
}

void Cursor::expect(char c) {
  if (!accept(c)) fail_expecting(fmt::format("'{}'", c));
}

void Cursor::expect_end() const {
  if (at_end()) return;
  fail_expecting(end_ == statement_->text.size() ? "the end of the statement"
                                                 : fmt::format("'{}'", statement_->text[end_]));
}

void Cursor::fail_expecting(std::string_view what) const {
  const char found = statement_->text[at_];
  if (found == '%') throw Refusal(location(), "derived types and % arguments");
  if (found == '\0') fail(fmt::format("expected {}, but the statement ends", what));
  if (sees_constant()) fail(fmt::format("expected {}, but found a character constant", what));
  fail(fmt::format("expected {}, but found '{}'", what, found));
}

Cursor Cursor::split(size_t count) {
  Cursor front = *this;
  at_ += count;
  front.end_ = at_;
  return front;
}

size_t Cursor::name_length() const {
  if (!is_letter(peek())) return 0;
  size_t length = 1;
  while (is_name_character(peek(length))) ++length;
  return length;
}

std::string_view Cursor::take_word(size_t length) {
  const std::string_view word = rest().substr(0, length);
  // Blanks are gone from the text, but in free form they part one word from the next.
  for (size_t i = 1; statement_->free_form && i < length; ++i) {
    const Location before = statement_->places[at_ + i - 1];
    const Location here = statement_->places[at_ + i];
    if (here.line == before.line && here.column > before.column + 1) {
      throw SourceError(here, fmt::format("unexpected '{}' after '{}'", word.substr(i, 20),
                                          word.substr(0, std::min<size_t>(i, 20))));
    }
  }
  at_ += length;
  return word;
}

std::string_view Cursor::name() {
  const size_t length = name_length();
  if (length == 0) fail_expecting("a name");
  if (length > limits::kNameCharacters) {
    fail(fmt::format("a name may have at most {} characters", limits::kNameCharacters));
  }
  return take_word(length);
}

std::string_view Cursor::keyword() {
  const size_t length = name_length();
  if (length == 0 || peek(length) != '=' || peek(length + 1) == '=') return {};
  const std::string_view word = name();
  skip();
  return word;
}

std::string_view Cursor::digits() {
  size_t length = 0;
  while (is_digit(peek(length))) ++length;
  return take_word(length);
}

int64_t Cursor::number() {
  if (!is_digit(peek())) fail_expecting("a number");
  const Cursor start = *this;
  const std::string_view text = digits();
  int64_t value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc()) {
    start.fail("this integer does not fit in 64 bits");
  }
  return value;
}

LabelId Cursor::label() {
  if (!is_digit(peek())) fail_expecting("a label");
  const Cursor start = *this;
  const int64_t value = number();
  if (value < 1 || value > limits::kLargestLabel) {
    start.fail(fmt::format("a label must be from 1 to {}", limits::kLargestLabel));
  }
  return static_cast<LabelId>(value);
}

const std::string& Cursor::constant() {
  const std::vector<Literal>& literals = statement_->literals;
  return std::lower_bound(literals.begin(), literals.end(), at_++,
                          [](const Literal& literal, size_t position) { return literal.position < position; })
      ->text;
}

size_t Cursor::find(char c) const {
  const std::string_view text = rest();
  const auto compares = [&](size_t at) {
    return peek(at + 1) == '=' ||
           (at > 0 && std::string_view("=<>/").find(text[at - 1]) != std::string_view::npos);
  };
  int depth = 0;
  for (size_t at = 0; at < text.size() && depth >= 0; ++at) {
    const char here = text[at];
    if (here == c && depth == 0 && (c != '=' || !compares(at))) return at;
    if (here == '(' || here == '[') ++depth;
    if (here == ')' || here == ']') --depth;
  }
  return std::string_view::npos;
}

Cursor Cursor::group() {
  const Cursor open = *this;
  expect('(');
  const size_t length = find(')');
  if (length == std::string_view::npos) open.fail("this '(' is never closed");
  const Cursor inside = split(length);
  skip();
  return inside;
}

}  // namespace fortvec::frontend
