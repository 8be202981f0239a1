// What the machine tells of its timing.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "simulator/machine/timing.hpp"

namespace fortvec::simulator {

// Why no instruction issued in a clock period: the name in C++ and in JSON, and what it means.
// clang-format off
#define FORTVEC_CRAY_STALLS(X)                                                                               \
  X(Operand, "operand", "an A or S operand was still being computed")                                        \
  X(Result, "result_register", "the result register was still reserved")                                     \
  X(ResultPath, "result_path", "another A or S result was due in the same clock period")                     \
  X(Unit, "unit", "the functional unit was busy with a vector")                                              \
  X(ChainSlot, "chain_slot", "waited for the chain slot, then chained")                                      \
  X(MissedChain, "missed_chain", "missed the chain slot, so waited for the whole vector")                    \
  X(NoChain, "no_chain", "could not chain (a store never does), so waited for the whole vector")             \
  X(VectorOperand, "vector_operand", "a V operand was being read by an earlier instruction")                 \
  X(Mask, "mask", "VM was still being formed")                                                               \
  X(Port, "memory_port", "the memory port was busy with a vector")                                           \
  X(Bank, "memory_bank", "a memory bank was busy, or a stride slowed the port")                              \
  X(BlockTransfer, "block_transfer", "B or T registers were being saved or restored")                        \
  X(Branch, "branch", "a branch was being taken")                                                            \
  X(Fetch, "instruction_fetch", "an instruction buffer was being changed or refilled")                       \
  X(Library, "library", "a library routine or I/O was running")                                              \
  X(Drain, "drain", "the last instructions were finishing")

enum class Stall : uint8_t {
#define FORTVEC_ENUMERATOR(name, key, meaning) name,
  FORTVEC_CRAY_STALLS(FORTVEC_ENUMERATOR)
#undef FORTVEC_ENUMERATOR
};

struct StallInfo {
  std::string_view name;
  std::string_view meaning;
};

inline constexpr StallInfo kStalls[] = {
#define FORTVEC_ROW(name, key, meaning) {key, meaning},
  FORTVEC_CRAY_STALLS(FORTVEC_ROW)
#undef FORTVEC_ROW
};
// clang-format on

inline constexpr int kStallCount = std::size(kStalls);

constexpr const StallInfo& info(Stall stall) { return kStalls[static_cast<int>(stall)]; }

// The passage of one instruction. A wait is put down to the cause that ended last.
struct Issue {
  int64_t clock = 0;
  int64_t finish = 0;  // when its whole result is ready, or its store is done
  int64_t waited = 0;  // before it issued
  int64_t held = 0;    // after its parcels, before the next instruction could be considered
  Stall wait_cause = Stall::Operand;
  Stall hold_cause = Stall::Branch;
  bool chained = false;
};

struct TraceEvent {
  uint32_t instruction = 0;  // index into Program::code
  int length = 0;            // VL; 0 for a scalar instruction
  Issue issue;
};

// Cycles are the parcels issued and the stalls.
struct Counts {
  int64_t cycles = 0;
  int64_t instructions = 0;
  int64_t vector_instructions = 0;
  int64_t vector_elements = 0;
  int64_t chained = 0;
  int64_t flops = 0;
  std::array<int64_t, kStallCount> stalls{};

  Counts& operator+=(const Counts& other);
  double seconds() const;
  double mflops() const;
  int64_t issuing_cycles() const;
  // The indices of the stalls that occurred, the longest first.
  std::vector<int> causes_by_weight() const;
};

// What can be changed for a what-if run.
struct Hardware {
  bool chaining = true;
  int banks = timing::kBanks;  // a power of two, at most kMostBanks
};

inline constexpr int kMostBanks = 1024;

}  // namespace fortvec::simulator
