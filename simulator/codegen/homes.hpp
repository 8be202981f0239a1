// Where each value that lives across blocks stays for its whole life.
//
// The busiest get A, S or V registers, as far as each block can spare them from its own temporaries. Other
// scalars get B or T registers, one clock period away, and what is left goes to the frame. A call destroys
// all but the lower half of B and T, which a procedure saves before it uses them.
#pragma once

#include "simulator/codegen/liveness.hpp"

namespace fortvec::simulator::codegen {

inline constexpr int kFileCount = 3;
inline constexpr int kPreservedRegisters = kBackingRegisters / 2;

struct Home {
  Register reg = kNoRegister;
  int64_t frame_offset = -1;

  bool exists() const { return reg != kNoRegister || frame_offset >= 0; }
  bool is_working_register() const { return reg != kNoRegister && reg < b_register(0); }
};

// The registers of one file that are homes in one block, a bit for each.
struct Taken {
  uint8_t working = 0;
  uint64_t backing = 0;
};

struct Homes {
  std::vector<Home> of;                              // by virtual register
  std::vector<std::array<Taken, kFileCount>> taken;  // by block
  std::array<int, 2> preserved{};                    // how many of B and of T must be saved
};

constexpr Register backing_register(File file, int number) {
  return file == File::A ? b_register(number) : t_register(number);
}

Homes assign_homes(Code& code, const Liveness& liveness);

}  // namespace fortvec::simulator::codegen
