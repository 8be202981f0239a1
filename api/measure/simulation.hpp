// A compiled program on the Cray-1, with an instance of its own, and what a run of it cost.
//
//   Compilation compilation(files, for_simulation(options));
//   Simulation simulation(compilation);
//   runtime::Outcome outcome = simulation.run(settings);
//   std::string json = to_json(simulation.report());
#pragma once

#include <optional>

#include "api/measure/call_timer.hpp"
#include "simulator/machine/machine.hpp"

namespace fortvec::api {

// Counts include those of inner loops, but not those of procedures that are called.
struct LoopCost {
  std::string unit;
  std::string file;
  Location location;  // of the DO
  uint32_t last_line = 0;
  int depth = 1;
  simulator::Counts counts;
};

// Costs go to a loop by the lines that it spans in its own file.
uint32_t last_line_of(Location loop, const analysis::LoopRemark& remark);

struct ProcedureCost {
  std::string name;
  simulator::Counts counts;
};

struct LineCost {
  std::string file;
  Location location;
  simulator::Counts counts;
};

// Only what ran is listed: loops and procedures with the costliest first, lines in the order of the source.
struct SimulationReport {
  simulator::Hardware hardware;
  simulator::Counts total;
  std::vector<LoopCost> loops;
  std::vector<ProcedureCost> procedures;
  std::vector<LineCost> lines;
};

// One instruction of a trace, in words.
struct TraceStep {
  std::string address;
  std::string assembly;
  Location location;
  simulator::Unit unit = simulator::Unit::None;  // see simulator::kUnitNames
  int length = 0;                                // VL; 0 for a scalar instruction
  simulator::Issue issue;
};

struct SimulationOptions {
  LinkOptions link;
  simulator::Hardware hardware;
  int64_t cycle_limit = 0;    // 0 for none
  bool drives_timers = true;  // the program's timers read the simulated clock
  // Hears of each instruction until it returns false.
  std::function<bool(const TraceStep&)> trace;
  std::function<void(int64_t cycles)> progress;
  Watch watch;  // for what is measured on the host beside it
};

// The options for the Cray-1, for Options::entry if there is one, and with the remarks that a report needs.
Options for_simulation(Options options);

class Simulation {
 public:
  // Needs a compilation for the Cray-1, which must outlive it. Throws Rejection.
  explicit Simulation(Compilation& compilation, SimulationOptions options = {});

  runtime::Instance& instance() { return *instance_; }
  simulator::Machine& machine() { return machine_; }

  // Runs the main program, or Options::entry on generated arguments; then closes the files.
  runtime::Outcome run(const EntrySettings& settings = {});
  runtime::Outcome call(const std::string& entry, const EntryArguments& arguments);

  // Of the last run or call.
  SimulationReport report();
  // In CAL beside the source, with the executions and the clock periods of each instruction.
  std::string listing() const;

 private:
  simulator::MachineOptions machine_options();

  Compilation& compilation_;
  SimulationOptions options_;
  Linker linker_;
  std::unique_ptr<runtime::Instance> instance_;
  simulator::Program program_;
  simulator::Machine machine_;
  const EntryArguments* arguments_ = nullptr;  // during a call
};

}  // namespace fortvec::api
