#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// One I/O statement as calls of the runtime, with its ERR= and END= branches.
void lower_io(Context& cx, const Io& io);

}  // namespace fortvec::ir
