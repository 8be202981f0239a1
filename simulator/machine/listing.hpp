// Cray-1 code as text, in the syntax of CAL.
#pragma once

#include <functional>
#include <string>

#include "simulator/machine/program.hpp"

namespace fortvec::simulator {

// The result and operand fields, as in "V2        S1*FV0". Constants are decimal; addresses in code are octal
// words with a letter for the parcel.
std::string assembly_of(const Program& program, const Instruction& instruction);
std::string address_of(const Instruction& instruction);

// Every procedure, with addresses and octal codes. `describe_line` gives the comment that goes before the
// code of a source line; `annotate`, if given, what goes after an instruction.
std::string listing_of(const Program& program, const std::function<std::string(Location)>& describe_line,
                       const std::function<std::string(size_t instruction)>& annotate = {});

}  // namespace fortvec::simulator
