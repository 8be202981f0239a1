// Two gathers or strided loads of neighbouring elements, such as T(K) and T(K+1) or the parts of a complex
// number, take one load for each lane between them.
#include <algorithm>

#include "jit/select/selector.hpp"

namespace fortvec::jit {

// A later load of the block, with no store before it, of the elements next to this one's.
ir::Value Selector::neighbour_of(const Node& load) const {
  constexpr size_t kFurthestNeighbour = 48;
  if ((load.op != Op::Gather && load.op != Op::LoadStrided) || load.operands.size() != 2 || !out_.avx())
    return ir::kNoValue;
  for (const Value value : following_.first(std::min(following_.size(), kFurthestNeighbour))) {
    const Node& other = ir_[value];
    if (ir::has_trait(other.op, ir::kWrites)) break;
    if (other.op == load.op && other.type == load.type && other.operands == load.operands &&
        !values_[value] && std::abs(other.immediate - load.immediate) == load.type.element_bytes()) {
      return value;
    }
  }
  return ir::kNoValue;
}

Operand Selector::code_for_neighbours(const Node& load, Value neighbour) {
  const bool comes_first = load.immediate < ir_[neighbour].immediate;
  Operand upper;
  const Operand lower = code_for_access(comes_first ? load : ir_[neighbour], &upper);
  if (!upper) upper = code_for_access(comes_first ? ir_[neighbour] : load);
  values_[neighbour] = comes_first ? upper : lower;
  return comes_first ? lower : upper;
}

}  // namespace fortvec::jit
