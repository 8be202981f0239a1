#pragma once

#include "ir/ir.hpp"

namespace fortvec::ir {

// Throws std::logic_error, naming the instruction, unless in every reachable block:
//  - phis come first, with an operand for each predecessor, and one terminator comes last;
//  - successors differ, suit the terminator, and agree with the lists of predecessors;
//  - each operand is defined where it is used, and has the type that ops.hpp asks for.
void verify(const Function& function);

}  // namespace fortvec::ir
