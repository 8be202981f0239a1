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

}  // namespace

void remove_dead_stores(Editor& editor) {
  StoreRemover remover(editor);
  for (BlockId block = 1; block < editor.function.blocks.size(); ++block) {
    if (!editor.function.blocks[block].cold) remover.sweep(editor.function.blocks[block]);
  }
  editor.commit();
}

}  // namespace fortvec::ir
