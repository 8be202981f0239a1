#include "ir/builder.hpp"

#include <algorithm>

#include "ir/control_flow.hpp"
#include "ir/shuffles.hpp"
#include "ir/simplify.hpp"

namespace fortvec::ir {

Builder::Builder(Function& function) : function_(function), leaves_(function) {
  current_ = new_block();
  const BlockId body = new_block();
  jump(body);
  move_to(body);
}

std::optional<int64_t> Builder::integer_value(Value value) const {
  const Instruction& instruction = function_[value];
  if (instruction.op != Op::Constant || instruction.type.is_real()) return std::nullopt;
  return instruction.immediate;
}

BlockId Builder::new_block() { return add_block(function_, cold); }

BlockId Builder::current_block() {
  const std::vector<Value>& instructions = function_.blocks[current_].instructions;
  if (!instructions.empty() && has_trait(function_[instructions.back()].op, kEndsBlock))
    current_ = new_block();
  return current_;
}

Value Builder::append(Instruction instruction) {
  const auto value = static_cast<Value>(function_.instructions.size());
  if (instruction.op == Op::Parameter) {
    std::vector<Value>& entry = function_.blocks[0].instructions;
    const auto is_parameter = [&](Value other) { return function_[other].op == Op::Parameter; };
    entry.insert(std::find_if_not(entry.begin(), entry.end(), is_parameter), value);
  } else {
    instruction.block = current_block();
    function_.blocks[instruction.block].instructions.push_back(value);
  }
  function_.instructions.push_back(std::move(instruction));
  return value;
}

Value Builder::emit(Op op, Type type, Operands operands, int64_t immediate, Access access) {
  Instruction instruction{op, type, 0, location, immediate, access, std::move(operands)};
  if (const Value known = simplify(function_, leaves_, instruction)) return known;
  return append(std::move(instruction));
}

Value Builder::copy(const Instruction& model, Operands operands) {
  return append(
      {model.op, model.type, 0, model.location, model.immediate, model.access, std::move(operands)});
}

Value Builder::integer(Type type, int64_t value) { return leaves_.constant(type, value); }

Value Builder::real(Type type, double value) { return leaves_.real(type, value); }

Value Builder::compare(Relation relation, Value left, Value right) {
  const Type type = type_of(left).with_element(Element::Bool);
  return emit(Op::Compare, type, {left, right}, static_cast<int64_t>(relation));
}

Value Builder::select(Value condition, Value if_true, Value if_false) {
  return emit(Op::Select, type_of(if_true), {condition, if_true, if_false});
}

Value Builder::convert(Value value, Element element) {
  return emit(Op::Convert, type_of(value).with_element(element), {value});
}

Value Builder::splat(Value value, int lanes) {
  return type_of(value).is_vector() ? value : emit(Op::Splat, type_of(value).with_lanes(lanes), {value});
}

Value Builder::shuffle(Value first, Value second, const std::vector<uint8_t>& pattern) {
  const int64_t index = shuffle_index(function_, pattern);
  return emit(Op::Shuffle, type_of(first).with_lanes(static_cast<int>(pattern.size())), {first, second},
              index);
}

int Builder::new_variable(Type type) {
  function_.variables.push_back(type);
  return static_cast<int>(function_.variables.size()) - 1;
}

Value Builder::read(int variable) {
  return emit(Op::ReadVariable, function_.variables[variable], {}, variable);
}

void Builder::write(int variable, Value value) { emit(Op::WriteVariable, kVoid, {value}, variable); }

void Builder::end_block(Op op, Operands operands, const std::vector<BlockId>& successors) {
  emit(op, kVoid, std::move(operands));
  for (BlockId successor : successors) add_edge(function_, current_, successor);
}

void Builder::jump(BlockId target) { end_block(Op::Jump, {}, {target}); }

void Builder::branch(Value condition, BlockId if_true, BlockId if_false) {
  const std::optional<int64_t> known = integer_value(condition);
  if (known || if_true == if_false) {
    jump(known == 0 ? if_false : if_true);
  } else {
    end_block(Op::Branch, {condition}, {if_true, if_false});
  }
}

void Builder::switch_on(Value index, const std::vector<BlockId>& targets, BlockId otherwise) {
  const BlockId origin = current_block();
  std::vector<BlockId> successors = targets;
  successors.push_back(otherwise);
  // Successors must differ, so a target that repeats is reached through a block of its own.
  for (auto successor = successors.begin(); successor != successors.end(); ++successor) {
    if (std::find(successors.begin(), successor, *successor) == successor) continue;
    move_to(new_block());
    jump(*successor);
    *successor = current_;
  }
  move_to(origin);
  end_block(Op::Switch, {index}, successors);
}

void Builder::return_values(Operands values) { end_block(Op::Return, std::move(values), {}); }

void Builder::unreachable() { end_block(Op::Unreachable, {}, {}); }

}  // namespace fortvec::ir
