#include "ir/optimise/fast_math.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "ir/fold.hpp"

namespace fortvec::ir {
namespace {

// The reals of innermost loops that depend on a real of the iteration before.
class CarriedValues {
 public:
  CarriedValues(const Function& function, const LoopNest& nest, const std::vector<uint32_t>& uses)
      : carried_(function.instructions.size()) {
    for (const SimpleLoop& loop : nest.loops) {
      if (!loop.innermost()) continue;
      for (BlockId block : loop.blocks()) {
        for (Value value : function.blocks[block].instructions) {
          const Instruction& instruction = function[value];
          const auto passes_on = [&](Value operand) { return carried_[operand] && loop.defines(operand); };
          carried_[value] =
              instruction.type.is_real() &&
              (is_header_phi(instruction, loop) ? !lags_behind(function, instruction, loop, uses)
                                                : std::ranges::any_of(instruction.operands, passes_on));
        }
      }
    }
  }

  bool operator()(Value value) const { return value < carried_.size() && carried_[value]; }

 private:
  static bool is_header_phi(const Instruction& instruction, const SimpleLoop& loop) {
    return instruction.op == Op::Phi && instruction.block == loop.header;
  }

  // Beside Y(I-1), Y(I-2) is ready in good time.
  static bool lags_behind(const Function& function, const Instruction& phi, const SimpleLoop& loop,
                          const std::vector<uint32_t>& uses) {
    const Value newer = phi.operands[1 - loop.entry_index()];
    return is_header_phi(function[newer], loop) && uses[newer] > 1;
  }

  std::vector<bool> carried_;
};

bool is_sum(Op op) { return op == Op::Add || op == Op::Sub; }

bool is_normal(const Instruction& constant) {
  const double value = real_of(constant.type.element, constant.immediate);
  return constant.type.element == Element::F32 ? std::isnormal(static_cast<float>(value))
                                               : std::isnormal(value);
}

class Regrouper {
 public:
  Regrouper(Editor& editor, const LoopNest& nest)
      : editor_(editor),
        function_(editor.function),
        nest_(nest),
        uses_(editor.count_uses()),
        carried_(function_, nest, uses_) {}

  // One reciprocal serves all the divisions of a block by one value.
  void count_divisions(const Block& block) {
    divisions_by_.clear();
    for (const Value value : block.instructions) {
      if (function_[value].op == Op::Div && function_[value].type.is_real())
        ++divisions_by_[function_[value].operands[1]];
    }
  }

  void visit(Value value) {
    const Op op = function_[value].op;
    if (!function_[value].type.is_real()) return;
    if (op == Op::Div) use_reciprocal(value);
    if (op == Op::Sub && editor_.target.fused_multiply_add) truncate_in_place(value);
    if (carried_(value) && (is_sum(op) || function_[value].op == Op::Mul)) shorten_chain(value);
    if (!carried_(value) && is_sum(op) && editor_.target.fused_multiply_add) start_from_plain_term(value);
  }

 private:
  // Which operand of a binary operation is the only one carried; 2 if neither or both are.
  size_t carried_side(Value value) const {
    const bool left = carried_(function_[value].operands[0]);
    const bool right = carried_(function_[value].operands[1]);
    return left == right ? 2 : left ? 0 : 1;
  }

  void use_reciprocal(Value quotient) {
    const Value divisor = function_[quotient].operands[1];
    const int loop = nest_.forest.loop_of(function_[quotient].block);
    const bool is_invariant = loop != kNoLoop && !nest_.loops[loop].defines(divisor);
    // On a chain between iterations, the multiplication would add to the wait.
    const bool is_shared = divisions_by_[divisor] > 1 && !carried_(divisor);
    if (!editor_.is_constant(divisor) && !is_invariant && !is_shared &&
        !(carried_(quotient) && carried_side(quotient) == 0))
      return;
    const Value one = editor_.leaves.real(function_[quotient].type, 1);
    const Value reciprocal = editor_.binary(quotient, Op::Div, one, divisor);
    if (editor_.is_constant(reciprocal) && !is_normal(function_[reciprocal])) return;
    function_[quotient].op = Op::Mul;
    function_[quotient].operands[1] = reciprocal;
  }

  // X - INT(X) need not pass through an integer. Elsewhere the sign of a zero would show. Any processor that
  // fuses has the instruction.
  void truncate_in_place(Value difference) {
    const Value real = function_[difference].operands[0];
    const Value whole = function_[difference].operands[1];
    if (function_[whole].op != Op::Convert) return;
    const Value integer = function_[whole].operands[0];
    if (function_[integer].op != Op::Convert || !function_[integer].type.is_integer() ||
        function_[integer].operands[0] != real)
      return;
    const Value truncated = editor_.emit(difference, Op::Truncate, function_[real].type, {real});
    function_[difference].operands[1] = truncated;
  }

  // (c + p) + q becomes c + (p + q), and so with other signs and with products.
  void shorten_chain(Value outer) {
    const size_t outer_side = carried_side(outer);
    if (outer_side == 2) return;
    const Value inner = function_[outer].operands[outer_side];
    const Op outer_op = function_[outer].op;
    const Op inner_op = function_[inner].op;
    if (uses_[inner] != 1 || function_[inner].block != function_[outer].block ||
        (is_sum(outer_op) ? !is_sum(inner_op) : inner_op != Op::Mul)) {
      return;
    }
    const size_t inner_side = carried_side(inner);
    if (inner_side == 2) return;
    const Value chain = function_[inner].operands[inner_side];
    const Value p = function_[inner].operands[1 - inner_side];
    const Value q = function_[outer].operands[1 - outer_side];
    const bool inner_negated = outer_op == Op::Sub && outer_side == 1;
    const bool chain_negated = inner_negated != (inner_op == Op::Sub && inner_side == 1);
    const bool p_negated = inner_negated != (inner_op == Op::Sub && inner_side == 0);
    const bool q_negated = outer_op == Op::Sub && outer_side == 0;
    const Op plus = is_sum(outer_op) ? Op::Add : Op::Mul;
    // At most two of the three are negated.
    const bool rest_negated = p_negated && q_negated;
    const Value rest = p_negated == q_negated
                           ? editor_.binary(outer, plus, p, q)
                           : editor_.binary(outer, Op::Sub, p_negated ? q : p, p_negated ? p : q);
    function_[outer].op = chain_negated || rest_negated ? Op::Sub : plus;
    function_[outer].operands = chain_negated ? Operands{rest, chain} : Operands{chain, rest};
  }

  // (a * b + c * d) + e becomes (a * b + e) + c * d, so that both products fuse, as in a complex Y + A * X.
  void start_from_plain_term(Value outer) {
    const BlockId block = function_[outer].block;
    const auto is_only_for_this = [&](Value value) {
      return value < uses_.size() && uses_[value] == 1 && function_[value].block == block;
    };
    const auto is_product = [&](Value value) {
      return function_[value].op == Op::Mul && is_only_for_this(value);
    };
    if (!function_[outer].type.is_vector()) return;
    for (const size_t side : {0, 1}) {
      const Value inner = function_[outer].operands[side];
      const Instruction& term = function_[function_[outer].operands[1 - side]];
      const bool is_early =
          term.block != block || term.op == Op::Load || term.op == Op::Splat || term.op == Op::Shuffle;
      const Op inner_op = function_[inner].op;
      if (!is_early || !is_sum(inner_op) || !is_only_for_this(inner) ||
          !std::ranges::all_of(function_[inner].operands, is_product))
        continue;
      Operands first = function_[outer].operands;
      first[side] = function_[inner].operands[0];
      const bool is_subtracted = function_[outer].op == Op::Sub && side == 1;
      const Value start = editor_.binary(outer, function_[outer].op, first[0], first[1]);
      function_[outer].op = is_subtracted == (inner_op == Op::Sub) ? Op::Add : Op::Sub;
      function_[outer].operands = {start, function_[inner].operands[1]};
      return;
    }
  }

  Editor& editor_;
  Function& function_;
  const LoopNest& nest_;
  std::vector<uint32_t> uses_;
  CarriedValues carried_;
  std::unordered_map<Value, int> divisions_by_;
};

void fuse(Editor& editor, Value sum, const std::vector<uint32_t>& uses, const CarriedValues& carried) {
  Function& function = editor.function;
  const Operands terms = function[sum].operands;
  const auto can_fuse = [&](size_t side) {
    const Value product = terms[side];
    // An addition takes less time than a fused operation, which matters to a scalar running sum.
    const bool slows_chain = !function[sum].type.is_vector() && carried(terms[1 - side]) && !carried(product);
    return function[product].op == Op::Mul && uses[product] == 1 &&
           function[product].block == function[sum].block && !slows_chain;
  };
  const size_t side = can_fuse(1) && !(can_fuse(0) && carried(terms[0]) && !carried(terms[1])) ? 1 : 0;
  if (!can_fuse(side)) return;
  Operands fused = function[terms[side]].operands;
  fused.push_back(terms[1 - side]);
  if (function[sum].op == Op::Sub) {
    const size_t negated = side == 0 ? 2 : editor.is_constant(fused[1]) ? 1 : 0;
    fused[negated] = editor.emit(sum, Op::Neg, function[sum].type, {fused[negated]});
  }
  function[sum].op = Op::MulAdd;
  function[sum].operands = fused;
}

}  // namespace

void regroup_reals(Editor& editor, const LoopNest& nest) {
  Regrouper regrouper(editor, nest);
  for (BlockId block = 1; block < editor.function.blocks.size(); ++block) {
    regrouper.count_divisions(editor.function.blocks[block]);
    for (Value value : editor.function.blocks[block].instructions) regrouper.visit(value);
  }
  editor.commit();
}

void fuse_multiply_adds(Editor& editor, const LoopNest& nest) {
  const Function& function = editor.function;
  const std::vector<uint32_t> uses = editor.count_uses();
  const CarriedValues carried(function, nest, uses);
  for (BlockId block = 1; block < function.blocks.size(); ++block) {
    for (Value value : function.blocks[block].instructions) {
      if (is_sum(function[value].op) && function[value].type.is_real()) fuse(editor, value, uses, carried);
    }
  }
  editor.commit();
}

}  // namespace fortvec::ir
