#include "ir/optimise/promote_memory.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "ir/optimise/aliases.hpp"
#include "ir/optimise/build_ssa.hpp"
#include "ir/optimise/take_from_all_paths.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kMostPromotedOperations = 256;
constexpr size_t kMostExits = 8;

class Promoter {
 public:
  Promoter(Editor& editor, const Dominators& dominators)
      : editor_(editor), function_(editor.function), dominators_(dominators) {}

  void promote_in(const SimpleLoop& loop) {
    operations_ = loop.memory_operations();
    if (operations_.size() > kMostPromotedOperations) return;
    for (Value store : operations_) {
      if (!is_fixed_store(loop, store)) continue;
      if (!aliases_) aliases_.emplace(editor_);
      try_place(loop, store);
    }
  }

  std::vector<Value> first_loads;  // of the scalar places, each before its loop

 private:
  enum class Stores : uint8_t { Stay, AtExits, AtExitsIfChanged };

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
    const bool always_stored = any_member(
        [&](const Instruction& member) { return member.op == Op::Store && loop.always_runs(member.block); });
    Stores stores = Stores::Stay;
    if (!read_elsewhere && loop.exits.size() <= kMostExits) {
      const bool is_scalar = !moved_type(function_, store).is_vector();
      stores = always_stored         ? Stores::AtExits
               : loaded && is_scalar ? Stores::AtExitsIfChanged
                                     : Stores::Stay;
    }
    if (loaded ? valid || was_reached_before(loop, store) : stores != Stores::Stay)
      rewrite(loop, store, loaded, stores);
  }

  bool is_in_argument(Value address, int depth = 3) const {
    const auto leads_there = [&](size_t side) {
      return is_in_argument(editor_.operand(address, side), depth - 1);
    };
    return function_[address].op == Op::Parameter ||
           (depth > 0 && function_[address].op == Op::Add && (leads_there(0) || leads_there(1)));
  }

  // As a sum is cleared before the loop that may add to it. An argument's storage lasts until the return.
  bool was_reached_before(const SimpleLoop& loop, Value store) {
    constexpr int kFurthestBack = 32;  // blocks
    if (!is_in_argument(editor_.operand(store, 0))) return false;
    const auto reaches = [&](Value value) {
      return function_[value].op == Op::Store && aliases_->same_place(store, value);
    };
    BlockId block = loop.preheader;
    for (int step = 0; step < kFurthestBack && block != 0; ++step, block = dominators_.immediate(block)) {
      if (std::ranges::any_of(function_.blocks[block].instructions, reaches)) return true;
    }
    return false;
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

  void rewrite(const SimpleLoop& loop, Value store, bool loaded, Stores stores) {
    const Type type = moved_type(function_, store);
    const Value mask = mask_of(editor_, store);
    const int64_t variable = std::ssize(function_.variables);
    function_.variables.push_back(type);
    Instruction model = function_[store];
    model.access = common_access();
    const Value initial = loaded ? load_before(loop, model, variable) : kNoValue;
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
      if (stores != Stores::Stay) editor_.remove(member);
    }
    if (stores == Stores::Stay) return;
    for (BlockId exit : loop.exits) {
      const Value start = editor_.first_after_phis(exit);
      Instruction last = model;
      last.operands[1] = editor_.emit(start, Op::ReadVariable, type, {}, variable);
      if (stores == Stores::AtExitsIfChanged) divert_if_unchanged(start, last, initial);
      editor_.insert(start, std::move(last));
    }
  }

  Value load_before(const SimpleLoop& loop, Instruction like, int64_t variable) {
    like.op = Op::Load;
    like.type = function_.variables[variable];
    like.operands.erase(1);
    const Value end = editor_.terminator(loop.preheader);
    const Value loaded = editor_.insert(end, std::move(like));
    editor_.emit(end, Op::WriteVariable, kVoid, {loaded}, variable);
    if (!function_[loaded].type.is_vector()) first_loads.push_back(loaded);
    return loaded;
  }

  // The place may be a constant of the caller's, or another thread's to write. So a value that is still the
  // initial one goes to a spare slot instead.
  void divert_if_unchanged(Value anchor, Instruction& store, Value initial) {
    const Type type = function_[initial].type;
    const auto bits = [&](Value value) {
      return type.is_real() ? editor_.emit(anchor, Op::Bitcast, type == kF32 ? kI32 : kI64, {value}) : value;
    };
    const Value changed = editor_.emit(anchor, Op::Compare, kBool, {bits(store.operands[1]), bits(initial)},
                                       static_cast<int64_t>(Relation::NotEqual));
    if (spare_slot_ < 0) {
      spare_slot_ = std::ssize(function_.frame_slots);
      function_.frame_slots.push_back({.size = 8});
    }
    const Value place =
        editor_.with_constant(anchor, Op::Add, store.operands[0], std::exchange(store.immediate, 0));
    const Value spare = editor_.leaves.get(Op::FrameAddress, kI64, spare_slot_);
    store.operands[0] = editor_.emit(anchor, Op::Select, kI64, {changed, place, spare});
  }

  Editor& editor_;
  Function& function_;
  const Dominators& dominators_;
  std::optional<Aliases> aliases_;
  std::vector<Value> operations_;
  std::vector<Value> members_;  // the loads and stores of the place in hand
  std::vector<Value> others_;
  int64_t spare_slot_ = -1;
};

}  // namespace

void promote_memory(Editor& editor, const LoopNest& nest) {
  Promoter promoter(editor, nest.dominators);
  for (auto loop = nest.loops.rbegin(); loop != nest.loops.rend(); ++loop) {
    if (!loop->cold) promoter.promote_in(*loop);
  }
  editor.commit();
  take_from_all_paths(editor, promoter.first_loads);
  build_ssa(editor, nest.dominators);
}

}  // namespace fortvec::ir
