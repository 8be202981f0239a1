#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>

#include "api/explanation.hpp"
#include "api/measure/json.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/html/compare_page.hpp"
#include "cli/sampler.hpp"
#include "cli/terminal.hpp"

namespace fortvec::cli {
namespace {

constexpr size_t kMostNests = 20;
// A nest with less of either side's time than this is left to --json.
constexpr double kLeastShare = 0.005;

int64_t read_own_input(char* buffer, size_t capacity) {
  const int64_t bytes = read(STDIN_FILENO, buffer, capacity);
  return bytes < 0 ? -errno : bytes;
}

std::string ratio_text(std::optional<double> ratio) { return ratio ? fmt::format("{:.2f}", *ratio) : "-"; }

Row side_row(const std::string& name, const api::SideTiming& side) {
  Row row{name, duration(side.seconds),
          duration(side.lower_quartile) + " to " + duration(side.upper_quartile),
          duration(side.compile_seconds)};
  if (side.cray_cycles) row.push_back(grouped(*side.cray_cycles));
  return row;
}

std::string agreement_text(const api::Comparison& comparison, const Palette& palette) {
  const api::Agreement& agreement = comparison.agreement;
  if (agreement.first_difference.empty())
    return palette.paint(Palette::Style::Green, "The results agree bit for bit.");
  const std::string where = printable(agreement.first_difference);
  if (!comparison.fast_math) return palette.paint(Palette::Style::Red, "The results DIFFER: " + where + ".");
  return palette.paint(
      agreement.same ? Palette::Style::Green : Palette::Style::Yellow,
      fmt::format("The results {}; the largest relative difference is {:.2g}. See {}.",
                  agreement.same ? "agree but for rounding" : "differ", agreement.largest_difference, where));
}

std::string nest_table(const api::Comparison& comparison, const Palette& palette) {
  const bool with_cray = comparison.cray_speedup().has_value();
  std::vector<Row> rows{{"loop nest", "share", "scalar", "vector", "speedup", "code"}};
  if (with_cray) rows[0].insert(rows[0].end() - 1, "Cray-1");
  for (const api::NestTiming& nest : comparison.loops) {
    const double share = nest.scalar_seconds / comparison.scalar.seconds;
    if (rows.size() > kMostNests ||
        std::max(share, nest.vector_seconds / comparison.vector.seconds) < kLeastShare)
      continue;
    Row row{loop_name(nest.file, nest.location.line, nest.unit), fmt::format("{:.0f}%", 100 * share),
            duration(nest.scalar_seconds), duration(nest.vector_seconds), ratio_text(nest.speedup)};
    if (with_cray) row.push_back(ratio_text(nest.cray_speedup));
    row.emplace_back(api::name_of(nest.status));
    if (!nest.reason.empty()) {
      row.back() +=
          (nest.reason_line == nest.location.line ? ": " : fmt::format(", line {}: ", nest.reason_line)) +
          nest.reason;
    }
    rows.push_back(std::move(row));
  }
  if (rows.size() == 1) return "\nNo loop took enough of the time to be measured.\n";
  const size_t others = comparison.loops.size() - (rows.size() - 1);
  return "\n" + table(rows, with_cray ? "<>>>>><" : "<>>>><", palette) +
         (others > 0 ? fmt::format("  and {} more, which --json lists\n", others) : "");
}

std::string comparison_text(const api::Comparison& comparison, const Palette& palette) {
  std::vector<Row> rows{{"", "median", "middle half", "compiling"},
                        side_row("scalar", comparison.scalar),
                        side_row("vector", comparison.vector)};
  std::string headline = fmt::format("Speedup: {:.2f}", comparison.speedup());
  if (comparison.cray_speedup()) {
    rows[0].emplace_back("Cray-1 clock periods");
    headline += fmt::format(" here, {:.2f} on the Cray-1", *comparison.cray_speedup());
  }
  const std::string subject =
      comparison.entry.empty() ? "One run of the program" : "One call of " + comparison.entry;
  return fmt::format("{} on this machine ({}), timed {} {} each way\n\n{}\n{} {}\n{}", subject,
                     jit::name_of(comparison.isa), grouped(comparison.runs),
                     comparison.runs == 1 ? "time" : "times", table(rows, "<>>>>", palette),
                     palette.paint(Palette::Style::Bold, headline + "."), agreement_text(comparison, palette),
                     nest_table(comparison, palette));
}

api::Comparison measure_both(const Invocation& invocation) {
  if (invocation.options.scalar)
    throw api::Rejection("fortvec: error: --scalar leaves no vector code to compare\n");
  ProgressLine progress;
  Sampler sampler;
  api::ComparisonOptions settings{
      .simulation = simulation_options(invocation),
      .settings = {invocation.arguments, invocation.sizes},
      .program_arguments = invocation.program_arguments,
      .input = read_own_input,
      .repeat = invocation.repeat,
      .with_cray = invocation.with_cray,
      .sample = [&](const jit::NativeCode& code, api::Samples& samples,
                    const std::function<void()>& run) { sampler.sample(code, samples, run); },
      .progress = [&](int runs) { progress.show(fmt::format("timing run {} of each", runs + 1)); }};
  settings.simulation.progress = [&](int64_t cycles) {
    progress.show(grouped(cycles) + " Cray-1 clock periods so far");
  };
  return api::compare(api::read_files(invocation.files), invocation.options, settings);
}

}  // namespace

int compare(const Invocation& invocation) try {
  const api::Comparison comparison = measure_both(invocation);
  print_message(render(comparison.warnings, comparison.sources));
  if (!invocation.html.empty()) {
    write_file(invocation.html, html::compare_page(comparison, agreement_text(comparison, Palette())),
               comparison.sources.names());
  }
  print_result(invocation.json ? to_json(comparison) : comparison_text(comparison, Palette(stdout)));
  return comparison.agreement.same || comparison.fast_math ? comparison.stop_code : kFailedAtRunTime;
} catch (const api::CallFailure& failure) {
  return report(failure.outcome);
}

}  // namespace fortvec::cli
