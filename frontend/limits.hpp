// How large a source may be. Each limit is far above what real programs need, and keeps every later pass
// within its stack and memory. docs/language.md lists them.
#pragma once

#include <cstdint>

namespace fortvec::limits {

inline constexpr int64_t kFileBytes = int64_t{256} << 20;  // with all that it includes
inline constexpr int kStatementCharacters = 1'000'000;     // not counting blanks
inline constexpr int kNameCharacters = 63;
inline constexpr int kLargestLabel = 99'999;
inline constexpr int kIncludeDepth = 32;

inline constexpr int kParenthesisDepth = 256;
inline constexpr int kExpressionHeight = 4000;       // a chain of n operators is n high
inline constexpr int kExpandedOperations = 100'000;  // in a statement function reference, written out in full
inline constexpr int kBlockDepth = 256;
inline constexpr int kJumpLoopDepth = 2000;
inline constexpr int kInterfaceDepth = 16;
inline constexpr int kBranchDepth = 2000;  // blocks, with each ELSE IF and CASE counted as one deeper

inline constexpr int kEntryStatements = 1000;  // each is compiled with its own copy of the body

inline constexpr int kRank = 7;
inline constexpr int64_t kStorageBytes = int64_t{1} << 40;  // of one array or COMMON block
inline constexpr int64_t kConstantCharacters = int64_t{1} << 20;
inline constexpr int64_t kTextBytes = int64_t{256} << 20;  // of character constants, counted at each use
inline constexpr int64_t kDataSteps = 20'000'000;  // turns, items and operations in a program's DATA loops
inline constexpr int64_t kDataBytes = int64_t{256} << 20;  // 256 for each run of equal values, and the value
inline constexpr int64_t kInitialElements = 500'000;       // in an array constructor that is an initial value

inline constexpr int kMessages = 50;  // errors, and again warnings, shown in one run
inline constexpr int kErrors = 5000;  // after which nothing more is read

}  // namespace fortvec::limits
