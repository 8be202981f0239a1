#include "cli/html/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/html/drawing.hpp"
#include "cli/source_lines.hpp"

namespace fortvec::cli::html {
namespace {

using api::TraceStep;

bool has_room(const Stretch& stretch) {
  constexpr size_t kMostSteps = 70;
  constexpr int64_t kMostClocks = 450;
  return stretch.empty() || (stretch.size() < kMostSteps &&
                             stretch.back().issue.clock - stretch.front().issue.clock < kMostClocks);
}

class Timeline {
 public:
  explicit Timeline(const Stretch& steps)
      : steps_(steps), start_(steps.front().issue.clock), end_(start_ + 1) {
    constexpr int64_t kLongestTail = 150;  // a library call may go on for thousands
    for (const TraceStep& step : steps) {
      lanes_.push_back(units_[step.unit].lanes.place(static_cast<double>(step.issue.clock),
                                                     static_cast<double>(finish(step))));
      end_ = std::max(end_, std::min(finish(step), steps.back().issue.clock + kLongestTail));
    }
    for (auto& [unit, row] : units_) {
      row.top = bottom_;
      bottom_ += kLaneHeight * row.lanes.count() + kGap;
    }
  }

  std::string draw() const {
    std::string html = axes();
    for (size_t i = 0; i < steps_.size(); ++i) html += draw_step(i);
    for (size_t i = 0; i < steps_.size(); ++i) html += draw_chain(i);
    return figure(kWidth, bottom_ + 22, "timeline by functional unit", html) +
           legend({{Tone::Vector, "vector instruction"},
                   {Tone::Chain, "chained to an earlier one"},
                   {Tone::Plain, "scalar instruction"},
                   {Tone::Stall, "no instruction could issue"}});
  }

 private:
  static constexpr double kWidth = 1180;
  static constexpr double kLeft = 130;
  static constexpr double kLaneHeight = 21;
  static constexpr double kGap = 6;

  struct UnitRow {
    Lanes lanes;
    double top = 0;
  };

  static int64_t finish(const TraceStep& step) { return std::max(step.issue.finish, step.issue.clock + 1); }

  double x_of(int64_t clock) const {
    return kLeft + (kWidth - kLeft - 20) * static_cast<double>(std::clamp(clock, start_, end_) - start_) /
                       static_cast<double>(end_ - start_);
  }
  double top_of(size_t step) const { return units_.at(steps_[step].unit).top + kLaneHeight * lanes_[step]; }

  std::string axes() const {
    std::string html = label({0, kGap + kLaneHeight / 2}, "stalls", "faint") +
                       label({0, bottom_ + 10}, "clock period", "faint");
    for (const double tick : ticks(0, static_cast<double>(end_ - start_), 12, true)) {
      const double x = x_of(start_ + static_cast<int64_t>(tick));
      html += polyline({{x, 0}, {x, bottom_}}, "rule") +
              label({x, bottom_ + 10}, fmt::format("+{:.0f}", tick), "faint", Anchor::Middle);
    }
    for (const auto& [unit, row] : units_) {
      html += polyline({{0, row.top - kGap / 2}, {kWidth, row.top - kGap / 2}}, "rule");
      html += label({0, row.top + kLaneHeight / 2},
                    unit == simulator::Unit::None ? "no unit" : simulator::kUnitNames[static_cast<int>(unit)],
                    "faint");
    }
    return html;
  }

  // With its name inside, if that fits.
  std::string span(int64_t first, int64_t last, double top, std::string_view name) const {
    constexpr double kCharacterWidth = 7.6;
    const double width = std::max(x_of(last) - x_of(first), 1.5);
    const bool fits = width > kCharacterWidth * static_cast<double>(name.size()) + 8;
    return rectangle({x_of(first), top + 1}, width, kLaneHeight - 3, "box") +
           (fits ? label({x_of(first) + 6, top + kLaneHeight / 2}, name, "code") : "");
  }

  std::string draw_stall(int64_t first, int64_t length, simulator::Stall cause) const {
    if (length <= 0 || first + length <= start_) return {};
    return group(Tone::Stall, fmt::format("{} clock periods: {}", length, info(cause).meaning),
                 span(first, first + length, kGap, info(cause).name));
  }

  std::string draw_step(size_t index) const {
    const TraceStep& step = steps_[index];
    const simulator::Issue& issue = step.issue;
    const std::string name = closed_up(step.assembly);
    const std::string tooltip =
        fmt::format("{}, of line {}: issued at {}, done at {}{}", name, step.location.line, issue.clock,
                    issue.finish, step.length > 0 ? fmt::format(", {} elements", step.length) : "");
    const Tone tone = issue.chained ? Tone::Chain : step.length > 0 ? Tone::Vector : Tone::Plain;
    const int64_t resumes = index + 1 < steps_.size()
                                ? steps_[index + 1].issue.clock - steps_[index + 1].issue.waited
                                : issue.clock + 1 + issue.held;
    return draw_stall(issue.clock - issue.waited, issue.waited, issue.wait_cause) +
           draw_stall(resumes - issue.held, issue.held, issue.hold_cause) +
           group(tone, tooltip, span(issue.clock, finish(step), top_of(index), name));
  }

  // From the latest instruction whose result this one names as an operand.
  std::string draw_chain(size_t index) const {
    if (!steps_[index].issue.chained) return {};
    const std::string& assembly = steps_[index].assembly;
    for (size_t source = index; source-- > 0;) {
      const std::string result = steps_[source].assembly.substr(0, steps_[source].assembly.find(' '));
      if (steps_[source].length == 0 || assembly.find(result, assembly.find(' ')) == std::string::npos)
        continue;
      const double x = x_of(steps_[index].issue.clock);
      const double edge = top_of(source) + (top_of(source) < top_of(index) ? kLaneHeight - 2 : 1);
      return group(
          Tone::Chain, "chained on " + result,
          polyline({{x, edge}, {x, top_of(index) + kLaneHeight / 2}}, "line") + dot({x, edge}, 3, "solid"));
    }
    return {};
  }

  const Stretch& steps_;
  int64_t start_;
  int64_t end_;
  std::map<simulator::Unit, UnitRow> units_;
  std::vector<int> lanes_;  // of each step, within its unit's row
  double bottom_ = kLaneHeight + 2 * kGap;
};

}  // namespace

bool TimelineRecorder::record(const TraceStep& step) {
  constexpr int kRepeated = 200;  // instructions, after which a line is taken to be in a loop
  constexpr size_t kMostStretches = 500;
  constexpr int64_t kMostHeard = 20'000'000;
  if (has_room(stretches_.front())) stretches_.front().push_back(step);
  Line& line = lines_[line_of(step.location)];
  const bool is_wanted = line.stretch == 0 && (step.length > 0 || ++line.instructions >= kRepeated);
  recording_ = recording_ && has_room(stretches_.back());
  if (is_wanted && !recording_) stretches_.emplace_back();
  if (is_wanted) line.stretch = stretches_.size() - 1;
  recording_ = recording_ || is_wanted;
  if (recording_) stretches_.back().push_back(step);
  return ++heard_ < kMostHeard && stretches_.size() <= kMostStretches;
}

std::vector<const Stretch*> TimelineRecorder::costliest(const api::SimulationReport& report) const {
  constexpr size_t kMostShown = 4;
  std::map<size_t, int64_t> cycles;
  for (const api::LineCost& cost : report.lines) {
    const auto line = lines_.find(line_of(cost.location));
    if (line != lines_.end() && line->second.stretch != 0) cycles[line->second.stretch] += cost.counts.cycles;
  }
  if (cycles.empty() && !stretches_.front().empty()) return {&stretches_.front()};
  std::multimap<int64_t, const Stretch*, std::greater<>> ranked;
  for (const auto& [stretch, cost] : cycles) ranked.emplace(cost, &stretches_[stretch]);
  std::vector<const Stretch*> shown;
  for (auto next = ranked.begin(); next != ranked.end() && shown.size() < kMostShown; ++next)
    shown.push_back(next->second);
  return shown;
}

std::string timeline_figure(const Stretch& stretch) { return Timeline(stretch).draw(); }

}  // namespace fortvec::cli::html
