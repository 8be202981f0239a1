// Calls from simulated code to the host: the runtime's services, and procedures in host libraries.
#pragma once

#include <span>

#include "runtime/services.hpp"
#include "simulator/machine/arithmetic.hpp"

namespace fortvec::simulator {

inline constexpr size_t kMostHostArguments = 128;

// Takes one word for each of the service's parameters.
Word call_service(runtime::Service service, const Word* arguments);

// Calls a System V function of addresses and integers. The second word is the imaginary part of a COMPLEX*16.
std::array<Word, 2> call_host(const void* address, std::span<const Word> arguments, Format result);

// The parameters of a service that give an area of memory and its length in bytes.
struct AreaParameters {
  int address;
  int bytes;
};
std::span<const AreaParameters> areas_of(runtime::Service service);

int64_t cost_of(runtime::Service service, const Word* arguments);
timing::RoutineCost cost_of_routine(const Instruction& instruction);

}  // namespace fortvec::simulator
