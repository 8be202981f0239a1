#include "api/measure/nest_timings.hpp"

#include <algorithm>

namespace fortvec::api {
namespace {

using analysis::LoopStatus;

// With fewer on either side, a ratio would be more chance than measurement.
constexpr int64_t kFewestSamples = 10;

struct SourceLoop {
  Location location;
  const analysis::LoopRemark* remark;
  ir::LoopVerdict verdict;
  bool in_simd;  // it or a loop around it has vector code
  int64_t own_samples;
};

int64_t count_within(const Samples& samples, Location first, uint32_t last_line) {
  int64_t count = 0;
  const auto end = samples.upper_bound({first.file, 0, last_line});
  for (auto line = samples.lower_bound({first.file, 0, first.line}); line != end; ++line)
    count += line->second;
  return count;
}

double seconds_for(int64_t count, const LineProfile& profile) {
  int64_t total = 0;
  for (const auto& [line, samples] : profile.samples) total += samples;
  return total == 0 ? 0 : profile.seconds * static_cast<double>(count) / static_cast<double>(total);
}

std::optional<double> ratio_of(int64_t scalar, int64_t vector) {
  return vector > 0 ? std::optional(static_cast<double>(scalar) / static_cast<double>(vector)) : std::nullopt;
}

// A unit's loops, grouped by nest, each after those around it. Lines are counted file by file, so a loop in
// an included file starts a nest of its own.
std::vector<std::vector<SourceLoop>> nests_of(const analysis::UnitRemarks& unit,
                                              const ir::LoopVerdicts& verdicts, const Samples& samples) {
  std::vector<std::vector<SourceLoop>> nests;
  for (const auto& [location, remark] : unit.loops) {
    const SourceLoop* outermost = nests.empty() ? nullptr : &nests.back().front();
    if (!outermost || remark.depth <= outermost->remark->depth || location.file != outermost->location.file)
      nests.emplace_back();
    const auto known = verdicts.find(location);
    const ir::LoopVerdict verdict = known == verdicts.end() ? ir::LoopVerdict{} : known->second;
    SourceLoop loop{location, &remark, verdict, verdict.simd,
                    count_within(samples, location, last_line_of(location, remark))};
    const int depth = remark.depth;
    const auto outer = std::find_if(nests.back().rbegin(), nests.back().rend(),
                                    [&](const SourceLoop& it) { return it.remark->depth < depth; });
    if (outer != nests.back().rend()) {
      loop.in_simd |= outer->in_simd;
      outer->own_samples -= loop.own_samples;
    }
    nests.back().push_back(std::move(loop));
  }
  return nests;
}

void give_verdict(const std::vector<SourceLoop>& loops, NestTiming& nest) {
  const SourceLoop& hottest =
      *std::max_element(loops.begin(), loops.end(), [](const SourceLoop& a, const SourceLoop& b) {
        return std::pair(a.own_samples, a.remark->depth) < std::pair(b.own_samples, b.remark->depth);
      });
  const bool has_simd =
      std::any_of(loops.begin(), loops.end(), [](const SourceLoop& loop) { return loop.verdict.simd; });
  nest.status = has_simd ? LoopStatus::Partial : LoopStatus::Scalar;
  if (hottest.in_simd && hottest.remark->status != LoopStatus::Partial) {
    nest.status = LoopStatus::Vector;
    return;
  }
  nest.reason = hottest.remark->reason.empty() ? hottest.verdict.note : hottest.remark->reason;
  nest.reason_line = hottest.location.line;
}

}  // namespace

std::vector<NestTiming> nest_timings(Compilation& compilation, const LineProfile& scalar,
                                     const LineProfile& vector) {
  std::vector<NestTiming> nests;
  for (const analysis::UnitRemarks& unit : compilation.translation().remarks) {
    for (const std::vector<SourceLoop>& loops : nests_of(unit, compilation.verdicts(), scalar.samples)) {
      const Location first = loops[0].location;
      const uint32_t last = last_line_of(first, *loops[0].remark);
      const int64_t scalar_count = count_within(scalar.samples, first, last);
      const int64_t vector_count = count_within(vector.samples, first, last);
      NestTiming nest{unit.name, compilation.sources().name(first.file), first,
                      last,      seconds_for(scalar_count, scalar),      seconds_for(vector_count, vector)};
      if (std::min(scalar_count, vector_count) >= kFewestSamples)
        nest.speedup = nest.scalar_seconds / nest.vector_seconds;
      nest.cray_speedup = ratio_of(count_within(scalar.cray_cycles, first, last),
                                   count_within(vector.cray_cycles, first, last));
      give_verdict(loops, nest);
      nests.push_back(std::move(nest));
    }
  }
  std::sort(nests.begin(), nests.end(), [](const NestTiming& a, const NestTiming& b) {
    return std::pair(-a.scalar_seconds, a.location) < std::pair(-b.scalar_seconds, b.location);
  });
  return nests;
}

}  // namespace fortvec::api
