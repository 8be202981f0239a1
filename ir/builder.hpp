#pragma once

#include <optional>

#include "ir/ir.hpp"
#include "ir/leaves.hpp"

namespace fortvec::ir {

// Appends instructions to a function. Pure operations are simplified as they are made, so the value that
// comes back may be a constant or an earlier one.
class Builder {
 public:
  // Makes the entry block, which takes the parameters and the leaves wherever they are asked for, and starts
  // the block after it.
  explicit Builder(Function& function);

  Function& function() { return function_; }
  Type type_of(Value value) const { return function_[value].type; }
  std::optional<int64_t> integer_value(Value value) const;

  Location location;  // given to each new instruction
  bool cold = false;  // given to each new block

  BlockId new_block();
  void move_to(BlockId block) { current_ = block; }
  BlockId current_block();

  Value emit(Op op, Type type, Operands operands = {}, int64_t immediate = 0, Access access = {});
  // An instruction like one of another function, as it is. The caller adds the edges of a terminator.
  Value copy(const Instruction& model, Operands operands);
  Value integer(Type type, int64_t value);  // Bool too
  Value real(Type type, double value);
  Value i64(int64_t value) { return integer(kI64, value); }
  Value unary(Op op, Value operand) { return emit(op, type_of(operand), {operand}); }
  Value binary(Op op, Value left, Value right) { return emit(op, type_of(left), {left, right}); }
  Value add(Value left, Value right) { return binary(Op::Add, left, right); }
  Value sub(Value left, Value right) { return binary(Op::Sub, left, right); }
  Value mul(Value left, Value right) { return binary(Op::Mul, left, right); }
  Value compare(Relation relation, Value left, Value right);
  Value select(Value condition, Value if_true, Value if_false);
  Value convert(Value value, Element element);
  Value splat(Value value, int lanes);  // a vector is returned as it is
  Value shuffle(Value first, Value second, const std::vector<uint8_t>& pattern);

  int new_variable(Type type);
  Value read(int variable);
  void write(int variable, Value value);

  // After a terminator, instructions go to a new block that nothing reaches, until the next move_to.
  void jump(BlockId target);
  void branch(Value condition, BlockId if_true, BlockId if_false);
  // The targets may repeat.
  void switch_on(Value index, const std::vector<BlockId>& targets, BlockId otherwise);
  void return_values(Operands values);
  void unreachable();

 private:
  Value append(Instruction instruction);
  void end_block(Op op, Operands operands, const std::vector<BlockId>& successors);

  Function& function_;
  Leaves leaves_;
  BlockId current_ = 0;
};

}  // namespace fortvec::ir
