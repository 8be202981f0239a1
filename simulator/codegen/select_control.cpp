// Blocks, branches and calls. Arguments go through memory, as they did under CFT; results come in S1 and S2.
#include <algorithm>

#include "simulator/codegen/passes.hpp"
#include "simulator/codegen/selector.hpp"

namespace fortvec::simulator::codegen {

using ir::Op;

Selector::Selector(const ir::Function& function)
    : function_(function),
      dominators_(function),
      loops_(function, dominators_),
      registers_(function.instructions.size(), kNoRegister),
      s_weight_(function.instructions.size()),
      increments_(function.instructions.size(), ir::kNoValue) {}

Code Selector::run() {
  code_.reserve_frame(static_cast<int64_t>(function_.parameters.size()) * kWordBytes);
  for (const ir::FrameSlot& slot : function_.frame_slots) {
    slot_offsets_.push_back(code_.reserve_frame(slot.size, slot.alignment));
  }
  weigh_files();
  for (ir::BlockId block = 0; block < function_.blocks.size(); ++block) {
    heads_.push_back(out_.new_block());
    code_.blocks.back().depth = loops_.depth_of(block);
    code_.blocks.back().cold = function_.blocks[block].cold;
    for (const Value phi : ir::phis_of(function_, block)) {
      registers_[phi] = code_.new_register(file_for(phi));
      for (const Value next : function_[phi].operands) {
        const ir::Instruction& sum = function_[next];
        if (sum.op == Op::Add && sum.type == ir::kI64 && sum.operands[0] == phi &&
            constant_of(sum.operands[1])) {
          increments_[phi] = next;
        }
      }
    }
  }
  for (const ir::Loop& loop : loops_.loops()) {
    landings_.push_back(out_.new_block());
    code_.blocks.back() = {.exit = Opcode::Jump,
                           .next = heads_[loop.header],
                           .depth = loop.depth - 1,
                           .cold = function_.blocks[loop.header].cold};
  }
  for (ir::BlockId block = 0; block < function_.blocks.size(); ++block) select_block(block);
  return std::move(code_);
}

void Selector::select_block(ir::BlockId block) {
  block_ = block;
  const int loop = loops_.loop_of(block);
  if (loop != ir::kNoLoop && loops_.loops()[loop].header == block) code_.layout.push_back(landings_[loop]);
  out_.begin(heads_[block]);
  for (const Value value : function_.blocks[block].instructions) select(value);
}

void Selector::select(Value value) {
  const ir::Instruction& it = function_[value];
  if (registers_[value] != kNoRegister || ir::is_leaf(it.op)) return;
  if (it.location.line != 0) out_.location = it.location;
  if (out_.location.line == 0) out_.location = function_.location;
  const std::vector<ir::BlockId>& successors = function_.blocks[block_].successors;
  switch (it.op) {
    case Op::Jump: return out_.jump(edge_to(successors[0]));
    case Op::Branch: return select_branch(it);
    case Op::Switch: return select_switch(it);
    case Op::Return: return select_return(it);
    case Op::Unreachable: return out_.end(Opcode::Trap, kNoBlock, kNoBlock);
    case Op::SetLength: splats_.clear(); return out_.set_length(in_a(it.operands[0]));
    default: registers_[value] = select_value(value);
  }
}

Register Selector::select_value(Value value) {
  const ir::Instruction& it = function_[value];
  if (ir::is_memory_access(it.op)) return select_memory(value);
  switch (it.op) {
    case Op::Parameter:
      return load(file_for(value), {.base = Base::Frame, .displacement = it.immediate * kWordBytes},
                  Format::Word, kPrivate);
    case Op::Call:
    case Op::CallIndirect: return select_call(value);
    case Op::CallRuntime: return select_service(it);
    case Op::SecondResult: return second_result_;
    case Op::Splat:
    case Op::Iota:
    case Op::FirstLanes:
    case Op::Extract:
    case Op::MaskBits:
    case Op::Reduce: return select_lanes(value);
    default: return select_arithmetic(value);
  }
}

// Makes a block for the edge from the current block of IR. Its copies go through temporaries, since the phis
// take their values all at once.
int Selector::edge_to(ir::BlockId target) {
  const int from = out_.current();
  const int edge = out_.new_block();
  code_.blocks[edge].depth = std::min(loops_.depth_of(block_), loops_.depth_of(target));
  code_.blocks[edge].cold |= function_.blocks[target].cold;
  out_.begin(edge);
  const std::span<const Value> phis = ir::phis_of(function_, target);
  const size_t position = phis.empty() ? 0 : ir::predecessor_index(function_, block_, target);
  std::vector<Register> incoming;
  for (const Value phi : phis) {
    incoming.push_back(out_.copy_of(in(out_.file_of(registers_[phi]), function_[phi].operands[position])));
  }
  for (size_t index = 0; index < phis.size(); ++index) out_.copy(registers_[phis[index]], incoming[index]);
  const int loop = loops_.loop_of(target);
  const bool enters = loop != ir::kNoLoop && !loops_.contains(loop, block_);
  out_.jump(enters ? landings_[loop] : heads_[target]);
  out_.move_to(from);
  return edge;
}

void Selector::select_branch(const ir::Instruction& it) {
  const std::vector<ir::BlockId>& successors = function_.blocks[block_].successors;
  const Opcode jump = condition_of(it.operands[0]);
  // The edge to the following block is laid out last, so that it can fall through.
  const int last = successors[0] == block_ + 1 ? 0 : 1;
  std::array<int, 2> edges{};
  edges[1 - last] = edge_to(successors[1 - last]);
  edges[last] = edge_to(successors[last]);
  out_.end(jump, edges[0], edges[1]);
}

// A binary search among the targets from first to last.
void Selector::select_cases(Register index, const std::vector<int>& targets, int first, int last) {
  if (first == last) return out_.jump(targets[first]);
  const int middle = (first + last + 1) / 2;
  const int below = out_.new_block();
  const int above = out_.new_block();
  out_.end(out_.condition({ir::Relation::Below, Format::Word, index, out_.a_constant(middle)}), below, above);
  out_.begin(below);
  select_cases(index, targets, first, middle - 1);
  out_.begin(above);
  select_cases(index, targets, middle, last);
}

void Selector::select_switch(const ir::Instruction& it) {
  const Register index = in_a(it.operands[0]);
  std::vector<int> targets;
  for (const ir::BlockId successor : function_.blocks[block_].successors)
    targets.push_back(edge_to(successor));
  select_cases(index, targets, 0, static_cast<int>(targets.size()) - 1);
}

// The results are set in a block of their own, where no other value needs S1 or S2.
void Selector::select_return(const ir::Instruction& it) {
  std::vector<Register> results;
  for (const Value value : it.operands) results.push_back(in_s(value));
  if (!results.empty()) {
    const int exit = out_.new_block();
    out_.jump(exit);
    out_.begin(exit);
  }
  for (size_t part = 0; part < results.size(); ++part) out_.copy(s_register(1 + part), results[part]);
  out_.end(Opcode::Return, kNoBlock, kNoBlock);
}

void Selector::pass_arguments(const ir::Instruction& it, size_t first) {
  for (size_t index = first; index < it.operands.size(); ++index) {
    const Value argument = it.operands[index];
    const Address slot{.base = Base::NextFrame,
                       .displacement = static_cast<int64_t>(index - first) * kWordBytes};
    store(slot, is_held_in(File::S, argument) ? in_s(argument) : in_a(argument), Format::Word, kPrivate);
  }
}

Register Selector::select_call(Value value) {
  const ir::Instruction& it = function_[value];
  const bool indirect = it.op == Op::CallIndirect;
  pass_arguments(it, indirect ? 1 : 0);
  out_.emit({.opcode = indirect ? Opcode::CallThrough : Opcode::Call,
             .j = indirect ? in_a(it.operands[0]) : kNoRegister,
             .immediate = it.immediate,
             .format = format_of(value),
             .argument_count = static_cast<uint16_t>(it.operands.size() - (indirect ? 1 : 0))});
  const int after = out_.new_block();
  out_.jump(after);
  out_.begin(after);
  const Register result = out_.make(File::S, {.opcode = Opcode::SMove, .j = s_register(1)});
  second_result_ = out_.make(File::S, {.opcode = Opcode::SMove, .j = s_register(2)});
  return result;
}

Register Selector::select_service(const ir::Instruction& it) {
  pass_arguments(it, 0);
  const Instruction call{.opcode = Opcode::Service, .immediate = it.immediate, .function = Function::Service};
  return it.type == ir::kVoid ? out_.emit(call).result : out_.make(File::S, call);
}

Code select_instructions(const ir::Function& function) { return Selector(function).run(); }

}  // namespace fortvec::simulator::codegen
