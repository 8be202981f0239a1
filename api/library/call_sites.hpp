// Where a procedure that the program does not define is called, which is all that tells its signature.
#pragma once

#include <string>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::api {

struct CallSite {
  const Symbol* callee = nullptr;
  Location location;
  std::vector<ExprRef> arguments;
};

// Both follow the procedure into the dummies that it is passed to.
std::vector<CallSite> calls_of_dummy(const Unit& unit, const Symbol& dummy);
std::vector<CallSite> calls_of_external(const std::vector<Unit*>& units, const std::string& name);

}  // namespace fortvec::api
