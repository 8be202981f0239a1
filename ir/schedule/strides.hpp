// How an element moves through memory from one iteration of a loop to the next.
#pragma once

#include "analysis/polynomial.hpp"
#include "ir/schedule/loop_facts.hpp"
#include "ir/target.hpp"

namespace fortvec::schedule {

struct Stride {
  enum class Kind : uint8_t {
    Invariant,
    Forward,   // to the next element
    Backward,  // to the one before
    Short,     // by a few elements
    Unknown,   // within the first dimension, by `step`, which is known only at run time
    Long,      // from column to column, or as far
    Packed,    // by a Counter
    Indexed,
  };
  Kind kind = Kind::Invariant;
  analysis::Polynomial step;  // in elements, unless it is Long

  bool is(Kind wanted) const { return kind == wanted; }
};

// Whether some element of the body lies in another column at each iteration.
bool crosses_columns(const Do& loop);

// Whether one subscript moves by a constant with `index`, and with none of the `others`.
bool has_own_dimension(const Expr& element, const Symbol* index, const Symbols& others);

// Whether each iteration takes the element to the same row of a later column.
bool rises_by_columns(const Expr& element, const Do& loop, const Symbols& varying);

// Whether the element is loaded best by halves: it moves to the next at every second iteration, as C((I+1)/2)
// does. Its stride is Indexed.
bool moves_by_halves(const Expr& element, const Do& loop, const Symbols& varying, const ir::Target& target);

// `varying` are the scalars that change with the loop's index.
Stride stride_of(const Expr& element, const Do& loop, const Symbols& varying);

}  // namespace fortvec::schedule
