// Arithmetic on the bits of constants, giving what the generated code would.
#pragma once

#include <array>
#include <optional>

#include "ir/ir.hpp"

namespace fortvec::ir {

// The bits as a Constant holds them: 32-bit elements sign-extended, Bool 0 or 1.
int64_t wrap(Element element, int64_t bits);
int64_t bits_of(Element real_element, double value);
double real_of(Element real_element, int64_t bits);

// One lane of a pure instruction whose first operand has the element `source`.
// Nothing for a zero divisor, and for operations that do not work lane by lane.
std::optional<int64_t> fold(const Instruction& instruction, Element source,
                            const std::array<int64_t, 3>& operands);

}  // namespace fortvec::ir
