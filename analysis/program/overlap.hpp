// Which of a unit's dummies may share bytes with each other or with COMMON.
#pragma once

#include <unordered_map>
#include <vector>

#include "analysis/options.hpp"
#include "analysis/program/accesses.hpp"
#include "analysis/program/call_graph.hpp"
#include "analysis/translate.hpp"

namespace fortvec::analysis {

enum class Overlap : uint8_t {
  None,      // proved or assumed, or neither is written
  Possible,  // some call is out of sight
  Seen,      // a call passes parts of one storage that are not provably apart
};

class Overlaps {
 public:
  struct Partner {
    const Storage* storage = nullptr;
    Overlap overlap = Overlap::None;
  };

  void add(const Storage* first, const Storage* second, Overlap overlap);
  Overlap between(const Storage* first, const Storage* second) const;
  const std::vector<Partner>& partners(const Storage* storage) const;
  const std::vector<std::pair<const Storage*, const Storage*>>& pairs() const { return pairs_; }

 private:
  std::unordered_map<const Storage*, std::vector<Partner>> partners_;
  std::vector<std::pair<const Storage*, const Storage*>> pairs_;
  std::vector<Partner> none_;
};

// From the call sites, callers first. An INTEGER or LOGICAL scalar overlaps data of another type only if
// Seen.
std::unordered_map<const Unit*, Overlaps> find_overlaps(const Program& program, const CallGraph& graph,
                                                        const Summaries& summaries, const Options& options);

// Two variables of a unit, of which the first is a dummy.
using VariablePair = std::pair<const Symbol*, const Symbol*>;

// The calls that plainly pass overlapping storage for one of the pairs.
std::vector<OverlappingCall> find_overlapping_calls(const Callers& callers,
                                                    const std::vector<VariablePair>& pairs);

}  // namespace fortvec::analysis
