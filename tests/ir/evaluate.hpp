// Runs a function of the IR on a small memory, so that tests can compare it before and after a change.
#pragma once

#include <array>
#include <cstring>
#include <stdexcept>
#include <vector>

#include "ir/control_flow.hpp"
#include "ir/fold.hpp"

namespace fortvec::ir::testing {

inline constexpr int kLanes = 4;
// The address of every frame slot. What is stored there is lost.
inline constexpr int64_t kFrame = int64_t{1} << 40;
// Static storage lies at address 0. Every call changes its first word.
using Memory = std::vector<unsigned char>;

class Evaluator {
 public:
  Evaluator(const Function& function, Memory& memory, std::vector<int64_t> arguments)
      : function_(function),
        memory_(memory),
        arguments_(std::move(arguments)),
        values_(function.instructions.size()),
        variables_(function.variables.size()) {}

  // The arguments of every call, then the bits of the result.
  std::vector<int64_t> run() {
    for (BlockId block = 0; block != kNoBlock;) {
      for (Value value : function_.blocks[block].instructions) execute(value);
      block = leave(block);
    }
    return trace_;
  }

 private:
  using Lanes = std::array<int64_t, kLanes>;

  int64_t operand(const Instruction& user, size_t index, int lane = 0) const {
    return index < user.operands.size() ? values_[user.operands[index]][lane] : 0;
  }

  BlockId leave(BlockId block) {
    const std::vector<BlockId>& successors = function_.blocks[block].successors;
    if (successors.empty()) return kNoBlock;
    const Instruction& last = function_[function_.blocks[block].instructions.back()];
    const uint64_t choice = last.op == Op::Branch ? 1 - operand(last, 0) : operand(last, 0);
    const BlockId next = successors[std::min<uint64_t>(choice, successors.size() - 1)];
    const size_t index = predecessor_index(function_, block, next);
    const std::span<const Value> phis = phis_of(function_, next);
    std::vector<Lanes> incoming;
    incoming.reserve(phis.size());
    for (Value phi : phis) incoming.push_back(values_[function_[phi].operands[index]]);
    for (size_t position = 0; position < phis.size(); ++position)
      values_[phis[position]] = incoming[position];
    return next;
  }

  void execute(Value value) {
    const Instruction& it = function_[value];
    switch (it.op) {
      case Op::Phi:
      case Op::Jump:
      case Op::Branch:
      case Op::Switch: return;
      case Op::ReadVariable: values_[value] = variables_[it.immediate]; return;
      case Op::WriteVariable: variables_[it.immediate] = values_[it.operands[0]]; return;
      case Op::Load:
      case Op::LoadStrided:
      case Op::StoreStrided:
      case Op::Store: return access(value);
      case Op::Call: ++memory_[0]; [[fallthrough]];
      case Op::Return: return trace_.push_back(operand(it, 0));
      default:
        for (int lane = 0; lane < it.type.lanes; ++lane)
          values_[value][lane] = wrap(it.type.element, compute(it, lane));
    }
  }

  int64_t compute(const Instruction& it, int lane) const {
    switch (it.op) {
      case Op::Constant:
      case Op::StaticAddress: return it.immediate;
      case Op::FrameAddress: return kFrame;
      case Op::Parameter: return arguments_[it.immediate];
      case Op::Splat: return operand(it, 0);
      case Op::Shuffle: {
        const int source = function_.shuffles[it.immediate][lane];
        return operand(it, source / kLanes, source % kLanes);
      }
      case Op::FirstLanes: return lane < operand(it, 0) ? 1 : 0;
      case Op::Select: return operand(it, operand(it, 0, lane) != 0 ? 1 : 2, lane);
      default:
        return fold(it, function_[it.operands[0]].type.element,
                    {operand(it, 0, lane), operand(it, 1, lane), operand(it, 2, lane)})
            .value();
    }
  }

  void access(Value value) {
    const Instruction& it = function_[value];
    const bool is_store = has_trait(it.op, kWrites);
    const Value moved = is_store ? it.operands[mask_position(it.op) - 1] : value;
    const Type type = function_[moved].type;
    const size_t bytes = type.element_bytes();
    const int64_t stride = it.op == Op::Load || it.op == Op::Store ? type.element_bytes() : operand(it, 1);
    if (!is_store) values_[value] = {};
    for (int lane = 0; lane < type.lanes; ++lane) {
      if (it.operands.size() > mask_position(it.op) && operand(it, mask_position(it.op), lane) == 0) continue;
      const uint64_t address = operand(it, 0) + it.immediate + lane * stride;
      if (is_store && address == kFrame) continue;
      if (address > memory_.size() - bytes) throw std::out_of_range("wild address");
      int64_t& bits = values_[moved][lane];
      if (is_store) {
        std::memcpy(&memory_[address], &bits, bytes);
      } else {
        std::memcpy(&bits, &memory_[address], bytes);
        bits = wrap(type.element, bits);
      }
    }
  }

  const Function& function_;
  Memory& memory_;
  std::vector<int64_t> arguments_;
  std::vector<Lanes> values_;
  std::vector<Lanes> variables_;
  std::vector<int64_t> trace_;
};

}  // namespace fortvec::ir::testing
