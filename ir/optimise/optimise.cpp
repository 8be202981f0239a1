#include "ir/optimise/optimise.hpp"

#include "ir/optimise/build_ssa.hpp"
#include "ir/optimise/cancel_shuffles.hpp"
#include "ir/optimise/carry_values.hpp"
#include "ir/optimise/choose_addresses.hpp"
#include "ir/optimise/count_to_zero.hpp"
#include "ir/optimise/dead_code.hpp"
#include "ir/optimise/dead_stores.hpp"
#include "ir/optimise/drop_idle_masks.hpp"
#include "ir/optimise/fast_math.hpp"
#include "ir/optimise/finish.hpp"
#include "ir/optimise/group_strides.hpp"
#include "ir/optimise/hoist_invariants.hpp"
#include "ir/optimise/last_values.hpp"
#include "ir/optimise/make_selects.hpp"
#include "ir/optimise/number_values.hpp"
#include "ir/optimise/pair_parts.hpp"
#include "ir/optimise/promote_memory.hpp"
#include "ir/optimise/share_loads.hpp"
#include "ir/optimise/share_products.hpp"
#include "ir/optimise/simplify_control_flow.hpp"
#include "ir/optimise/sink_values.hpp"
#include "ir/optimise/step_vectors.hpp"
#include "ir/optimise/transpose_strides.hpp"
#include "ir/optimise/unroll_fully.hpp"
#include "ir/shuffles.hpp"

namespace fortvec::ir {
namespace {

void remove_redundancy(Editor& editor, const Dominators& dominators) {
  number_values(editor, dominators, Branches::Fold);
  remove_dead_code(editor);
  simplify_control_flow(editor);
}

void shape_control_flow(Editor& editor) {
  simplify_control_flow(editor);
  const Dominators dominators(editor.function);
  build_ssa(editor, dominators);
  remove_redundancy(editor, dominators);
  if (make_selects(editor)) simplify_control_flow(editor);
  // Unrolling one loop may leave the loop around it a single block.
  constexpr int kDeepestUnrolled = 3;
  for (int depth = 0; depth < kDeepestUnrolled && unroll_fully(editor); ++depth) {
    remove_redundancy(editor, Dominators(editor.function));
  }
  remove_dead_stores(editor);
  if (editor.target.shuffles) group_strides(editor);
  cancel_shuffles(editor);
  // Only AVX-512 shuffles two registers freely.
  if (editor.target.mask_registers) share_loads(editor);
  if (transposes_squares(editor.target)) transpose_strides(editor);
  drop_idle_masks(editor);
}

// No edge changes here, so one description of the loops serves throughout.
void optimise_loops(Editor& editor) {
  const bool fast_math = editor.function.fast_math;
  const LoopNest nest(editor.function);
  hoist_invariants(editor, nest);
  promote_memory(editor, nest);
  carry_values(editor, nest);
  step_vectors(editor, nest);
  if (fast_math) regroup_reals(editor, nest);
  if (pairs_complex_parts(editor.target)) pair_parts(editor, nest);
  choose_addresses(editor, nest);
  remove_dead_code(editor);
  hoist_invariants(editor, nest);
  number_values(editor, nest.dominators, Branches::Keep);
  if (editor.target.indexed_addressing) share_products(editor, nest);
  if (fast_math && editor.target.fused_multiply_add) fuse_multiply_adds(editor, nest);
  count_to_zero(editor, nest);
  remove_dead_code(editor);
  sink_values(editor, nest);
  recompute_last_values(editor, nest);
}

}  // namespace

void optimise(Function& function, const Target& target) {
  Editor editor(function, target);
  shape_control_flow(editor);
  optimise_loops(editor);
  simplify_control_flow(editor);
  // Promotion may have taken the stores out of an arm.
  if (make_selects(editor)) simplify_control_flow(editor);
  finish(editor);
}

}  // namespace fortvec::ir
