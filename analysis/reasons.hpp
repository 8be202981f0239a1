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
inline constexpr std::string_view kUnrolling = "unrolling of short loops";
inline constexpr std::string_view kRerolling = "rerolling";
inline constexpr std::string_view kCleanUpMerging = "clean-up loop merging";
inline constexpr std::string_view kIndexSplitting = "index-range splitting";
inline constexpr std::string_view kUnswitching = "unswitching";
inline constexpr std::string_view kOverlapGuard = "overlap guard";

// Vectorization
inline constexpr std::string_view kReordering = "statement reordering";
inline constexpr std::string_view kDistribution = "distribution";
inline constexpr std::string_view kInterchange = "interchange";
inline constexpr std::string_view kReversal = "reversal";
inline constexpr std::string_view kSkewing = "skewing";
inline constexpr std::string_view kScalarExpansion = "scalar expansion";
inline constexpr std::string_view kRenaming = "scalar renaming";
inline constexpr std::string_view kWrapAround = "wrap-around variable";
inline constexpr std::string_view kNodeSplitting = "node splitting";
inline constexpr std::string_view kConstantThreshold = "constant threshold";
inline constexpr std::string_view kCrossingThreshold = "crossing threshold";
inline constexpr std::string_view kVersioning = "run-time versioning";
inline constexpr std::string_view kReduction = "reduction";
inline constexpr std::string_view kScalarReplacement = "scalar replacement";
inline constexpr std::string_view kCompress = "compress or expand";
inline constexpr std::string_view kSearch = "search";
inline constexpr std::string_view kIgnoredDependences = "IVDEP";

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
inline constexpr Reason kCallWithLoops{"it calls {}, which has loops of its own", ""};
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
inline constexpr Reason kInnerGuards{"arguments may overlap, which only the loops inside it can test for",
                                     "pass --assume-no-alias if arguments never overlap"};
inline constexpr Reason kUnrolled{"it is short, and is written out in the loop around it", ""};
inline constexpr Reason kRagged{
    "it runs until it exits, for several iterations of the loop around it at once", ""};
inline constexpr Reason kNoWork{"it holds no assignment that could become vector", ""};

// Vectorization
inline constexpr Reason kRecurrence{"an iteration needs the value of {} from an earlier one",
                                    "put a loop that carries no dependence inside or around it"};
inline constexpr Reason kOverwritten{"{} is overwritten in an order that no vector statement keeps",
                                     "store the results in an array of their own"};
inline constexpr Reason kOrderedArithmetic{"accumulating {} in another order would round differently",
                                           "pass --fp fast"};
inline constexpr Reason kIndirectSubscript{"subscripts of {} that are computed at run time may repeat",
                                           "put CDIR$ IVDEP before the loop if they never do"};
inline constexpr Reason kUnknownDistance{"different iterations may touch the same element of {}",
                                         "put CDIR$ IVDEP before the loop if they never do"};
inline constexpr Reason kSharedStorage{"{} shares its storage with another variable of the loop",
                                       "use a variable that is in no EQUIVALENCE"};
inline constexpr Reason kInnerIndexUsed{"the inner index {} is used outside its loop",
                                        "use another variable outside the inner loop"};
inline constexpr Reason kVaryingBounds{"the bounds of the loop over {} change from one iteration to the next",
                                       ""};
inline constexpr Reason kInnerRecurrence{"the loop over {} is already split into vector and serial parts",
                                         ""};
inline constexpr Reason kOuterInstead{"an outer loop is vector in its place", ""};
inline constexpr Reason kTooShort{"it has fewer iterations than theta", "pass a smaller --theta"};
inline constexpr Reason kNoVectorDirective{"it is marked NOVECTOR", "remove the directive"};
inline constexpr Reason kExit{"where it exits cannot be found before its other work is done",
                              "test for the exit on data that the loop does not change"};
inline constexpr Reason kInnerExit{"it may exit early, and holds another loop", ""};

}  // namespace reason

// Adds a transformation to the remark of the loop at `loop`, once. Does nothing without remarks.
void note(UnitRemarks* remarks, Location loop, std::string_view transform);
// Says why the loop at `loop` is not wholly vector, unless a reason was given already.
void blame(UnitRemarks* remarks, Location loop, const Reason& reason, std::string_view subject = {});

}  // namespace fortvec::analysis
