#pragma once

#include "simulator/codegen/code.hpp"

namespace fortvec::simulator::codegen {

// The virtual registers that are live at the edges of each block, in ascending order.
struct Liveness {
  explicit Liveness(const Code& code);

  std::vector<std::vector<Register>> in;
  std::vector<std::vector<Register>> out;
  std::vector<bool> is_global;  // live on entry to some block
};

std::vector<std::vector<int>> predecessors_of(const Code& code);

}  // namespace fortvec::simulator::codegen
