// WRITE with a format: one field of the record for each data descriptor.
#include <algorithm>

#include "runtime/io/format_control.hpp"
#include "runtime/io/records.hpp"
#include "runtime/scalars.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

// The bits of any item as digits of so many bits each, without leading zeros.
std::string bit_digits(Item item, int digit_bits) {
  const int64_t bits = 8 * item.bytes;
  std::string digits;
  for (int64_t low = (bits - 1) / digit_bits * digit_bits; low >= 0; low -= digit_bits) {
    int digit = 0;
    for (int64_t bit = std::min(low + digit_bits, bits) - 1; bit >= low; --bit) {
      digit = 2 * digit + (item.address[bit / 8] >> (bit % 8) & 1);
    }
    if (digit != 0 || !digits.empty()) digits.push_back("0123456789ABCDEF"[digit]);
  }
  return digits;
}

class FormattedWriter final : public FormatControl {
 public:
  FormattedWriter(const Statement& statement, std::shared_ptr<const Format> format)
      : FormatControl(statement, std::move(format)), unit_(statement.unit.get()), record_(statement) {}

  void abandon() override { record_.leave_open(); }

 private:
  void edit_item(const Edit& edit, Item item) override {
    switch (edit.descriptor) {
      case Descriptor::I: return write_integer(edit, load_integer(item.address, item.bytes));
      case Descriptor::B: return write_digits(edit, "", bit_digits(item, 1));
      case Descriptor::O: return write_digits(edit, "", bit_digits(item, 3));
      case Descriptor::Z: return write_digits(edit, "", bit_digits(item, 4));
      case Descriptor::L:
        return record_.put_right(load_integer(item.address, item.bytes) != 0 ? "T" : "F",
                                 edit.width == Edit::kAbsent ? 1 : edit.width);
      case Descriptor::A: {
        const int64_t width = edit.width == Edit::kAbsent ? item.bytes : edit.width;
        return record_.put_right(text_view(item.address, std::min(item.bytes, width)), width);
      }
      default:
        return record_.put(format_real(load_real(item.address, item.bytes), item.bytes, edit, style()));
    }
  }

  void write_integer(const Edit& edit, int64_t value) {
    const auto bits = static_cast<uint64_t>(value);
    const std::string_view plus = style().plus_sign ? "+" : "";
    write_digits(edit, value < 0 ? "-" : plus, value == 0 ? "" : std::to_string(value < 0 ? -bits : bits));
  }

  // Zero has no digits of its own, and is blank if none are asked for.
  void write_digits(const Edit& edit, std::string_view sign, std::string digits) {
    const size_t least = edit.digits == Edit::kAbsent ? 1 : edit.digits;
    if (digits.size() < least) digits.insert(0, least - digits.size(), '0');
    record_.put_right(digits.empty() ? " " : digits.insert(0, sign).c_str(), edit.width);
  }

  void edit_text(std::string_view text) override { record_.put(text); }
  int64_t column() const override { return record_.column(); }
  void move_to(int64_t column) override { record_.move_to(column); }

  // After `$`, neither a slash nor reversion starts a new line, though columns count afresh.
  void next_record() override {
    if (!has_met_dollar() || unit_ == nullptr || unit_->access == Access::Direct)
      return record_.next_record();
    record_.leave_open();
    record_.move_to(0);
  }

  void end_statement(RecordEnd how) override {
    if (how == RecordEnd::Advance) return record_.next_record();
    if (how == RecordEnd::NonAdvancing) {
      record_.put("");
      if (unit_ != nullptr) unit_->partly_written = true;
    }
    record_.leave_open();
  }

  Unit* unit_;
  RecordWriter record_;
};

}  // namespace

std::unique_ptr<Transfer> start_formatted_write(Statement& statement, std::shared_ptr<const Format> format) {
  return std::make_unique<FormattedWriter>(statement, std::move(format));
}

}  // namespace fortvec::runtime::io
