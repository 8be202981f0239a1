// Registers, real and virtual, and the System V rules for them.
#pragma once

#include <bit>
#include <cstdint>

#include "jit/isa.hpp"

namespace fortvec::jit {

// 0 is none; 1 to 7 are k1 to k7, 16 to 31 the general registers, 32 to 63 the vector registers.
// The rest are virtual.
using Reg = uint32_t;
using RegSet = uint64_t;

inline constexpr Reg kNoReg = 0;
inline constexpr Reg kRax = 16, kRcx = 17, kRdx = 18, kRbx = 19, kRsp = 20, kRbp = 21, kRsi = 22, kRdi = 23;
inline constexpr Reg kR8 = 24, kR9 = 25, kR11 = 27, kR12 = 28, kR13 = 29, kR14 = 30, kR15 = 31;
inline constexpr Reg kXmm0 = 32;
inline constexpr Reg kFirstVirtual = 64;

enum class File : uint8_t { General, Vector, Mask };
inline constexpr File kFiles[] = {File::General, File::Vector, File::Mask};

constexpr RegSet bit(Reg reg) { return RegSet{1} << reg; }
constexpr bool holds(RegSet set, Reg reg) { return ((set >> reg) & 1) != 0; }
constexpr Reg lowest(RegSet set) { return std::countr_zero(set); }
constexpr File file_of(Reg physical) {
  return physical >= kXmm0 ? File::Vector : physical >= kRax ? File::General : File::Mask;
}

inline constexpr Reg kIntegerArguments[] = {kRdi, kRsi, kRdx, kRcx, kR8, kR9};
inline constexpr int kRealArgumentCount = 8;
inline constexpr RegSet kCalleeSaved = bit(kRbx) | bit(kRbp) | bit(kR12) | bit(kR13) | bit(kR14) | bit(kR15);
inline constexpr RegSet kCallClobbers = ~kCalleeSaved;
// Only AVX-512 has them, and vzeroupper does not concern them.
inline constexpr RegSet kHighVectors = RegSet{0xffff} << 48;

constexpr RegSet allocatable(File file, Isa isa) {
  if (file == File::General) return (RegSet{0xffff} << kRax) & ~bit(kRsp);
  if (file == File::Mask) return 0xfe;
  return (RegSet{0xffff} << kXmm0) | (isa == Isa::Avx512 ? kHighVectors : 0);
}

// for (Reg reg : Members{set})
struct Members {
  RegSet rest;

  Members begin() const { return *this; }
  Members end() const { return {0}; }
  Reg operator*() const { return lowest(rest); }
  void operator++() { rest &= rest - 1; }
  bool operator==(const Members&) const = default;
};

}  // namespace fortvec::jit
