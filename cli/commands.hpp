// Each command returns its exit status, or throws api::Rejection.
#pragma once

#include "cli/invocation.hpp"

namespace fortvec::api {
struct SimulationOptions;
}

namespace fortvec::cli {

int run(const Invocation& invocation);
int compile(const Invocation& invocation);
int translate(const Invocation& invocation);
int explain(const Invocation& invocation);
int simulate(const Invocation& invocation);
int crossover(const Invocation& invocation);
int theta(const Invocation& invocation);
int compare(const Invocation& invocation);

// "the Cray-1", "this machine (avx2)"
std::string target_name(api::Machine machine, jit::Isa isa);
// For each command that can use the Cray-1.
api::SimulationOptions simulation_options(const Invocation& invocation);

}  // namespace fortvec::cli
