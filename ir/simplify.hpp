#pragma once

#include "ir/ir.hpp"
#include "ir/leaves.hpp"

namespace fortvec::ir {

// Gives a value that equals the instruction's result, bit for bit. Failing that it gives kNoValue, having
// perhaps rewritten the instruction in a cheaper or more usual form: constants stand on the right.
// New constants may be made, so the instruction must not lie in Function::instructions.
Value simplify(Function& function, Leaves& leaves, Instruction& instruction);

}  // namespace fortvec::ir
