#pragma once

#include <string_view>
#include <vector>

#include "analysis/vectorize/candidate.hpp"

namespace fortvec::analysis::vectorize {

// Guarantees a vector loop (frontend/vector_plan.hpp) whose body is the candidate's π-blocks in their order,
// the cyclic ones inside Recurrences. Appends the names of what that took to `transforms`.
Stmt emit_vector_loop(const Candidate& candidate, const Place& place,
                      std::vector<std::string_view>& transforms);

}  // namespace fortvec::analysis::vectorize
