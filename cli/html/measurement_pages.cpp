#include "cli/html/measurement_pages.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/html/drawing.hpp"
#include "cli/source_lines.hpp"
#include "cli/terminal.hpp"
#include "simulator/target.hpp"

namespace fortvec::cli::html {
namespace {

using simulator::Counts;

constexpr size_t kMostLoopsListed = 30;

std::string share_bar(Tone tone, double part, double whole) {
  const double fraction = whole > 0 ? part / whole : 0;
  return bar(tone, fraction, fmt::format("{:.1f}%", 100 * fraction));
}

std::string stall_card(const Counts& total) {
  const int64_t issuing = total.issuing_cycles();
  std::vector<Row> rows{{"spent on", "clock periods", "share", "meaning"},
                        {"issue", grouped(issuing), share_bar(Tone::Vector, issuing, total.cycles),
                         "an instruction was issuing"}};
  for (const int cause : total.causes_by_weight()) {
    const int64_t cycles = total.stalls[cause];
    const auto [name, meaning] = simulator::kStalls[cause];
    rows.push_back({escape(name), grouped(cycles), share_bar(Tone::Stall, cycles, total.cycles),
                    text_in("div", "prose", meaning)});
  }
  return card("Where the clock periods went", table(rows, "<><<"));
}

std::string loop_card(const api::SimulationReport& report, const SourceLines& source) {
  if (report.loops.empty()) return {};
  std::vector<Row> rows{{"loop", "", "clock periods", "share", "MFLOPS"}};
  for (size_t i = 0; i < std::min(report.loops.size(), kMostLoopsListed); ++i) {
    const api::LoopCost& loop = report.loops[i];
    rows.push_back({escape(fmt::format("{}, line {}", loop.unit, loop.location.line)),
                    text_in("code", "", source.excerpt(loop.location)), grouped(loop.counts.cycles),
                    share_bar(loop.counts.vector_instructions > 0 ? Tone::Vector : Tone::Scalar,
                              loop.counts.cycles, report.total.cycles),
                    fmt::format("{:.1f}", loop.counts.mflops())});
  }
  return card("The costliest loops",
              table(rows, "<<><>") + legend({{Tone::Vector, "has vector code"}, {Tone::Scalar, "scalar"}}));
}

std::string cost_chart(const api::Sweep& sweep, size_t count) {
  const bool is_cray = sweep.machine == api::Machine::Cray1;
  std::vector<Curve> curves{{Tone::Scalar, "scalar code"}, {Tone::Vector, "vector code"}};
  for (size_t i = 0; i < count; ++i) {
    const auto& [n, cost] = sweep.points[i];
    curves[0].points.push_back({static_cast<double>(n), cost.scalar});
    curves[1].points.push_back({static_cast<double>(n), cost.vector});
  }
  std::vector<Marker> markers;
  if (sweep.crossover)
    markers.push_back({Tone::Chain, static_cast<double>(*sweep.crossover),
                       fmt::format("crossover at {}", *sweep.crossover)});
  markers.push_back({Tone::Stall, static_cast<double>(sweep.theta), fmt::format("θ = {}", sweep.theta)});
  if (is_cray)
    markers.push_back({Tone::Plain, simulator::kVectorLength,
                       fmt::format("{} elements fill a register", simulator::kVectorLength)});
  return line_chart(sweep.variable, is_cray ? "clock periods a call" : "nanoseconds a call", curves, markers);
}

std::string loss_chart(const api::ThetaStudy& study) {
  Curve mean{Tone::Chain, "mean loss against always choosing the cheaper code"};
  for (const api::ThetaCandidate& each : study.candidates)
    mean.points.push_back({static_cast<double>(each.theta), 100 * each.mean_loss});
  return line_chart("θ", "per cent lost", {mean},
                    {{Tone::Vector, static_cast<double>(study.best), fmt::format("best: {}", study.best)},
                     {Tone::Stall, static_cast<double>(study.default_theta),
                      fmt::format("default: {}", study.default_theta)}});
}

std::string kernel_table(const api::ThetaStudy& study) {
  std::vector<Row> rows{{"loop", "varying", "vector wins from"}};
  for (const api::ThetaKernel& kernel : study.kernels) {
    rows.push_back({text_in("code", "", kernel.statement), kernel.is_recurrence ? "lag" : "length",
                    kernel.crossover ? std::to_string(*kernel.crossover) : "never"});
  }
  return table(rows, "<<>");
}

}  // namespace

std::string simulate_page(const api::SimulationReport& report, const TimelineRecorder& timeline,
                          const Sources& sources) {
  const SourceLines source(sources);
  const Counts& total = report.total;
  std::string html;
  for (const Stretch* stretch : timeline.costliest(report)) {
    const api::TraceStep& first = stretch->front();
    html +=
        card(fmt::format("From clock period {}, at line {}", grouped(first.issue.clock), first.location.line),
             wrap("p", "", text_in("code", "", source.excerpt(first.location))) + timeline_figure(*stretch));
  }
  return page(base_name(sources.name(0)) + " on the Cray-1",
              fmt::format("Simulated with {} memory banks, {} chaining. Point at a bar for its details.",
                          report.hardware.banks, report.hardware.chaining ? "with" : "without"),
              {{grouped(total.cycles), "clock periods"},
               {fmt::format("{:.1f}", total.mflops()), "MFLOPS"},
               {grouped(total.vector_instructions), "vector instructions"},
               {grouped(total.chained), "of them chained"}},
              html + stall_card(total) + loop_card(report, source));
}

std::string crossover_page(const api::Sweep& sweep, std::string_view verdict) {
  constexpr size_t kCloseUp = 12;
  std::vector<Tile> tiles{{sweep.crossover ? std::to_string(*sweep.crossover) : "none", "crossover"},
                          {std::to_string(sweep.theta), "θ"}};
  if (sweep.fit) {
    tiles.push_back({fmt::format("{:.1f}", sweep.fit->r_inf),
                     sweep.fit->counts_flops ? "r∞, MFLOPS" : "r∞, million elements a second"});
    tiles.push_back({fmt::format("{:.1f}", sweep.fit->n_half), "n½"});
  }
  std::string charts = cost_chart(sweep, sweep.points.size());
  if (sweep.points.size() > 2 * kCloseUp) charts = side_by_side(charts, cost_chart(sweep, kCloseUp));
  std::vector<Row> rows{{escape(sweep.variable), "scalar", "vector", "speedup"}};
  for (const auto& [n, cost] : sweep.points) {
    rows.push_back({std::to_string(n), fmt::format("{:.6g}", cost.scalar), fmt::format("{:.6g}", cost.vector),
                    fmt::format("{:.2f}", cost.scalar / cost.vector)});
  }
  return page(
      fmt::format("{} on {}", sweep.entry, target_name(sweep.machine, sweep.isa)), verdict, tiles,
      card("Cost against " + sweep.variable,
           charts + wrap("details", "", text_in("summary", "", "Every measurement") + table(rows, ">>>>"))));
}

std::string theta_page(const std::vector<api::ThetaStudy>& studies) {
  std::vector<Tile> tiles;
  std::string html;
  for (const api::ThetaStudy& study : studies) {
    const std::string machine = target_name(study.machine, study.isa);
    tiles.push_back({std::to_string(study.best), "best θ for " + machine});
    html += card("On " + machine, side_by_side(loss_chart(study), kernel_table(study)));
  }
  return page("The shortest vector worth making",
              "Loops shorter than θ run as scalar code. Each choice is measured over a family of loops.",
              tiles, html);
}

}  // namespace fortvec::cli::html
