// READ with a format: one field of the record for each data descriptor.
#include <algorithm>

#include "runtime/io/format_control.hpp"
#include "runtime/io/records.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

class FormattedReader final : public FormatControl {
 public:
  FormattedReader(const Statement& statement, std::shared_ptr<const Format> format)
      : FormatControl(statement, std::move(format)), statement_(statement), record_(statement) {
    statement.specifiers.store_integer(Keyword::Size, 0);
  }

 private:
  void edit_item(const Edit& edit, Item item) override {
    const bool is_text = edit.descriptor == Descriptor::A;
    if (edit.width == 0 && !is_text) throw Error{kBadFormat, "Positive width required in format"};
    int64_t width = edit.width;
    if (width == Edit::kAbsent) width = is_text ? item.bytes : 1;
    const std::string_view rest = record_.rest();
    const bool runs_out = std::ssize(rest) < width;
    if (runs_out && statement_.modes.pad == Answer::No) throw end_of_record();
    std::string_view field = rest.substr(0, width);
    // A comma ends a numeric field early.
    const size_t comma = is_text || style().point == ',' ? std::string_view::npos : field.find(',');
    field = field.substr(0, comma);
    record_.advance(comma == std::string_view::npos ? width : static_cast<int64_t>(comma) + 1);
    statement_.specifiers.store_integer(Keyword::Size, characters_read_ += std::ssize(field));
    convert(edit, field, width, item);
    if (runs_out && !advancing() && comma == std::string_view::npos) throw end_of_record();
  }

  void convert(const Edit& edit, std::string_view field, int64_t width, Item item) const {
    switch (edit.descriptor) {
      case Descriptor::I: return read_integer(field, 10, item);
      case Descriptor::B: return read_integer(field, 2, item);
      case Descriptor::O: return read_integer(field, 8, item);
      case Descriptor::Z: return read_integer(field, 16, item);
      case Descriptor::A:
        field.remove_prefix(std::clamp<int64_t>(width - item.bytes, 0, std::ssize(field)));
        return assign_text(item.address, item.bytes, field.data(), std::ssize(field));
      case Descriptor::L:
        if (parse_logical(field, item.address, item.bytes) == Parsed::Well) return;
        throw Error{kBadValue, "Bad value on logical read"};
      default:
        if (parse_real(field, edit.digits, style(), item.address, item.bytes) == Parsed::Well) return;
        throw Error{kBadValue, "Bad value during floating point read"};
    }
  }

  void read_integer(std::string_view field, int radix, Item item) const {
    const Parsed parsed = parse_integer(field, radix, style(), item.address, item.bytes);
    if (parsed == Parsed::Badly) throw Error{kBadValue, "Bad value during integer read"};
    if (parsed == Parsed::Overflow) throw Error{kOverflow, "Value overflowed during integer read"};
  }

  void edit_text(std::string_view /*text*/) override {
    throw Error{kBadFormat, "Constant string in input format"};
  }
  int64_t column() const override { return record_.column(); }
  void move_to(int64_t column) override { record_.move_to(column); }
  void next_record() override { record_.next_record(); }

  void end_statement(RecordEnd how) override {
    if (how != RecordEnd::NonAdvancing) return record_.next_record();
    record_.rest();
    record_.leave_open();
  }

  const Statement& statement_;
  RecordReader record_;
  int64_t characters_read_ = 0;
};

}  // namespace

std::unique_ptr<Transfer> start_formatted_read(Statement& statement, std::shared_ptr<const Format> format) {
  return std::make_unique<FormattedReader>(statement, std::move(format));
}

}  // namespace fortvec::runtime::io
