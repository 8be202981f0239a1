#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "api/executable.hpp"
#include "api/include/fortvec.h"

namespace fortvec::api {

// An address in gfortran's convention, or a callback.
using HostProcedure = std::variant<const void*, fortvec_callback>;

// Throws BadUse for a value of any other type.
HostProcedure host_procedure(const fortvec_value& value);

}  // namespace fortvec::api

struct fortvec_program {
  std::vector<fortvec::SourceText> files;
  fortvec::api::Options options{.callers = fortvec::api::Callers::Anyone};
  fortvec::api::LinkOptions link;
  std::map<std::string, fortvec::api::HostProcedure> externals;
  fortvec::Dialect dialect = fortvec::Dialect::Fortran90;
  // NAME=VALUE, for the entry of a simulation.
  std::vector<std::string> entry_values;
  std::vector<std::string> entry_sizes;
};
