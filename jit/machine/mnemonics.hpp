// The x86 instructions that we generate, listed once, under the names that an assembler knows.
#pragma once

#include <cstdint>

namespace fortvec::jit {

enum MnemonicTraits : uint8_t {
  kPlain = 0,
  kFolds = 1,     // the last register that it reads may be memory instead
  kCommutes = 2,  // its two sources may be exchanged
  kReadsFlags = 4,
  kTests = 8,  // it does nothing but set the flags
  kVex = 16,   // with AVX its name takes a leading v
  kEither = kFolds | kCommutes,
};

// The forms of one operation stand together, so that the first and a type select one.
#define FORTVEC_SS_SD(X, name, traits) X(name##ss, (traits) | kVex) X(name##sd, (traits) | kVex)
#define FORTVEC_PS_PD(X, name, traits) X(name##ps, (traits) | kVex) X(name##pd, (traits) | kVex)
#define FORTVEC_REAL(X, name, traits) FORTVEC_SS_SD(X, name, traits) FORTVEC_PS_PD(X, name, traits)
#define FORTVEC_D_Q(X, name, traits) X(name##d, (traits) | kVex) X(name##q, (traits) | kVex)

// A trailing underscore keeps a name clear of a keyword.
// clang-format off
#define FORTVEC_MNEMONICS(X)                                                                                 \
  /* Ours: each becomes no instruction, or several, or one that is chosen later. */                          \
  X(arrive, kPlain) X(divide, kPlain) X(skip, kPlain) X(jump, kPlain) X(branch, kReadsFlags)                 \
  X(cmov, kEither | kReadsFlags) X(set, kReadsFlags)                                                         \
  /* General registers. */                                                                                   \
  X(mov, kFolds) X(movsx, kFolds) X(movsxd, kFolds) X(movzx, kFolds) X(lea, kPlain)                          \
  X(add, kEither) X(sub, kFolds) X(imul, kEither) X(neg, kPlain) X(idiv, kPlain) X(cdq, kPlain)              \
  X(cqo, kPlain) X(and_, kEither) X(or_, kEither) X(xor_, kEither) X(not_, kPlain) X(andn, kFolds)           \
  X(shl, kPlain) X(shr, kPlain) X(sar, kPlain) X(shlx, kPlain) X(shrx, kPlain) X(sarx, kPlain)               \
  X(bzhi, kPlain) X(pext, kFolds) X(popcnt, kFolds) X(lzcnt, kFolds) X(tzcnt, kFolds) X(bsr, kFolds)         \
  X(bsf, kFolds) X(cmp, kFolds | kTests) X(test, kTests)                                                     \
  X(push, kPlain) X(pop, kPlain) X(call, kPlain) X(jmp, kPlain) X(ret, kPlain) X(ud2, kPlain)                \
  X(prefetcht0, kPlain) X(sfence, kPlain) X(movntps, kVex)                                                   \
  /* Mask registers. */                                                                                      \
  X(kmovw, kPlain) X(kandw, kPlain) X(korw, kPlain) X(kxorw, kPlain) X(kandnw, kPlain) X(knotb, kPlain)      \
  X(knotw, kPlain) X(kortestw, kTests)                                                    \
  /* Reals. */                                                                                               \
  FORTVEC_REAL(X, add, kEither) FORTVEC_REAL(X, sub, kFolds) FORTVEC_REAL(X, mul, kEither)                   \
  FORTVEC_REAL(X, div, kFolds) FORTVEC_REAL(X, min, kFolds) FORTVEC_REAL(X, max, kFolds)                     \
  FORTVEC_REAL(X, sqrt, kFolds) FORTVEC_REAL(X, round, kFolds) FORTVEC_REAL(X, rndscale, kFolds)             \
  FORTVEC_REAL(X, cmp, kFolds) FORTVEC_SS_SD(X, ucomi, kFolds | kTests) FORTVEC_PS_PD(X, addsub, kFolds)     \
  FORTVEC_REAL(X, fmadd231, kEither) FORTVEC_REAL(X, fnmadd231, kEither) FORTVEC_REAL(X, fmsub231, kEither)  \
  FORTVEC_REAL(X, fmadd132, kFolds) FORTVEC_REAL(X, fnmadd132, kFolds) FORTVEC_REAL(X, fmsub132, kFolds)     \
  FORTVEC_REAL(X, fmadd213, kFolds) FORTVEC_REAL(X, fnmadd213, kFolds) FORTVEC_REAL(X, fmsub213, kFolds)     \
  FORTVEC_PS_PD(X, and, kEither) FORTVEC_PS_PD(X, or, kEither) FORTVEC_PS_PD(X, xor, kEither)                \
  FORTVEC_PS_PD(X, andn, kFolds) FORTVEC_PS_PD(X, blendv, kPlain) FORTVEC_PS_PD(X, blendm, kFolds)           \
  FORTVEC_PS_PD(X, rsqrt14, kFolds) FORTVEC_PS_PD(X, blend, kFolds) FORTVEC_PS_PD(X, movmsk, kPlain)       \
  X(rsqrtps, kVex)                                                                                           \
  /* Integer vectors. */                                                                                     \
  FORTVEC_D_Q(X, padd, kEither) FORTVEC_D_Q(X, psub, kFolds) FORTVEC_D_Q(X, pmull, kEither)                  \
  FORTVEC_D_Q(X, pmins, kEither) FORTVEC_D_Q(X, pmaxs, kEither) FORTVEC_D_Q(X, pabs, kFolds)                 \
  FORTVEC_D_Q(X, pand, kEither) FORTVEC_D_Q(X, por, kEither) FORTVEC_D_Q(X, pxor, kEither)                   \
  X(pand, kEither | kVex) X(por, kEither | kVex) X(pxor, kEither | kVex) X(pmuludq, kEither | kVex)          \
  FORTVEC_D_Q(X, psll, kPlain) FORTVEC_D_Q(X, psrl, kPlain) FORTVEC_D_Q(X, psra, kPlain)                     \
  FORTVEC_D_Q(X, psllv, kFolds) FORTVEC_D_Q(X, psrlv, kFolds) FORTVEC_D_Q(X, psrav, kFolds)                  \
  FORTVEC_D_Q(X, pcmpeq, kEither) FORTVEC_D_Q(X, pcmpgt, kFolds) FORTVEC_D_Q(X, pcmp, kFolds)                \
  FORTVEC_D_Q(X, pcmpu, kFolds)  FORTVEC_D_Q(X, pmovm2, kPlain)              \
  X(pmovd2m, kVex) X(pmovq2m, kVex)                                                                          \
  /* Conversions. */                                                                                         \
  FORTVEC_SS_SD(X, cvtsi2, kFolds) X(cvttss2si, kFolds | kVex) X(cvttsd2si, kFolds | kVex)                   \
  X(cvtss2sd, kVex) X(cvtsd2ss, kVex) X(cvtps2pd, kFolds | kVex) X(cvtpd2ps, kVex)                           \
  FORTVEC_PS_PD(X, cvtdq2, kFolds) X(cvttps2dq, kFolds | kVex) X(cvttpd2dq, kVex)                            \
  FORTVEC_PS_PD(X, cvtqq2, kPlain) X(cvttps2qq, kVex) X(cvttpd2qq, kVex)                                     \
  X(pmovsxdq, kFolds | kVex) X(pmovsxbd, kVex) X(pmovsxwd, kVex) X(pmovdb, kVex) X(pmovdw, kVex)       \
  X(pmovqd, kVex)                                                                 \
  /* Moving lanes. */                                                                                        \
  FORTVEC_SS_SD(X, mov, kPlain) FORTVEC_PS_PD(X, movu, kFolds) X(movaps, kVex) FORTVEC_D_Q(X, mov, kPlain)   \
  X(movhps, kVex)  X(movddup, kVex) X(insertps, kVex) X(extractps, kVex)    \
  FORTVEC_SS_SD(X, broadcast, kFolds) FORTVEC_D_Q(X, pbroadcast, kFolds) X(pshufd, kFolds | kVex)            \
  FORTVEC_PS_PD(X, shuf, kFolds) FORTVEC_PS_PD(X, unpckl, kFolds) FORTVEC_PS_PD(X, unpckh, kFolds)           \
  FORTVEC_PS_PD(X, perm, kFolds) FORTVEC_PS_PD(X, permt2, kFolds) FORTVEC_D_Q(X, align, kFolds)              \
  X(palignr, kFolds | kVex) X(perm2f128, kFolds | kVex)                                                      \
  X(insertf128, kFolds | kVex) X(insertf32x4, kFolds | kVex) X(insertf64x4, kFolds | kVex)                   \
  X(extractf128, kVex) X(extractf32x4, kVex) X(extractf64x4, kVex) X(zeroupper, kVex)                        \
  FORTVEC_PS_PD(X, maskmov, kPlain) FORTVEC_PS_PD(X, compress, kPlain) FORTVEC_PS_PD(X, expand, kPlain)      \
  FORTVEC_PS_PD(X, gatherd, kPlain) FORTVEC_PS_PD(X, gatherq, kPlain)                                        \
  FORTVEC_PS_PD(X, scatterd, kPlain) FORTVEC_PS_PD(X, scatterq, kPlain)
// clang-format on

enum class Mnemonic : uint16_t {
#define FORTVEC_ENUMERATOR(name, traits) name,
  FORTVEC_MNEMONICS(FORTVEC_ENUMERATOR)
#undef FORTVEC_ENUMERATOR
};

inline constexpr uint8_t kMnemonicTraits[] = {
#define FORTVEC_TRAITS(name, traits) (traits),
    FORTVEC_MNEMONICS(FORTVEC_TRAITS)
#undef FORTVEC_TRAITS
};

constexpr bool has_trait(Mnemonic mnemonic, int traits) {
  return (kMnemonicTraits[static_cast<int>(mnemonic)] & traits) != 0;
}

// The one that stands so many places further in the list.
constexpr Mnemonic operator+(Mnemonic first, int places) {
  return static_cast<Mnemonic>(static_cast<int>(first) + places);
}

// A fused multiply-add d = a * b + d has forms with its operands in other orders.
constexpr bool is_fused_231(Mnemonic mnemonic) {
  return mnemonic >= Mnemonic::fmadd231ss && mnemonic < Mnemonic::fmadd132ss;
}
inline constexpr int kTo132 = static_cast<int>(Mnemonic::fmadd132ss) - static_cast<int>(Mnemonic::fmadd231ss);
inline constexpr int kTo213 = static_cast<int>(Mnemonic::fmadd213ss) - static_cast<int>(Mnemonic::fmadd231ss);

// Numbered as the hardware does, so that the lowest bit negates. The last two need two jumps after ucomisd.
// clang-format off
enum class Condition : uint8_t {
  Below = 2, AboveEqual, Equal, NotEqual, BelowEqual, Above, Sign, NoSign, Parity, NoParity,
  Less, GreaterEqual, LessEqual, Greater, RealEqual, RealNotEqual,
};
// clang-format on

constexpr Condition negated(Condition condition) {
  return static_cast<Condition>(static_cast<int>(condition) ^ 1);
}

}  // namespace fortvec::jit
