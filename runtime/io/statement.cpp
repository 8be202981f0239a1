#include "runtime/io/statement.hpp"

#include <fmt/core.h>

#include "runtime/scalars.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr std::string_view kKeywordNames[] = {
#define FORTVEC_SPELLING(name) #name,
    FORTVEC_IO_KEYWORDS(FORTVEC_SPELLING)
#undef FORTVEC_SPELLING
};

}  // namespace

std::optional<Keyword> find_keyword(std::string_view spelling) {
  const std::string wanted = to_upper(spelling);
  for (int index = 0; index < std::ssize(kKeywordNames); ++index) {
    if (to_upper(kKeywordNames[index]) == wanted) return static_cast<Keyword>(index);
  }
  return std::nullopt;
}

bool is_result(Verb verb, Keyword keyword) {
  if (verb == Verb::Inquire) return keyword != Keyword::File;
  return keyword == Keyword::Iostat || keyword == Keyword::Iomsg || keyword == Keyword::Size ||
         keyword == Keyword::Newunit;
}

void Specifiers::set(Keyword keyword, char* address, int64_t number) {
  given_ |= uint64_t{1} << static_cast<int>(keyword);
  values_[static_cast<int>(keyword)] = {address, number};
}

std::string Specifiers::text(Keyword keyword) const {
  return std::string(trimmed_view(address(keyword), number(keyword)));
}

size_t Specifiers::find_choice(Keyword keyword, std::span<const std::string_view> names) const {
  const std::string wanted = to_upper(text(keyword));
  for (size_t index = 0; index < names.size(); ++index) {
    if (names[index] == wanted) return index;
  }
  throw Error{kBadOption, fmt::format("Bad {} parameter '{}'",
                                      to_upper(kKeywordNames[static_cast<int>(keyword)]), wanted)};
}

void Specifiers::apply_to(Modes& modes) const {
  modes.blank = choice<Blank>(Keyword::Blank, kBlankNames).value_or(modes.blank);
  modes.pad = choice<Answer>(Keyword::Pad, kAnswerNames).value_or(modes.pad);
  if (has(Keyword::Delim)) modes.delimiter = choice<Delimiter>(Keyword::Delim, kDelimiterNames);
}

void Specifiers::store_text(Keyword keyword, std::string_view text) const {
  if (has(keyword)) assign_text(address(keyword), number(keyword), text.data(), std::ssize(text));
}

void Specifiers::store_integer(Keyword keyword, int64_t value) const {
  if (has(keyword)) runtime::store_integer(address(keyword), number(keyword), value);
}

}  // namespace fortvec::runtime::io
