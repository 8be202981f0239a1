#pragma once

#include <vector>

#include "jit/allocate/liveness.hpp"

namespace fortvec::jit {

// A web is a set of values that phis join and that are never live together. They share one place in memory
// and try to share a register, so that those phis cost nothing. Each web goes by the name of one member.
struct Webs {
  std::vector<Reg> web;     // by value
  std::vector<Reg> leader;  // by value: the web whose register it would best be in
  std::vector<Range> hull;  // by web
};

Webs find_webs(const Function& function, const Liveness& liveness);

}  // namespace fortvec::jit
