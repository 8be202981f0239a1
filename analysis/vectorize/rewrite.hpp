// Rewritings that replace a whole loop by other serial code, in the hope that its loops vectorize.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "analysis/vectorize/candidate.hpp"

namespace fortvec::analysis::vectorize {

// `IF (guard) THEN; code; ELSE; otherwise; END IF`, or just the code if there is no guard.
struct Rewrite {
  std::string_view transform;
  Block code;
  std::vector<size_t> loops;  // the statements of `code` that are to be vectorized
  ExprRef guard;
  Block otherwise;

  void add_loop(Stmt loop) {
    loops.push_back(code.size());
    code.push_back(std::move(loop));
  }
};

// Each needs an innermost loop, and gives nothing where it does not apply.

// range_splitting.cpp: cuts the index range at a crossing threshold, as in A(I) = A(N-I), or around the one
// iteration that meets a fixed element, as in A(I) = A(K).
std::optional<Rewrite> split_index_range(const Candidate& candidate, const Place& place);

// reductions.cpp: holds in a scalar an element that every iteration updates.
std::optional<Rewrite> promote_element(const Candidate& candidate, const Place& place);
// reductions.cpp: keeps X(M) in a scalar, where the loop does `IF (X(K) < X(M)) M = K`.
std::optional<Rewrite> carry_extremum_value(const Candidate& candidate, const Place& place);
// reductions.cpp: finds an extremum as if there were no NaN, and starts again serially if there was one.
std::optional<Rewrite> speculate_on_nan(const Candidate& candidate, const Place& place);
// reductions.cpp: computes from the index a real scalar that grows by a fixed amount. Without fast_math,
// only where a test on entry shows that no sum is rounded.
std::optional<Rewrite> close_real_induction(const Candidate& candidate, const Place& place);

// search.cpp: turns a loop with exits into a search for the first iteration that exits, a loop without exits
// over those before it, and the original loop from there on.
std::optional<Rewrite> split_at_exit(const Stmt& loop, const Place& place);

// search.cpp: turns a loop that only notes the last iteration to pass a test into a search from the far end.
std::optional<Rewrite> search_backwards(const Stmt& loop, const Place& place);

// interchange.cpp: needs a loop whose body is one innermost loop, and gives the two the other way round.
// It is for triangles, which lockstep cannot express.
std::optional<Rewrite> interchange_triangle(const Stmt& nest, bool inner_is_vector, const Place& place);

// interchange.cpp: needs the same. Where stores such as X(I+J) overwrite each other against the order of
// lockstep, runs the inner loop backwards, and passes the stored values to their readers in a temporary.
std::optional<Rewrite> reverse_inner_loop(const Stmt& nest, const Candidate& candidate, const Place& place);

// interchange.cpp: needs the same. Where both loops carry a recurrence, as in a Gauss-Seidel sweep, runs
// along the diagonals of the iteration space, whose points do not depend on each other.
std::optional<Rewrite> skew(const Stmt& nest, const Candidate& candidate, const Place& place);

// work_vectors.cpp: needs the same. Where the inner loop runs a recurrence through a vector that each outer
// iteration fills afresh, as in W(J) = A(I,J) - W(J-1), carries it in a scalar, so that W is only stored.
std::optional<Rewrite> carry_work_vector(const Stmt& nest, const Candidate& candidate, const Place& place);
// How many more of the nest's elements are contiguous along its outermost loop than along the inner ones.
int outer_stride_advantage(const Do& nest);

}  // namespace fortvec::analysis::vectorize
