// The one form in which a normalized loop is left early.
#pragma once

#include "frontend/stmt.hpp"

namespace fortvec::analysis {

// GO TO, RETURN or STOP.
bool is_leave(const Stmt& stmt);
// `IF (c) THEN; statements; leave; END IF`
bool is_exit(const Stmt& stmt);
bool has_exit(const Block& block);

}  // namespace fortvec::analysis
