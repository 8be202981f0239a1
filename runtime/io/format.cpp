#include "runtime/io/format.hpp"

#include <fmt/core.h>

#include <optional>

#include "runtime/io/error.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr size_t kMaxCachedFormats = 4096;
constexpr size_t kMaxCachedLength = 4096;
constexpr size_t kMaxQuotedLength = 200;

// What follows the letters of a descriptor.
enum class Operands : uint8_t { None, Count, OptionalWidth, Integer, Fixed, Exponential, General };

struct Spelling {
  std::string_view letters;
  Descriptor descriptor;
  Operands operands = Operands::None;
};

// A spelling comes before those that it begins with.
constexpr Spelling kSpellings[] = {
    {"BN", Descriptor::BlankNull},
    {"BZ", Descriptor::BlankZero},
    {"B", Descriptor::B, Operands::Integer},
    {"I", Descriptor::I, Operands::Integer},
    {"O", Descriptor::O, Operands::Integer},
    {"Z", Descriptor::Z, Operands::Integer},
    {"F", Descriptor::F, Operands::Fixed},
    {"ES", Descriptor::ES, Operands::Exponential},
    {"EN", Descriptor::EN, Operands::Exponential},
    {"E", Descriptor::E, Operands::Exponential},
    {"DC", Descriptor::DecimalComma},
    {"DP", Descriptor::DecimalPoint},
    {"D", Descriptor::D, Operands::Exponential},
    {"G", Descriptor::G, Operands::General},
    {"L", Descriptor::L, Operands::OptionalWidth},
    {"A", Descriptor::A, Operands::OptionalWidth},
    {"TL", Descriptor::TabLeft, Operands::Count},
    {"TR", Descriptor::Skip, Operands::Count},
    {"T", Descriptor::Tab, Operands::Count},
    {"SP", Descriptor::SignPlus},
    {"SS", Descriptor::SignSuppress},
    {"S", Descriptor::SignSuppress},
    {"RU", Descriptor::RoundUp},
    {"RD", Descriptor::RoundDown},
    {"RZ", Descriptor::RoundToZero},
    {"RN", Descriptor::RoundToEven},
    {"RP", Descriptor::RoundToEven},
    {"RC", Descriptor::RoundAway},
    {"/", Descriptor::Slash},
    {":", Descriptor::Colon},
    {"$", Descriptor::Dollar},
    {"\\", Descriptor::Dollar},
};

// Blanks mean nothing outside text, and commas are optional.
class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  Format parse() {
    if (!accept("(")) fail("Missing initial left parenthesis");
    while (true) {
      if (accept(",")) continue;
      if (!accept(")")) {
        item();
      } else if (depth_ == 0) {
        return std::move(format_);
      } else {
        --depth_;
        format_.edits.push_back({.descriptor = Descriptor::GroupEnd});
      }
    }
  }

 private:
  [[noreturn]] void fail(std::string_view problem) const {
    const std::string_view shown = trimmed_view(text_.data(), std::ssize(text_)).substr(0, kMaxQuotedLength);
    throw Error{kBadFormat, fmt::format("{} in format {}", problem, shown)};
  }

  char peek() {
    while (at_ < text_.size() && (text_[at_] == ' ' || text_[at_] == '\t')) ++at_;
    return at_ < text_.size() ? to_upper(text_[at_]) : '\0';
  }

  bool accept(std::string_view letters) {
    const size_t start = at_;
    for (const char letter : letters) {
      if (peek() != letter) {
        at_ = start;
        return false;
      }
      ++at_;
    }
    return true;
  }

  std::optional<int> number(int limit) {
    if (!is_digit(peek())) return std::nullopt;
    int64_t value = 0;
    for (; is_digit(peek()); ++at_) {
      value = value * 10 + (peek() - '0');
      if (value > limit) fail(fmt::format("Number above the limit of {}", limit));
    }
    return static_cast<int>(value);
  }

  int required_number() {
    const std::optional<int> value = number(kMaxFormatWidth);
    if (!value) fail("Nonnegative width required");
    return *value;
  }

  int as_width(int count) const {
    if (count > kMaxFormatWidth) fail(fmt::format("Number above the limit of {}", kMaxFormatWidth));
    return count;
  }

  // item: [sign] count P | [count] X | count H text | 'text' | [count] ( | [count] descriptor
  void item() {
    const bool negative = accept("-");
    const bool has_sign = negative || accept("+");
    const std::optional<int> count = accept("*") ? kUnlimited : number(kUnlimited - 1);
    if (count && accept("P")) return add(Descriptor::Scale, negative ? -as_width(*count) : as_width(*count));
    if (has_sign) fail("Expected P edit descriptor");
    if (accept("X")) return add(Descriptor::Skip, as_width(count.value_or(1)));
    if (count == 0) fail("Zero repeat count");
    if (count && accept("H")) return hollerith(*count);
    if (accept("(")) return group(count.value_or(1));
    if (count == kUnlimited) fail("Left parenthesis required after '*'");
    if (!count && (peek() == '\'' || peek() == '"')) return quoted_text();
    descriptor(count.value_or(1));
  }

  void add(Descriptor descriptor, int width) {
    format_.edits.push_back({.descriptor = descriptor, .width = width});
  }

  void group(int repeat) {
    if (depth_ == 0) format_.reversion = format_.edits.size();
    if (++depth_ > kMaxFormatNesting) fail(fmt::format("Nesting above the limit of {}", kMaxFormatNesting));
    format_.edits.push_back({.descriptor = Descriptor::GroupBegin, .repeat = repeat});
  }

  void hollerith(size_t length) {
    if (length > text_.size() - at_) fail("Unterminated Hollerith constant");
    format_.edits.push_back({.text = std::string(text_.substr(at_, length))});
    at_ += length;
  }

  void quoted_text() {
    const char quote = text_[at_++];
    Edit edit;
    while (true) {
      if (at_ == text_.size()) fail("Unterminated character constant");
      const char c = text_[at_++];
      if (c == quote) {
        if (at_ == text_.size() || text_[at_] != quote) break;
        ++at_;
      }
      edit.text.push_back(c);
    }
    format_.edits.push_back(std::move(edit));
  }

  void descriptor(int repeat) {
    for (const Spelling& spelling : kSpellings) {
      if (!accept(spelling.letters)) continue;
      Edit edit{.descriptor = spelling.descriptor, .repeat = repeat};
      if (repeat > 1 && !edit.takes_item() && edit.descriptor != Descriptor::Slash) {
        fail("Unexpected repeat count");
      }
      operands(edit, spelling.operands);
      format_.edits.push_back(std::move(edit));
      return;
    }
    if (at_ == text_.size() || peek() == '\0') fail("Missing closing parenthesis");
    fail(fmt::format("Unexpected element '{}'", peek()));
  }

  void operands(Edit& edit, Operands expected) {
    if (expected == Operands::None) return;
    if (expected == Operands::OptionalWidth) {
      edit.width = number(kMaxFormatWidth).value_or(Edit::kAbsent);
      return;
    }
    edit.width = required_number();
    if (expected == Operands::Count) return;
    if (accept(".")) {
      edit.digits = required_number();
    } else if (expected != Operands::Integer && (expected != Operands::General || edit.width != 0)) {
      edit.digits = 0;
    }
    if (expected >= Operands::Exponential && accept("E")) edit.exponent_digits = required_number();
  }

  std::string_view text_;
  size_t at_ = 0;
  int depth_ = 0;
  Format format_;
};

}  // namespace

Format parse_format(std::string_view text) { return Parser(text).parse(); }

std::shared_ptr<const Format> FormatCache::parse(std::string_view text) {
  if (const auto found = formats_.find(text); found != formats_.end()) return found->second;
  auto format = std::make_shared<const Format>(parse_format(text));
  // A program that makes up formats as it goes must not fill memory with them.
  if (formats_.size() >= kMaxCachedFormats) formats_.clear();
  if (text.size() <= kMaxCachedLength) formats_.emplace(text, format);
  return format;
}

}  // namespace fortvec::runtime::io
