// Where an element lies, and when its subscripts may be tested one by one.
//
// Old programs let a subscript run past its column: `DO I = 1, N*M; A(I,1) = 0`. Two references whose later
// subscripts are the same need no care. Otherwise, testing each dimension apart is right only if the earlier
// subscripts stay within their bounds, and `column_fit` decides that:
//  - In a rectangular nest a subscript's range is known on entry. If it provably fits, there is nothing to
//    do. If it provably does not, or its end is a product, the whole address is tested. Else the fit is
//    assumed, and the assumption is tested at run time.
//  - Where the range is not known on entry (a triangular nest, a test on an index), the declaration is
//    trusted, unless the reference looks flat: all its later subscripts are their lower bounds.
//  - A subscript that is fixed in the nest, or fetched from an array, is trusted.
#pragma once

#include <optional>
#include <vector>

#include "analysis/dependence/stores.hpp"
#include "analysis/polynomial.hpp"

namespace fortvec::analysis::dependence {

// A logical expression that can be evaluated on entry to the nest, and that some result relies on.
struct Assumption {
  ExprRef condition;
  bool follows_from_standard = false;  // so a printed translation need not test it
};

// The loops around a reference, within a nest.
struct IterationSpace {
  const Stores& nest;
  std::vector<const Do*> loops;
  bool under_index_test = false;
};

// In the default kind, unless one of its factors or numbers is wider.
ExprRef to_fitting_expr(const Polynomial& value);

// In elements from the start of the array; 0 for a scalar.
Polynomial element_offset(const Expr& reference);

// The least and the greatest value, as of entry to the nest. Nothing unless every loop that matters has
// bounds that are fixed in the nest and a constant step.
struct Range {
  Polynomial least;
  Polynomial greatest;
};
std::optional<Range> range_of(const Polynomial& value, const IterationSpace& space);

struct ColumnFit {
  bool overruns = false;
  std::vector<Assumption> assumptions;
};
ColumnFit column_fit(const Expr& element, int dimension, const IterationSpace& space);

// Whether constant bounds take the reference past an end of its array, and so into its neighbours in COMMON.
bool leaves_array(const Expr& reference, const IterationSpace& space);

}  // namespace fortvec::analysis::dependence
