// The variables that some statements may change.
#pragma once

#include <span>

#include "analysis/program/overlap.hpp"

namespace fortvec::analysis::normalize {

class Writes {
 public:
  Writes() = default;
  // In normalized code, where different storages are apart. What an exit does on its way out is left out,
  // since no later iteration sees it.
  explicit Writes(std::span<const Stmt> block) { add(block); }
  explicit Writes(const Stmt& stmt) { add({&stmt, 1}); }
  void add(std::span<const Stmt> block);

  // In the user's code, through calls and overlapping dummies; not those of the statement's blocks.
  void add_own(const Stmt& stmt, const Summaries& summaries, const Overlaps& overlaps);

  bool empty() const { return symbols_.empty() && storages_.empty() && !all_common_; }
  bool changes(const Symbol* symbol) const;
  bool changes(const ExprRef& expr) const;
  const SymbolSet& symbols() const { return symbols_; }

 private:
  class Collector;

  void add(const Symbol* symbol);

  SymbolSet symbols_;
  StorageSet storages_;  // of which any variable may change
  bool all_common_ = false;
};

}  // namespace fortvec::analysis::normalize
