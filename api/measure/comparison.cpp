#include "api/measure/comparison.hpp"

#include <algorithm>
#include <ctime>

#include "api/measure/contest.hpp"
#include "api/measure/nest_timings.hpp"
#include "api/measure/replay.hpp"

namespace fortvec::api {
namespace {

// Turns go on for about this long, and for at least so many unless they are very long.
constexpr double kSecondsOfTurns = 1;
constexpr int kFewestTurnsTaken = 3;
constexpr double kLongTurnSeconds = 20;
// A first run this long has warmed up in its own first moments, so its time counts.
constexpr double kSelfWarmingSeconds = 0.25;

Options for_side(Options options, bool scalar) {
  options.scalar = scalar;
  options.machine = Machine::Host;
  options.with_remarks = false;
  if (!options.entry.empty()) options.callers = Callers::Entry;
  return options;
}

void require_success(const runtime::Outcome& outcome) {
  if (outcome.status == runtime::Outcome::Status::Failed) throw CallFailure(outcome);
}

Results results_of(const Replay& replay) {
  Results results;
  for (auto& [name, bytes] : replay.written()) results[name].bytes = std::move(bytes);
  return results;
}

std::string bytes_at(const void* start, int64_t size) {
  return {static_cast<const char*>(start), static_cast<size_t>(size)};
}

Result typed_result(std::string bytes, Type type) {
  return {type.is(Category::Character) ? Result::Kind::Text : Result::Kind::Numbers, std::move(bytes), type};
}

Result function_result(const jit::CallResult& registers, Type type) {
  const bool real = type.is(Category::Real) || type.is(Category::Complex);
  const uint64_t words[] = {real ? registers.xmm0 : registers.integer, registers.xmm1};
  return typed_result(bytes_at(words, type.bytes()), type);
}

// The scalar or the vector code, and all that is learned of it.
class Competitor {
 public:
  Competitor(const std::vector<SourceText>& files, const Options& options, const ComparisonOptions& settings,
             Recording& recording)
      : settings_(settings),
        recording_(recording),
        compile_seconds_(-processor_seconds()),
        compilation_(files, options) {
    executable_.emplace(compilation_, settings.simulation.link);
    compile_seconds_ += processor_seconds();
    watch_ = [this](const jit::NativeCode& code, const std::function<void()>& run) {
      const auto watched = [&] { run_watched(settings_.simulation.watch, code, run); };
      settings_.sample ? settings_.sample(code, profile_.samples, watched) : watched();
    };
  }

  // Gives the results, and warms the code up. `arguments` is null for a main program.
  Results first_run(EntryArguments* arguments) {
    if (arguments) return first_call(*arguments);
    Results results;
    run_program(&results);
    if (seconds_.back() < kSelfWarmingSeconds) {
      seconds_.clear();
      profile_.samples.clear();
    }
    return results;
  }

  void timed_run() {
    if (timer_) return seconds_.push_back(timer_->seconds_for_a_call());
    // Static storage must be as it was at first.
    executable_.emplace(compilation_, settings_.simulation.link);
    run_program(nullptr);
  }

  void run_on_cray(const std::vector<SourceText>& files) {
    Compilation compilation(files, for_simulation(compilation_.options()));
    SimulationOptions options = settings_.simulation;
    options.drives_timers = false;
    Simulation simulation(compilation, options);
    const Replay replay(recording_, simulation.instance());
    require_success(simulation.run(settings_.settings));
    const SimulationReport report = simulation.report();
    cray_cycles_ = report.total.cycles;
    for (const LineCost& line : report.lines) profile_.cray_cycles[line.location] = line.counts.cycles;
  }

  int runs() const { return static_cast<int>(seconds_.size()); }
  int stop_code() const { return stop_code_; }
  const LineProfile& profile() const { return profile_; }

  SideTiming finish() {
    std::sort(seconds_.begin(), seconds_.end());
    const auto quantile = [&](size_t quarters) {
      const size_t scaled = (seconds_.size() - 1) * quarters;
      return (seconds_[scaled / 4] + seconds_[(scaled + 3) / 4]) / 2;
    };
    profile_.seconds = quantile(2);
    // Between timed calls lies only the work of measuring.
    if (timer_) profile_.samples.erase(Location{});
    SideTiming timing{quantile(2), quantile(0),      quantile(1), quantile(3),
                      quantile(4), compile_seconds_, 0,           cray_cycles_};
    for (const auto& [line, count] : profile_.samples) timing.samples += count;
    return timing;
  }

 private:
  void run_program(Results* results) {
    const Replay replay(recording_, executable_->instance());
    runtime::Outcome outcome;
    watch_(executable_->code(), [&] {
      const double start = processor_seconds();
      outcome = executable_->run_main_behind_fence();
      seconds_.push_back(processor_seconds() - start - replay.overhead_seconds());
    });
    require_success(outcome);
    stop_code_ = outcome.code;
    if (!results) return;
    *results = results_of(replay);
    (*results)["the exit status"].bytes = std::to_string(outcome.code) + " " + outcome.message;
  }

  Results first_call(EntryArguments& arguments) {
    const std::string& name = compilation_.options().entry;
    runtime::Instance& instance = executable_->instance();
    replay_.emplace(recording_, instance);
    arguments.reset();
    jit::CallResult registers;
    const void* code = executable_->find(name);
    run_watched(settings_.simulation.watch, executable_->code(), [&] {
      require_return(runtime::guard(instance, [&] { registers = jit::call(code, arguments.words()); }));
    });
    Results results = results_of(*replay_);
    if (!arguments.result_type().is(Category::None))
      results["the function's value"] = function_result(registers, arguments.result_type());
    for (const EntryArguments::Argument& argument : arguments.arguments()) {
      results["argument " + argument.name] =
          typed_result(bytes_at(argument.data, argument.bytes()), argument.type);
    }
    for (const ir::CommonBlock& block : compilation_.module().commons) {
      results["COMMON /" + block.name + "/"] = {
          Result::Kind::Opaque, bytes_at(instance.static_storage() + block.offset, block.size)};
    }
    silence(instance);
    timer_.emplace(*executable_, name, arguments, watch_);
    return results;
  }

  const ComparisonOptions& settings_;
  Recording& recording_;
  double compile_seconds_;
  Compilation compilation_;
  std::optional<Replay> replay_;  // of an entry's calls
  std::optional<Executable> executable_;
  Watch watch_;
  std::optional<CallTimer> timer_;
  std::vector<double> seconds_;
  LineProfile profile_;
  std::optional<int64_t> cray_cycles_;
  int stop_code_ = 0;
};

void take_turns(Competitor& scalar, Competitor& vector, const ComparisonOptions& settings,
                const std::function<double()>& elapsed) {
  const auto wants_more = [&](int turns) {
    if (settings.repeat > 0 || turns == 0) return turns < std::max(settings.repeat, 1);
    return elapsed() < (turns < kFewestTurnsTaken ? kLongTurnSeconds * turns : kSecondsOfTurns);
  };
  for (int turns = 0; wants_more(turns = std::min(scalar.runs(), vector.runs()));) {
    if (settings.progress) settings.progress(turns);
    for (Competitor* side : {&scalar, &vector}) {
      if (side->runs() == turns) side->timed_run();
    }
  }
}

}  // namespace

std::optional<double> Comparison::cray_speedup() const {
  if (!scalar.cray_cycles || !vector.cray_cycles) return std::nullopt;
  return static_cast<double>(*scalar.cray_cycles) / static_cast<double>(*vector.cray_cycles);
}

Comparison compare(const std::vector<SourceText>& files, Options options, const ComparisonOptions& settings) {
  // Remarks take time, so they come from a compilation of their own. It also warms the compiler up.
  options = for_side(options, false);
  options.with_remarks = true;
  Compilation explained(files, options);
  Recording recording{.arguments = settings.program_arguments, .calendar = std::time(nullptr)};
  std::optional<EntryArguments> arguments;
  if (options.entry.empty()) {
    recording.source = settings.input;
  } else {
    arguments.emplace(explained, options.entry, settings.settings);
    CallChecker(files, options, settings.simulation.link).check(options.entry, *arguments);
  }
  explained.module();
  Competitor scalar(files, for_side(options, true), settings, recording);
  Competitor vector(files, for_side(options, false), settings, recording);

  const double start = processor_seconds();
  const Results scalar_results = scalar.first_run(arguments ? &*arguments : nullptr);
  const Agreement agreement =
      agreement_of(scalar_results, vector.first_run(arguments ? &*arguments : nullptr), options.fast_math);
  take_turns(scalar, vector, settings, [&] { return processor_seconds() - start; });
  if (settings.with_cray) {
    for (Competitor* side : {&scalar, &vector}) side->run_on_cray(files);
  }
  Comparison comparison{explained.sources(), explained.warnings(), options.entry,   options.isa,
                        options.fast_math,   scalar.runs(),        scalar.finish(), vector.finish(),
                        agreement,           scalar.stop_code()};
  comparison.loops = nest_timings(explained, scalar.profile(), vector.profile());
  return comparison;
}

}  // namespace fortvec::api
