#include "api/measure/crossover.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "api/measure/entry_values.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::api {
namespace {

constexpr uint64_t kMostPoints = 100'000;

[[noreturn]] void refuse_range(const std::string& text, std::string_view cause) {
  throw Rejection(fmt::format("fortvec: error: --vary {}: {}\n", printable(text), cause));
}

// Empty unless the text is integers with colons between them.
std::vector<int64_t> integers_in(const std::string& text) {
  std::vector<int64_t> values;
  const char* const end = text.data() + text.size();
  for (const char* next = text.data();; ++next) {
    const auto [after, error] = std::from_chars(next, end, values.emplace_back());
    if (error != std::errc{} || (after != end && *after != ':')) return {};
    if (after == end) return values;
    next = after;
  }
}

uint64_t steps_in(const Range& range) { return (static_cast<uint64_t>(range.high) - range.low) / range.step; }

struct Dummy {
  Unit* unit = nullptr;
  const Symbol* symbol = nullptr;
};

Dummy dummy_of_entry(const Compilation& compilation, const std::string& name) {
  for (Unit* unit : compilation.units()) {
    for (const Entry& entry : unit->entries) {
      for (const Symbol* dummy : entry.dummies) {
        if (entry.name == compilation.options().entry && dummy && dummy->name == name) return {unit, dummy};
      }
    }
  }
  return {};
}

bool has_vector_code(Compilation& compilation) {
  const ir::LoopVerdicts& verdicts = compilation.verdicts();
  return std::any_of(verdicts.begin(), verdicts.end(), [](const auto& loop) { return loop.second.simd; });
}

class Sweeper {
 public:
  Sweeper(const std::vector<SourceText>& files, Options options, const SimulationOptions& simulation,
          const EntrySettings& settings, const Range& range)
      : files_(files),
        options_(std::move(options)),
        simulation_(simulation),
        settings_(settings),
        range_(range) {
    options_.with_remarks = true;
  }

  Sweep run(const Progress& progress) {
    Contest general(files_, options_, simulation_);
    Compilation& compilation = general.vector_compilation();
    const Dummy dummy = dummy_of_entry(compilation, range_.name);
    if (dummy.symbol && (dummy.symbol->is_array() || !dummy.symbol->type.is(Category::Integer))) {
      refuse_range(range_.name, "that is not an integer scalar");
    }
    Sweep sweep{options_.entry, range_.name,         options_.machine,
                options_.isa,   compilation.theta(), has_vector_code(compilation)};
    sweep.files = compilation.file_names();
    sweep.compiled_for_each = dummy.symbol && is_only_read(compilation, dummy) && gains_as_constant();
    for (uint64_t step = 0; step <= steps_in(range_); ++step) {
      const int64_t n = value_at(step);
      std::optional<Contest> special;
      if (sweep.compiled_for_each) {
        sweep.vectorized |= has_vector_code(
            special.emplace(files_, options_, simulation_, as_constant(n)).vector_compilation());
      }
      sweep.points.push_back({n, measure(special ? *special : general, n)});
      if (progress) progress(step + 1, steps_in(range_) + 1);
    }
    if (sweep.vectorized) sweep.crossover = crossover_of(sweep.points);
    sweep.fit = fit_rate(sweep.points, options_.machine);
    return sweep;
  }

 private:
  int64_t value_at(uint64_t step) const { return static_cast<int64_t>(range_.low + step * range_.step); }

  CallCost measure(Contest& contest, int64_t n) const {
    EntrySettings varied = settings_;
    varied.values.push_back(fmt::format("{}={}", range_.name, n));
    try {
      return contest.measure(options_.entry, varied);
    } catch (CallFailure& failure) {
      failure.outcome.message += " (with " + varied.values.back() + ")";
      throw;
    }
  }

  std::function<void(Compilation&)> as_constant(int64_t n) const {
    return [this, n](Compilation& compilation) {
      const auto [unit, symbol] = dummy_of_entry(compilation, range_.name);
      substitute(unit->body, symbol, integer_constant(n, symbol->type));
    };
  }

  static bool is_only_read(Compilation& compilation, const Dummy& dummy) {
    const std::vector<const Storage*>& written = compilation.translation().effects.at(dummy.unit).written;
    return std::find(written.begin(), written.end(), dummy.symbol->storage) == written.end();
  }

  // Whether clearly more of the work is done in vectors when the variable is a constant. One short call on
  // the Cray-1 decides, at the first value that could make a vector worth having.
  bool gains_as_constant() const {
    constexpr int64_t kProbeFrom = 4;
    constexpr int64_t kProbeCycles = 2'000'000;
    uint64_t step = 0;
    while (step < steps_in(range_) && value_at(step) < kProbeFrom) ++step;
    Options on_cray = options_;
    on_cray.machine = Machine::Cray1;
    const SimulationOptions brief{.link = simulation_.link, .cycle_limit = kProbeCycles};
    Contest general(files_, on_cray, brief);
    Contest special(files_, on_cray, brief, as_constant(value_at(step)));
    try {
      const int64_t without = measure(general, value_at(step)).vector_elements;
      return measure(special, value_at(step)).vector_elements > without + without / 4;
    } catch (const CallFailure&) {
      // It was too long, or the sweep itself will report it.
      return false;
    }
  }

  const std::vector<SourceText>& files_;
  Options options_;
  const SimulationOptions& simulation_;
  const EntrySettings& settings_;
  const Range& range_;
};

struct Line {
  double slope;
  double intercept;
};

Line least_squares(const std::vector<double>& x, const std::vector<double>& y) {
  const auto count = static_cast<double>(x.size());
  double mean_x = 0;
  double mean_y = 0;
  for (size_t at = 0; at < x.size(); ++at) {
    mean_x += x[at] / count;
    mean_y += y[at] / count;
  }
  double spread = 0;
  double covariance = 0;
  for (size_t at = 0; at < x.size(); ++at) {
    spread += (x[at] - mean_x) * (x[at] - mean_x);
    covariance += (x[at] - mean_x) * (y[at] - mean_y);
  }
  return {covariance / spread, mean_y - covariance / spread * mean_x};
}

// The n at which there is so much work, taking the work to be linear between the points and beyond them.
double length_for(double wanted, const std::vector<double>& work, const std::vector<SweepPoint>& points) {
  size_t above = 1;
  while (above + 1 < work.size() && (work[above] < wanted || work[above] == work[above - 1])) ++above;
  const double rise = work[above] - work[above - 1];
  const auto run = static_cast<double>(points[above].n - points[above - 1].n);
  return static_cast<double>(points[above].n) + (rise > 0 ? (wanted - work[above]) / rise * run : 0);
}

}  // namespace

Range parse_range(const std::string& text) {
  const std::optional<Setting> setting = split_setting(text);
  const std::vector<int64_t> values = setting ? integers_in(setting->text) : std::vector<int64_t>{};
  if (values.size() != 2 && values.size() != 3)
    refuse_range(text, "write NAME=LOW:HIGH or NAME=LOW:HIGH:STEP");
  Range range{setting->name, values[0], values[1], values.size() == 3 ? values[2] : 1};
  if (range.high < range.low || range.step < 1) refuse_range(text, "the values must rise from LOW to HIGH");
  if (steps_in(range) >= kMostPoints)
    refuse_range(text, fmt::format("more than {} points; give a STEP", kMostPoints));
  return range;
}

std::optional<int64_t> crossover_of(const std::vector<SweepPoint>& points) {
  std::optional<int64_t> least;
  for (auto point = points.rbegin(); point != points.rend() && point->cost.vector < point->cost.scalar;
       ++point) {
    least = point->n;
  }
  return least;
}

std::optional<RateFit> fit_rate(const std::vector<SweepPoint>& points, Machine machine) {
  constexpr size_t kFewestPoints = 3;
  const double microseconds = machine == Machine::Cray1 ? simulator::timing::kClockSeconds * 1e6 : 1e-3;
  const bool counts_flops =
      std::any_of(points.begin(), points.end(), [](const SweepPoint& point) { return point.cost.flops > 0; });
  std::vector<double> work;
  std::vector<double> time;
  for (const SweepPoint& point : points) {
    if (counts_flops && !point.cost.flops) break;
    work.push_back(static_cast<double>(counts_flops ? *point.cost.flops : point.n));
    time.push_back(point.cost.vector * microseconds);
  }
  if (work.size() < kFewestPoints || work.back() <= work.front()) return std::nullopt;
  const Line line = least_squares(work, time);
  if (line.slope <= 0) return std::nullopt;
  return RateFit{1 / line.slope, length_for(line.intercept / line.slope, work, points), counts_flops};
}

Sweep sweep(const std::vector<SourceText>& files, Options options, const SimulationOptions& simulation,
            const EntrySettings& settings, const Range& range, const Progress& progress) {
  return Sweeper(files, std::move(options), simulation, settings, range).run(progress);
}

}  // namespace fortvec::api
