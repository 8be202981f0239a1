#include "ir/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "ir/dominators.hpp"
#include "ir/print.hpp"

namespace fortvec::ir {
namespace {

class TypeRules {
 public:
  TypeRules(const Function& function, const Instruction& instruction)
      : function_(function), it_(instruction), type_(instruction.type) {}

  bool hold() const {
    if (is_memory_access(it_.op)) return memory_access();
    const bool number = type_.is_integer() || type_.is_real();
    switch (it_.op) {
      case Op::Phi: return uniform(it_.operands.size());
      case Op::WriteVariable: return are({function_.variables[it_.immediate]});
      case Op::Add:
      case Op::Sub:
      case Op::Mul:
      case Op::Div:
      case Op::Rem:
      case Op::Min:
      case Op::Max: return number && uniform(2);
      case Op::Neg:
      case Op::Abs: return number && uniform(1);
      case Op::Sqrt:
      case Op::RootEstimate:
      case Op::Truncate:
      case Op::Floor:
      case Op::Ceiling: return type_.is_real() && uniform(1);
      case Op::CopySign: return number && uniform(2);
      case Op::MulAdd: return type_.is_real() && uniform(3);
      case Op::And:
      case Op::Or:
      case Op::Xor: return !type_.is_real() && uniform(2);
      case Op::Not: return !type_.is_real() && uniform(1);
      case Op::Shl:
      case Op::Shr:
      case Op::Sar: return type_.is_integer() && uniform(2);
      case Op::PopCount:
      case Op::LeadingZeros:
      case Op::TrailingZeros: return type_.is_integer() && !type_.is_vector() && uniform(1);
      case Op::Fence: return uniform(1);
      case Op::Compare: return type_ == mask_for(operand(0)) && are({operand(0), operand(0)});
      case Op::Select: return are({mask_for(type_), type_, type_});
      case Op::Convert: return are({operand(0).with_lanes(type_.lanes)});
      case Op::Bitcast:
        return are({operand(0).with_lanes(type_.lanes)}) &&
               operand(0).element_bytes() == type_.element_bytes();
      case Op::Splat: return are({type_.scalar()});
      case Op::FirstLanes: return type_ == mask_for(type_) && are({kI64});
      case Op::Extract: return type_ == operand(0).scalar() && are({operand(0), kI64});
      case Op::Shuffle: return type_.element == operand(0).element && are({operand(0), operand(0)});
      case Op::MaskBits: return type_ == kI64 && are({mask_for(operand(0))});
      case Op::Reduce: return type_ == operand(0).scalar() && are({operand(0)});
      case Op::SetLength: return are({kI64});
      case Op::DrainStores: return are({});
      case Op::Branch: return are({kBool});
      case Op::Switch: return are({kI32});
      default: return it_.op != Op::Nop;
    }
  }

 private:
  static Type mask_for(Type type) { return type.with_element(Element::Bool); }
  Type operand(size_t index) const {
    return index < it_.operands.size() ? function_[it_.operands[index]].type : kVoid;
  }
  bool are(std::initializer_list<Type> types) const {
    return std::equal(types.begin(), types.end(), it_.operands.begin(), it_.operands.end(),
                      [&](Type type, Value value) { return function_[value].type == type; });
  }
  bool uniform(size_t count) const {
    return it_.operands.size() == count &&
           std::all_of(it_.operands.begin(), it_.operands.end(),
                       [&](Value value) { return function_[value].type == type_; });
  }

  bool memory_access() const {
    const size_t mask = mask_position(it_.op);
    const Type moved = has_trait(it_.op, kWrites) ? operand(mask - 1) : type_;
    if (operand(0) != kI64 || !(moved.is_integer() || moved.is_real())) return false;
    if ((it_.op == Op::LoadStrided || it_.op == Op::StoreStrided) && operand(1) != kI64) return false;
    if ((it_.op == Op::Gather || it_.op == Op::Scatter) &&
        (!operand(1).is_integer() || operand(1).lanes != moved.lanes)) {
      return false;
    }
    if (it_.operands.size() == mask) return it_.op != Op::LoadExpand && it_.op != Op::StoreCompress;
    return it_.operands.size() == mask + 1 && operand(mask) == mask_for(moved);
  }

  const Function& function_;
  const Instruction& it_;
  Type type_;
};

class Verifier {
 public:
  explicit Verifier(const Function& function)
      : function_(function), dominators_(function), positions_(function.instructions.size()) {}

  void run() {
    for (BlockId block : dominators_.reverse_postorder()) check_shape(block);
    for (BlockId block : dominators_.reverse_postorder()) {
      check_edges(block);
      for (Value value : function_.blocks[block].instructions) check_operands(value);
    }
  }

 private:
  void require(bool holds, Value value, std::string_view complaint) const {
    if (holds) return;
    const Instruction& instruction = function_[value];
    throw std::logic_error(fmt::format("invalid IR in {}, line {}, b{}: `{}` {}", function_.name,
                                       instruction.location.line, instruction.block,
                                       to_string(function_, value), complaint));
  }

  void check_shape(BlockId id) {
    const Block& block = function_.blocks[id];
    if (block.instructions.empty()) {
      throw std::logic_error(fmt::format("invalid IR in {}: b{} is empty", function_.name, id));
    }
    const size_t phi_count = phis_of(function_, id).size();
    uint32_t position = 0;
    for (Value value : block.instructions) {
      const Instruction& instruction = function_[value];
      require(instruction.block == id && positions_[value] == 0, value,
              "is listed in the wrong block, or twice");
      positions_[value] = ++position;
      require(has_trait(instruction.op, kEndsBlock) == (value == block.instructions.back()), value,
              "breaks the rule of one terminator, last");
      if (instruction.op != Op::Phi) continue;
      require(position <= phi_count, value, "follows other instructions");
      require(instruction.operands.size() == block.predecessors.size(), value,
              "does not match the predecessors");
    }
  }

  void check_edges(BlockId id) const {
    const Block& block = function_.blocks[id];
    const Value last = block.instructions.back();
    const Op op = function_[last].op;
    const size_t count = block.successors.size();
    const size_t expected = op == Op::Jump ? 1 : op == Op::Branch ? 2 : 0;
    require(op == Op::Switch ? count > 0 : count == expected, last, "has the wrong number of successors");
    const auto once = [&](const std::vector<BlockId>& list) {
      return std::count(list.begin(), list.end(), id) == 1;
    };
    for (BlockId successor : block.successors) {
      require(once(function_.blocks[successor].predecessors), last, "is not listed once by a successor");
    }
    for (BlockId predecessor : block.predecessors) {
      require(once(function_.blocks[predecessor].successors), last, "is not listed once by a predecessor");
    }
  }

  void check_operands(Value value) const {
    const Instruction& user = function_[value];
    for (size_t index = 0; index < user.operands.size(); ++index) {
      const Value operand = user.operands[index];
      const bool is_phi = user.op == Op::Phi;
      const BlockId place = is_phi ? function_.blocks[user.block].predecessors[index] : user.block;
      if (!dominators_.reachable(place)) continue;
      require(operand < positions_.size() && positions_[operand] != 0, value,
              "uses a value that is in no block");
      const BlockId home = function_[operand].block;
      const bool defined = home == place ? is_phi || positions_[operand] < positions_[value]
                                         : dominators_.dominates(home, place);
      require(defined, value, "uses a value that does not dominate it");
    }
    require(TypeRules(function_, user).hold(), value, "has the wrong operands or type");
    if (user.op == Op::SecondResult) {
      const std::vector<Value>& listed = function_.blocks[user.block].instructions;
      require(positions_[value] > 1 && is_call(function_[listed[positions_[value] - 2]].op), value,
              "does not follow a call");
    }
  }

  const Function& function_;
  Dominators dominators_;
  std::vector<uint32_t> positions_;  // from 1, within the block
};

}  // namespace

void verify(const Function& function) { Verifier(function).run(); }

}  // namespace fortvec::ir
