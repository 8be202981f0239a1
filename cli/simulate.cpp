#include <fmt/core.h>

#include <algorithm>

#include "api/measure/json.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/faults.hpp"
#include "cli/html/measurement_pages.hpp"
#include "cli/terminal.hpp"

namespace fortvec::cli {
namespace {

using simulator::Counts;

constexpr size_t kMostRows = 12;

std::string share(int64_t part, int64_t whole) {
  return fmt::format("{:.1f}%",
                     100.0 * static_cast<double>(part) / static_cast<double>(std::max<int64_t>(whole, 1)));
}

std::string mean_length(const Counts& counts) {
  if (counts.vector_instructions == 0) return "scalar";
  return fmt::format("{:.1f}", static_cast<double>(counts.vector_elements) /
                                   static_cast<double>(counts.vector_instructions));
}

std::string stall_table(const Counts& total, const Palette& palette) {
  const int64_t issuing = total.issuing_cycles();
  std::vector<Row> rows{
      {"clock periods", "share", "spent on", ""},
      {grouped(issuing), share(issuing, total.cycles), "issue", "an instruction was issuing"}};
  for (const int cause : total.causes_by_weight()) {
    const auto [name, meaning] = simulator::kStalls[cause];
    rows.push_back({grouped(total.stalls[cause]), share(total.stalls[cause], total.cycles), std::string(name),
                    std::string(meaning)});
  }
  return table(rows, ">><<", palette);
}

Row cost_row(std::string name, const Counts& counts, const Counts& total) {
  const std::vector<int> causes = counts.causes_by_weight();
  const std::string stall = causes.empty() ? ""
                                           : fmt::format("{} {}", simulator::kStalls[causes[0]].name,
                                                         share(counts.stalls[causes[0]], counts.cycles));
  return {std::move(name),
          grouped(counts.cycles),
          share(counts.cycles, total.cycles),
          fmt::format("{:.1f}", counts.mflops()),
          mean_length(counts),
          stall};
}

template <class Cost, class Name>
std::string cost_table(const std::string& heading, const std::vector<Cost>& costs, Name name_of,
                       const Counts& total, const Palette& palette) {
  std::vector<Row> rows{{heading, "clock periods", "share", "MFLOPS", "mean VL", "longest stall"}};
  for (size_t at = 0; at < std::min(costs.size(), kMostRows); ++at)
    rows.push_back(cost_row(name_of(costs[at]), costs[at].counts, total));
  const std::string more = costs.size() > kMostRows ? fmt::format("  and {} more, which --report lists\n",
                                                                  costs.size() - kMostRows)
                                                    : "";
  return "\n" + table(rows, "<>>>><", palette) + more;
}

std::string summary_of(const api::SimulationReport& report) {
  const Palette palette(stderr);
  const Counts& total = report.total;
  std::string machine = "Cray-1";
  if (!report.hardware.chaining) machine += ", no chaining";
  if (report.hardware.banks != simulator::timing::kBanks)
    machine += fmt::format(", {} banks", report.hardware.banks);
  const std::string headline =
      fmt::format("{}: {} clock periods ({}), {} flops, {:.1f} MFLOPS", machine, grouped(total.cycles),
                  duration(total.seconds()), grouped(total.flops), total.mflops());
  std::string text =
      fmt::format("{}\n{} instructions, {} of them vector, {} of those chained\n\n{}",
                  palette.paint(Palette::Style::Bold, headline), grouped(total.instructions),
                  grouped(total.vector_instructions), grouped(total.chained), stall_table(total, palette));
  if (report.procedures.size() > 1) {
    text += cost_table(
        "procedure", report.procedures, [](const api::ProcedureCost& it) { return it.name; }, total, palette);
  }
  const auto name_of = [](const api::LoopCost& loop) {
    return loop_name(loop.file, loop.location.line, loop.unit);
  };
  return report.loops.empty() ? text : text + cost_table("loop", report.loops, name_of, total, palette);
}

// Gathers lines, since standard error has no buffer of its own.
class TracePrinter {
 public:
  explicit TracePrinter(int64_t limit) : limit_(limit) {}

  bool print(const api::TraceStep& step) {
    constexpr size_t kBufferBytes = 1 << 16;
    const auto row = [this](auto... cells) {
      text_ += fmt::format("{:>9} {:>9} {:>6} {:>7}  {:28} {:>2}  {}", cells...);
    };
    if (printed_++ == 0) row("issue", "done", "line", "address", "instruction", "VL", "delay\n");
    const simulator::Issue& issue = step.issue;
    std::string delay;
    const auto add = [&](const std::string& part) { delay += (delay.empty() ? "" : "; ") + part; };
    if (issue.waited > 0) add(fmt::format("waited {}: {}", issue.waited, info(issue.wait_cause).name));
    if (issue.chained) add("chained");
    if (issue.held > 0) add(fmt::format("held issue {}: {}", issue.held, info(issue.hold_cause).name));
    row(issue.clock, issue.finish, step.location.line, step.address, step.assembly,
        step.length > 0 ? std::to_string(step.length) : "", delay);
    text_.erase(text_.find_last_not_of(' ') + 1) += '\n';
    if (text_.size() > kBufferBytes) flush();
    return printed_ != limit_;
  }

  void flush() {
    print_message(text_);
    text_.clear();
  }

 private:
  int64_t limit_;
  int64_t printed_ = 0;
  std::string text_;
};

}  // namespace

int simulate(const Invocation& invocation) {
  api::Compilation compilation(api::read_files(invocation.files), api::for_simulation(invocation.options));
  ProgressLine progress;
  TracePrinter printer(invocation.trace_limit);
  api::SimulationOptions options = simulation_options(invocation);
  options.progress = [&](int64_t cycles) { progress.show(grouped(cycles) + " clock periods so far"); };
  html::TimelineRecorder timeline;
  bool prints = invocation.trace || invocation.trace_limit > 0;
  bool records = !invocation.html.empty();
  if (prints || records) {
    options.trace = [&](const api::TraceStep& step) {
      prints = prints && printer.print(step);
      records = records && timeline.record(step);
      return prints || records;
    };
  }
  api::Simulation simulation(compilation, std::move(options));
  print_warnings(compilation);
  simulation.instance().set_arguments(invocation.program_arguments);

  const runtime::Outcome outcome = simulation.run({invocation.arguments, invocation.sizes});
  progress.erase();
  printer.flush();
  const int status = report(outcome);
  if (invocation.listing) print_message(simulation.listing() + "\n");
  const api::SimulationReport costs = simulation.report();
  print_message(summary_of(costs));
  if (!invocation.report.empty()) write_file(invocation.report, to_json(costs), compilation.file_names());
  if (!invocation.html.empty()) {
    write_file(invocation.html, html::simulate_page(costs, timeline, compilation.sources()),
               compilation.file_names());
  }
  return status;
}

api::SimulationOptions simulation_options(const Invocation& invocation) {
  return {.link = {.libraries = invocation.libraries},
          .hardware = invocation.hardware,
          .cycle_limit = invocation.max_cycles,
          .watch = [](const jit::NativeCode& code, const std::function<void()>& run) {
            const FaultWatch watch(code);
            run();
          }};
}

}  // namespace fortvec::cli
