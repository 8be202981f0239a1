// Which scalars of a unit hold a value that may still be read.
#pragma once

#include <unordered_map>
#include <vector>

#include "analysis/program/accesses.hpp"

namespace fortvec::analysis {

// Backward data flow over the unit's basic blocks, one bit for each scalar that is not in COMMON.
// Statements are known by their addresses. In a unit too large to solve, everything is live.
class Liveness {
 public:
  using Point = int;

  Liveness(const Unit& unit, const Summaries& summaries);

  // Just after a loop, or a statement that branches.
  Point after(const Stmt& stmt) const { return after_.at(&stmt); }
  Point at(LabelId label) const { return labels_.at(label); }
  Point on_return() const { return kReturn; }

  // True of whatever outlives the call. False of a variable that was made after this analysis.
  bool is_live(const Symbol& symbol, Point point) const;
  StorageSet live_on_entry() const;

 private:
  class Builder;

  struct Node {
    std::vector<int> reads;  // before the block defines them
    std::vector<int> defines;
    std::vector<Point> successors;
  };

  static constexpr Point kEntry = 0;
  static constexpr Point kReturn = 1;

  void solve(const std::vector<Node>& nodes);
  bool is_set(int bit, Point point) const;

  std::unordered_map<const Storage*, int> bits_;
  std::unordered_map<const Stmt*, Point> after_;
  std::unordered_map<LabelId, Point> labels_;
  size_t words_ = 0;
  std::vector<uint64_t> live_in_;  // words_ for each node; empty if unsolved
};

}  // namespace fortvec::analysis
