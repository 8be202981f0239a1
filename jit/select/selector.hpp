// Walks the IR in order and gives every instruction its code. An instruction may take its operands' work into
// its own, such as a load, a sum in an address or a comparison; their code is then dead, and is removed.
#pragma once

#include "jit/select/lasting_arguments.hpp"
#include "jit/select/operations.hpp"
#include "jit/select/select.hpp"

namespace fortvec::jit {

class Selector {
 public:
  Selector(const ir::Function& source, const Surroundings& surroundings, Pool& pool, Function& function);

  void select_all();

 private:
  using Value = ir::Value;
  using Node = ir::Instruction;

  // selector.cpp
  void select_block(BlockId id);
  void select(Value value);
  Operand code_for(const Node& node);
  Operand code_for_call(const Node& node);
  void store_lasting(const LastingArguments& lasting);
  void end_block(const Node& node, Block& block);
  void jump_through_table(const Operand& index, Block& block);
  void fill_phis();

  Operand leaf(const Node& node);
  // Its entry, or for an external the word of the pool that points to it.
  Operand procedure(int64_t index);
  void keep_far_copy(Value value);
  Operand reloaded(const Operand& memory);
  // A register or a constant.
  Operand held(Value value);
  std::vector<Operand> all_held(const Node& node, size_t first = 0);

  // memory_patterns.cpp
  struct Sum;
  bool add_term(Sum& sum, Value value, int depth, bool shared_terms);
  Operand memory_for(const Sum& sum);
  Operand address(const Node& access);
  // As `held`, or the memory that it was just loaded from.
  Operand source(Value value);
  // As `source`, or one element in memory to be broadcast.
  Operand broadcast_source(Value value);
  bool can_load_here(Value value) const;
  Operand code_for_sum(const Node& node);
  // For `next`, see VectorAccess.
  Operand code_for_access(const Node& node, Operand* next = nullptr);
  Operand indices_for(const Node& access, bool& negates);
  Operand load_scalar(const Node& node);
  Operand load_unsigned(const Node& masking);
  void store_scalar(const Node& node);
  bool modify_in_place(const Node& store);

  // neighbour_loads.cpp
  Value neighbour_of(const Node& load) const;
  Operand code_for_neighbours(const Node& load, Value neighbour);

  // value_patterns.cpp
  Operand code_for_arithmetic(const Node& node);
  Operand code_for_multiply_add(const Node& node);
  bool subtracts_and_adds(Value signs) const;
  Operand code_for_shuffle(const Node& node);
  Operand code_for_mask_and(const Node& node);
  Operand compare_the_other_way(Value mask);
  Operand code_for_compare(const Node& node);
  Operand code_for_select(const Node& node);
  Operand merge_under_mask(const Node& node);
  Operand add_under_mask(const Node& node);
  Condition flags_for(Value condition);
  Condition flags_for_compare(const Node& node);
  bool test_for_zero(Value value);
  bool test_loaded_real(Value value);
  Operand choose_integer(Value condition, const Operand& if_true, const Operand& if_false);
  bool can_compare_here(Value value) const;

  // Made in this block for this use alone, with no store since.
  bool is_private(Value value) const {
    return uses_[value] == 1 && ir_[value].block == block_ && stores_before_[value] == stores_;
  }

  const ir::Function& ir_;
  const Surroundings& surroundings_;
  Function& function_;
  Writer out_;
  std::vector<Operand> values_;
  std::vector<uint32_t> uses_;
  std::vector<uint32_t> stores_before_;
  std::vector<Operand> parameters_;
  const std::vector<bool> is_far_;
  std::unordered_map<Value, Operand> far_copies_;
  const std::unordered_map<BlockId, LastingArguments> lasting_;
  std::unordered_map<const Node*, uint64_t> stored_arguments_;  // the positions, for each such call
  // The condition of the last choice between integers, and where in the block it was tested.
  struct {
    Value value;
    Condition condition;
    size_t end;
  } flags_{};
  Operand second_result_;
  BlockId block_ = 0;
  std::span<const Value> following_;  // the rest of the block
  uint32_t stores_ = 0;               // calls too
};

}  // namespace fortvec::jit
