// A program, or one procedure, timed on the host in scalar and in vector code.
#pragma once

#include "api/measure/agreement.hpp"
#include "api/measure/simulation.hpp"

namespace fortvec::api {

// Of one run of the program, or one call.
struct SideTiming {
  double seconds = 0;  // the median
  double least = 0;
  double lower_quartile = 0;
  double upper_quartile = 0;
  double most = 0;
  double compile_seconds = 0;  // from source text to machine code
  int64_t samples = 0;
  std::optional<int64_t> cray_cycles;
};

// An outermost loop with all that is inside it. Its times include the library's and the runtime's, but not
// those of the Fortran procedures that it calls.
struct NestTiming {
  std::string unit;
  std::string file;
  Location location;
  uint32_t last_line = 0;
  double scalar_seconds = 0;
  double vector_seconds = 0;
  std::optional<double> speedup;  // none where there were too few samples to tell
  std::optional<double> cray_speedup;
  // By what the host's code does. The reason is that of the nest's hottest loop, if that is not all vector.
  analysis::LoopStatus status = analysis::LoopStatus::Scalar;
  std::string reason;
  uint32_t reason_line = 0;
};

struct Comparison {
  Sources sources;
  Diagnostics warnings;
  std::string entry;  // empty for a main program
  jit::Isa isa = jit::Isa::Sse2;
  bool fast_math = false;
  int runs = 0;  // of each side
  SideTiming scalar;
  SideTiming vector;
  Agreement agreement;
  int stop_code = 0;
  std::vector<NestTiming> loops;  // all that were compiled, the hottest in scalar code first

  double speedup() const { return scalar.seconds / vector.seconds; }
  std::optional<double> cray_speedup() const;
};

// How often each line was found running; line 0 stands for all else.
using Samples = std::map<Location, int64_t>;

struct ComparisonOptions {
  SimulationOptions simulation;  // its `link` and `watch` serve the host too
  EntrySettings settings;
  std::vector<std::string> program_arguments;  // the program's name first
  runtime::Source input;                       // read at most once; none for no input
  int repeat = 0;                              // 0 for as many as the time allows
  bool with_cray = false;
  // Like a Watch, and adds to the samples meanwhile. Without it no time is put down to any loop.
  std::function<void(const jit::NativeCode&, Samples&, const std::function<void()>& run)> sample;
  std::function<void(int runs)> progress;
};

// Of Options::entry if there is one. No file of the user's is changed. Throws Rejection or CallFailure.
Comparison compare(const std::vector<SourceText>& files, Options options, const ComparisonOptions& settings);

}  // namespace fortvec::api
