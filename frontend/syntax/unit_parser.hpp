#pragma once

#include "frontend/read/reader.hpp"
#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

// Adds the units of one file to the program, and its mistakes to the diagnostics.
void parse_units(Reader& reader, ProgramContext& context);

// If the program is known to define an array-valued function of that name, declares it as an INTERFACE would.
void borrow_interface(Scope& scope, const std::string& function);

}  // namespace fortvec::frontend
