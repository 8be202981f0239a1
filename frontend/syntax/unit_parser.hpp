#pragma once

#include "frontend/read/reader.hpp"
#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// Adds the units of one file to the program, and its mistakes to the diagnostics.
void parse_units(Reader& reader, ProgramContext& context);

}  // namespace fortvec::frontend
