// The Cray-1 instructions that the back end uses, listed once.
#pragma once

#include <cstdint>
#include <string_view>

#include "simulator/machine/timing.hpp"

namespace fortvec::simulator {

// clang-format off
#define FORTVEC_CRAY_UNITS(X)                                                                                \
  X(None, "none") X(AddressAdd, "address add") X(AddressMultiply, "address multiply")                        \
  X(ScalarAdd, "scalar add") X(ScalarLogical, "scalar logical") X(ScalarShift, "scalar shift")               \
  X(Population, "population") X(VectorAdd, "vector add") X(VectorLogical, "vector logical")                  \
  X(VectorShift, "vector shift") X(FloatAdd, "floating add") X(FloatMultiply, "floating multiply")           \
  X(Reciprocal, "reciprocal") X(Memory, "memory") X(Library, "library")

// Name, octal code, CAL syntax, parcels, kind, unit, time, and the function unless an instruction names another.
// In the syntax, i is the result, j, k and v are the sources, and x is the immediate. A vector instruction
// with an even code takes S for j; with V there, its code is one more.
#define FORTVEC_CRAY_OPCODES(X)                                                                              \
  X(Trap,          0000, "ERR",        1, Trap,        None,            0,                 Copy)             \
  X(SetLength,     0002, "i j",        1, Scalar,      None,            kTransmit,         Length)           \
  X(SetMask,       0003, "i j",        1, Scalar,      VectorLogical,   kSetMask,          Copy)             \
  X(Exit,          0004, "EX",         1, Exit,        None,            0,                 Copy)             \
  X(Return,        0005, "J j",        1, Return,      None,            kBranchThroughB,   Copy)             \
  X(Jump,          0006, "J x",        2, Jump,        None,            kBranchTaken,      Copy)             \
  X(Call,          0007, "R x",        2, Call,        None,            kBranchTaken,      Copy)             \
  X(CallThrough,   0007, "R j",        2, Call,        None,    kBranchTaken + kBranchThroughB,    Copy)    \
  X(Service,       0007, "R x",        2, Service,     Library,         0,                 Copy)             \
  X(Routine,       0007, "R x",        2, Routine,     Library,         0,                 Copy)             \
  X(VRoutine,      0007, "R x",        2, VRoutine,    Library,         0,                 Copy)             \
  X(JumpAZero,     0010, "JAZ x",      2, Branch,      None,            kBranchTaken,      IsZero)           \
  X(JumpANonzero,  0011, "JAN x",      2, Branch,      None,            kBranchTaken,      IsNonzero)        \
  X(JumpAPlus,     0012, "JAP x",      2, Branch,      None,            kBranchTaken,      IsPlus)           \
  X(JumpAMinus,    0013, "JAM x",      2, Branch,      None,            kBranchTaken,      IsMinus)          \
  X(JumpSZero,     0014, "JSZ x",      2, Branch,      None,            kBranchTaken,      IsZero)           \
  X(JumpSNonzero,  0015, "JSN x",      2, Branch,      None,            kBranchTaken,      IsNonzero)        \
  X(JumpSPlus,     0016, "JSP x",      2, Branch,      None,            kBranchTaken,      IsPlus)           \
  X(JumpSMinus,    0017, "JSM x",      2, Branch,      None,            kBranchTaken,      IsMinus)          \
  X(AConstant,     0020, "i x",        2, Constant,    None,            kTransmit,         Copy)             \
  X(ASmall,        0022, "i x",        1, Constant,    None,            kTransmit,         Copy)             \
  X(AFromS,        0023, "i j",        1, Scalar,      None,            kTransmit,         Copy)             \
  X(AFromB,        0024, "i j",        1, Scalar,      None,            kTransmit,         Copy)             \
  X(BFromA,        0025, "i j",        1, Scalar,      None,            kTransmit,         Copy)             \
  X(APopulation,   0026, "i Pj",       1, Scalar,      Population,      kPopulation,       Population)       \
  X(ALeadingZeros, 0027, "i Zj",       1, Scalar,      Population,      kLeadingZeros,     LeadingZeros)     \
  X(AMove,         0030, "i j",        1, Scalar,      AddressAdd,      kAddressAdd,       Copy)             \
  X(AAdd,          0030, "i j+k",      1, Scalar,      AddressAdd,      kAddressAdd,       Add)              \
  X(ASubtract,     0031, "i j-k",      1, Scalar,      AddressAdd,      kAddressAdd,       Subtract)         \
  X(AMultiply,     0032, "i j*k",      1, Scalar,      AddressMultiply, kAddressMultiply,  Multiply)         \
  X(BLoad,         0034, "v,k ,j",     1, BlockLoad,   Memory,          kBlockLoadStart,   Copy)             \
  X(BStore,        0035, ",j v,k",     1, BlockStore,  Memory,          kBlockStoreStart,  Copy)             \
  X(TLoad,         0036, "v,k ,j",     1, BlockLoad,   Memory,          kBlockLoadStart,   Copy)             \
  X(TStore,        0037, ",j v,k",     1, BlockStore,  Memory,          kBlockStoreStart,  Copy)             \
  X(SConstant,     0040, "i x",        2, Constant,    None,            kTransmit,         Copy)             \
  X(SMask,         0042, "i x",        1, Constant,    ScalarLogical,   kScalarLogical,    Copy)             \
  X(SAnd,          0044, "i j&k",      1, Scalar,      ScalarLogical,   kScalarLogical,    And)              \
  X(SAndNot,       0045, "i #k&j",     1, Scalar,      ScalarLogical,   kScalarLogical,    AndNot)           \
  X(SXor,          0046, "i j\\k",     1, Scalar,      ScalarLogical,   kScalarLogical,    Xor)              \
  X(SNot,          0047, "i #j",       1, Scalar,      ScalarLogical,   kScalarLogical,    Not)              \
  X(SOr,           0051, "i j!k",      1, Scalar,      ScalarLogical,   kScalarLogical,    Or)               \
  X(SMove,         0051, "i j",        1, Scalar,      ScalarLogical,   kScalarLogical,    Copy)             \
  X(SLeftBy,       0054, "i j<x",      1, ShiftBy,     ScalarShift,     kScalarShift,      ShiftLeft)        \
  X(SRightBy,      0055, "i j>x",      1, ShiftBy,     ScalarShift,     kScalarShift,      ShiftRight)       \
  X(SLeft,         0056, "i j<k",      1, Scalar,      ScalarShift,     kDoubleShift,      ShiftLeft)        \
  X(SRight,        0057, "i j>k",      1, Scalar,      ScalarShift,     kDoubleShift,      ShiftRight)       \
  X(SAdd,          0060, "i j+k",      1, Scalar,      ScalarAdd,       kScalarAdd,        Add)              \
  X(SSubtract,     0061, "i j-k",      1, Scalar,      ScalarAdd,       kScalarAdd,        Subtract)         \
  X(FAdd,          0062, "i j+Fk",     1, Scalar,      FloatAdd,        kFloatAdd,         Add)              \
  X(FSubtract,     0063, "i j-Fk",     1, Scalar,      FloatAdd,        kFloatAdd,         Subtract)         \
  X(FMultiply,     0064, "i j*Fk",     1, Scalar,      FloatMultiply,   kFloatMultiply,    Multiply)         \
  X(FCorrect,      0067, "i j*Ik",     1, Scalar,      FloatMultiply,   kFloatMultiply,    One)              \
  X(FReciprocal,   0070, "i /Hj",      1, Scalar,      Reciprocal,      kReciprocal,       Copy)             \
  X(SFromA,        0071, "i +j",       1, Scalar,      None,            kAddressToScalar,  Copy)             \
  X(SFloatA,       0071, "i +Fj",      1, Scalar,      None,            kAddressToScalar,  Copy)             \
  X(SFromMask,     0073, "i j",        1, Scalar,      None,            kTransmit,         Copy)             \
  X(SFromT,        0074, "i j",        1, Scalar,      None,            kTransmit,         Copy)             \
  X(TFromS,        0075, "i j",        1, Scalar,      None,            kTransmit,         Copy)             \
  X(SElement,      0076, "i j,k",      1, Element,     None,            kReadElement,      Copy)             \
  X(ALoad,         0100, "i x,j",      2, Load,        Memory,          kScalarLoad,       Copy)             \
  X(AStore,        0110, "x,j v",      2, Store,       Memory,          0,                 Copy)             \
  X(SLoad,         0120, "i x,j",      2, Load,        Memory,          kScalarLoad,       Copy)             \
  X(SLiteral,      0120, "i =x,0",     2, Constant,    Memory,          kScalarLoad,       Copy)             \
  X(SStore,        0130, "x,j v",      2, Store,       Memory,          0,                 Copy)             \
  X(VClear,        0140, "i 0",        1, Vector,      VectorLogical,   kVectorLogical,    And)              \
  X(VAnd,          0140, "i j&k",      1, Vector,      VectorLogical,   kVectorLogical,    And)              \
  X(VMove,         0142, "i j",        1, Vector,      VectorLogical,   kVectorLogical,    Copy)             \
  X(VOr,           0142, "i j!k",      1, Vector,      VectorLogical,   kVectorLogical,    Or)               \
  X(VXor,          0144, "i j\\k",     1, Vector,      VectorLogical,   kVectorLogical,    Xor)              \
  X(VMerge,        0146, "i j!k&VM",   1, Merge,       VectorLogical,   kVectorLogical,    Copy)             \
  X(VLeft,         0150, "i j<k",      1, Vector,      VectorShift,     kVectorShift,      ShiftLeft)        \
  X(VRight,        0151, "i j>k",      1, Vector,      VectorShift,     kVectorShift,      ShiftRight)       \
  X(VAdd,          0154, "i j+k",      1, Vector,      VectorAdd,       kVectorAdd,        Add)              \
  X(VSubtract,     0156, "i j-k",      1, Vector,      VectorAdd,       kVectorAdd,        Subtract)         \
  X(VFMultiply,    0160, "i j*Fk",     1, Vector,      FloatMultiply,   kFloatMultiply,    Multiply)         \
  X(VFCorrect,     0166, "i j*Ik",     1, Vector,      FloatMultiply,   kFloatMultiply,    One)              \
  X(VFAdd,         0170, "i j+Fk",     1, Vector,      FloatAdd,        kFloatAdd,         Add)              \
  X(VFSubtract,    0172, "i j-Fk",     1, Vector,      FloatAdd,        kFloatAdd,         Subtract)         \
  X(VReciprocal,   0174, "i /Hj",      1, Vector,      Reciprocal,      kReciprocal,       Copy)             \
  X(VTestZero,     0175, "i j,Z",      1, Test,        VectorLogical,   kVectorLogical,    IsZero)           \
  X(VTestNonzero,  0175, "i j,N",      1, Test,        VectorLogical,   kVectorLogical,    IsNonzero)        \
  X(VTestPlus,     0175, "i j,P",      1, Test,        VectorLogical,   kVectorLogical,    IsPlus)           \
  X(VTestMinus,    0175, "i j,M",      1, Test,        VectorLogical,   kVectorLogical,    IsMinus)          \
  X(VLoad,         0176, "i ,j,k",     1, VectorLoad,  Memory,          kVectorLoad,       Copy)             \
  X(VStore,        0177, ",j,k v",     1, VectorStore, Memory,          0,                 Copy)

enum class Unit : uint8_t {
#define FORTVEC_ENUMERATOR(name, ...) name,
  FORTVEC_CRAY_UNITS(FORTVEC_ENUMERATOR)
};
enum class Opcode : uint8_t {
  FORTVEC_CRAY_OPCODES(FORTVEC_ENUMERATOR)
#undef FORTVEC_ENUMERATOR
};

inline constexpr std::string_view kUnitNames[] = {
#define FORTVEC_NAME(name, text) text,
  FORTVEC_CRAY_UNITS(FORTVEC_NAME)
#undef FORTVEC_NAME
};
inline constexpr int kUnitCount = std::size(kUnitNames);

// Instructions of one kind are executed, and issued, by the same rule.
enum class Kind : uint8_t {
  Scalar, ShiftBy, Constant, Load, Store, Element, BlockLoad, BlockStore, Routine, Service,
  Branch, Jump, Call, Return, Trap, Exit,
  Vector, Merge, Test, VectorLoad, VectorStore, VRoutine,
};

// What an instruction computes from j and k. The Cray-1's own arithmetic would not give the host's bits, so
// in a sequence for a division, a comparison or a conversion one instruction does the exact work and the
// others pass their operand on. All of them take their time.
enum class Function : uint8_t {
  Copy, CopyK, Length, Add, Subtract, Multiply, Divide, DivideKByJ, Remainder, One,
  And, AndNot, Or, Xor, Not, ShiftLeft, ShiftRight, Population, LeadingZeros,
  SignOfDifference, SignOfSum,  // -1, 0 or 1; the immediate if either operand is NaN
  IsZero, IsNonzero, IsPlus, IsMinus,
  FromInteger, FromReal32, FromReal64,  // of k, to the instruction's format
  Truncate, Floor, Ceiling,             // of k
  Sqrt, Iota, Service,
};
// clang-format on

struct OpcodeInfo {
  uint8_t code;
  uint8_t parcels;
  Kind kind;
  Unit unit;
  uint8_t time;
  Function function;
  std::string_view syntax;
};

namespace timing {
inline constexpr OpcodeInfo kOpcodes[] = {
#define FORTVEC_ROW(name, code, syntax, parcels, kind, unit, time, function) \
  {code, parcels, Kind::kind, Unit::unit, time, Function::function, syntax},
    FORTVEC_CRAY_OPCODES(FORTVEC_ROW)
#undef FORTVEC_ROW
};
}  // namespace timing

constexpr const OpcodeInfo& info(Opcode opcode) { return timing::kOpcodes[static_cast<int>(opcode)]; }
constexpr bool is_vector(Kind kind) { return kind >= Kind::Vector; }
constexpr int chain_slot(Opcode opcode) { return info(opcode).time + timing::kChainDelay; }

}  // namespace fortvec::simulator
