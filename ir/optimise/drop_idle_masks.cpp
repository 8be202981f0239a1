#include "ir/optimise/drop_idle_masks.hpp"

#include "ir/control_flow.hpp"

namespace fortvec::ir {
namespace {

// Whether a lane of the result depends on that lane of the operands alone, and any operand is harmless.
bool is_lane_by_lane(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::Div || op == Op::Rem) return instruction.type.is_real();
  return op >= Op::Add && op <= Op::Fence && op != Op::Math;
}

class MaskDropper {
 public:
  explicit MaskDropper(Editor& editor)
      : editor_(editor), function_(editor.function), wanted_(function_.instructions.size(), kNoLanes) {}

  void run() {
    for (BlockId block = 0; block < function_.blocks.size(); ++block) {
      for (Value phi : phis_of(function_, block)) {
        for (Value operand : function_[phi].operands) wanted_[operand] = kAllLanes;
      }
    }
    for (auto block = function_.blocks.rbegin(); block != function_.blocks.rend(); ++block) {
      for (auto value = block->instructions.rbegin(); value != block->instructions.rend(); ++value)
        visit(*value);
    }
    editor_.commit();
  }

 private:
  static constexpr Value kAllLanes = kNoValue;
  static constexpr Value kNoLanes = UINT32_MAX;

  static constexpr Value kOutside = Value{1} << 31;  // added to a mask, stands for its other lanes

  bool is_within(Value narrow, Value wide, int depth = 3) const {
    if (narrow == wide || narrow == kNoLanes || wide == kAllLanes) return true;
    if (wide == kNoLanes || (narrow & kOutside) != 0) return false;
    const Instruction& mask = function_[narrow];
    return depth > 0 && mask.op == Op::And &&
           (is_within(mask.operands[0], wide, depth - 1) || is_within(mask.operands[1], wide, depth - 1));
  }

  void want(Value value, Value lanes) {
    Value& wanted = wanted_[value];
    if (!is_within(lanes, wanted)) wanted = is_within(wanted, lanes) ? lanes : kAllLanes;
  }

  void visit(Value value) {
    const Instruction& it = function_[value];
    const Operands& operands = it.operands;
    const Value lanes = it.type.is_vector() && is_lane_by_lane(it) ? wanted_[value] : kAllLanes;
    if (it.op == Op::Select && it.type.is_vector()) {
      if (editor_.is_constant(operands[2]) && is_within(lanes, operands[0])) {
        want(operands[1], lanes);
        return editor_.replace(value, operands[1]);
      }
      const Value others = operands[0] | kOutside;
      if (lanes == others) {
        want(operands[2], lanes);
        return editor_.replace(value, operands[2]);
      }
      want(operands[0], lanes);
      want(operands[1], is_within(lanes, operands[0]) ? lanes : operands[0]);
      want(operands[2], lanes == kAllLanes ? others : lanes);
    } else if (it.op == Op::And && it.type.is_vector() && it.type.element == Element::Bool) {
      // The older of the two is usually the mask of an enclosing condition.
      const Value outer = std::min(operands[0], operands[1]);
      want(outer, lanes);
      want(std::max(operands[0], operands[1]), outer);
    } else {
      const bool is_masked_store =
          is_memory_access(it.op) && has_trait(it.op, kWrites) && operands.size() > mask_position(it.op);
      for (size_t index = 0; index < operands.size(); ++index) {
        want(operands[index], is_masked_store && index + 2 == operands.size() ? operands.back() : lanes);
      }
    }
  }

  Editor& editor_;
  const Function& function_;
  std::vector<Value> wanted_;  // a mask outside which nothing looks at the value
};

}  // namespace

void drop_idle_masks(Editor& editor) { MaskDropper(editor).run(); }

}  // namespace fortvec::ir
