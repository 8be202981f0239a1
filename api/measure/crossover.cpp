#include "api/measure/crossover.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "api/measure/entry_values.hpp"

namespace fortvec::api {
namespace {

constexpr uint64_t kMostPoints = 100'000;

[[noreturn]] void refuse(const std::string& text, std::string_view cause) {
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

void require_integer(Compilation& compilation, const std::string& name) {
  for (const Unit* unit : compilation.units()) {
    for (const Entry& entry : unit->entries) {
      for (const Symbol* dummy : entry.dummies) {
        if (entry.name != compilation.options().entry || !dummy || dummy->name != name) continue;
        if (dummy->is_array() || !dummy->type.is(Category::Integer)) refuse(name, "that is not an integer scalar");
      }
    }
  }
}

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
  if (values.size() != 2 && values.size() != 3) refuse(text, "write NAME=LOW:HIGH or NAME=LOW:HIGH:STEP");
  Range range{setting->name, values[0], values[1], values.size() == 3 ? values[2] : 1};
  if (range.high < range.low || range.step < 1) refuse(text, "the values must rise from LOW to HIGH");
  if (steps_in(range) >= kMostPoints) refuse(text, fmt::format("more than {} points; give a STEP", kMostPoints));
  return range;
}

std::optional<int64_t> crossover_of(const std::vector<SweepPoint>& points) {
  std::optional<int64_t> least;
  for (auto point = points.rbegin(); point != points.rend() && point->cost.vector < point->cost.scalar; ++point) {
    least = point->n;
  }
  return least;
}

std::optional<RateFit> fit_rate(const std::vector<SweepPoint>& points, Machine machine) {
  constexpr size_t kFewestPoints = 3;
  const double microseconds = machine == Machine::Cray1 ? simulator::timing::kClockSeconds * 1e6 : 1e-3;
  const bool counts_flops = !points.empty() && points.back().cost.flops != 0;
  std::vector<double> work;
  std::vector<double> time;
  for (const SweepPoint& point : points) {
    if (!point.cost.flops) break;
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
  options.with_remarks = true;
  Contest contest(files, options, simulation);
  Compilation& compilation = contest.vector_compilation();
  require_integer(compilation, range.name);
  const ir::LoopVerdicts& verdicts = compilation.verdicts();
  Sweep result{options.entry, range.name, options.machine, options.isa, compilation.theta(),
               std::any_of(verdicts.begin(), verdicts.end(), [](const auto& loop) { return loop.second.simd; })};
  EntrySettings varied = settings;
  varied.values.emplace_back();
  for (uint64_t step = 0; step <= steps_in(range); ++step) {
    const auto n = static_cast<int64_t>(range.low + step * range.step);
    varied.values.back() = fmt::format("{}={}", range.name, n);
    try {
      result.points.push_back({n, contest.measure(options.entry, varied)});
    } catch (CallFailure& failure) {
      failure.outcome.message += " (with " + varied.values.back() + ")";
      throw;
    }
    if (progress) progress(step + 1, steps_in(range) + 1);
  }
  if (result.vectorized) result.crossover = crossover_of(result.points);
  result.fit = fit_rate(result.points, options.machine);
  return result;
}

}  // namespace fortvec::api
