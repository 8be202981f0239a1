// NAMELIST input, in the standard's `&group ... /` and in the older `$group ... $END`.
#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "runtime/io/list_scanner.hpp"
#include "runtime/io/numbers.hpp"
#include "runtime/io/transfers.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr size_t kNone = std::string_view::npos;

size_t name_length(std::string_view text) {
  if (text.empty() || !is_letter(text[0])) return 0;
  size_t length = 1;
  while (length < text.size() && (is_letter(text[length]) || is_digit(text[length]) || text[length] == '_')) {
    ++length;
  }
  return length;
}

std::string_view without_leading_blanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

// Takes `(...)` off the front of the text, and gives what is inside.
std::optional<std::string_view> take_parentheses(std::string_view& text) {
  const std::string_view rest = without_leading_blanks(text);
  const size_t close = rest.starts_with('(') ? rest.find(')') : kNone;
  if (close == kNone) return std::nullopt;
  text = rest.substr(close + 1);
  return rest.substr(1, close - 1);
}

// Takes what lies before the separator off the front of the text, and the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

bool begins_assignment(std::string_view text) {
  const size_t length = name_length(text);
  if (length == 0) return false;
  text.remove_prefix(length);
  while (take_parentheses(text)) continue;
  return without_leading_blanks(text).starts_with('=');
}

bool ends_group(std::string_view text) { return text[0] == '/' || text[0] == '&' || text[0] == '$'; }

// Offsets from a dimension's lower bound.
struct Range {
  int64_t first = 0;
  int64_t step = 1;
  int64_t count = 0;
};

// The elements that one `name(...) =` fills, in order.
class Target {
 public:
  // Takes the subscripts and the substring off the front of the text.
  Target(const NamelistVariable& variable, std::string_view& text)
      : variable_(variable), characters_{0, 1, variable.bytes}, count_(variable.element_count()) {
    if (variable.rank > 0) {
      if (const auto subscripts = take_parentheses(text)) select(*subscripts);
    }
    if (type() == ItemType::Character) {
      if (const auto substring = take_parentheses(text))
        characters_ = parse_range(*substring, {1, variable.bytes});
      if (characters_.step != 1) throw bad_index();
    }
  }

  int64_t count() const { return count_; }
  std::string_view name() const { return text_view(variable_.name, variable_.name_length); }

  Item element(int64_t index) const {
    const int64_t offset = section_.empty() ? index : offset_in_section(index);
    return {type(), variable_.address + offset * variable_.bytes + characters_.first, characters_.count};
  }

 private:
  ItemType type() const { return static_cast<ItemType>(variable_.type); }
  Error bad_index() const { return {kBadValue, fmt::format("Bad index for namelist variable {}", name())}; }

  int64_t parse_bound(std::string_view text, int64_t absent) const {
    if (without_leading_blanks(text).empty()) return absent;
    int32_t value = 0;
    if (parse_integer(text, 10, {}, reinterpret_cast<char*>(&value), sizeof value) != Parsed::Well) {
      throw bad_index();
    }
    return value;
  }

  // range: index | [first] : [last] [: step]
  Range parse_range(std::string_view text, NamelistVariable::Bounds bounds) const {
    const bool is_index = text.find(':') == kNone;
    const int64_t upper = bounds.lower + bounds.extent - 1;
    const int64_t first = parse_bound(take_until(text, ':'), is_index ? upper + 1 : bounds.lower);
    const int64_t last = is_index ? first : parse_bound(take_until(text, ':'), upper);
    const int64_t step = parse_bound(text, 1);
    if (step == 0 || std::min(first, last) < bounds.lower || std::max(first, last) > upper) throw bad_index();
    return {first - bounds.lower, step, std::max<int64_t>((last - first + step) / step, 0)};
  }

  void select(std::string_view subscripts) {
    if (std::count(subscripts.begin(), subscripts.end(), ',') + 1 != variable_.rank) throw bad_index();
    const bool is_element = subscripts.find(':') == kNone;
    count_ = 1;
    for (int64_t dimension = 0; dimension < variable_.rank; ++dimension) {
      const NamelistVariable::Bounds bounds = variable_.bounds[dimension];
      Range range = parse_range(take_until(subscripts, ','), bounds);
      // As in gfortran, values after an element fill the section from there to the upper bounds.
      if (is_element) range.count = bounds.extent - range.first;
      count_ *= range.count;
      section_.push_back(range);
    }
  }

  int64_t offset_in_section(int64_t index) const {
    int64_t offset = 0;
    int64_t stride = 1;
    for (size_t dimension = 0; dimension < section_.size(); ++dimension) {
      const Range& range = section_[dimension];
      offset += (range.first + index % range.count * range.step) * stride;
      index /= range.count;
      stride *= variable_.bounds[dimension].extent;
    }
    return offset;
  }

  const NamelistVariable& variable_;
  Range characters_;
  int64_t count_;
  std::vector<Range> section_;  // empty for the whole variable
};

class NamelistReader final : public Transfer {
 public:
  explicit NamelistReader(const Statement& statement) : statement_(statement), scanner_(statement, true) {}

  void move(Item /*first*/, int64_t /*count*/) override {}

  void finish() override {
    find_group();
    for (std::string_view rest = scanner_.skip_blanks(); !ends_group(rest); rest = scanner_.skip_blanks()) {
      if (rest[0] == ',' || rest[0] == ';') {
        scanner_.record().advance(1);
      } else {
        read_assignment(rest);
      }
    }
    scanner_.record().next_record();
  }

 private:
  void find_group() {
    const std::string group = to_upper(statement_.specifiers.text(Keyword::Group));
    while (true) {
      const std::string_view rest = scanner_.skip_blanks();
      const size_t length = rest[0] == '&' || rest[0] == '$' ? name_length(rest.substr(1)) : 0;
      scanner_.record().advance(static_cast<int64_t>(length) + 1);
      if (length != 0 && to_upper(rest.substr(1, length)) == group) return;
    }
  }

  static Error unknown_name(std::string_view text) {
    return {kBadValue,
            fmt::format("Cannot match namelist object name {}", text.substr(0, text.find_first_of(" =(,/")))};
  }

  const NamelistVariable* find_variable(std::string_view text) const {
    const std::string name = to_upper(text.substr(0, name_length(text)));
    for (const NamelistVariable& variable : statement_.namelist) {
      if (to_upper(text_view(variable.name, variable.name_length)) == name) return &variable;
    }
    return nullptr;
  }

  // assignment: name [(subscripts)] [(substring)] = values
  void read_assignment(std::string_view text) {
    const NamelistVariable* variable = find_variable(text);
    if (variable == nullptr) throw unknown_name(text);
    std::string_view after = text.substr(name_length(text));
    const Target target(*variable, after);
    scanner_.record().advance(std::ssize(text) - std::ssize(after));
    if (scanner_.skip_blanks()[0] != '=') {
      throw Error{kBadValue, fmt::format("Equal sign must follow namelist object name {}", target.name())};
    }
    scanner_.record().advance(1);
    scanner_.begin_values();
    for (int64_t index = 0; index < target.count() && has_value(); ++index) {
      try {
        scanner_.read(target.element(index), index + 1);
      } catch (const Error& error) {
        if (error.code != kBadValue) throw;
        throw Error{kBadValue, fmt::format("Bad data for namelist object {}", target.name())};
      }
    }
    if (scanner_.repeats_pending()) {
      throw Error{kBadValue, fmt::format("Repeat count too large for namelist object {}", target.name())};
    }
  }

  bool has_value() {
    if (scanner_.repeats_pending()) return true;
    const std::string_view rest = scanner_.skip_to_value();
    return !ends_group(rest) && !begins_assignment(rest);
  }

  const Statement& statement_;
  ListScanner scanner_;
};

}  // namespace

std::unique_ptr<Transfer> start_namelist_read(Statement& statement) {
  return std::make_unique<NamelistReader>(statement);
}

}  // namespace fortvec::runtime::io
