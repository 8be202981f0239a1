#include "ir/schedule/verdicts.hpp"

#include "frontend/walk.hpp"
#include "ir/schedule/shapes.hpp"

namespace fortvec::schedule {
namespace {

// A loop uses vector instructions if it, or one around or inside it, runs across lanes.
bool record_lanes(const Block& block, bool in_lanes, ir::LoopVerdicts& verdicts) {
  bool any = false;
  for (const Stmt& stmt : block) {
    const Do* loop = stmt.as<Do>();
    const bool own = loop != nullptr && has_lanes(*loop);
    bool inside = false;
    for_each_block(stmt, [&](const Block& inner) {
      inside |= record_lanes(inner, (in_lanes || own) && !stmt.is<Recurrence>(), verdicts);
    });
    if (loop != nullptr) {
      ir::LoopVerdict& verdict = verdicts[stmt.location];
      verdict.simd |= own || in_lanes || (inside && loop->vector);
      if (verdict.simd) verdict.note.clear();
    }
    any |= own || inside;
  }
  return any;
}

}  // namespace

void record_verdicts(const Block& block, ir::LoopVerdicts& verdicts) { record_lanes(block, false, verdicts); }

void record_passing_over(const Block& block, ir::LoopVerdicts& verdicts) {
  for_each_stmt(block, [&](const Stmt& stmt) {
    const Do* loop = stmt.as<Do>();
    if (loop == nullptr) return;
    ir::LoopVerdict& verdict = verdicts[stmt.location];
    if (has_lanes(*loop) && !verdict.simd) verdict.note = kScalarIsFaster;
  });
}

}  // namespace fortvec::schedule
