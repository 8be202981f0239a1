#include "cli/html/compare_page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "api/explanation.hpp"
#include "cli/commands.hpp"
#include "cli/html/markup.hpp"
#include "cli/source_lines.hpp"
#include "cli/terminal.hpp"

namespace fortvec::cli::html {
namespace {

std::string times(std::optional<double> ratio) { return ratio ? fmt::format("{:.2f}×", *ratio) : "-"; }

std::string total_card(const api::Comparison& comparison) {
  const double longer = std::max(comparison.scalar.seconds, comparison.vector.seconds);
  const auto row = [&](const std::string& name, Tone tone, const api::SideTiming& side) {
    return Row{name, bar(tone, side.seconds / longer, duration(side.seconds)),
               duration(side.lower_quartile) + " to " + duration(side.upper_quartile),
               duration(side.compile_seconds)};
  };
  return card("In total", table({{"code", "median", "middle half", "compiling"},
                                 row("scalar", Tone::Scalar, comparison.scalar),
                                 row("vector", Tone::Vector, comparison.vector)},
                                "<<>>"));
}

std::string nest_card(const api::Comparison& comparison) {
  constexpr size_t kMostNests = 40;
  std::vector<const api::NestTiming*> shown;
  double longest = 0;
  double best = 1;
  for (const api::NestTiming& nest : comparison.loops) {
    if (nest.scalar_seconds + nest.vector_seconds == 0 || shown.size() == kMostNests) continue;
    shown.push_back(&nest);
    longest = std::max({longest, nest.scalar_seconds, nest.vector_seconds});
    best = std::max(best, nest.speedup.value_or(0));
  }
  if (shown.empty())
    return card("By loop nest", text_in("p", "", "No loop took enough of the time to be measured."));
  const bool with_cray = comparison.cray_speedup().has_value();
  const SourceLines source(comparison.sources);
  std::vector<Row> rows{{"loop nest", "time", "speedup", with_cray ? "Cray-1" : "", "code"}};
  for (const api::NestTiming* nest : shown) {
    const Tone tone = tone_of(nest->status);
    const std::string reason =
        nest->reason.empty() ? "" : fmt::format(" line {}: {}", nest->reason_line, nest->reason);
    rows.push_back({text_in("div", "", loop_name(nest->file, nest->location.line, nest->unit)) +
                        text_in("code", "faint", source.excerpt(nest->location)),
                    bar(Tone::Scalar, nest->scalar_seconds / longest, duration(nest->scalar_seconds)) +
                        bar(Tone::Vector, nest->vector_seconds / longest, duration(nest->vector_seconds)),
                    bar(Tone::Chain, nest->speedup.value_or(0) / best, times(nest->speedup)),
                    with_cray ? times(nest->cray_speedup) : "",
                    wrap("div", "prose", badge(tone, api::name_of(nest->status)) + escape(reason))});
  }
  return card("By loop nest, hottest first",
              table(rows, "<<<><") + legend({{Tone::Scalar, "scalar code"}, {Tone::Vector, "vector code"}}));
}

}  // namespace

std::string compare_page(const api::Comparison& comparison, std::string_view agreement) {
  std::vector<Tile> tiles{{times(comparison.speedup()), "speedup"},
                          {duration(comparison.scalar.seconds), "scalar"},
                          {duration(comparison.vector.seconds), "vector"}};
  if (comparison.cray_speedup()) tiles.push_back({times(comparison.cray_speedup()), "speedup on the Cray-1"});
  const std::string subject =
      comparison.entry.empty() ? base_name(comparison.sources.name(0)) : comparison.entry;
  return page(fmt::format("{} on {}", subject, target_name(api::Machine::Host, comparison.isa)),
              fmt::format("{} Runs each way: {}.", agreement, grouped(comparison.runs)), tiles,
              nest_card(comparison) + total_card(comparison));
}

}  // namespace fortvec::cli::html
