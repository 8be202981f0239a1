#pragma once

#include "frontend/expr.hpp"

namespace fortvec::frontend {

// The constant that answers a question about a type, a length or a shape: EPSILON, KIND, LEN, SIZE and their
// kin. Null if the answer must wait for run time. `call` has the intrinsic's name as its spelling.
ExprRef answer_inquiry(const Expr& call);

}  // namespace fortvec::frontend
