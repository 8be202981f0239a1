// Measures theta, the shortest vector worth making (Allen and Kennedy, section 5.3.3).
//
// A family of short loops, and of recurrences, is measured in scalar and in vector code at each length or
// lag. A candidate takes the vector code from theta upwards; its loss is what that costs beyond always taking
// the cheaper code, as a fraction, averaged over the family and the lengths.
#pragma once

#include "api/measure/crossover.hpp"

namespace fortvec::api {

struct ThetaKernel {
  std::string statement;
  bool is_recurrence = false;  // n is then the lag, and the length is fixed
  std::vector<SweepPoint> points;
  std::optional<int64_t> crossover;
};

struct ThetaCandidate {
  int theta = 0;
  double mean_loss = 0;
  double worst_loss = 0;
};

struct ThetaStudy {
  Machine machine = Machine::Cray1;
  jit::Isa isa = jit::Isa::Sse2;  // of the host
  std::vector<ThetaKernel> kernels;
  std::vector<ThetaCandidate> candidates;
  int best = 0;
  int default_theta = 0;
};

// For Options::machine and Options::isa.
ThetaStudy study_theta(Options options, const SimulationOptions& simulation = {},
                       const Progress& progress = {});

}  // namespace fortvec::api
