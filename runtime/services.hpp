// Everything that generated code calls, listed once. Each service is a plain C function of scalars.
//
// The kinds of its parameters are taken from the function. The comments leave out the leading parameters that
// ServiceInfo::takes_instance and takes_site announce; a service in the last two lists always takes the
// first. Addresses, lengths, counts and sizes are I64.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "runtime/site.hpp"

namespace fortvec::runtime {

// clang-format off

// The C library's own functions. Each row makes two pure services: ExpF32, then ExpF64.
#define FORTVEC_LIBM_SERVICES(X)                                                                             \
  X(Exp, exp) X(Log, log) X(Log10, log10) X(Sin, sin) X(Cos, cos) X(Tan, tan)                                \
  X(Asin, asin) X(Acos, acos) X(Atan, atan) X(Atan2, atan2)                                                  \
  X(Sinh, sinh) X(Cosh, cosh) X(Tanh, tanh) X(Asinh, asinh) X(Acosh, acosh) X(Atanh, atanh)                  \
  X(Erf, erf) X(Erfc, erfc) X(Gamma, tgamma) X(LogGamma, lgamma)                                             \
  X(Hypot, hypot) X(Pow, pow) X(Fmod, fmod) X(Scale, scalb) X(NextAfter, nextafter) X(Round, round)

// One part of a complex function, from the two of its argument. Each row makes two pure services.
#define FORTVEC_PART_SERVICES(X) X(RealOfExp, real_of_exp) X(ImaginaryOfExp, imaginary_of_exp)

// Pure powers with an integer exponent, named for the base and then the exponent.
#define FORTVEC_POWER_SERVICES(X)                                                                            \
  X(PowF32I32, power_by_int32<float>)  X(PowF64I32, power_by_int32<double>)                                  \
  X(PowF32I64, power_by_int64<float>)  X(PowF64I64, power_by_int64<double>)                                  \
  X(PowI32I32, integer_power<int32_t>) X(PowI64I64, integer_power<int64_t>)

// Address of the result, real part, imaginary part. Each row makes ComplexSqrtF32, then ComplexSqrtF64.
#define FORTVEC_COMPLEX_SERVICES(X)                                                                          \
  X(ComplexSqrt, complex_sqrt) X(ComplexExp, complex_exp) X(ComplexLog, complex_log)                         \
  X(ComplexSin, complex_sin) X(ComplexCos, complex_cos) X(ComplexTan, complex_tan)                           \
  X(ComplexPow, complex_power)                /* and the exponent's two parts */                             \
  X(ComplexPowInteger, complex_power_integer) /* and an I64 exponent */

// These touch only the memory that their arguments address. A negative length counts as zero.
#define FORTVEC_MEMORY_SERVICES(X)                                                                           \
  X(CopyMemory, copy_memory)       /* to, from, bytes; they may overlap */                                   \
  X(FillMemory, fill_memory)       /* to, I32 byte, bytes */                                                 \
  X(AssignText, assign_text)       /* to, length, from, length; pads with blanks; they may overlap */        \
  X(CompareText, compare_text)     /* a, length, b, length: I32 below, at or above 0 */                      \
  X(IndexText, index_text)         /* text, length, part, length, I32 from the back: I64 */                  \
  X(ScanText, scan_text)           /* the same, for any character of the part */                             \
  X(VerifyText, verify_text)       /* the same, for any character that is not in the part */                 \
  X(TrimmedLength, trimmed_length) /* text, length: I64 */                                                   \
  X(AdjustLeft, adjust_left)       /* to, from, length */                                                    \
  X(AdjustRight, adjust_right)     /* to, from, length */                                                    \
  X(RepeatText, repeat_text)       /* to, from, length, copies */

// Storage is aligned to 64 bytes. Temporaries and heap blocks still held when a guard ends are freed by it.
#define FORTVEC_INSTANCE_SERVICES(X)                                                                         \
  X(MarkTemporaries, mark_temporaries)       /* gives an I64 mark */                                         \
  X(AllocateTemporary, allocate_temporary)   /* site; bytes: an address */                                   \
  X(ReleaseTemporaries, release_temporaries) /* mark: frees all that were allocated since */                 \
  X(AllocateHeap, allocate_heap)             /* site; bytes: an address, never null */                       \
  X(FreeHeap, free_heap)                     /* address, which may be null */                                \
  X(ThreadBlock, thread_block)               /* I64 id (small), bytes: zero at first, lasting, per thread */ \
  X(Pause, pause)                            /* site; text, length; text is null for none */                 \
  X(PauseWithCode, pause_with_code)          /* site; I64 code */                                            \
  X(CallIntrinsic, call_intrinsic)           /* see intrinsics.hpp */                                        \
  X(IoBegin, io::begin) X(IoSpecify, io::specify) X(IoNamelist, io::add_to_namelist)                         \
  X(IoTransfer, io::transfer) X(IoEnd, io::end) /* see io/protocol.hpp */

// These never return, and all take a site. Names and messages are an address and a length.
#define FORTVEC_ENDING_SERVICES(X)                                                                           \
  X(Stop, stop)                                   /* I32 is ERROR STOP, text, length; null for none */       \
  X(StopWithCode, stop_with_code)                 /* I32 is ERROR STOP, I64 code */                          \
  X(Fail, fail_with_message)                      /* message, length */                                      \
  X(FailDivisionByZero, fail_division_by_zero)                                                               \
  X(FailZeroStep, fail_zero_step)                                                                            \
  X(FailAssignedGoTo, fail_assigned_go_to)                                                                   \
  X(FailMissingProcedure, fail_missing_procedure) /* name, length */                                         \
  X(FailSubscript, fail_subscript)                /* address of a BadSubscript */

enum class Service : uint8_t {
#define FORTVEC_ONE(name, function) name,
#define FORTVEC_TWO(name, function) name##F32, name##F64,
  FORTVEC_LIBM_SERVICES(FORTVEC_TWO)
  FORTVEC_PART_SERVICES(FORTVEC_TWO)
  FORTVEC_POWER_SERVICES(FORTVEC_ONE)
  FORTVEC_COMPLEX_SERVICES(FORTVEC_TWO)
  FORTVEC_MEMORY_SERVICES(FORTVEC_ONE)
  FORTVEC_INSTANCE_SERVICES(FORTVEC_ONE)
  FORTVEC_ENDING_SERVICES(FORTVEC_ONE)
#undef FORTVEC_ONE
#undef FORTVEC_TWO
};
// clang-format on

// The F64 twin of a libm or complex service's F32 form.
constexpr Service widened(Service single) { return static_cast<Service>(static_cast<int>(single) + 1); }

// Seven I64 words, which the failing code fills in.
struct BadSubscript {
  const char* name;
  int64_t name_length;
  int64_t dimension;  // from 1; 0 for a substring
  int64_t value;
  int64_t lower;
  int64_t upper;
  int64_t upper_is_known;  // 0 for an assumed size
};

enum class ValueKind : uint8_t { Void, I32, I64, F32, F64 };

struct ServiceInfo {
  std::string_view name;
  const void* address = nullptr;
  ValueKind result = ValueKind::Void;
  // All of them, with the instance and the site. At most 6 are integers and 4 are reals.
  std::array<ValueKind, 6> parameters{};
  int parameter_count = 0;
  bool pure = false;            // a function of its scalar arguments alone
  bool takes_instance = false;  // as its first parameter
  bool takes_site = false;      // as its second
  bool never_returns = false;
};

const ServiceInfo& info(Service service);

}  // namespace fortvec::runtime
