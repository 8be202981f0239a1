#include "ir/optimise/promote_memory.hpp"

#include <algorithm>
#include <optional>

#include "ir/optimise/aliases.hpp"
#include "ir/optimise/build_ssa.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kMostPromotedOperations = 256;
constexpr size_t kMostExits = 8;

class Promoter {
 public:
  explicit Promoter(Editor& editor) : editor_(editor), function_(editor.function) {}

  void promote_in(const SimpleLoop& loop) {
    operations_ = loop.memory_operations();
    if (operations_.size() > kMostPromotedOperations) return;
    for (Value store : operations_) {
      if (!is_fixed_store(loop, store)) continue;
      if (!aliases_) aliases_.emplace(editor_);
      try_place(loop, store);
    }
  }

 private:
  bool is_fixed_store(const SimpleLoop& loop, Value value) const {
    if (function_[value].op != Op::Store || loop.defines(editor_.operand(value, 0))) return false;
    if (loop.sets_length && editor_.obeys_length(function_[value])) return false;
    const Value mask = mask_of(editor_, value);
    return mask == kNoValue || !loop.defines(mask);
  }

  void try_place(const SimpleLoop& loop, Value store) {
    members_.clear();
    others_.clear();
    for (Value operation : operations_) {
      if (!has_trait(function_[operation].op, kReads | kWrites)) continue;
      (aliases_->same_place(store, operation) ? members_ : others_).push_back(operation);
    }
    const auto any_member = [&](auto test) {
      return std::any_of(members_.begin(), members_.end(),
                         [&](Value member) { return test(function_[member]); });
    };
    bool read_elsewhere = false;
    for (Value other : others_) {
      const auto meets = [&](Value member) { return aliases_->may_meet(member, other); };
      if (std::none_of(members_.begin(), members_.end(), meets)) continue;
      if (has_trait(function_[other].op, kWrites)) return;
      read_elsewhere = true;
    }
    const bool loaded = any_member([](const Instruction& member) { return member.op == Op::Load; });
    const bool valid = any_member([&](const Instruction& member) {
      return member.access.always_valid || loop.always_runs(member.block);
    });
    const bool sink =
        !read_elsewhere && loop.exits.size() <= kMostExits && any_member([&](const Instruction& member) {
          return member.op == Op::Store && loop.always_runs(member.block);
        });
    if (loaded ? valid : sink) rewrite(loop, store, loaded, sink);
  }

  // An access that holds wherever any of the members' does.
  Access common_access() const {
    Access access = function_[members_[0]].access;
    for (Value member : members_) {
      const Access& other = function_[member].access;
      if (other.object != access.object) access.object = 0;
      if (other.scope != access.scope) access.scope = 0;
      access.always_valid |= other.always_valid;
    }
    return access;
  }

  void rewrite(const SimpleLoop& loop, Value store, bool loaded, bool sink) {
    const Type type = moved_type(function_, store);
    const Value mask = mask_of(editor_, store);
    const int64_t variable = std::ssize(function_.variables);
    function_.variables.push_back(type);
    Instruction model = function_[store];
    model.access = common_access();
    if (loaded) {
      Instruction load = model;
      load.op = Op::Load;
      load.type = type;
      load.operands.erase(1);
      const Value end = editor_.terminator(loop.preheader);
      editor_.emit(end, Op::WriteVariable, kVoid, {editor_.insert(end, std::move(load))}, variable);
    }
    for (Value member : members_) {
      if (function_[member].op == Op::Load) {
        editor_.replace(member, editor_.emit(member, Op::ReadVariable, type, {}, variable));
        continue;
      }
      Value stored = editor_.operand(member, 1);
      if (mask != kNoValue && loaded) {
        stored = editor_.emit(member, Op::Select, type, {mask, stored, editor_.leaves.constant(type, 0)});
      }
      editor_.emit(member, Op::WriteVariable, kVoid, {stored}, variable);
      if (sink) editor_.remove(member);
    }
    if (!sink) return;
    for (BlockId exit : loop.exits) {
      const Value start = editor_.first_after_phis(exit);
      model.operands[1] = editor_.emit(start, Op::ReadVariable, type, {}, variable);
      editor_.insert(start, model);
    }
  }

  Editor& editor_;
  Function& function_;
  std::optional<Aliases> aliases_;
  std::vector<Value> operations_;
  std::vector<Value> members_;  // the loads and stores of the place in hand
  std::vector<Value> others_;
};

}  // namespace

void promote_memory(Editor& editor, const LoopNest& nest) {
  Promoter promoter(editor);
  for (auto loop = nest.loops.rbegin(); loop != nest.loops.rend(); ++loop) {
    if (!loop->cold) promoter.promote_in(*loop);
  }
  editor.commit();
  build_ssa(editor, nest.dominators);
}

}  // namespace fortvec::ir
