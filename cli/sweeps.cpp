// The commands `crossover` and `theta`.
#include <fmt/core.h>

#include "api/measure/json.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/html/measurement_pages.hpp"
#include "cli/terminal.hpp"
#include "simulator/target.hpp"

namespace fortvec::cli {
namespace {

using Style = Palette::Style;

api::Options target_options(const Invocation& invocation) {
  if (invocation.options.scalar || invocation.options.check_bounds) {
    throw api::Rejection("fortvec: error: --scalar and --check-bounds leave no vector code to measure\n");
  }
  api::Options options = invocation.options;
  options.machine = invocation.target;
  return options;
}

api::Progress shown_on(ProgressLine& line) {
  return [&line](size_t done, size_t total) { line.show(fmt::format("{} of {} measurements", done, total)); };
}

// Of a long sweep: the first few points, those at the crossover and at the first full strip, and a sample.
bool is_shown(const api::Sweep& sweep, size_t at) {
  constexpr size_t kAlwaysShown = 8;
  constexpr size_t kSamples = 8;
  const size_t count = sweep.points.size();
  const auto is_marked = [&](size_t place) {
    return place < count &&
           (sweep.points[place].n == sweep.crossover ||
            (sweep.machine == api::Machine::Cray1 && sweep.points[place].n == simulator::kVectorLength + 1));
  };
  return count <= 3 * kAlwaysShown || at < kAlwaysShown || at + 1 == count ||
         (at + 1) % (count / kSamples) == 0 || is_marked(at) || is_marked(at + 1);
}

std::string verdict_of(const api::Sweep& sweep) {
  if (!sweep.vectorized) return "No loop of it has vector code; `fortvec explain` says why.";
  if (!sweep.crossover)
    return fmt::format("Vector code does not win at {} = {}.", sweep.variable, sweep.points.back().n);
  return fmt::format("Crossover: vector code wins from {} = {} (theta is {}).", sweep.variable,
                     *sweep.crossover, sweep.theta);
}

std::string text_of(const api::Sweep& sweep, const Palette& palette) {
  const bool is_cray = sweep.machine == api::Machine::Cray1;
  const auto cell = [&](double cost) {
    return is_cray ? grouped(static_cast<int64_t>(cost)) : fmt::format("{:.1f}", cost);
  };
  std::vector<Row> rows{{sweep.variable, "scalar", "vector", "speedup", ""}};
  std::vector<double> lengths;
  std::vector<Series> series{{'s', Style::Yellow}, {'v', Style::Cyan}};
  for (size_t at = 0; at < sweep.points.size(); ++at) {
    const auto& [n, cost] = sweep.points[at];
    lengths.push_back(static_cast<double>(n));
    series[0].y.push_back(cost.scalar);
    series[1].y.push_back(cost.vector);
    if (!is_shown(sweep, at)) continue;
    rows.push_back({std::to_string(n), cell(cost.scalar), cell(cost.vector),
                    fmt::format("{:.2f}", cost.scalar / cost.vector),
                    n == sweep.crossover ? "<- crossover" : ""});
  }
  std::string text =
      fmt::format("{} on {}: {} for one call; s is scalar code, v is vector code\n\n{}\n{}\n{}\n",
                  sweep.entry, target_name(sweep.machine, sweep.isa),
                  is_cray ? "clock periods" : "nanoseconds", plot(lengths, series, palette),
                  table(rows, ">>>><", palette), palette.paint(Style::Bold, verdict_of(sweep)));
  if (sweep.compiled_for_each) {
    text += fmt::format(
        "The code was compiled for each value: it is vectorized this far only where {} is a constant.\n",
        sweep.variable);
  }
  if (!sweep.fit) return text;
  return text +
         fmt::format("Fitted to the vector costs: r_inf = {:.1f} {}, n_half = {:.1f}.\n", sweep.fit->r_inf,
                     sweep.fit->counts_flops ? "MFLOPS" : "million elements a second", sweep.fit->n_half);
}

std::string text_of(const api::ThetaStudy& study, const Palette& palette) {
  std::vector<Row> kernels{{"loop", "varying", "vector wins from", "speedup at 2", "at 4", "at 8", "at 16"}};
  for (const api::ThetaKernel& kernel : study.kernels) {
    Row row{kernel.statement, kernel.is_recurrence ? "lag k" : "length",
            kernel.crossover ? std::to_string(*kernel.crossover) : "-"};
    for (const int n : {2, 4, 8, 16})
      row.push_back(
          fmt::format("{:.2f}", kernel.points[n - 1].cost.scalar / kernel.points[n - 1].cost.vector));
    kernels.push_back(std::move(row));
  }
  std::vector<Row> candidates{{"theta", "mean loss", "worst loss", ""}};
  for (const auto& [theta, mean, worst] : study.candidates) {
    candidates.push_back({std::to_string(theta), fmt::format("{:.1f}%", 100 * mean),
                          fmt::format("{:.0f}%", 100 * worst), theta == study.best ? "<- best" : ""});
  }
  const std::string target = target_name(study.machine, study.isa);
  const std::string verdict =
      fmt::format("The best theta for {} is {}; the default is {}.", target, study.best, study.default_theta);
  return fmt::format(
      "Scalar against vector code on {}\n\n{}\nWhat each theta loses against always choosing the cheaper "
      "code\n\n{}\n{}\n",
      target, table(kernels, "<<>>>>>", palette), table(candidates, ">>><", palette),
      palette.paint(Style::Bold, verdict));
}

}  // namespace

std::string target_name(api::Machine machine, jit::Isa isa) {
  return machine == api::Machine::Cray1 ? "the Cray-1" : fmt::format("this machine ({})", jit::name_of(isa));
}

int crossover(const Invocation& invocation) try {
  const api::Range range = api::parse_range(invocation.vary);
  ProgressLine progress;
  const api::Sweep sweep = api::sweep(api::read_files(invocation.files), target_options(invocation),
                                      simulation_options(invocation),
                                      {invocation.arguments, invocation.sizes}, range, shown_on(progress));
  progress.erase();
  if (!invocation.html.empty())
    write_file(invocation.html, html::crossover_page(sweep, verdict_of(sweep)), sweep.files);
  print_result(invocation.json ? to_json(sweep) : text_of(sweep, Palette(stdout)));
  return 0;
} catch (const api::CallFailure& failure) {
  return report(failure.outcome);
}

int theta(const Invocation& invocation) try {
  api::Options options = target_options(invocation);
  const bool every_isa = invocation.target == api::Machine::Host && invocation.every_isa;
  std::vector<api::ThetaStudy> studies;
  for (const jit::Isa isa : jit::kAllIsas) {
    if (every_isa ? !jit::host_supports(isa) : isa != invocation.options.isa) continue;
    options.isa = isa;
    ProgressLine progress;
    studies.insert(studies.begin(),
                   api::study_theta(options, simulation_options(invocation), shown_on(progress)));
  }
  std::string text;
  for (const api::ThetaStudy& study : studies)
    text += (text.empty() ? "" : "\n") + text_of(study, Palette(stdout));
  if (!invocation.html.empty()) write_file(invocation.html, html::theta_page(studies), {});
  print_result(invocation.json ? to_json(studies) : text);
  return 0;
} catch (const api::CallFailure& failure) {
  return report(failure.outcome);
}

}  // namespace fortvec::cli
