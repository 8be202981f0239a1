#include "api/measure/contest.hpp"

#include <algorithm>
#include <chrono>
#include <cstring>

namespace fortvec::api {
namespace {

constexpr int64_t kLongestCheck = 20'000'000;  // clock periods; a fifth of a second or so

void silence(runtime::Instance& instance) {
  instance.set_input([](char*, size_t) { return int64_t{0}; });
  instance.set_output([](std::string_view) { return 0; });
  instance.set_error_output([](std::string_view) { return 0; });
}

// A STOP is no more a measurement than a failure is.
void require_return(runtime::Outcome outcome) {
  if (outcome.status == runtime::Outcome::Status::Finished) return;
  if (outcome.status == runtime::Outcome::Status::Stopped) {
    outcome = {runtime::Outcome::Status::Failed, 2, "the procedure stopped instead of returning; check its arguments", outcome.file, outcome.line};
  }
  throw CallFailure(std::move(outcome));
}

Options for_calls(Options options, Machine machine, bool scalar) {
  options.callers = options.entry.empty() ? Callers::Anyone : Callers::Entry;
  options.assume_no_alias = true;
  options.machine = machine;
  options.scalar = scalar;
  options.force_vector = !scalar;
  return options;
}

// Times batches of calls on the host. A batch is long enough to dwarf the timer, and short enough that most
// escape interruption, so the fastest one is the measurement.
class HostTimer {
 public:
  HostTimer(Executable& executable, const std::string& entry, EntryArguments& arguments)
      : instance_(executable.instance()), code_(executable.find(entry)), arguments_(arguments) {
    // A procedure that counts an argument down must find it whole again.
    arguments.reset();
    const std::vector<std::string> before = scalar_values();
    run_batch();
    const std::vector<std::string> after = scalar_values();
    for (size_t index = 0; index < before.size(); ++index) {
      if (before[index] != after[index]) restored_.emplace_back(arguments.arguments()[index].data, before[index]);
    }
    while (run_batch() < kShortestBatch && calls_ < kMostCalls) calls_ *= 2;
  }

  // Gives the time that it took.
  double sample() {
    const double batch = run_batch();
    best_ = std::min(best_, batch / static_cast<double>(calls_));
    return batch;
  }
  double best() const { return best_; }

 private:
  static constexpr double kShortestBatch = 5'000;  // nanoseconds
  static constexpr int64_t kMostCalls = 1 << 12;

  // Of the integers; an empty string for each other argument.
  std::vector<std::string> scalar_values() const {
    std::vector<std::string> values;
    for (const EntryArguments::Argument& argument : arguments_.arguments()) {
      const bool counts = !argument.is_array && argument.type.is(Category::Integer);
      values.emplace_back(reinterpret_cast<const char*>(argument.data), counts ? argument.bytes() : 0);
    }
    return values;
  }

  double run_batch() {
    using Clock = std::chrono::steady_clock;
    arguments_.reset();
    Clock::duration elapsed{};
    const std::span<const uint64_t> words = arguments_.words();
    require_return(runtime::guard(instance_, [&] {
      const Clock::time_point start = Clock::now();
      for (int64_t call = 0; call < calls_; ++call) {
        for (const auto& [data, bytes] : restored_) std::memcpy(data, bytes.data(), bytes.size());
        jit::call(code_, words);
      }
      elapsed = Clock::now() - start;
    }));
    return std::chrono::duration<double, std::nano>(elapsed).count();
  }

  runtime::Instance& instance_;
  const void* code_;
  EntryArguments& arguments_;
  std::vector<std::pair<std::byte*, std::string>> restored_;
  int64_t calls_ = 1;
  double best_ = std::numeric_limits<double>::infinity();
};

// The two take turns, so that both see the same weather.
void time_in_turns(HostTimer& scalar, HostTimer& vector) {
  constexpr int kFewestTurns = 3;
  constexpr int kMostTurns = 60;
  constexpr double kEnoughNanoseconds = 2e7;
  double spent = 0;
  for (int turn = 0; turn < kMostTurns && (turn < kFewestTurns || spent < kEnoughNanoseconds); ++turn) {
    spent += scalar.sample();
    spent += vector.sample();
  }
}

}  // namespace

CallChecker::CallChecker(const std::vector<SourceText>& files, Options options, const LinkOptions& link)
    : compilation_(files, for_calls(std::move(options), Machine::Cray1, true)),
      simulation_(compilation_, {.link = link, .cycle_limit = kLongestCheck}) {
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
  Side(const std::vector<SourceText>& files, const Options& options, bool scalar, const SimulationOptions& simulation, const std::function<void(Compilation&)>& adapt) : compilation(files, for_calls(options, options.machine, scalar)) {
 if (adapt) adapt(compilation);
    silence(options.machine == Machine::Host ? host.emplace(compilation, simulation.link).instance()
                                             : cray.emplace(compilation, simulation).instance());
  }

  simulator::Counts count(const std::string& entry, const EntryArguments& arguments) {
    require_return(cray->call(entry, arguments));
    return cray->machine().total();
  }

  Compilation compilation;
  std::optional<Executable> host;
  std::optional<Simulation> cray;
};

Contest::Contest(const std::vector<SourceText>& files, const Options& options, const SimulationOptions& simulation, const std::function<void(Compilation&)>& adapt) : scalar_(std::make_unique<Side>(files, options, true, simulation, adapt)), vector_(std::make_unique<Side>(files, options, false, simulation, adapt)) {
  if (options.machine == Machine::Host) checker_ = std::make_unique<CallChecker>(files, options, simulation.link);
}

Contest::~Contest() = default;

Compilation& Contest::vector_compilation() { return vector_->compilation; }

CallCost Contest::measure(const std::string& entry, const EntrySettings& settings) {
  EntryArguments arguments(scalar_->compilation, entry, settings);
  if (checker_) {
    const std::optional<int64_t> flops = checker_->check(entry, arguments);
    HostTimer scalar(*scalar_->host, entry, arguments);
    HostTimer vector(*vector_->host, entry, arguments);
    time_in_turns(scalar, vector);
    return {scalar.best(), vector.best(), flops};
  }
  const simulator::Counts scalar = scalar_->count(entry, arguments);
  arguments.reset();
  const simulator::Counts vector = vector_->count(entry, arguments);
  return {static_cast<double>(scalar.cycles), static_cast<double>(vector.cycles), scalar.flops, vector.vector_elements};
}

}  // namespace fortvec::api
