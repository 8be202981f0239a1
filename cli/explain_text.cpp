#include "cli/explain_text.hpp"

#include <fmt/core.h>

#include "cli/source_lines.hpp"

namespace fortvec::cli {
namespace {

using analysis::DependenceKind;
using analysis::LoopRemark;
using analysis::LoopStatus;

constexpr size_t kMostDependencesShown = 6;

class Report {
 public:
  explicit Report(const api::Explanation& explanation)
      : explanation_(explanation), lines_(explanation.sources) {}

  std::string write() {
    for (const analysis::UnitRemarks& unit : explanation_.units) {
      if (unit.loops.empty()) continue;
      file_ = unit.loops.begin()->first.file;
      text_ += fmt::format("{}: {}\n", printable(explanation_.sources.name(file_)),
                           unit.name.empty() ? "main program" : unit.name);
      for (const auto& [location, loop] : unit.loops) add_loop(unit, location, loop);
      text_ += '\n';
    }
    const int loops = count(LoopStatus::Vector) + count(LoopStatus::Partial) + count(LoopStatus::Scalar);
    if (loops == 0) return "There are no loops.\n";
    return text_ +
           fmt::format("{} loop{}: {} vector, {} partly vector, {} scalar; {} with SIMD instructions\n",
                       loops, loops == 1 ? "" : "s", count(LoopStatus::Vector), count(LoopStatus::Partial),
                       count(LoopStatus::Scalar), simd_loops_);
  }

 private:
  int& count(LoopStatus status) { return counts_[static_cast<size_t>(status)]; }

  void add_loop(const analysis::UnitRemarks& unit, Location location, const LoopRemark& loop) {
    const ir::LoopVerdict& verdict = explanation_.verdict(location);
    ++count(loop.status);
    simd_loops_ += verdict.simd ? 1 : 0;
    while (!open_ends_.empty() && (open_ends_.back() < location || loop.depth == 1)) open_ends_.pop_back();
    indent_ = std::string(2 * open_ends_.size(), ' ');
    open_ends_.push_back(loop.end);
    const std::string included =
        location.file == file_ ? "" : " (in " + printable(explanation_.sources.name(location.file)) + ")";
    text_ += fmt::format("{:>6}  {}{}{}: {}\n", location.line, indent_, lines_.excerpt(location), included,
                         headline(loop, verdict));
    add_detail("by", joined(loop.transforms));
    if (loop.status == LoopStatus::Partial) add_detail("left", statements_left(unit, location, loop));
    add_detail("why", loop.reason);
    for (size_t shown = 0; shown < loop.cycle.size() && shown <= kMostDependencesShown; ++shown) {
      add_detail("cycle", shown < kMostDependencesShown
                              ? describe(loop.cycle[shown])
                              : fmt::format("and {} more", loop.cycle.size() - shown));
    }
    add_detail("try", loop.advice);
    add_detail("note", verdict.note);
  }

  static std::string statements_left(const analysis::UnitRemarks& unit, Location location,
                                     const LoopRemark& loop) {
    std::vector<std::string> lines;
    for (auto next = unit.statements.lower_bound(location);
         next != unit.statements.end() && next->first <= loop.end; ++next) {
      if (next->second.vector_dims == 0) lines.push_back(std::to_string(next->first.line));
    }
    if (lines.empty()) return {};
    return (lines.size() == 1 ? "the statement on line " : "the statements on lines ") + joined(lines);
  }

  void add_detail(std::string_view label, const std::string& detail) {
    if (!detail.empty())
      text_ += fmt::format("{:10}{}{:<7}{}\n", "", indent_, std::string(label) + ":", printable(detail));
  }

  const api::Explanation& explanation_;
  SourceLines lines_;
  std::string text_;
  std::vector<Location> open_ends_;  // of the loops around the current one
  std::string indent_;
  uint16_t file_ = 0;
  int counts_[3] = {};
  int simd_loops_ = 0;
};

}  // namespace

std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) text += (text.empty() ? "" : ", ") + word;
  return text;
}

std::string headline(const LoopRemark& loop, const ir::LoopVerdict& verdict) {
  if (loop.status == LoopStatus::Scalar) return "scalar";
  return std::string(loop.status == LoopStatus::Vector ? "vector" : "partly vector") +
         (verdict.simd ? ", with SIMD instructions" : "");
}

std::string explanation_text(const api::Explanation& explanation) { return Report(explanation).write(); }

std::string describe(const analysis::DependenceRemark& dependence) {
  const DependenceKind kind = dependence.kind;
  std::string when = "later in the same iteration";
  std::string measures = fmt::format("{} dependence on {}", api::name_of(kind), dependence.variable);
  if (dependence.level != 0) {
    const int64_t distance = dependence.threshold.value_or(0);
    when = distance == 0   ? "in a later iteration"
           : distance == 1 ? "in the next iteration"
                           : fmt::format("{} iterations later", distance);
    measures += fmt::format(", level {}, distance {}", dependence.level,
                            distance == 0 ? "unknown" : std::to_string(distance));
  }
  const bool is_sure = dependence.level == 0 || dependence.threshold;
  return fmt::format("{}, {} on line {}, {} {} as {} on line {} {} ({})", dependence.from_reference,
                     kind == DependenceKind::Anti ? "read" : "set", dependence.from.line,
                     is_sure ? "is" : "may be", kind == DependenceKind::True ? "read" : "overwritten",
                     dependence.to_reference, dependence.to.line, when, measures);
}

}  // namespace fortvec::cli
