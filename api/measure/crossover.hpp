// The cost of a procedure in scalar and in vector code, as one of its integer arguments varies.
#pragma once

#include "api/measure/contest.hpp"

namespace fortvec::api {

struct Range {
  std::string name;
  int64_t low = 1;
  int64_t high = 1;
  int64_t step = 1;
};

// Of NAME=LOW:HIGH[:STEP]. Throws Rejection.
Range parse_range(const std::string& text);

struct SweepPoint {
  int64_t n = 0;
  CallCost cost;
};

// Hockney's line through the vector costs: time = (n + n_half) / r_inf.
struct RateFit {
  double r_inf = 0;  // MFLOPS; millions of elements a second where there are no flops
  double n_half = 0;
  bool counts_flops = true;
};

struct Sweep {
  std::string entry;
  std::string variable;
  Machine machine = Machine::Cray1;
  jit::Isa isa = jit::Isa::Sse2;  // of the host
  int theta = 0;                  // the one in force outside the sweep
  bool vectorized = true;         // false if no loop has vector code, so that the two sides are the same
  // The variable decides what can be vectorized, as the lag of a recurrence does. So both sides were compiled
  // for each of its values, as if the source had that constant.
  bool compiled_for_each = false;
  std::vector<SweepPoint> points;
  std::optional<int64_t> crossover;  // the least n from which vector code always wins
  std::optional<RateFit> fit;        // none with too few points, or where the work does not grow with n
  std::vector<std::string> files;    // that were read, with those that they include
};

// Hears how many of the measurements are done.
using Progress = std::function<void(size_t done, size_t total)>;

// Measures Options::entry on Options::machine. Throws Rejection or CallFailure.
Sweep sweep(const std::vector<SourceText>& files, Options options, const SimulationOptions& simulation,
            const EntrySettings& settings, const Range& range, const Progress& progress = {});

std::optional<int64_t> crossover_of(const std::vector<SweepPoint>& points);
std::optional<RateFit> fit_rate(const std::vector<SweepPoint>& points, Machine machine);

}  // namespace fortvec::api
