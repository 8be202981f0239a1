#include "ir/optimise/group_strides.hpp"

#include <algorithm>
#include <optional>

#include "ir/optimise/aliases.hpp"
#include "ir/optimise/interleaving.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kFurthestApart = 64;  // in memory operations

class StrideGrouper {
 public:
  StrideGrouper(Editor& editor, Interleaver& interleaver, Op op)
      : editor_(editor), function_(editor.function), interleaver_(interleaver), op_(op) {}

  // True if it made a group.
  bool run() {
    for (const Block& block : function_.blocks) {
      operations_.clear();
      for (Value value : block.instructions) {
        if (has_trait(function_[value].op, kReads | kWrites)) operations_.push_back(value);
      }
      for (size_t first = 0; first < operations_.size(); ++first) {
        if (group_size(operations_[first]) != 0) try_group(first);
      }
    }
    editor_.commit();
    return made_group_;
  }

 private:
  struct Member {
    int64_t element;  // counted from the first member's
    size_t position;  // in operations_
  };

  // Its stride in elements, if it could be one of a group; else 0.
  int group_size(Value access) const {
    if (function_[access].op != op_) return 0;
    const Instruction& stride = function_[editor_.operand(access, 1)];
    const Type type = moved_type(function_, access);
    const int64_t bytes = type.element_bytes();
    const int largest = largest_group(editor_.target, type.lanes, mask_of(editor_, access) != kNoValue);
    const bool fits = stride.op == Op::Constant && stride.immediate % bytes == 0 &&
                      stride.immediate > bytes && stride.immediate <= largest * bytes;
    return fits ? static_cast<int>(stride.immediate / bytes) : 0;
  }

  // Takes the following accesses that keep the group within one stride, until it is full.
  void try_group(size_t first) {
    if (!aliases_) aliases_.emplace(editor_);
    const Value leader = operations_[first];
    const Type type = moved_type(function_, leader);
    const int size = group_size(leader);
    const Value mask = mask_of(editor_, leader);
    const Footprint origin = aliases_->footprint(leader);
    members_ = {{0, first}};
    const size_t end = std::min(operations_.size(), first + kFurthestApart);
    for (size_t position = first + 1; position < end && std::ssize(members_) < size; ++position) {
      const Value other = operations_[position];
      if (group_size(other) != size || moved_type(function_, other) != type ||
          mask_of(editor_, other) != mask)
        continue;
      const Footprint place = aliases_->footprint(other);
      const int64_t distance = place.offset - origin.offset;
      const Member member{distance / type.element_bytes(), position};
      const auto clashes = [&](const Member& known) {
        return known.element == member.element || std::abs(known.element - member.element) >= size;
      };
      if (place.base == origin.base && distance % type.element_bytes() == 0 &&
          function_[other].access.object == function_[leader].access.object &&
          std::none_of(members_.begin(), members_.end(), clashes)) {
        members_.push_back(member);
      }
    }
    const bool may_be_partial = mask != kNoValue && size <= kLargestPartialGroup;
    while (!can_gather()) members_.pop_back();
    if (std::ssize(members_) == size || may_be_partial) rewrite(type, size);
  }

  // Loads go up to the first of them, and stores down to the last.
  bool can_gather() {
    const bool loads = op_ == Op::LoadStrided;
    for (const Member& member : members_) {
      const size_t begin = loads ? members_.front().position : member.position + 1;
      const size_t end = loads ? member.position : members_.back().position;
      for (size_t position = begin; position < end; ++position) {
        const Value other = operations_[position];
        if (has_trait(function_[other].op, loads ? kWrites : kReads | kWrites) &&
            aliases_->may_meet(operations_[member.position], other)) {
          return false;
        }
      }
    }
    return true;
  }

  void rewrite(Type type, int size) {
    made_group_ = true;
    const bool loads = op_ == Op::LoadStrided;
    const Member place = loads ? members_.front() : members_.back();
    const Value anchor = operations_[place.position];
    const Value mask = mask_of(editor_, anchor);
    const int64_t lowest = std::ranges::min(members_, {}, &Member::element).element;
    std::vector<bool> present(size);
    // Any value serves for a component that is not stored.
    std::vector<Value> vectors(loads ? 0 : size, loads ? kNoValue : editor_.operand(anchor, 2));
    for (const Member& member : members_) {
      present[member.element - lowest] = true;
      if (!loads) vectors[member.element - lowest] = editor_.operand(operations_[member.position], 2);
    }
    if (!loads) vectors = interleaver_.whole_of(anchor, vectors);
    Instruction whole = function_[anchor];
    whole.op = loads ? Op::Load : Op::Store;
    whole.immediate += (lowest - place.element) * type.element_bytes();
    std::vector<Value> stores;
    for (int part = 0; part < size; ++part) {
      whole.operands = {whole.operands[0]};
      if (!loads) whole.operands.push_back(vectors[part]);
      if (mask != kNoValue) whole.operands.push_back(interleaver_.mask_for(anchor, mask, part, present));
      const Value made = editor_.insert(anchor, whole);
      (loads ? vectors : stores).push_back(made);
      whole.immediate += type.lanes * type.element_bytes();
    }
    if (loads) vectors = interleaver_.components_of(anchor, vectors);
    for (const Member& member : members_)
      editor_.replace(operations_[member.position], loads ? vectors[member.element - lowest] : kNoValue);
    // Later groups must not sink past these.
    operations_.insert(operations_.begin() + static_cast<ptrdiff_t>(place.position), stores.begin(),
                       stores.end());
  }

  Editor& editor_;
  Function& function_;
  Interleaver& interleaver_;
  Op op_;
  bool made_group_ = false;
  std::optional<Aliases> aliases_;
  std::vector<Value> operations_;
  std::vector<Member> members_;
};

}  // namespace

void group_strides(Editor& editor) {
  Interleaver interleaver(editor);
  if (StrideGrouper(editor, interleaver, Op::LoadStrided).run()) interleaver.count_uses();
  StrideGrouper(editor, interleaver, Op::StoreStrided).run();
}

}  // namespace fortvec::ir
