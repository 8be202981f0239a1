// Calls from simulated code to the host: the runtime's services, and procedures in host libraries.
#pragma once

#include <span>
#include <vector>

#include "runtime/services.hpp"
#include "simulator/machine/arithmetic.hpp"

namespace fortvec::simulator {

inline constexpr size_t kMostHostArguments = 128;

// Takes one word for each of the service's parameters.
Word call_service(runtime::Service service, const Word* arguments);

// Calls a System V function of addresses and integers. The second word is the imaginary part of a COMPLEX*16.
std::array<Word, 2> call_host(const void* address, std::span<const Word> arguments, Format result);

struct Area {
  Word address = 0;
  Word bytes = 0;
};

// Finds the program's memory that each call of a service may touch, so that it can be checked first.
class ServiceAreas {
 public:
  // Some may be empty. They last until the next call.
  std::span<const Area> of(runtime::Service service, const Word* arguments);

 private:
  void add(Word address, int64_t bytes, int64_t count = 1);
  void add_optional(Word address, int64_t bytes, int64_t count = 1);
  void add_specifier(Word keyword, Word address, int64_t number);

  std::vector<Area> areas_;
  Area first_record_;  // of the last internal file
};

int64_t cost_of(runtime::Service service, std::span<const Area> areas);
timing::RoutineCost cost_of_routine(const Instruction& instruction);

}  // namespace fortvec::simulator
