// Runs IR as a Builder leaves it, one lane at a time, on real memory: the oracle for generated code.
#pragma once

#include <array>
#include <cstring>
#include <functional>
#include <vector>

#include "ir/fold.hpp"
#include "ir/ir.hpp"
#include "runtime/services.hpp"

namespace fortvec::jit::test {

using Lanes = std::array<int64_t, 16>;
// Stands in for Op::Call: the procedure's index, and the bits of its arguments.
using Callee = std::function<int64_t(int64_t, const std::vector<int64_t>&)>;

class Interpreter {
 public:
  Interpreter(const ir::Function& function, void* parameter, void* static_storage, Callee callee)
      : function_(function),
        parameter_(parameter),
        static_storage_(static_cast<char*>(static_storage)),
        callee_(std::move(callee)),
        values_(function.instructions.size()),
        variables_(function.variables.size()) {
    for (const ir::FrameSlot& slot : function.frame_slots) slots_.emplace_back(slot.size);
  }

  void run() {
    for (const ir::Block* block = &function_.blocks[0];;) {
      for (ir::Value value : block->instructions) {
        if (value != block->instructions.back()) values_[value] = evaluate(function_[value]);
      }
      const ir::Instruction& last = function_[block->instructions.back()];
      if (last.op == Op::Return) return;
      size_t way = 0;
      if (last.op == Op::Branch) way = operand(last, 0)[0] != 0 ? 0 : 1;
      if (last.op == Op::Switch) way = std::min<size_t>(operand(last, 0)[0], block->successors.size() - 1);
      block = &function_.blocks[block->successors[way]];
    }
  }

 private:
  using Op = ir::Op;

  const Lanes& operand(const ir::Instruction& it, size_t index) const {
    return values_[index < it.operands.size() ? it.operands[index] : ir::kNoValue];
  }
  ir::Type type_of(const ir::Instruction& it, size_t index) const {
    return function_[index < it.operands.size() ? it.operands[index] : ir::kNoValue].type;
  }

  Lanes evaluate(const ir::Instruction& it) {
    if (ir::is_memory_access(it.op)) return access(it);
    if (it.op == Op::ReadVariable) return variables_[it.immediate];
    if (it.op == Op::WriteVariable) return variables_[it.immediate] = operand(it, 0);
    Lanes result{};
    for (int lane = 0; lane < it.type.lanes; ++lane)
      result[lane] = ir::wrap(it.type.element, lane_of(it, lane));
    return result;
  }

  int64_t lane_of(const ir::Instruction& it, int lane) {
    const Lanes& a = operand(it, 0);
    const Lanes& b = operand(it, 1);
    const ir::Type source = type_of(it, 0);
    switch (it.op) {
      case Op::Constant: return it.immediate;
      case Op::Parameter: return reinterpret_cast<int64_t>(parameter_);
      case Op::StaticAddress: return reinterpret_cast<int64_t>(static_storage_ + it.immediate);
      case Op::FrameAddress: return reinterpret_cast<int64_t>(slots_[it.immediate].data());
      case Op::Select: return a[lane] != 0 ? b[lane] : operand(it, 2)[lane];
      case Op::Splat: return a[0];
      case Op::Iota: return lane;
      case Op::FirstLanes: return lane < a[0] ? 1 : 0;
      case Op::Extract: return a[b[0]];
      case Op::Shuffle: {
        const int from = function_.shuffles[it.immediate][lane];
        return from < source.lanes ? a[from] : b[from - source.lanes];
      }
      case Op::MaskBits:
      case Op::Reduce: return combine_lanes(it);
      case Op::Math: return math(it, a[lane], b[lane]);
      case Op::Call: {
        std::vector<int64_t> arguments;
        for (ir::Value value : it.operands) arguments.push_back(values_[value][0]);
        return callee_(it.immediate, arguments);
      }
      default: break;
    }
    if (it.op == Op::CopySign && source.is_integer()) {
      return (a[lane] < 0) == (b[lane] < 0) ? a[lane] : -static_cast<uint64_t>(a[lane]);
    }
    return ir::fold(it, source.element, {a[lane], b[lane], operand(it, 2)[lane]}).value();
  }

  int64_t combine_lanes(const ir::Instruction& it) const {
    const Lanes& lanes = operand(it, 0);
    const ir::Instruction step{.op = static_cast<Op>(it.immediate), .type = it.type};
    int64_t result = lanes[0];
    for (int lane = 1; lane < type_of(it, 0).lanes; ++lane) {
      result =
          it.op == Op::MaskBits
              ? result | lanes[lane] << lane
              : ir::wrap(it.type.element, ir::fold(step, it.type.element, {result, lanes[lane], 0}).value());
    }
    return result;
  }

  template <class Real>
  static int64_t call_math(const ir::Instruction& it, bool integer_power, int64_t a, int64_t b) {
    void* const address =
        const_cast<void*>(runtime::info(static_cast<runtime::Service>(it.immediate)).address);
    const auto real = [&](int64_t bits) { return static_cast<Real>(ir::real_of(it.type.element, bits)); };
    const Real result = integer_power ? reinterpret_cast<Real (*)(Real, int)>(address)(real(a), b)
                        : it.operands.size() == 2
                            ? reinterpret_cast<Real (*)(Real, Real)>(address)(real(a), real(b))
                            : reinterpret_cast<Real (*)(Real)>(address)(real(a));
    return ir::bits_of(it.type.element, result);
  }

  int64_t math(const ir::Instruction& it, int64_t a, int64_t b) const {
    const bool power = type_of(it, 1).is_integer();
    return it.type.element == ir::Element::F32 ? call_math<float>(it, power, a, b)
                                               : call_math<double>(it, power, a, b);
  }

  Lanes access(const ir::Instruction& it) const {
    const size_t mask = ir::mask_position(it.op);
    const bool stores = ir::has_trait(it.op, ir::kWrites);
    const ir::Type type = stores ? type_of(it, mask - 1) : it.type;
    const int width = it.access.narrow_bytes != 0 ? it.access.narrow_bytes : type.element_bytes();
    Lanes result{};
    for (int lane = 0, active = 0; lane < type.lanes; ++lane) {
      if (it.operands.size() > mask && operand(it, mask)[lane] == 0) continue;
      int64_t offset = (it.op >= Op::LoadExpand ? active++ : lane) * width;
      if (it.op == Op::LoadStrided || it.op == Op::StoreStrided) offset = lane * operand(it, 1)[0];
      if (it.op == Op::Gather || it.op == Op::Scatter) offset = operand(it, 1)[lane] * width;
      void* const address = reinterpret_cast<void*>(operand(it, 0)[0] + it.immediate + offset);
      if (stores) {
        std::memcpy(address, &operand(it, mask - 1)[lane], width);
      } else {
        std::memcpy(&result[lane], address, width);
        result[lane] = result[lane] << (64 - 8 * width) >> (64 - 8 * width);
      }
    }
    return result;
  }

  const ir::Function& function_;
  void* parameter_;
  char* static_storage_;
  Callee callee_;
  std::vector<Lanes> values_;
  std::vector<Lanes> variables_;
  std::vector<std::vector<char>> slots_;
};

}  // namespace fortvec::jit::test
