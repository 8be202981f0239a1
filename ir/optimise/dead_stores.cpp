#include "ir/optimise/dead_stores.hpp"

#include <algorithm>

#include "ir/optimise/aliases.hpp"

namespace fortvec::ir {
namespace {

std::vector<bool> find_unread_objects(const Function& function) {
  std::vector<bool> loaded(function.objects.size());
  for (const Block& block : function.blocks) {
    for (Value value : block.instructions) {
      const Instruction& instruction = function[value];
      if (is_memory_access(instruction.op) && has_trait(instruction.op, kReads))
        loaded[instruction.access.object] = true;
    }
  }
  std::vector<bool> unread(loaded.size());
  for (ObjectId id = 1; id < unread.size() && !loaded[0]; ++id) {
    const MemoryObject& object = function.objects[id];
    unread[id] = object.in_frame && !object.calls_may_read && !loaded[id] && object.overlaps.empty();
  }
  return unread;
}

class StoreRemover {
 public:
  explicit StoreRemover(Editor& editor)
      : editor_(editor),
        function_(editor.function),
        aliases_(editor),
        unread_(find_unread_objects(function_)) {}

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
  void visit_store(Value store) {
    constexpr size_t kMostRemembered = 16;
    const ObjectId object = function_[store].access.object;
    const auto overwrites = [&](Value later) {
      return function_[later].access.object == object && aliases_.same_place(store, later);
    };
    if (unread_[object] || std::any_of(later_stores_.begin(), later_stores_.end(), overwrites)) {
      return editor_.remove(store);
    }
    if (later_stores_.size() == kMostRemembered) later_stores_.erase(later_stores_.begin());
    later_stores_.push_back(store);
  }

  Editor& editor_;
  const Function& function_;
  Aliases aliases_;
  std::vector<bool> unread_;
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
