#include "ir/optimise/optimise.hpp"

#include "ir/optimise/build_ssa.hpp"
#include "ir/optimise/dead_code.hpp"
#include "ir/optimise/finish.hpp"
#include "ir/optimise/number_values.hpp"
#include "ir/optimise/simplify_control_flow.hpp"

namespace fortvec::ir {

void optimise(Function& function, const Target& target) {
  Editor editor(function, target);
  simplify_control_flow(editor);
  const Dominators dominators(function);
  build_ssa(editor, dominators);
  remove_dead_code(editor);
  number_values(editor, dominators, Numbering::Everything);
  simplify_control_flow(editor);
  finish(editor);
  remove_dead_code(editor);
}

}  // namespace fortvec::ir
