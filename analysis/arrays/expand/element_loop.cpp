#include "analysis/arrays/expand/element_loop.hpp"

#include <algorithm>

#include "analysis/polynomial.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

// Fusing tests each statement against all the earlier ones.
constexpr size_t kMostFusedStatements = 32;

// For each index, how many iterations after a store another reference meets its element; nothing if unknown.
using Distance = std::vector<std::optional<int64_t>>;

struct References {
  Exprs stores;
  Exprs loads;
};

void add_once(const ExprRef& reference, Exprs& references) {
  const auto is_same = [&](const ExprRef& other) { return same(other, reference); };
  if (std::none_of(references.begin(), references.end(), is_same)) references.push_back(reference);
}

void add_loads(const ExprRef& expr, Exprs& loads) {
  for_each_load(expr, [&](const ExprRef& load) { add_once(load, loads); });
}

References references_in(const Block& block) {
  References found;
  for_each_stmt(block, [&](const Stmt& stmt) {
    const auto* assign = stmt.as<Assign>();
    if (assign == nullptr)
      return for_each_expr(stmt, [&](const ExprRef& expr) { add_loads(expr, found.loads); });
    add_once(widest_value(assign->target), found.stores);
    with_subscripts(assign->target, [&](const ExprRef& subscript) {
      add_loads(subscript, found.loads);
      return subscript;
    });
    add_loads(assign->value, found.loads);
  });
  return found;
}

// The greatest value of a subscript over the loop, or its least.
std::optional<Polynomial> extreme(const ElementLoop& loop, Polynomial subscript, bool greatest) {
  if (loop.shape.empty()) return std::nullopt;
  for (size_t d = 0; d < loop.shape.size(); ++d) {
    const Symbol* index = loop.position[d]->symbol;
    const auto coefficient = subscript.coefficient_of(index);
    if (!coefficient || !coefficient->as_constant()) return std::nullopt;
    const bool at_end = (*coefficient->as_constant() > 0) == greatest;
    subscript = subscript.substitute(index, at_end ? Polynomial(loop.shape[d]) : Polynomial(1));
  }
  return subscript;
}

bool lies_below(const ElementLoop& loop, const Polynomial& low, const Polynomial& high) {
  const auto top = extreme(loop, low, true);
  const auto bottom = extreme(loop, high, false);
  return top && bottom && (*bottom - *top).as_constant().value_or(0) > 0;
}

// Learns from one dimension. False if the two subscripts are never equal.
bool narrow(const ElementLoop& loop, const Polynomial& stored, const Polynomial& other, Distance& distance) {
  if (lies_below(loop, stored, other) || lies_below(loop, other, stored)) return false;
  const auto gap = (stored - other).as_constant();
  if (!gap) return true;
  std::optional<size_t> only;
  for (size_t d = 0; d < loop.position.size(); ++d) {
    if (!stored.mentions(loop.position[d]->symbol)) continue;
    if (only) return true;
    only = d;
  }
  if (!only) return *gap == 0;
  const auto coefficient = stored.coefficient_of(loop.position[*only]->symbol);
  if (!coefficient) return true;
  if (const auto stride = coefficient->as_constant()) {
    if (*gap % *stride != 0) return false;
    distance[*only] = *gap / *stride;
  } else if (*gap == 0 && !loop.may_repeat) {
    distance[*only] = 0;
  }
  return true;
}

// Nothing if the two never meet.
std::optional<Distance> distance_between(const ElementLoop& loop, const Expr& store, const Expr& other) {
  const bool shares = other.op == Op::Call ? store.symbol->lives_in(Residence::Common)
                                           : may_overlap(store.symbol, other.symbol);
  if (!shares) return std::nullopt;
  Distance distance(loop.position.size());
  if (store.symbol != other.symbol || store.op != Op::Element || other.op != Op::Element) return distance;
  for (size_t d = 0; d < store.operands.size(); ++d) {
    const ExprRef& left = store.operands[d];
    const ExprRef& right = other.operands[d];
    if (left->op == Op::Triplet || right->op == Op::Triplet || left->rank > 0 || right->rank > 0) continue;
    if (!narrow(loop, Polynomial(left), Polynomial(right), distance)) return std::nullopt;
  }
  return distance;
}

std::vector<Distance> distances_between(const ElementLoop& loop, const Exprs& stores, const Exprs& others) {
  std::vector<Distance> distances;
  for (const ExprRef& store : stores) {
    for (const ExprRef& other : others) {
      if (auto distance = distance_between(loop, *store, *other)) distances.push_back(std::move(*distance));
    }
  }
  return distances;
}

bool in_step(const ElementLoop& loop, const Exprs& stores, const Exprs& others) {
  const auto distances = distances_between(loop, stores, others);
  return std::all_of(distances.begin(), distances.end(),
                     [](const Distance& distance) { return distance == Distance(distance.size(), 0); });
}

// Which indices must run backward for each load to come before the store to its element.
std::optional<std::vector<bool>> choose_directions(const ElementLoop& loop) {
  const References references = references_in(loop.body);
  std::vector<Distance> open = distances_between(loop, references.stores, references.loads);
  std::vector<bool> backward(loop.shape.size());
  for (size_t d = loop.shape.size(); d-- > 0;) {
    bool needs_forward = false;
    for (const Distance& distance : open) {
      if (!distance[d]) return std::nullopt;
      needs_forward |= *distance[d] < 0;
      if (*distance[d] > 0) backward[d] = true;
    }
    // Stores to one element must keep their order.
    if (backward[d] && (needs_forward || !in_step(loop, references.stores, references.stores)))
      return std::nullopt;
    std::erase_if(open, [&](const Distance& distance) { return distance[d] != 0; });
  }
  return backward;
}

void emit_directed(ElementLoop loop, const std::vector<bool>& backward, Block& out) {
  Block nest = std::move(loop.body);
  for (size_t d = 0; d < loop.shape.size(); ++d) {
    IndexRange range{loop.position[d]->symbol, integer_constant(1), loop.shape[d],
                     integer_constant(backward[d] ? -1 : 1)};
    if (backward[d]) std::swap(range.first, range.last);
    nest = block_of(do_loop(range, std::move(nest), loop.location));
  }
  append(out, std::move(nest));
}

Block guarded(const Expansion& x, const ElementStore& store) {
  Block block = block_of(x.assign(store.target, store.value));
  for (auto condition = store.conditions.rbegin(); condition != store.conditions.rend(); ++condition) {
    block = block_of(if_then(*condition, std::move(block), x.location));
  }
  return block;
}

void store_through_temporaries(Expansion& x, ElementLoop loop, ElementStore store, Scope& scope) {
  const Symbol* stored = designated(store.target);
  ElementLoop fetching = loop;
  fetching.body.clear();
  Exprs conditions;
  const auto fetch_like = [&](const ExprRef& value, const ExprRef& model) {
    if (!reads(value, stored)) return value;
    ExprRef saved = x.at(x.temporary(model, loop.shape, scope), loop.position);
    append(fetching.body, guarded(x, {conditions, saved, value}));
    return saved;
  };
  const auto fetch = [&](const ExprRef& value) { return fetch_like(value, value); };
  for (const ExprRef& condition : store.conditions) conditions.push_back(fetch(condition));
  store.value = fetch_like(store.value, widest_value(store.target));
  store.target = with_subscripts(store.target, fetch);
  store.conditions = conditions;
  loop.body = guarded(x, store);
  emit(std::move(fetching), scope.before);
  emit(std::move(loop), scope.before);
}

}  // namespace

ElementLoop loop_over(Expansion& x, const Shape& shape) {
  ElementLoop loop{.shape = shape, .location = x.location};
  for (size_t d = 0; d < shape.size(); ++d)
    loop.position.push_back(variable(x.unit.new_variable("i", kInteger)));
  return loop;
}

void emit(ElementLoop loop, Block& out) {
  const std::vector<bool> backward(loop.shape.size());
  emit_directed(std::move(loop), backward, out);
}

bool meet_only_in_step(const ElementLoop& loop, const Block& first, const Block& second) {
  const References earlier = references_in(first);
  const References later = references_in(second);
  return in_step(loop, earlier.stores, later.loads) && in_step(loop, later.stores, earlier.loads) &&
         in_step(loop, earlier.stores, later.stores);
}

bool fuse(ElementLoop& loop, ElementLoop& next) {
  const bool conform =
      std::equal(loop.shape.begin(), loop.shape.end(), next.shape.begin(), next.shape.end(), equal_integers);
  if (!conform || loop.body.size() >= kMostFusedStatements) return false;
  for (size_t d = 0; d < loop.position.size(); ++d)
    substitute(next.body, next.position[d]->symbol, loop.position[d]);
  next.position = loop.position;
  loop.may_repeat |= next.may_repeat;
  if (!meet_only_in_step(loop, loop.body, next.body)) return false;
  append(loop.body, std::move(next.body));
  return true;
}

std::optional<ElementLoop> store_elements(Expansion& x, ElementLoop loop, ElementStore store, Scope& scope) {
  loop.body = guarded(x, store);
  const auto backward = choose_directions(loop);
  if (!backward) {
    store_through_temporaries(x, std::move(loop), std::move(store), scope);
  } else if (std::find(backward->begin(), backward->end(), true) != backward->end()) {
    emit_directed(std::move(loop), *backward, scope.before);
  } else {
    return loop;
  }
  return std::nullopt;
}

ExprRef with_subscripts(const ExprRef& designator, const std::function<ExprRef(const ExprRef&)>& replace) {
  if (designator->op == Op::Variable) return designator;
  Exprs parts = designator->operands;
  for (size_t place = 0; place < parts.size(); ++place) {
    const bool is_parent = designator->op == Op::Substring && place == 0;
    if (parts[place]) parts[place] = is_parent ? with_subscripts(parts[0], replace) : replace(parts[place]);
  }
  return with_operands(*designator, std::move(parts));
}

ExprRef widest_value(const ExprRef& designator) {
  return designator->op == Op::Substring ? designator->operands[0] : designator;
}

}  // namespace fortvec::analysis::expand
