// Where each virtual register is live and where it is used.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "jit/machine/function.hpp"

namespace fortvec::jit {

// Counts in twos through the function. An instruction reads at an even position and writes at the next.
// Each block has one more pair before its code, for its phis, and one after, for those of its successors.
using Position = uint32_t;

struct Range {
  Position from = UINT32_MAX;
  Position to = 0;  // just past the end
};

class Liveness {
 public:
  struct Life {
    BlockId block = 0;  // of its definition
    Position defined = 0;
    Range hull;
    double calls_crossed = 0;  // weighted by frequency
    bool crosses_division = false;
    bool in_phi = false;
    std::vector<Range> ranges;  // in order; only if in_phi
  };

  // What a loop asks of the registers, apart from the values that are live all through it.
  struct Demand {
    std::array<int, 3> most_live{};  // by File
    int most_across_call = 0;        // of general registers
    double calls = 0;                // weighted by frequency
    RegSet clobbers = 0;
  };

  // Also marks the last uses in the function's instructions and conventions.
  explicit Liveness(Function& function);

  const Life& operator[](Reg value) const { return lives_[value]; }
  const Demand& demand(LoopId loop) const { return demands_[loop]; }
  Position start_of(BlockId block) const { return starts_[block]; }
  // In order, and without the block's own phis.
  const std::vector<Reg>& live_in(BlockId block) const { return live_in_[block]; }
  bool is_live_in(Reg value, BlockId block) const {
    return std::binary_search(live_in_[block].begin(), live_in_[block].end(), value);
  }

  // Follows backward edges. A use beyond the end of a loop is further than any within it.
  uint64_t distance_to_use(Reg value, Position position, LoopId loop) const;
  // What a register saves the value within those blocks, by frequency.
  double weight(Reg value, BlockId first, BlockId last) const;

 private:
  struct Use {
    Position position;
    BlockId block;
    double weight;  // at first its own; then with those before it
  };
  class BlockScan;

  template <class Visit>
  void visit_uses(Visit visit) const;
  void find_definitions();
  void collect_uses();
  void extend_to_uses(Reg value);
  void sum_weights();
  void finish_demands();
  bool is_aside(BlockId block) const;
  const Use* first_use_from(Reg value, Position position) const;

  Function& function_;
  std::vector<Position> starts_;
  std::vector<Life> lives_;
  std::vector<Use> uses_;
  std::vector<uint32_t> first_use_;  // by value, into uses_
  std::vector<std::vector<Reg>> live_in_;
  std::vector<BlockId> pending_;
  std::vector<Demand> demands_;
};

// The position of the register that the instruction could read from memory instead, or -1.
int foldable_position(const Instruction& instruction);

}  // namespace fortvec::jit
