// The operations of the IR, listed once.
//
// Arithmetic is lane by lane on vectors, and operands have the result's type unless noted. Integers wrap.
// A mask is a Bool vector. `[mask]` is an optional last operand: an inactive lane touches no memory, and a
// load gives zero there. Memory operands are I64 addresses, to which `immediate` is added.
#pragma once

#include <cstdint>
#include <string_view>

namespace fortvec::ir {

enum OpTraits : uint8_t {
  kPure = 0,
  kCommutes = 1,
  kReads = 2,
  kWrites = 4,
  kPinned = 8,  // stays where it is, in order
  kEndsBlock = 16,
};

// clang-format off
#define FORTVEC_IR_OPS(X)                                                                                    \
  X(Nop, kPure)              /* a removed instruction, in no block */                                        \
  X(Constant, kPure)         /* immediate: the bits, I32 sign-extended; the same in every lane */            \
  X(Parameter, kPinned)      /* immediate: its position; first in the entry block */                         \
  X(Phi, kPinned)            /* one operand for each predecessor, in their order */                          \
  X(ReadVariable, kPinned)   /* immediate: the variable; zero if never written. Gone after build_ssa */      \
  X(WriteVariable, kPinned)  /* value */                                                                     \
  X(StaticAddress, kPure)    /* immediate: offset into the module's static storage */                        \
  X(FrameAddress, kPure)     /* immediate: index into Function::frame_slots */                               \
  X(InstanceAddress, kPure)  /* the runtime::Instance */                                                     \
  X(ProcedureAddress, kPure) /* immediate: index into Module::procedures */                                  \
  X(Add, kCommutes) X(Sub, kPure) X(Mul, kCommutes)                                                          \
  X(Div, kPure) X(Rem, kPure) /* integers: signed, the divisor not 0 in any lane; MIN / -1 wraps */          \
  X(Neg, kPure) X(Abs, kPure) X(Sqrt, kPure) X(CopySign, kPure)                                              \
  X(Min, kPure) X(Max, kPure) /* a < b ? a : b and a > b ? a : b, so b if either is NaN */                   \
  X(MulAdd, kPure)           /* a * b + c, rounded once; only where Target::fused_multiply_add */            \
  X(Truncate, kPure) X(Floor, kPure) X(Ceiling, kPure) /* real to real */                                    \
  X(RootEstimate, kPure)     /* F32 vector: 1 / sqrt within 3 / 2^13; only where Target::root_estimates */   \
  X(Math, kPure)             /* immediate: a pure runtime::Service, applied to each lane's operands */       \
  X(And, kCommutes) X(Or, kCommutes) X(Xor, kCommutes) X(Not, kPure) /* integers and Bool */                 \
  X(Shl, kPure) X(Shr, kPure) X(Sar, kPure) /* the count is taken modulo the width */                        \
  X(PopCount, kPure) X(LeadingZeros, kPure) X(TrailingZeros, kPure) /* scalar; the width for zero */         \
  X(Compare, kPure)          /* immediate: Relation; gives Bool; on NaN only NotEqual holds */               \
  X(Select, kPure)           /* condition with the result's lanes, if true, if false */                      \
  X(Convert, kPure)          /* by value; Bool gives 0 or 1; a real out of range gives the least integer */  \
  X(Bitcast, kPure)          /* I32 and F32, I64 and F64 */                                                  \
  X(Fence, kPure)            /* the source's parentheses, which fast_math keeps. Gone after optimise */      \
  X(Splat, kPure)            /* a scalar in every lane */                                                    \
  X(Iota, kPure)             /* integers 0, 1, 2... */                                                       \
  X(FirstLanes, kPure)       /* I64 n from 0 to 64: the mask of the lanes below n */                         \
  X(Extract, kPure)          /* vector, I64 lane */                                                          \
  X(Shuffle, kPure)          /* a, b; immediate: index into Function::shuffles; only if Target::shuffles */  \
  X(MaskBits, kPure)         /* mask: I64 with bit i set for active lane i */                                \
  X(Reduce, kPure)           /* vector; immediate: Op (Add, Mul, Min, Max, And, Or, Xor), in any order */    \
  X(SetLength, kPinned)      /* I64 from 1 to lanes; see Target::vector_length */                            \
  X(DrainStores, kPinned)    /* see Access::streamed */                                                      \
  X(Load, kReads)            /* address, [mask]; never of Bool */                                            \
  X(Store, kWrites)          /* address, value, [mask] */                                                    \
  X(LoadStrided, kReads)     /* address of lane 0, I64 stride in bytes, [mask] */                            \
  X(StoreStrided, kWrites)   /* address, stride, value, [mask]; lowest lane first */                         \
  X(Gather, kReads)          /* address, I32 or I64 vector counting elements from it, [mask] */              \
  X(Scatter, kWrites)        /* address, indices, value, [mask]; lowest lane first */                        \
  X(LoadExpand, kReads)      /* address, mask: consecutive elements into the active lanes */                 \
  X(StoreCompress, kWrites)  /* address, value, mask: the active lanes to consecutive elements */            \
  X(Call, kReads | kWrites | kPinned)         /* immediate: index into Module::procedures; scalars */        \
  X(CallIndirect, kReads | kWrites | kPinned) /* address, arguments */                                       \
  X(CallRuntime, kReads | kWrites | kPinned)  /* immediate: runtime::Service */                              \
  X(SecondResult, kPinned)   /* call, directly before it: the F64 imaginary part of a COMPLEX*16 result */   \
  X(Jump, kEndsBlock)                                                                                        \
  X(Branch, kEndsBlock)      /* Bool: to the first successor if true, else the second */                     \
  X(Switch, kEndsBlock)      /* I32: to that successor, or to the last if there is none such */              \
  X(Return, kEndsBlock)      /* nothing, a value, or two F64 */                                              \
  X(Unreachable, kEndsBlock)
// clang-format on

enum class Op : uint8_t {
#define FORTVEC_ENUMERATOR(name, traits) name,
  FORTVEC_IR_OPS(FORTVEC_ENUMERATOR)
#undef FORTVEC_ENUMERATOR
};

inline constexpr uint8_t kOpTraits[] = {
#define FORTVEC_TRAITS(name, traits) (traits),
    FORTVEC_IR_OPS(FORTVEC_TRAITS)
#undef FORTVEC_TRAITS
};

constexpr bool has_trait(Op op, int traits) { return (kOpTraits[static_cast<int>(op)] & traits) != 0; }
std::string_view name_of(Op op);

// Its result depends on its operands alone.
constexpr bool is_pure(Op op) { return !has_trait(op, kReads | kWrites | kPinned | kEndsBlock); }
constexpr bool is_call(Op op) { return op == Op::Call || op == Op::CallIndirect || op == Op::CallRuntime; }
// Pure and without operands: cheaper to make again than to keep in a register.
constexpr bool is_leaf(Op op) {
  return op == Op::Constant || (op >= Op::StaticAddress && op <= Op::ProcedureAddress);
}
// A load or a store of any kind: the first operand is an address.
constexpr bool is_memory_access(Op op) { return op >= Op::Load && op <= Op::StoreCompress; }

// Where the mask stands among the operands of a memory access that has one.
constexpr size_t mask_position(Op op) {
  const bool stepped = op >= Op::LoadStrided && op <= Op::Scatter;
  return 1 + (stepped ? 1 : 0) + (has_trait(op, kWrites) ? 1 : 0);
}

enum class Relation : uint8_t { Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Below, AboveEqual };

// The relation that holds when this one does not. For reals, that is so only of Equal and NotEqual.
Relation negated(Relation relation);
// The relation with its operands exchanged. Below and AboveEqual, which are unsigned, have none.
Relation mirrored(Relation relation);
constexpr bool is_unsigned(Relation relation) { return relation >= Relation::Below; }
std::string_view name_of(Relation relation);

}  // namespace fortvec::ir
