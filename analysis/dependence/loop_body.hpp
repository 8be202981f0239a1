// The body of one loop, laid out for analysis: its statements at every depth, and what they fetch and store.
#pragma once

#include <optional>
#include <vector>

#include "analysis/dependence/stores.hpp"
#include "frontend/tree.hpp"

namespace fortvec::analysis::dependence {

// An Assign, the condition of an If, or the bounds of an inner Do.
struct Site {
  const Stmt* stmt = nullptr;
  int node = 0;                  // which statement of the body holds it
  std::vector<const Do*> loops;  // the inner loops around it, outermost first
  // The branches and inner loops around it. Conditions of equal value have one number; an ELSE negates it.
  std::vector<int> guards;
  bool under_index_test = false;
};

struct Access {
  ExprRef expr;  // a Variable or an Element
  int site = 0;
  bool is_store = false;
};

// A scalar that the body assigns.
struct Scalar {
  const Symbol* symbol = nullptr;
  std::vector<int> accesses;  // in order; reads of an inner index within its own loop are left out
  bool exposed = false;       // some read may see a value from before the iteration
  bool is_index = false;      // of an inner loop
};

struct LoopBody {
  const Do* loop = nullptr;
  Stores stores;                 // the loop's own index too
  std::vector<Site> sites;       // in order
  std::vector<Access> accesses;  // in order; only to storage that the body assigns
  std::vector<Scalar> scalars;

  const Site& site_of(int access) const { return sites[accesses[access].site]; }
  const Scalar* find_scalar(const Symbol* symbol) const;
};

// Nothing if the body is too large, or holds anything but Assign, If, Do, Recurrence and ways out.
std::optional<LoopBody> scan_loop(const Do& loop);

// Whether no iteration runs both.
bool exclude_each_other(const Site& first, const Site& second);

}  // namespace fortvec::analysis::dependence
