// Every timing of the Cray-1, in clock periods, with its source. docs/cray1.md gives the sources in full.
//
//   HRM  Hardware Reference Manual 2240004     RUS  Russell, CACM 21(1)       IBB  Ibbett's Cray-1 pages
//   MIS  notes of the X-MP core for MiSTer     FEN  Fenton's Cray-1 in Verilog
//
// "Unconfirmed" means that no source for the Cray-1 could be opened; "estimate", that the figure is ours.
#pragma once

#include <cstdint>

namespace fortvec::simulator::timing {

inline constexpr double kClockSeconds = 12.5e-9;  // RUS

// From issue until the result can be used.
inline constexpr int kTransmit = 1;         // FEN
inline constexpr int kAddressToScalar = 2;  // FEN
inline constexpr int kAddressAdd = 2;       // HRM
inline constexpr int kAddressMultiply = 6;  // HRM
inline constexpr int kScalarAdd = 3;        // IBB
inline constexpr int kScalarLogical = 1;    // IBB
inline constexpr int kScalarShift = 2;      // IBB
inline constexpr int kDoubleShift = 3;      // IBB
inline constexpr int kPopulation = 4;       // IBB
inline constexpr int kLeadingZeros = 3;     // IBB
inline constexpr int kVectorLogical = 2;    // MIS, FEN
inline constexpr int kVectorAdd = 3;        // MIS
inline constexpr int kVectorShift = 4;      // MIS, FEN
inline constexpr int kFloatAdd = 6;         // MIS, FEN
inline constexpr int kFloatMultiply = 7;    // MIS, FEN
inline constexpr int kReciprocal = 14;      // MIS, FEN
inline constexpr int kScalarLoad = 11;      // MIS, FEN
inline constexpr int kVectorLoad = 7;       // IBB
inline constexpr int kReadElement = 5;      // unconfirmed
inline constexpr int kSetMask = 3;          // unconfirmed
inline constexpr int kBlockLoadStart = 14;  // unconfirmed; and one for each word
inline constexpr int kBlockStoreStart = 6;  // unconfirmed; and one for each word

// Vector reservations.
inline constexpr int kChainDelay = 2;      // HRM: the chain slot is this long after the unit's time
inline constexpr int kShortestVector = 5;  // MIS: a shorter one holds its registers as long
inline constexpr int kUnitRecovery = 4;    // HRM: a unit is busy this much longer than the vector
inline constexpr int kLoadRecovery = 4;    // unconfirmed: the same for the memory port
inline constexpr int kStoreRecovery = 5;   // unconfirmed
inline constexpr int kMaskRecovery = 4;    // unconfirmed: the same for VM after a test
inline constexpr int kMaskReadDelay = 2;   // unconfirmed: further, before VM can go to an S register

// Memory.
inline constexpr int kBanks = 16;    // RUS
inline constexpr int kBankBusy = 4;  // RUS

// Branches and instruction buffers.
inline constexpr int kBranchTaken = 5;      // FEN
inline constexpr int kBranchNotTaken = 2;   // unconfirmed
inline constexpr int kBranchThroughB = 7;   // unconfirmed
inline constexpr int kBranchCondition = 2;  // unconfirmed: A0 or S0 must have been free this long
inline constexpr int kBranchRefill = 9;     // unconfirmed: further, where no buffer holds the target
inline constexpr int kBuffers = 4;          // RUS
inline constexpr int kBufferParcels = 64;   // RUS
inline constexpr int kBufferChange = 2;     // IBB
inline constexpr int kBufferRefill = 14;    // IBB

// A library routine runs on the host. It holds issue for this long, call and return included.
struct RoutineCost {
  int scalar;
  int vector_start;
  int per_element;
};
// RUS, table 3: the loop with SIN less the loop with an addition. It stands for every elementary function.
inline constexpr RoutineCost kElementaryFunction{160, 350, 23};
inline constexpr RoutineCost kPower{320, 700, 46};        // estimate: a logarithm and an exponential
inline constexpr RoutineCost kSquareRoot{110, 150, 10};   // estimate: three Newton steps
inline constexpr RoutineCost kIntegerPower{70, 80, 4};    // estimate: a few multiplications
inline constexpr RoutineCost kRounding{50, 60, 5};        // estimate: MOD of reals, NINT
inline constexpr RoutineCost kIntegerDivide{50, 60, 5};   // estimate: convert, divide, convert back
inline constexpr RoutineCost kIntegerMultiply{0, 30, 2};  // estimate, in vectors: through the floating unit

// The runtime's services.
inline constexpr int kComplexFunction = 480;  // estimate: three elementary functions
inline constexpr int kService = 100;          // estimate; also for a procedure in a host library
inline constexpr int kMemoryService = 30;     // estimate
inline constexpr int kMemoryServiceWord = 2;  // further, for each eight bytes: a load and a store

}  // namespace fortvec::simulator::timing
