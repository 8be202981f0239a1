#include "simulator/machine/events.hpp"

#include <algorithm>
#include <numeric>

namespace fortvec::simulator {

Counts& Counts::operator+=(const Counts& other) {
  cycles += other.cycles;
  instructions += other.instructions;
  vector_instructions += other.vector_instructions;
  vector_elements += other.vector_elements;
  chained += other.chained;
  flops += other.flops;
  for (int cause = 0; cause < kStallCount; ++cause) stalls[cause] += other.stalls[cause];
  return *this;
}

double Counts::seconds() const { return static_cast<double>(cycles) * timing::kClockSeconds; }

double Counts::mflops() const { return cycles == 0 ? 0 : static_cast<double>(flops) / seconds() / 1e6; }

int64_t Counts::issuing_cycles() const { return cycles - std::reduce(stalls.begin(), stalls.end()); }

std::vector<int> Counts::causes_by_weight() const {
  std::vector<int> causes;
  for (int cause = 0; cause < kStallCount; ++cause) {
    if (stalls[cause] > 0) causes.push_back(cause);
  }
  std::sort(causes.begin(), causes.end(),
            [&](int a, int b) { return std::pair(-stalls[a], a) < std::pair(-stalls[b], b); });
  return causes;
}

}  // namespace fortvec::simulator
