// The greatest subscript that a nest gives to an array of unknown length through an index array or a counter.
#pragma once

#include <map>
#include <vector>

#include "frontend/tree.hpp"

namespace fortvec::analysis::normalize {

// Needs a normalized block. The answers hold so long as nothing changes the index arrays under another name.
class Reaches {
 public:
  Reaches(const Block& block, Unit& unit) : block_(block), unit_(unit) {}

  // INTEGER*8, or null. It cannot fault, and is right after `start` and `scans` have run.
  ExprRef highest_subscript(const Symbol* array);

  Block start;
  // These read only elements that the nest would read, and set only new variables.
  Block scans;

 private:
  class Finder;
  struct Scanned {
    const Do* loop;
    ExprRef subscript;
  };
  struct Scan {
    std::vector<Scanned> subscripts;
    ExprRef top;
  };

  const Block& block_;
  Unit& unit_;
  std::map<const Do*, const Symbol*> indices_;
  std::vector<Scan> made_;  // so that X(J) and Y(J) share one
};

}  // namespace fortvec::analysis::normalize
