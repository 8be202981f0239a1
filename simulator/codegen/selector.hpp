// Instruction selection, shared by select_*.cpp.
//
// Integers live in A registers unless most of their uses need S; everything else that is scalar lives in S.
#pragma once

#include <map>
#include <optional>

#include "ir/loops.hpp"
#include "simulator/codegen/emitter.hpp"

namespace fortvec::simulator::codegen {

class Selector {
 public:
  explicit Selector(const ir::Function& function);
  Code run();

 private:
  using Value = ir::Value;

  // (index << scale) + base + displacement.
  struct Address {
    Register index = kNoRegister;
    uint8_t scale = 0;
    Base base = Base::None;
    int64_t displacement = 0;
  };
  struct Scaled {
    Register reg;
    uint8_t scale;
  };
  enum class Form : uint8_t { A, S, Reciprocal, Literal };

  // select_control.cpp
  void select_block(ir::BlockId block);
  void select(Value value);
  Register select_value(Value value);
  int edge_to(ir::BlockId target);
  void select_branch(const ir::Instruction& it);
  void select_cases(Register index, const std::vector<int>& targets, int first, int last);
  void select_switch(const ir::Instruction& it);
  void select_return(const ir::Instruction& it);
  void pass_arguments(const ir::Instruction& it, size_t first);
  Register select_call(Value value);
  Register select_service(const ir::Instruction& it);

  // select_operands.cpp
  void weigh_files();
  File file_for(Value value) const;
  Format format_of(Value value) const;
  std::optional<int64_t> constant_of(Value value) const;
  bool is_held_in(File file, Value value) const;
  Address address_of_leaf(const ir::Instruction& leaf) const;
  Register in_a(Value value);
  Register in_s(Value value);
  Register in_v(Value value);
  Register in(File file, Value value);
  // An S or V register.
  Register operand(Value value);
  Register literal(Value value);
  Scaled scaled(Value value);
  Register made_once(int block, Word key, Form form, const std::function<Register()>& make);
  Comparison comparison_of(ir::Relation relation, Value left, Value right);
  Opcode condition_of(Value truth);

  // select_arithmetic.cpp
  Register select_arithmetic(Value value);
  Register select_sum(Value value);
  Register select_product(Value value);
  Register select_quotient(Value value);
  Register select_sign(Value value);
  Register select_extreme(Value value);
  Register select_shift(Value value);
  Register select_bit_count(Value value);
  Register select_choice(Value value);
  Register select_conversion(Value value);
  Register select_bitcast(Value value);
  Register integer_of_truth(Value value);
  Register count_flop(Register result);

  // select_memory.cpp
  Address address_of(Value base, int64_t displacement);
  Address scalar_address(const ir::Instruction& it);
  Register flattened(const Address& address);
  Register load(File file, const Address& address, Format format, ir::Access access);
  void store(const Address& address, Register value, Format format, ir::Access access);
  Register transfer_vector(const Address& address, Scaled stride, Format format, ir::Access access,
                           Register stored, Register mask);
  Register select_memory(Value value);
  Register select_vector_memory(const ir::Instruction& it, Format format, Register mask);
  Register select_element_loop(const ir::Instruction& it, Format format, Register mask);

  // select_lanes.cpp
  Register select_lanes(Value value);
  Register element_of(Register vector, Register index);
  Register bits_of(Value mask);
  Register reduce_mask(ir::Op op, Value mask);
  Register reduce_by_loop(ir::Op op, Format format, Register vector);
  Register reduce_by_recursion(ir::Op op, Format format, Register vector);
  Register combine(ir::Op op, Format format, Register x, Register y);

  const ir::Function& function_;
  ir::Dominators dominators_;
  ir::LoopForest loops_;
  Code code_;
  Emitter out_{code_};
  ir::BlockId block_ = 0;
  std::vector<int> heads_;     // the first block of code for each block of IR
  std::vector<int> landings_;  // for each loop, a block that every entry to it passes through
  std::vector<int64_t> slot_offsets_;
  std::vector<Register> registers_;
  std::vector<int> s_weight_;      // uses that need S, less those that need A
  std::vector<Value> increments_;  // of a phi: the sum of it and a constant that it takes next
  std::map<std::tuple<int, Word, Form>, Register> made_;  // by block, and by value or a literal's bits
  std::map<int, int> literals_ahead_;                     // how many have been asked for, by outermost loop
  std::map<Value, Register> splats_;                      // in the current block, at the current VL
  int splats_block_ = kNoBlock;
  Register second_result_ = kNoRegister;
};

}  // namespace fortvec::simulator::codegen
