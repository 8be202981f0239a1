// Where a loop stands in its nest, and what the passes share while they work on that nest.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "analysis/dependence/surroundings.hpp"
#include "analysis/vectorize/vectorize.hpp"

namespace fortvec::analysis::vectorize {

class Workspace {
 public:
  Workspace(const Stmt& nest, NestContext& context) : context_(context) { stores_.add(nest); }

  NestContext& context() const { return context_; }
  const Options& options() const { return context_.options; }
  // All that the nest assigns, temporaries included.
  const dependence::Stores& stores() const { return stores_; }

  // A scalar that takes over the work of one of the user's variables or elements.
  const Symbol* new_stand_in(std::string_view stem, Type type);
  // A scalar that only holds a mask or a part of an expression. Assigning it is not a statement of the
  // user's.
  const Symbol* new_helper(std::string_view stem, Type type);
  bool is_helper(const Symbol* symbol) const;
  bool is_live_after_nest(const Symbol* symbol) const;

 private:
  NestContext& context_;
  dependence::Stores stores_;
  std::vector<const Symbol*> temporaries_;
  std::vector<const Symbol*> helpers_;
};

// One link for each block around a statement.
struct Place {
  Workspace& workspace;
  const dependence::Surroundings& around;
  const Place* outer = nullptr;
  std::span<const Stmt> following;  // the rest of the block
  const Block* repeated = nullptr;  // the block, if it is a loop's body

  const Options& options() const { return workspace.options(); }
  // Whether the value that the statement leaves in a scalar may be read.
  bool is_live(const Symbol* scalar) const;
};

// A serial loop with the heading of `loop`.
Stmt with_body(const Stmt& loop, Block body);

// Whether the number of iterations is a constant below `trips`.
bool is_shorter_than(const Do& loop, int trips);

}  // namespace fortvec::analysis::vectorize
