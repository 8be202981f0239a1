#include "ir/optimise/take_from_all_paths.hpp"

#include <algorithm>

#include "ir/optimise/aliases.hpp"

namespace fortvec::ir {
namespace {

constexpr int kFurthestBack = 200;  // instructions, on all paths together

class StoreFinder {
 public:
  StoreFinder(const Function& function, Aliases& aliases, Value load)
      : function_(function), aliases_(aliases), load_(load) {}

  // The last store to the place on each path; none unless all have one.
  std::vector<Value> find() {
    const BlockId home = function_[load_].block;
    const std::vector<Value>& listed = function_.blocks[home].instructions;
    return walk_back(home, std::ranges::find(listed, load_) - listed.begin()) ? stores_
                                                                              : std::vector<Value>{};
  }

 private:
  bool walk_back(BlockId block, size_t end) {
    for (size_t at = end; at-- > 0;) {
      const Value value = function_.blocks[block].instructions[at];
      if (--steps_left_ < 0) return false;
      if (!has_trait(function_[value].op, kWrites)) continue;
      if (aliases_.same_place(load_, value)) {
        stores_.push_back(value);
        return true;
      }
      if (aliases_.may_meet(load_, value)) return false;
    }
    return block != 0 && std::ranges::all_of(function_.blocks[block].predecessors, [&](BlockId before) {
             // Round a loop, the same address could be another place.
             if (before >= block) return false;
             if (std::ranges::count(seen_, before) > 0) return true;
             seen_.push_back(before);
             return walk_back(before, function_.blocks[before].instructions.size());
           });
  }

  const Function& function_;
  Aliases& aliases_;
  Value load_;
  int steps_left_ = kFurthestBack;
  std::vector<BlockId> seen_;
  std::vector<Value> stores_;
};

}  // namespace

void take_from_all_paths(Editor& editor, std::span<const Value> loads) {
  if (loads.empty()) return;
  Function& function = editor.function;
  Aliases aliases(editor);
  for (const Value load : loads) {
    if (function[load].op != Op::Load) continue;
    const std::vector<Value> stores = StoreFinder(function, aliases, load).find();
    if (stores.empty()) continue;
    const int64_t variable = std::ssize(function.variables);
    function.variables.push_back(function[load].type);
    for (const Value store : stores)
      editor.emit(store, Op::WriteVariable, kVoid, {editor.operand(store, 1)}, variable);
    editor.replace(load, editor.emit(load, Op::ReadVariable, function[load].type, {}, variable));
  }
  editor.commit();
}

}  // namespace fortvec::ir
