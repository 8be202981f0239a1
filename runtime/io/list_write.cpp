// List-directed and NAMELIST output.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "runtime/io/numbers.hpp"
#include "runtime/io/records.hpp"
#include "runtime/io/transfers.hpp"
#include "runtime/scalars.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

int integer_width(int64_t bytes) {
  constexpr int kWidths[] = {4, 6, 11, 20};
  return kWidths[std::countr_zero(static_cast<uint64_t>(bytes))];
}

int complex_width(int64_t bytes) { return bytes == 8 ? 35 : 53; }

std::string delimited(std::string_view text, Delimiter delimiter) {
  if (delimiter == Delimiter::None) return std::string(text);
  const char quote = delimiter == Delimiter::Quote ? '"' : '\'';
  std::string result(1, quote);
  for (const char c : text) result.append(c == quote ? 2 : 1, c);
  return result + quote;
}

// Only a real comes with its padding.
std::string value_text(Item item, Delimiter delimiter) {
  const auto real = [](Item part) { return load_real(part.address, part.bytes); };
  switch (item.type) {
    case ItemType::Integer: return std::to_string(load_integer(item.address, item.bytes));
    case ItemType::Logical: return load_integer(item.address, item.bytes) != 0 ? "T" : "F";
    case ItemType::Real: return format_list_real(real(item), item.bytes);
    case ItemType::Complex:
      return fmt::format("({},{})", format_complex_part(real(item.part(0)), item.bytes / 2),
                         format_complex_part(real(item.part(1)), item.bytes / 2));
    default: return delimited(text_view(item.address, item.bytes), delimiter);
  }
}

class ListWriter final : public ItemTransfer {
 public:
  explicit ListWriter(const Statement& statement)
      : record_(statement),
        delimiter_(statement.modes.delimiter.value_or(Delimiter::None)),
        wraps_(statement.unit != nullptr) {}

  void finish() override { record_.next_record(); }
  void abandon() override { record_.leave_open(); }

 private:
  void move_item(Item item) override {
    const std::string text = value_text(item, delimiter_);
    int64_t width = std::ssize(text);
    if (item.type == ItemType::Integer) width = integer_width(item.bytes);
    if (item.type == ItemType::Complex) width = complex_width(item.bytes);
    if (wraps_ && record_.column() > 0 && !record_.fits(width + 1)) record_.next_record();
    // Bare texts run together.
    const bool is_bare_text = item.type == ItemType::Character && delimiter_ == Delimiter::None;
    if (record_.column() == 0 || !is_bare_text || !after_bare_text_) record_.put(" ");
    after_bare_text_ = is_bare_text;
    record_.put_right(text, width);
  }

  RecordWriter record_;
  Delimiter delimiter_;
  bool wraps_;  // at the RECL of the unit
  bool after_bare_text_ = false;
};

class NamelistWriter final : public Transfer {
 public:
  explicit NamelistWriter(const Statement& statement)
      : statement_(statement),
        record_(statement),
        delimiter_(statement.modes.delimiter.value_or(Delimiter::Quote)) {}

  void move(Item /*first*/, int64_t /*count*/) override {}
  void abandon() override { record_.leave_open(); }

  void finish() override {
    record_.put("&" + to_upper(statement_.specifiers.text(Keyword::Group)));
    for (const NamelistVariable& variable : statement_.namelist) {
      next_line();
      record_.put(fmt::format(" {}=", to_upper(text_view(variable.name, variable.name_length))));
      write_values(variable);
    }
    next_line();
    record_.put(" /");
    record_.next_record();
  }

 private:
  // A scalar internal file takes the whole group in its one record.
  void next_line() {
    if (statement_.unit || statement_.specifiers.has(Keyword::InternalRecords)) record_.next_record();
  }

  void write_values(const NamelistVariable& variable) {
    constexpr int kValuesInLine = 5;
    const int64_t count = variable.element_count();
    const int64_t bytes = variable.bytes;
    int in_line = 0;
    for (int64_t index = 0, run = 0; index < count; index += run) {
      char* const address = variable.address + index * bytes;
      for (run = 1; index + run < count && std::memcmp(address, address + run * bytes, bytes) == 0;) ++run;
      write_run({static_cast<ItemType>(variable.type), address, bytes}, run);
      if (++in_line == kValuesInLine) {
        in_line = 0;
        next_line();
        record_.put(" ");
      }
    }
  }

  void write_run(Item item, int64_t run) {
    std::string text = value_text(item, delimiter_);
    if (item.type == ItemType::Integer) text.resize(integer_width(item.bytes), ' ');
    if (run > 1) {
      // No blank may follow the asterisk.
      if (item.type == ItemType::Real) {
        std::rotate(text.begin(), text.begin() + static_cast<int64_t>(text.find_first_not_of(' ')),
                    text.end());
      }
      record_.put(fmt::format(" {}*", run));
    }
    record_.put(text);
    record_.put(",");
  }

  const Statement& statement_;
  RecordWriter record_;
  Delimiter delimiter_;
};

}  // namespace

std::unique_ptr<Transfer> start_list_write(Statement& statement) {
  return std::make_unique<ListWriter>(statement);
}

std::unique_ptr<Transfer> start_namelist_write(Statement& statement) {
  return std::make_unique<NamelistWriter>(statement);
}

}  // namespace fortvec::runtime::io
