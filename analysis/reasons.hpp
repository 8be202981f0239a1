// The words of every remark: the names of transformations, and the reasons why a loop stays scalar.
#pragma once

#include <string_view>

#include "analysis/remarks.hpp"

namespace fortvec::analysis {

namespace transform {

// Normalization
inline constexpr std::string_view kLoopRecovery = "DO-loop recovery";
inline constexpr std::string_view kInlining = "inlining";
inline constexpr std::string_view kIfConversion = "IF conversion";
inline constexpr std::string_view kForwardSubstitution = "forward substitution";
inline constexpr std::string_view kInductionSubstitution = "induction-variable substitution";
inline constexpr std::string_view kPeeling = "peeling";
inline constexpr std::string_view kRerolling = "rerolling";
inline constexpr std::string_view kIndexSplitting = "index-range splitting";
inline constexpr std::string_view kUnswitching = "unswitching";
inline constexpr std::string_view kOverlapGuard = "overlap guard";

// Vectorization

}  // namespace transform

// `{}` in either text stands for the subject that is passed to `blame`.
struct Reason {
  std::string_view text;
  std::string_view advice;
};

namespace reason {

// Normalization
inline constexpr Reason kNotAsked{"vectorization is switched off", ""};
inline constexpr Reason kInputOutput{"it does input or output",
                                     "move the I/O statement to a loop of its own"};
inline constexpr Reason kCall{"it calls {}, which cannot be inlined",
                              "move the loop into {}, or write its body in the loop"};
inline constexpr Reason kUncounted{"its number of iterations is not known on entry",
                                   "write it as a DO loop with an integer index"};
inline constexpr Reason kRealIndex{"its index {} is not an integer",
                                   "count with an integer and compute {} from it"};
inline constexpr Reason kBranches{"its branches cannot be turned into masks",
                                  "avoid jumps backwards, into blocks and out of inner loops"};
inline constexpr Reason kCharacterData{"it works on character data", ""};
inline constexpr Reason kInnerLoop{"a loop inside it cannot be analysed", ""};
inline constexpr Reason kOtherStatement{"it holds a statement that has no vector form", ""};
inline constexpr Reason kTooLarge{"it is too large to analyse", "split it into smaller loops"};
inline constexpr Reason kUnguardable{"arguments may overlap, and the extent of {} cannot be found on entry",
                                     "pass --assume-no-alias if arguments never overlap"};
inline constexpr Reason kNoWork{"it holds no assignment that could become vector", ""};

// Vectorization

}  // namespace reason

// Adds a transformation to the remark of the loop at `loop`, once. Does nothing without remarks.
void note(UnitRemarks* remarks, Location loop, std::string_view transform);
// Says why the loop at `loop` is not wholly vector, unless a reason was given already.
void blame(UnitRemarks* remarks, Location loop, const Reason& reason, std::string_view subject = {});

}  // namespace fortvec::analysis
