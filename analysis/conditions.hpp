#pragma once

#include "frontend/build.hpp"

namespace fortvec::analysis {

// `left .AND. right`. A null condition always holds.
inline ExprRef both(const ExprRef& left, const ExprRef& right) {
  if (!left) return right;
  return right ? binary(Op::And, left, right) : left;
}

}  // namespace fortvec::analysis
