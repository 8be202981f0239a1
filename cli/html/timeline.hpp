// Stretches of a Cray-1 run, drawn by functional unit.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "api/measure/simulation.hpp"

namespace fortvec::cli::html {

using Stretch = std::vector<api::TraceStep>;

// Which lines matter is known only after the run, so this keeps a stretch for each line that turns out to
// hold vector code or to be repeated.
class TimelineRecorder {
 public:
  // Returns false once it has heard enough.
  bool record(const api::TraceStep& step);
  // Those of the costliest lines, or the start of the run if it had no loop.
  std::vector<const Stretch*> costliest(const api::SimulationReport& report) const;

 private:
  struct Line {
    int instructions = 0;
    size_t stretch = 0;  // 0 while it has only the start of the run
  };

  std::vector<Stretch> stretches_{1};
  std::map<Location, Line> lines_;
  bool recording_ = false;
  int64_t heard_ = 0;
};

// Needs at least one step.
std::string timeline_figure(const Stretch& stretch);

}  // namespace fortvec::cli::html
