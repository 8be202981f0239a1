#include "ir/optimise/dead_stores.hpp"

#include <algorithm>

#include "ir/optimise/aliases.hpp"

namespace fortvec::ir {
namespace {

class StoreRemover {
 public:
  explicit StoreRemover(Editor& editor) : editor_(editor), function_(editor.function), aliases_(editor) {}

  void sweep(const Block& block) {
    later_stores_.clear();
    for (auto value = block.instructions.rbegin(); value != block.instructions.rend(); ++value) {
      const Op op = function_[*value].op;
      if (is_call(op) || op == Op::SetLength) {
        later_stores_.clear();
      } else if (has_trait(op, kWrites)) {
        visit_store(*value);
      } else if (has_trait(op, kReads)) {
        std::erase_if(later_stores_, [&](Value store) { return aliases_.may_meet(*value, store); });
      }
    }
  }

 private:
  bool have_same_strided_place(Value store, Value later) {
    if (function_[store].op != Op::StoreStrided || function_[later].op != Op::StoreStrided) return false;
    const Footprint first = aliases_.footprint(store);
    const Footprint second = aliases_.footprint(later);
    return first.base == second.base && first.offset == second.offset &&
           editor_.operand(store, 1) == editor_.operand(later, 1) &&
           moved_type(function_, store) == moved_type(function_, later) &&
           mask_of(editor_, store) == mask_of(editor_, later);
  }

  void visit_store(Value store) {
    constexpr size_t kMostRemembered = 16;
    const ObjectId object = function_[store].access.object;
    const auto overwrites = [&](Value later) {
      return function_[later].access.object == object &&
             (aliases_.same_place(store, later) || have_same_strided_place(store, later));
    };
    if (std::any_of(later_stores_.begin(), later_stores_.end(), overwrites)) {
      return editor_.remove(store);
    }
    if (later_stores_.size() == kMostRemembered) later_stores_.erase(later_stores_.begin());
    later_stores_.push_back(store);
  }

  Editor& editor_;
  const Function& function_;
  Aliases aliases_;
  std::vector<Value> later_stores_;
};

// The accesses of each frame slot whose address serves nothing but loads and stores at fixed places.
std::vector<std::vector<Value>> accesses_of_private_slots(const Function& function) {
  std::vector<std::vector<Value>> accesses(function.frame_slots.size());
  std::vector<bool> escapes(function.frame_slots.size());
  for (const Block& block : function.blocks) {
    for (const Value value : block.instructions) {
      const Instruction& user = function[value];
      for (size_t at = 0; at < user.operands.size(); ++at) {
        const Instruction& address = function[user.operands[at]];
        if (address.op != Op::FrameAddress) continue;
        accesses[address.immediate].push_back(value);
        if (at > 0 || (user.op != Op::Load && user.op != Op::Store)) escapes[address.immediate] = true;
      }
    }
  }
  for (size_t slot = 0; slot < accesses.size(); ++slot) {
    if (escapes[slot]) accesses[slot].clear();
  }
  return accesses;
}

// Such are left of a small local array whose loads have all been served from its stores.
void remove_unread_frame_stores(Editor& editor) {
  const Function& function = editor.function;
  if (function.frame_slots.empty()) return;
  const auto end_of = [&](Value access) {
    const Type type = moved_type(function, access);
    return function[access].immediate + int64_t{type.element_bytes()} * type.lanes;
  };
  constexpr size_t kMostAccesses = 1000;
  for (std::vector<Value>& accesses : accesses_of_private_slots(function)) {
    if (accesses.size() > kMostAccesses) continue;
    const auto stores =
        std::ranges::partition(accesses, [&](Value access) { return function[access].op == Op::Load; });
    for (const Value store : stores) {
      const auto reads_it = [&](Value load) {
        return function[load].immediate < end_of(store) && function[store].immediate < end_of(load);
      };
      if (std::none_of(accesses.begin(), stores.begin(), reads_it)) editor.remove(store);
    }
  }
  editor.commit();
}

}  // namespace

void remove_dead_stores(Editor& editor) {
  remove_unread_frame_stores(editor);
  StoreRemover remover(editor);
  for (BlockId block = 1; block < editor.function.blocks.size(); ++block) {
    if (!editor.function.blocks[block].cold) remover.sweep(editor.function.blocks[block]);
  }
  editor.commit();
}

}  // namespace fortvec::ir
