// A piece takes one address, of a record in its caller's frame. The record holds the variables that the piece
// shares with the rest, and then the values that it uses of its caller's. It returns the number of its exit.
#include "ir/lower/pieces.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "ir/builder.hpp"
#include "ir/control_flow.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kFieldBytes = 8;

// The blocks from one seam to the next.
struct Region {
  std::vector<BlockId> blocks;  // each after those that dominate it
  std::set<int> variables;      // all that it touches; once surveyed, only the shared ones
  bool stays = false;

  // Of a region that has become a piece.
  int procedure = -1;
  std::vector<Value> inputs;
  std::vector<BlockId> exits;
};

void store_field(Builder& b, Value record, size_t field, Value value) {
  if (b.type_of(value) == kBool) value = b.convert(value, Element::I32);
  b.emit(Op::Store, kVoid, {record, value}, static_cast<int64_t>(field) * kFieldBytes);
}

Value load_field(Builder& b, Value record, size_t field, Type type) {
  const Value value =
      b.emit(Op::Load, type == kBool ? kI32 : type, {record}, static_cast<int64_t>(field) * kFieldBytes);
  return type == kBool ? b.compare(Relation::NotEqual, value, b.integer(kI32, 0)) : value;
}

void store_variables(Builder& b, Value record, const Region& region) {
  size_t field = 0;
  for (const int variable : region.variables) store_field(b, record, field++, b.read(variable));
}

void load_variables(Builder& b, Value record, const Region& region) {
  size_t field = 0;
  for (const int variable : region.variables)
    b.write(variable, load_field(b, record, field++, b.function().variables[variable]));
}

class Cutter {
 public:
  Cutter(const Function& whole, const std::vector<BlockId>& seams)
      : whole_(whole),
        regions_(seams.size() + 1),
        region_of_(whole.blocks.size()),
        value_copies_(whole.instructions.size()),
        block_copies_(whole.blocks.size()) {
    for (size_t at = 0; at < seams.size(); ++at) seam_numbers_[seams[at]] = at + 1;
    regions_.front().stays = regions_.back().stays = true;
  }

  // False if a region can run twice, since a piece keeps no variable from one call to the next.
  bool find_regions() {
    const std::vector<BlockId> order = reverse_postorder(whole_);
    for (const BlockId block : order) {
      size_t& number = region_of_[block];
      for (const BlockId from : whole_.blocks[block].predecessors)
        number = std::max(number, region_of_[from]);
      if (seam_numbers_.contains(block)) number = seam_numbers_[block];
      regions_[number].blocks.push_back(block);
    }
    for (const BlockId from : order) {
      for (const BlockId to : whole_.blocks[from].successors) {
        const bool is_seam = seam_numbers_.contains(to);
        if (region_of_[to] < region_of_[from] + (is_seam ? 1 : 0)) return false;
        if (region_of_[to] != region_of_[from] && !is_seam) regions_[region_of_[to]].stays = true;
      }
    }
    return true;
  }

  Function cut(const std::function<int(Function)>& add_piece) {
    survey();
    for (Region& region : regions_) {
      if (!region.stays && !region.blocks.empty()) region.procedure = add_piece(make_piece(region));
    }
    return make_caller();
  }

 private:
  void survey() {
    for (Region& region : regions_) {
      for (const BlockId block : region.blocks) {
        for (const Value value : whole_.blocks[block].instructions) survey(whole_[value], region);
      }
    }
    std::vector<int> users(whole_.variables.size());
    for (const Region& region : regions_) {
      for (const int variable : region.variables) ++users[variable];
    }
    for (Region& region : regions_) {
      std::erase_if(region.variables, [&](int variable) { return users[variable] == 1; });
      for (const int variable : region.variables) region.stays |= whole_.variables[variable].is_vector();
    }
  }

  void survey(const Instruction& instruction, Region& region) {
    if (instruction.op == Op::ReadVariable || instruction.op == Op::WriteVariable)
      region.variables.insert(static_cast<int>(instruction.immediate));
    for (const Value operand : instruction.operands) {
      Region& maker = region_making(operand);
      if (&maker == &region || is_leaf(whole_[operand].op)) continue;
      maker.stays = true;
      region.stays |= whole_[operand].type.is_vector();
    }
  }

  Region& region_making(Value value) { return regions_[region_of_[whole_[value].block]]; }

  Function blank() const {
    return {.name = whole_.name,
            .location = whole_.location,
            .objects = whole_.objects,
            .variables = whole_.variables,
            .shuffles = whole_.shuffles,
            .fast_math = whole_.fast_math};
  }

  Function make_piece(Region& region) {
    Function piece = blank();
    piece.instructions.reserve(2 * kInstructionsInPiece);
    piece.parameters = {kI64};
    Builder b(piece);
    b.location = whole_.location;
    const Value record = b.emit(Op::Parameter, kI64);
    const BlockId prologue = b.current_block();
    load_variables(b, record, region);
    for (const BlockId block : region.blocks) open_block(b, block);
    make_exits(b, record, region);

    std::unordered_map<Value, Value> imports;
    const auto operand_for = [&](Value value) {
      const Instruction& source = whole_[value];
      if (is_leaf(source.op) && source.op != Op::FrameAddress) return copy_leaf(b, source);
      if (&region_making(value) == &region) return value_copies_[value];
      Value& import = imports[value];
      if (import != kNoValue) return import;
      const BlockId resume = b.current_block();
      b.move_to(prologue);
      import = load_field(b, record, region.variables.size() + region.inputs.size(), source.type);
      region.inputs.push_back(value);
      b.move_to(resume);
      return import;
    };
    for (const BlockId block : region.blocks) copy_block(b, block, operand_for);
    b.move_to(prologue);
    b.jump(block_copies_[region.blocks.front()]);
    return piece;
  }

  // In the piece, each block outside it that it jumps to stands for a return.
  void make_exits(Builder& b, Value record, Region& region) {
    for (const BlockId from : region.blocks) {
      for (const BlockId to : whole_.blocks[from].successors) {
        if (region_of_[to] == region_of_[from] || std::ranges::count(region.exits, to) != 0) continue;
        b.move_to(open_block(b, to));
        store_variables(b, record, region);
        b.return_values({b.integer(kI32, std::ssize(region.exits))});
        region.exits.push_back(to);
      }
    }
  }

  Function make_caller() {
    Function caller = blank();
    caller.parameters = whole_.parameters;
    caller.frame_slots = whole_.frame_slots;
    for (MemoryObject& object : caller.objects) object.calls_may_write = true;
    Builder b(caller);
    const BlockId start = b.current_block();
    for (const Region& region : regions_) {
      for (const BlockId block : region.blocks) {
        if (region.stays || block == region.blocks.front()) open_block(b, block);
      }
    }
    const auto operand_for = [&](Value value) {
      return is_leaf(whole_[value].op) ? copy_leaf(b, whole_[value]) : value_copies_[value];
    };
    for (const Region& region : regions_) {
      if (region.procedure >= 0) call_piece(b, region, operand_for);
      if (!region.stays) continue;
      for (const BlockId block : region.blocks) copy_block(b, block, operand_for);
    }
    b.move_to(start);
    b.jump(block_copies_[0]);
    return caller;
  }

  template <class OperandFor>
  void call_piece(Builder& b, const Region& region, OperandFor operand_for) {
    b.move_to(block_copies_[region.blocks.front()]);
    std::vector<FrameSlot>& slots = b.function().frame_slots;
    size_t field = region.variables.size();
    slots.push_back({static_cast<int64_t>(field + region.inputs.size() + 1) * kFieldBytes});
    const Value record = b.emit(Op::FrameAddress, kI64, {}, std::ssize(slots) - 1);
    store_variables(b, record, region);
    for (const Value input : region.inputs) store_field(b, record, field++, operand_for(input));
    const Value exit = b.emit(Op::Call, kI32, {record}, region.procedure);
    if (region.exits.empty()) return b.unreachable();
    load_variables(b, record, region);
    for (size_t at = 0; at + 1 < region.exits.size(); ++at) {
      const BlockId next = b.new_block();
      b.branch(b.compare(Relation::Equal, exit, b.integer(kI32, static_cast<int64_t>(at))),
               block_copies_[region.exits[at]], next);
      b.move_to(next);
    }
    b.jump(block_copies_[region.exits.back()]);
  }

  BlockId open_block(Builder& b, BlockId block) {
    return block_copies_[block] = add_block(b.function(), whole_.blocks[block].cold);
  }

  static Value copy_leaf(Builder& b, const Instruction& leaf) {
    return b.emit(leaf.op, leaf.type, {}, leaf.immediate);
  }

  template <class OperandFor>
  void copy_block(Builder& b, BlockId block, OperandFor operand_for) {
    b.move_to(block_copies_[block]);
    for (const Value value : whole_.blocks[block].instructions) {
      const Instruction& source = whole_[value];
      if (is_leaf(source.op)) continue;
      Operands operands = source.operands;
      for (Value& operand : operands) operand = operand_for(operand);
      b.location = source.location;
      value_copies_[value] = b.copy(source, std::move(operands));
    }
    for (const BlockId to : whole_.blocks[block].successors)
      add_edge(b.function(), block_copies_[block], block_copies_[to]);
  }

  const Function& whole_;
  std::vector<Region> regions_;  // the first is before any seam, and the last is the epilogue
  std::unordered_map<BlockId, size_t> seam_numbers_;
  std::vector<size_t> region_of_;
  std::vector<Value> value_copies_;  // these two, in the function being made
  std::vector<BlockId> block_copies_;
};

}  // namespace

Function cut_into_pieces(Function whole, const std::vector<BlockId>& seams,
                         const std::function<int(Function)>& add_piece) {
  if (seams.size() < 2) return whole;
  Cutter cutter(whole, seams);
  if (!cutter.find_regions()) return whole;
  return cutter.cut(add_piece);
}

}  // namespace fortvec::ir
