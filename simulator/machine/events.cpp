#include "simulator/machine/events.hpp"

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

}  // namespace fortvec::simulator
