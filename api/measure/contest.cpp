#include "api/measure/contest.hpp"

#include <algorithm>
#include <limits>

namespace fortvec::api {
namespace {

constexpr int64_t kLongestCheck = 20'000'000;  // clock periods; a fifth of a second or so

Options for_calls(Options options, Machine machine, bool scalar) {
  options.callers = options.entry.empty() ? Callers::Anyone : Callers::Entry;
  options.assume_no_alias = true;
  options.machine = machine;
  options.scalar = scalar;
  options.force_vector = !scalar;
  return options;
}

// The two take turns, so that both see the same weather. Most batches are short enough to escape
// interruption, so the fastest is the measurement.
CallCost time_in_turns(CallTimer& scalar, CallTimer& vector) {
  constexpr int kFewestTurns = 3;
  constexpr int kMostTurns = 60;
  constexpr double kEnoughSeconds = 0.02;
  CallCost best{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
  double spent = 0;
  for (int turn = 0; turn < kMostTurns && (turn < kFewestTurns || spent < kEnoughSeconds); ++turn) {
    const double one = scalar.seconds_for_a_call();
    const double other = vector.seconds_for_a_call();
    best = {std::min(best.scalar, one * 1e9), std::min(best.vector, other * 1e9)};
    spent += one + other;
  }
  return best;
}

}  // namespace

CallChecker::CallChecker(const std::vector<SourceText>& files, Options options, const LinkOptions& link)
    : compilation_(files, for_calls(std::move(options), Machine::Cray1, true)),
      simulation_(compilation_, {.link = link, .cycle_limit = kLongestCheck}) {
  replay_.emplace(recording_, simulation_.instance());
  silence(simulation_.instance());
}

std::optional<int64_t> CallChecker::check(const std::string& entry, const EntryArguments& arguments) {
  const runtime::Outcome outcome = simulation_.call(entry, arguments);
  const simulator::Counts counts = simulation_.machine().total();
  if (counts.cycles > kLongestCheck) return std::nullopt;
  require_return(outcome);
  return counts.flops;
}

struct Contest::Side {
  Side(const std::vector<SourceText>& files, const Options& options, bool scalar,
       const SimulationOptions& simulation, const std::function<void(Compilation&)>& adapt)
      : compilation(files, for_calls(options, options.machine, scalar)) {
    if (adapt) adapt(compilation);
    runtime::Instance& instance = options.machine == Machine::Host
                                      ? host.emplace(compilation, simulation.link).instance()
                                      : cray.emplace(compilation, simulation).instance();
    replay.emplace(recording, instance);
    silence(instance);
  }

  simulator::Counts count(const std::string& entry, const EntryArguments& arguments) {
    require_return(cray->call(entry, arguments));
    return cray->machine().total();
  }

  Compilation compilation;
  Recording recording;
  std::optional<Replay> replay;  // keeps the calls off the user's files
  std::optional<Executable> host;
  std::optional<Simulation> cray;
};

Contest::Contest(const std::vector<SourceText>& files, const Options& options,
                 const SimulationOptions& simulation, const std::function<void(Compilation&)>& adapt)
    : scalar_(std::make_unique<Side>(files, options, true, simulation, adapt)),
      vector_(std::make_unique<Side>(files, options, false, simulation, adapt)),
      watch_(simulation.watch) {
  if (options.machine == Machine::Host)
    checker_ = std::make_unique<CallChecker>(files, options, simulation.link);
}

Contest::~Contest() = default;

Compilation& Contest::vector_compilation() { return vector_->compilation; }

CallCost Contest::measure(const std::string& entry, const EntrySettings& settings) {
  EntryArguments arguments(scalar_->compilation, entry, settings);
  if (checker_) {
    const std::optional<int64_t> flops = checker_->check(entry, arguments);
    CallTimer scalar(*scalar_->host, entry, arguments, watch_);
    CallTimer vector(*vector_->host, entry, arguments, watch_);
    CallCost cost = time_in_turns(scalar, vector);
    cost.flops = flops;
    return cost;
  }
  const simulator::Counts scalar = scalar_->count(entry, arguments);
  arguments.reset();
  const simulator::Counts vector = vector_->count(entry, arguments);
  return {static_cast<double>(scalar.cycles), static_cast<double>(vector.cycles), scalar.flops,
          vector.vector_elements};
}

}  // namespace fortvec::api
