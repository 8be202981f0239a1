#pragma once

#include "ir/ir.hpp"
#include "simulator/machine/program.hpp"

namespace fortvec::simulator {

// Needs functions as ir::optimise leaves them for kCray1Target.
Program compile(const ir::Module& module);

}  // namespace fortvec::simulator
