// The passes of the Cray-1 back end, in the order in which simulator/compile.cpp runs them.
#pragma once

#include "simulator/codegen/code.hpp"

namespace fortvec::simulator::codegen {

// Needs optimised SSA. Makes Cray-1 instructions on virtual registers, with copies in place of phis. It
// leaves the plain form of each value that a later instruction folded into itself.
Code select_instructions(const ir::Function& function);

// Removes the steps whose results nothing reads.
void remove_dead_steps(Code& code);

// Gives the two ends of a copy one register where they are never live together. A vector instruction never
// comes to write one of its own operands, which would make it recursive.
void coalesce_copies(Code& code);

// Skips empty blocks, joins blocks that always run together, and lays cold blocks out last.
void tidy_blocks(Code& code);

// Needs coalesced and tidy code. An accumulator cannot be added to in place, so its loop ends with a copy,
// which costs a pass over the vector. This writes such a loop out twice with the two registers exchanged.
void alternate_accumulators(Code& code);

// Orders the steps of each block to issue early, and vector instructions to meet their chain slots. After
// allocation the vector instructions keep their order.
void schedule(Code& code, const std::vector<ir::MemoryObject>& objects);

// Guarantees real registers throughout, addresses in A0, and the saving of what a procedure must preserve.
void allocate_registers(Code& code);

// Appends the blocks with their jumps.
void assemble(const Code& code, std::vector<Instruction>& program);

}  // namespace fortvec::simulator::codegen
