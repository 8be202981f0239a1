#include "jit/select/selector.hpp"

#include <stdexcept>

#include "jit/select/dead_code.hpp"
#include "jit/select/far_values.hpp"
#include "jit/select/interleave.hpp"
#include "jit/select/sink_steps.hpp"

namespace fortvec::jit {

Selector::Selector(const ir::Function& source, const Surroundings& surroundings, Pool& pool,
                   Function& function)
    : ir_(source),
      surroundings_(surroundings),
      function_(function),
      out_(function, pool),
      values_(source.instructions.size()),
      uses_(source.instructions.size()),
      stores_before_(source.instructions.size()),
      is_far_(find_far_values(source)),
      lasting_(find_lasting_arguments(source, function, surroundings.module)) {
  for (const ir::Block& block : source.blocks) {
    for (Value value : block.instructions) {
      for (Value operand : source[value].operands) ++uses_[operand];
    }
  }
}

void Selector::select_all() {
  out_.move_to(0);
  parameters_ = receive_parameters(out_, ir_.parameters);
  for (BlockId id = 0; id < ir_.blocks.size(); ++id) select_block(id);
  fill_phis();
}

void Selector::select_block(BlockId id) {
  out_.move_to(block_ = id);
  flags_ = {};
  Block& block = function_.blocks[id];
  const std::vector<Value>& values = ir_.blocks[id].instructions;
  block.code.reserve(id == 0 ? 2 : values.size() + 4);
  for (size_t index = 0; index + 1 < values.size(); ++index) {
    const Value value = values[index];
    const Node& node = ir_[value];
    if (ir::is_leaf(node.op) || node.op == Op::Parameter) continue;
    following_ = std::span(values).subspan(index + 1);
    select(value);
  }
  if (const auto found = lasting_.find(id); found != lasting_.end()) store_lasting(found->second);
  end_block(ir_[values.back()], block);
}

void Selector::store_lasting(const LastingArguments& lasting) {
  std::vector<Type> types;
  std::vector<Operand> arguments;
  for (uint64_t positions = lasting.positions; const Value argument : ir_[lasting.call].operands) {
    types.push_back(ir_[argument].type);
    arguments.push_back((positions & 1) != 0 ? held(argument) : Operand{});
    positions >>= 1;
  }
  store_arguments(out_, types, arguments);
  stored_arguments_[&ir_[lasting.call]] = lasting.positions;
}

void Selector::select(Value value) {
  const Node& node = ir_[value];

  out_.location = node.location;
  if (!values_[value]) values_[value] = code_for(node);
  if (is_mask(node.type)) note_mask(out_, node.type, values_[value]);
  if (ir::has_trait(node.op, ir::kWrites)) ++stores_;
  stores_before_[value] = stores_;
  if (is_far_[value]) keep_far_copy(value);
}

void Selector::keep_far_copy(Value value) {
  const Operand held = out_.reg(values_[value]);
  const int size = std::max<int>(held.size, 8);
  const Operand memory = memory_in(Area::Slot, function_.slots.size()).holding(held.file, held.size);
  function_.slots.push_back({size, size});
  out_.emit(move(memory, held));
  far_copies_[value] = memory;
}

// From memory that does not change while the current block, or a small nest around it, runs.
Operand Selector::reloaded(const Operand& memory) {
  return out_.remade(move(memory, memory).mnemonic, shape_of(memory), memory);
}

Operand Selector::procedure(int64_t index) {
  const ir::Procedure& called = surroundings_.module.procedures[index];
  if (called.function >= 0) return memory_in(Area::Procedure, called.function);
  return out_.pool().function(surroundings_.externals[index], called.name);
}

Operand Selector::leaf(const Node& node) {
  switch (node.op) {
    case Op::Constant: return out_.constant(node.type, node.immediate);
    case Op::StaticAddress: return immediate(surroundings_.static_storage + node.immediate);
    case Op::InstanceAddress: return immediate(surroundings_.instance);
    case Op::FrameAddress: return out_.address_of(memory_in(Area::Slot, node.immediate));
    default: {
      const Operand memory = procedure(node.immediate);
      return memory.place.area == Area::Procedure ? out_.address_of(memory) : reloaded(memory);
    }
  }
}

Operand Selector::held(Value value) {
  const Node& node = ir_[value];
  if (ir::is_leaf(node.op)) return leaf(node);
  if (node.op == Op::Parameter) {
    const Operand& parameter = parameters_[node.immediate];
    return parameter.is_register() ? parameter : reloaded(parameter);
  }
  if (is_far_[value] && block_ - node.block > kFarBlocks) return reloaded(far_copies_.at(value));

  // A value with a recipe belongs to the block or loop in which it was asked for.
  return node.block == block_ ? values_[value] : out_.in_this_scope(values_[value]);
}

std::vector<Operand> Selector::all_held(const Node& node, size_t first) {
  std::vector<Operand> operands;
  operands.reserve(node.operands.size());
  for (size_t index = first; index < node.operands.size(); ++index)
    operands.push_back(held(node.operands[index]));
  return operands;
}

Operand Selector::code_for(const Node& node) {
  if (const Value neighbour = neighbour_of(node)) return code_for_neighbours(node, neighbour);
  if (ir::is_memory_access(node.op)) return code_for_access(node);
  if (ir::is_call(node.op) || node.op == Op::Math) return code_for_call(node);
  const Value first = node.operands.empty() ? ir::kNoValue : node.operands[0];
  const Type from = ir_[first].type;
  switch (node.op) {
    case Op::Phi: {
      const Operand result = out_.fresh(out_.shape(node.type));
      function_.blocks[block_].phis.push_back({result.reg});
      return result;
    }
    case Op::MulAdd: return code_for_multiply_add(node);
    case Op::Compare: return code_for_compare(node);
    case Op::Select: return code_for_select(node);
    case Op::Convert: return convert(out_, node.type, from, source(first));
    case Op::Bitcast: return transfer(out_, out_.shape(node.type).file, source(first));
    case Op::Splat: return splat(out_, node.type, source(first));
    case Op::Iota: return iota(out_, node.type);
    case Op::FirstLanes: return first_lanes(out_, node.type, held(first));
    case Op::MaskBits: return mask_bits(out_, from, held(first));
    case Op::Reduce: return reduce(out_, static_cast<Op>(node.immediate), from, held(first));
    case Op::Extract: {
      const std::vector<Operand> operands = all_held(node);
      return extract(out_, from, operands[0], operands[1]);
    }
    case Op::Shuffle: return code_for_shuffle(node);
    case Op::DrainStores: out_.emit(M::sfence); return {};
    case Op::SecondResult: return second_result_;
    default: return code_for_arithmetic(node);
  }
}

Operand Selector::code_for_call(const Node& node) {
  const auto service = static_cast<runtime::Service>(node.immediate);
  const std::vector<Operand> arguments = all_held(node, node.op == Op::CallIndirect ? 1 : 0);
  Operand target;
  if (node.op == Op::Math) {
    std::vector<Type> types;
    for (Value operand : node.operands) types.push_back(ir_[operand].type);
    ++stores_;  // a load that moved down past the call would keep its address alive across it
    return apply_math(out_, service, node.type, types, arguments, ir_.fast_math);
  }
  if (node.op == Op::CallRuntime) {
    target = out_.pool().function(runtime::info(service).address, runtime::info(service).name);
  } else {
    target = node.op == Op::Call ? procedure(node.immediate) : held(node.operands[0]);
  }
  const auto stored = stored_arguments_.find(&node);
  const std::array<Operand, 2> results =
      emit_call(out_, target, arguments, node.type, stored == stored_arguments_.end() ? 0 : stored->second);
  second_result_ = results[1];
  return results[0];
}

void Selector::end_block(const Node& node, Block& block) {
  out_.location = node.location;
  if (node.op == Op::Return) {
    emit_return(out_, all_held(node));
  } else if (block.successors.size() < 2) {
    out_.emit(block.successors.empty() ? M::ud2 : M::jump);
  } else if (node.op == Op::Branch) {
    const Condition condition = flags_for(node.operands[0]);
    out_.emit(M::branch).condition = condition;
  } else {
    jump_through_table(out_.reg(held(node.operands[0])), block);
  }
}

void Selector::jump_through_table(const Operand& index, Block& block) {
  const Operand last = out_.constant(ir::kI32, block.successors.size() - 1);
  const Condition beyond = compare_to_flags(out_, Relation::AboveEqual, ir::kI32, index, last);
  const Operand entry = convert(out_, ir::kI64, ir::kI32, select_by_flags(out_, beyond, last, index));
  block.jump_table = out_.pool().table(block.successors.size());
  const Operand table = out_.address_of(memory_in(Area::Pool, 0, block.jump_table));
  out_.emit({M::jmp, {memory_at(table.reg, 0, entry.reg, 3)}});
}

// Adds no code: every input is by now a register, or has a recipe.
void Selector::fill_phis() {
  for (BlockId id = 0; id < ir_.blocks.size(); ++id) {
    std::vector<Phi>& phis = function_.blocks[id].phis;
    for (size_t index = 0; index < phis.size(); ++index) {
      const ir::Operands& inputs = ir_[ir_.blocks[id].instructions[index]].operands;
      phis[index].inputs.reserve(inputs.size());
      for (size_t edge = 0; edge < inputs.size(); ++edge) {
        out_.move_to(block_ = ir_.blocks[id].predecessors[edge]);
        phis[index].inputs.push_back(out_.reg(held(inputs[edge])).reg);
      }
    }
  }
}

Function select_instructions(const ir::Function& source, const Surroundings& surroundings, Pool& pool) {
  Function function{.isa = surroundings.isa, .slots = source.frame_slots};
  function.virtuals.reserve(kFirstVirtual + source.instructions.size());
  function.blocks.reserve(source.blocks.size() + source.blocks.size() / 2);
  for (const ir::Block& block : source.blocks) {
    const auto rank = static_cast<uint32_t>(Block::kRankStep * function.blocks.size());
    function.blocks.push_back({.predecessors = block.predecessors,
                               .successors = block.successors,
                               .cold = block.cold,
                               .rank = rank});
  }
  estimate_frequencies(function);
  Selector(source, surroundings, pool, function).select_all();
  remove_dead_code(function);
  interleave_chains(function);
  sink_steps(function);
  return function;
}

}  // namespace fortvec::jit
