#include "runtime/io/format_control.hpp"

#include <fmt/core.h>

#include <utility>

namespace fortvec::runtime::io {
namespace {

// Nested repeat counts could otherwise keep a statement busy for years.
constexpr int64_t kMaxStepsWithoutItem = 1 << 22;

constexpr std::string_view kTypeNames[] = {"INTEGER", "REAL", "COMPLEX", "LOGICAL", "CHARACTER"};

Descriptor general_descriptor(ItemType type) {
  switch (type) {
    case ItemType::Integer: return Descriptor::I;
    case ItemType::Logical: return Descriptor::L;
    case ItemType::Character: return Descriptor::A;
    default: return Descriptor::G;
  }
}

}  // namespace

FormatControl::FormatControl(const Statement& statement, std::shared_ptr<const Format> format)
    : format_(std::move(format)) {
  style_.blanks_are_zeros = statement.modes.blank == Blank::Zero;
  if (statement.specifiers.choice<Answer>(Keyword::Advance, kAnswerNames) == Answer::No) {
    record_end_ = RecordEnd::NonAdvancing;
  }
}

void FormatControl::move_item(Item item) {
  if (item.type == ItemType::Complex) {
    move_item(item.part(0));
    return move_item(item.part(1));
  }
  const Edit& edit = *next_data_edit(true);
  if (edit.descriptor == Descriptor::G && item.type != ItemType::Real) {
    const bool whole_text = item.type == ItemType::Character && edit.width == 0;
    return edit_item({general_descriptor(item.type), 1, whole_text ? Edit::kAbsent : edit.width}, item);
  }
  check_type(edit, item);
  edit_item(edit, item);
}

// A, L, B, O and Z take any type: old programs keep text in numbers.
void FormatControl::check_type(const Edit& edit, Item item) const {
  ItemType wanted = item.type;
  if (edit.descriptor == Descriptor::I) wanted = ItemType::Integer;
  if (edit.descriptor >= Descriptor::F && edit.descriptor <= Descriptor::G) wanted = ItemType::Real;
  if (wanted == item.type) return;
  throw Error{kBadFormat, fmt::format("Expected {} for item {} in formatted transfer, got {}",
                                      kTypeNames[static_cast<int>(wanted)], item_number(),
                                      kTypeNames[static_cast<int>(item.type)])};
}

void FormatControl::finish() {
  next_data_edit(false);
  end_statement(record_end_);
}

const Edit* FormatControl::next_data_edit(bool item_waits) {
  steps_without_item_ = 0;
  while (true) {
    if (next_ == format_->edits.size()) {
      if (!item_waits) return nullptr;
      revert();
      continue;
    }
    const Edit& edit = format_->edits[next_];
    if (!item_waits && (edit.takes_item() || edit.descriptor == Descriptor::Colon)) return nullptr;
    if (edit.descriptor == Descriptor::GroupBegin || ++repeats_done_ == edit.repeat) {
      repeats_done_ = 0;
      ++next_;
    }
    if (edit.takes_item()) {
      edited_since_reversion_ = true;
      return &edit;
    }
    perform(edit);
  }
}

void FormatControl::revert() {
  if (!std::exchange(edited_since_reversion_, false)) {
    throw Error{kBadFormat, "Insufficient data descriptors in format after reversion"};
  }
  next_ = format_->reversion;
  next_record();
}

void FormatControl::end_group() {
  OpenGroup& group = groups_[depth_ - 1];
  const bool is_unlimited = group.repeats_left == kUnlimited;
  if (!is_unlimited) --group.repeats_left;
  if (is_unlimited || group.repeats_left > 0) {
    next_ = group.first;
  } else {
    --depth_;
  }
}

void FormatControl::perform(const Edit& edit) {
  if (++steps_without_item_ > kMaxStepsWithoutItem) {
    throw Error{kBadFormat, fmt::format("Format repeats more than {} descriptors between two items",
                                        kMaxStepsWithoutItem)};
  }
  switch (edit.descriptor) {
    case Descriptor::Text: return edit_text(edit.text);
    case Descriptor::Skip: return move_to(column() + edit.width);
    case Descriptor::Tab: return move_to(edit.width - 1);
    case Descriptor::TabLeft: return move_to(column() - edit.width);
    case Descriptor::Slash: return next_record();
    case Descriptor::GroupEnd: return end_group();
    case Descriptor::GroupBegin: groups_[depth_++] = {next_, edit.repeat}; break;
    case Descriptor::Dollar: record_end_ = advancing() ? RecordEnd::Dollar : record_end_; break;
    case Descriptor::Scale: style_.scale = edit.width; break;
    case Descriptor::SignPlus: style_.plus_sign = true; break;
    case Descriptor::SignSuppress: style_.plus_sign = false; break;
    case Descriptor::BlankNull: style_.blanks_are_zeros = false; break;
    case Descriptor::BlankZero: style_.blanks_are_zeros = true; break;
    case Descriptor::DecimalComma: style_.point = ','; break;
    case Descriptor::DecimalPoint: style_.point = '.'; break;
    case Descriptor::RoundUp: style_.rounding = Rounding::Up; break;
    case Descriptor::RoundDown: style_.rounding = Rounding::Down; break;
    case Descriptor::RoundToZero: style_.rounding = Rounding::ToZero; break;
    case Descriptor::RoundToEven: style_.rounding = Rounding::ToEven; break;
    case Descriptor::RoundAway: style_.rounding = Rounding::TiesAway; break;
    default: break;
  }
}

}  // namespace fortvec::runtime::io
