#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Runs a search in strips. Needs one whose varying elements are all read unconditionally and in sequence.
// Elements past the find may not exist, so a strip is read only as far as the end of the page that holds its
// first element: what lies before that cannot fault.
void lower_search_loop(Context& cx, const Do& loop);

}  // namespace fortvec::ir
