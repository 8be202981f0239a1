// Format control: pairs each item with its edit descriptor, and carries out those that lie between.
#pragma once

#include <array>

#include "runtime/io/numbers.hpp"
#include "runtime/io/transfers.hpp"

namespace fortvec::runtime::io {

class FormatControl : public ItemTransfer {
 public:
  FormatControl(const Statement& statement, std::shared_ptr<const Format> format);
  void finish() final;

 protected:
  enum class RecordEnd : uint8_t { Advance, NonAdvancing, Dollar };

  // G arrives as the descriptor for the item's type, unless that is real.
  virtual void edit_item(const Edit& edit, Item item) = 0;
  virtual void edit_text(std::string_view text) = 0;
  virtual int64_t column() const = 0;
  virtual void move_to(int64_t column) = 0;
  virtual void next_record() = 0;
  virtual void end_statement(RecordEnd how) = 0;

  const NumberStyle& style() const { return style_; }
  bool advancing() const { return record_end_ != RecordEnd::NonAdvancing; }
  bool has_met_dollar() const { return record_end_ == RecordEnd::Dollar; }

 private:
  struct OpenGroup {
    size_t first;
    int repeats_left;
  };

  void move_item(Item item) final;
  // Null where control ends, which it does only when no item is left.
  const Edit* next_data_edit(bool item_waits);
  void revert();
  void perform(const Edit& edit);
  void end_group();
  void check_type(const Edit& edit, Item item) const;

  std::shared_ptr<const Format> format_;
  size_t next_ = 0;
  int repeats_done_ = 0;  // of that edit
  std::array<OpenGroup, kMaxFormatNesting> groups_;
  int depth_ = 0;
  bool edited_since_reversion_ = false;
  int64_t steps_without_item_ = 0;
  RecordEnd record_end_ = RecordEnd::Advance;
  NumberStyle style_;
};

}  // namespace fortvec::runtime::io
