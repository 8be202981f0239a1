// What became of each loop, and why: as data, and as the JSON of `fortvec explain --json`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "api/pipeline.hpp"

namespace fortvec::api {

struct Explanation {
  Sources sources;
  Diagnostics warnings;
  // In the order of the source. A loop's transforms include those of the machine's scheduler.
  std::vector<analysis::UnitRemarks> units;
  ir::LoopVerdicts verdicts;

  const ir::LoopVerdict& verdict(Location loop) const;
};

// Of the compilation's own units. Needs Options::with_remarks.
Explanation explain(Compilation& compilation);
// Of every unit. Those that a main program reaches are explained as `run` compiles them, with every call in
// sight; the others as for any caller. Throws Rejection.
Explanation explain(const std::vector<SourceText>& files, Options options);

std::string to_json(const Explanation& explanation);

std::string_view name_of(analysis::LoopStatus status);
std::string_view name_of(analysis::DependenceKind kind);

}  // namespace fortvec::api
