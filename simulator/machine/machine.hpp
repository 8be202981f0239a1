// A Cray-1 that runs a Program on the host's memory, and counts its clock periods.
//
//   Machine machine(program, instance, module.static_size, {});
//   machine.allow(x.data(), x.size() * sizeof(double));
//   const Word arguments[] = {reinterpret_cast<Word>(x.data())};
//   const runtime::Outcome outcome = machine.call(procedure, arguments);
//   const int64_t cycles = machine.total().cycles;
#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "runtime/instance.hpp"
#include "simulator/machine/events.hpp"
#include "simulator/machine/program.hpp"

namespace fortvec::simulator {

struct MachineOptions {
  Hardware hardware;
  // A call that passes this many clock periods fails.
  int64_t cycle_limit = std::numeric_limits<int64_t>::max();
  // Whether the program's timers read the simulated clock during a call.
  bool drives_timers = true;
  // The host's address for an external procedure, or null.
  std::function<const void*(int procedure)> resolve;
  // What to say of a reference to an address that is not allowed; empty if there is nothing to add.
  std::function<std::string(uint64_t address)> describe_address;
  // Hears of each instruction until it returns false.
  std::function<bool(const TraceEvent&)> trace;
  // Hears the clock every few million instructions.
  std::function<void(int64_t cycles)> progress;
};

class Machine {
 public:
  // The program and the instance must outlive it. The program may touch the instance's static storage, its
  // own frames and what the runtime allocates for it; any other address fails the call.
  Machine(const Program& program, runtime::Instance& instance, int64_t static_size, MachineOptions options);
  ~Machine();

  // Lets the program touch this too. The first element of each area lies in bank 0.
  void allow(const void* start, size_t bytes);
  void forbid(const void* start);

  // Runs from clock 0 with nothing reserved, until the procedure has returned and all its work is done.
  runtime::Outcome call(int procedure, std::span<const uint64_t> arguments);

  // Of the last call. A result is a word of the function's format; part 1 is an imaginary part.
  uint64_t result(int part = 0) const;
  Counts total() const;
  // For each instruction of the program. A stall is counted for the instruction that waited.
  const std::vector<Counts>& profile() const;

 private:
  class Processor;
  std::unique_ptr<Processor> processor_;
};

}  // namespace fortvec::simulator
