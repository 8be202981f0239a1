#include "runtime/io/list_scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "runtime/io/numbers.hpp"
#include "runtime/io/transfers.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr std::string_view kBlanks = " \t\r";
constexpr std::string_view kDigits = "0123456789";
constexpr int64_t kMaxRepeatCount = 200'000'000;

bool is_comma(char c) { return c == ',' || c == ';'; }

Error bad_value(ItemType type, int64_t number) {
  constexpr std::string_view kMessages[] = {
      "Bad integer for item {} in list input", "Bad real number in item {} of list input",
      "Bad complex value in item {} of list input", "Bad logical value while reading item {}",
      "Invalid string input in item {}"};
  return {kBadValue, fmt::format(fmt::runtime(kMessages[static_cast<int>(type)]), number)};
}

// Stricter than a field of a format, where a lone sign or point is zero.
bool read_real(std::string_view word, Item item) {
  const size_t start = word.find_first_not_of("+-");
  if (start == std::string_view::npos) return false;
  const bool is_named = to_upper(word[start]) == 'I' || to_upper(word[start]) == 'N';
  const size_t first_digit = word[start] == '.' ? start + 1 : start;
  const bool is_number = first_digit < word.size() && is_digit(word[first_digit]);
  return (is_named || is_number) && parse_real(word, 0, {}, item.address, item.bytes) == Parsed::Well;
}

class ListReader final : public ItemTransfer {
 public:
  explicit ListReader(const Statement& statement) : scanner_(statement, false) {}

  void finish() override { scanner_.record().next_record(); }

 private:
  // A slash is never passed, so it leaves all the other items as they are.
  void move_item(Item item) override {
    if (scanner_.repeats_pending() || scanner_.skip_to_value()[0] != '/') scanner_.read(item, item_number());
  }

  ListScanner scanner_;
};

}  // namespace

std::unique_ptr<Transfer> start_list_read(Statement& statement) {
  return std::make_unique<ListReader>(statement);
}

std::string_view ListScanner::skip_blanks() {
  while (true) {
    const std::string_view rest = record_.rest();
    const size_t at = rest.find_first_not_of(kBlanks);
    if (at != std::string_view::npos && !(in_namelist_ && rest[at] == '!')) {
      record_.advance(static_cast<int64_t>(at));
      return rest.substr(at);
    }
    record_.next_record();
  }
}

std::string_view ListScanner::skip_to_value() {
  const std::string_view rest = skip_blanks();
  if (!std::exchange(after_value_, false) || !is_comma(rest[0])) return rest;
  record_.advance(1);
  return skip_blanks();
}

bool ListScanner::ends_value(char c) const {
  if (in_namelist_ && (c == '!' || c == '&' || c == '$')) return true;
  return c == ' ' || c == '\t' || c == '\r' || c == '/' || is_comma(c);
}

void ListScanner::read(Item item, int64_t number) {
  if (!repeats_pending()) scan_value(item, number);
  --repeats_left_;
  store(item, number);
}

void ListScanner::scan_value(Item item, int64_t number) {
  skip_to_value();
  after_value_ = true;
  scan_repeat_count(number);
  const std::string_view rest = record_.rest();
  if (rest.empty() || ends_value(rest[0])) {
    kind_ = Kind::Null;
  } else if (rest[0] == '\'' || rest[0] == '"') {
    scan_quoted(rest[0]);
  } else if (rest[0] == '(' && item.type == ItemType::Complex) {
    scan_complex(number);
  } else {
    kind_ = Kind::Word;
    text_ = scan_word();
  }
  const std::string_view after = record_.rest();
  if (!after.empty() && !ends_value(after[0])) throw bad_value(item.type, number);
}

void ListScanner::scan_repeat_count(int64_t number) {
  const std::string_view rest = record_.rest();
  const size_t digits = rest.find_first_not_of(kDigits);
  int64_t count = 1;
  if (digits != 0 && digits != std::string_view::npos && rest[digits] == '*') {
    count = 0;
    for (const char digit : rest.substr(0, digits)) {
      count = count * 10 + (digit - '0');
      if (count > kMaxRepeatCount) {
        throw Error{kBadValue, fmt::format("Repeat count overflow in item {} of list input", number)};
      }
    }
    if (count == 0) throw Error{kBadValue, fmt::format("Zero repeat count in item {} of list input", number)};
    record_.advance(static_cast<int64_t>(digits) + 1);
  }
  repeats_left_ = count;
}

// The text may run over several records.
void ListScanner::scan_quoted(char quote) {
  kind_ = Kind::Quoted;
  text_.clear();
  record_.advance(1);
  while (true) {
    const std::string_view rest = record_.rest();
    const size_t at = rest.find(quote);
    text_.append(rest.substr(0, at));
    if (at == std::string_view::npos) {
      record_.next_record();
      continue;
    }
    const bool doubled = rest.substr(at + 1).starts_with(quote);
    record_.advance(static_cast<int64_t>(at) + (doubled ? 2 : 1));
    if (!doubled) return;
    text_.push_back(quote);
  }
}

void ListScanner::scan_complex(int64_t number) {
  const auto scan_part = [&](char closer) {
    skip_blanks();
    std::string word = scan_word(")");
    if (skip_blanks()[0] != closer) throw bad_value(ItemType::Complex, number);
    record_.advance(1);
    return word;
  };
  kind_ = Kind::Complex;
  record_.advance(1);
  text_ = scan_part(',');
  imaginary_text_ = scan_part(')');
}

std::string ListScanner::scan_word(std::string_view also_ends) {
  const std::string_view rest = record_.rest();
  const auto* const end = std::find_if(rest.begin(), rest.end(), [&](char c) {
    return ends_value(c) || also_ends.find(c) != std::string_view::npos;
  });
  record_.advance(end - rest.begin());
  return {rest.begin(), end};
}

void ListScanner::store(Item item, int64_t number) const {
  if (kind_ == Kind::Null) return;
  bool well = kind_ == (item.type == ItemType::Complex ? Kind::Complex : Kind::Word);
  switch (item.type) {
    case ItemType::Character: return assign_text(item.address, item.bytes, text_.data(), std::ssize(text_));
    case ItemType::Logical:
      well = well && parse_logical(text_, item.address, item.bytes) == Parsed::Well;
      break;
    case ItemType::Real: well = well && read_real(text_, item); break;
    case ItemType::Complex:
      well = well && read_real(text_, item.part(0)) && read_real(imaginary_text_, item.part(1));
      break;
    case ItemType::Integer: {
      const Parsed parsed = well ? parse_integer(text_, 10, {}, item.address, item.bytes) : Parsed::Badly;
      if (parsed == Parsed::Overflow) {
        throw Error{kBadValue, fmt::format("Integer overflow while reading item {}", number)};
      }
      well = parsed == Parsed::Well;
    }
  }
  if (!well) throw bad_value(item.type, number);
}

}  // namespace fortvec::runtime::io
