// How large a source may be. Each limit is far above what real programs need, and keeps every later pass
// within its stack and memory. docs/language.md lists them.
#pragma once

#include <cstdint>

namespace fortvec::limits {

inline constexpr int64_t kFileBytes = int64_t{256} << 20;
inline constexpr int kStatementCharacters = 1'000'000;  // not counting blanks
inline constexpr int kNameCharacters = 63;
inline constexpr int kIncludeDepth = 32;
inline constexpr int kIncludes = 100'000;  // INCLUDE lines obeyed for one file

inline constexpr int kParenthesisDepth = 256;
inline constexpr int kExpressionHeight = 4000;       // a chain of n operators is n high
inline constexpr int kExpandedOperations = 100'000;  // in a statement function reference, written out in full
inline constexpr int kBlockDepth = 256;
inline constexpr int kBranchDepth = 2000;  // blocks, with each ELSE IF and CASE counted as one deeper

inline constexpr int kRank = 7;
inline constexpr int64_t kStorageBytes = int64_t{1} << 40;  // of one array or COMMON block
inline constexpr int64_t kConstantCharacters = int64_t{1} << 20;
inline constexpr int64_t kDataSteps = 20'000'000;  // turns of the implied DOs in one unit's DATA
inline constexpr int64_t kDataRuns = 2'000'000;    // runs of equal, adjacent values in one unit's DATA
inline constexpr int64_t kDataBytes = int64_t{256} << 20;  // in those values, each run counted once

inline constexpr int kMessages = 50;  // errors, and again warnings, shown in one run

}  // namespace fortvec::limits
