#include "analysis/arrays/form/lane_scalars.hpp"

#include <algorithm>

#include "analysis/arrays/form/substitute_forward.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::form {
namespace {

using Scalars = std::vector<const Symbol*>;

bool contains(const Scalars& scalars, const Symbol* scalar) {
  return std::find(scalars.begin(), scalars.end(), scalar) != scalars.end();
}

bool always_assigns(const Block& block, const Symbol* scalar) {
  return std::any_of(block.begin(), block.end(), [&](const Stmt& stmt) {
    const auto* branch = stmt.as<If>();
    return branch != nullptr
               ? always_assigns(branch->then_block, scalar) && always_assigns(branch->else_block, scalar)
               : assigns_directly(stmt, scalar);
  });
}

std::string stem_of(const Symbol& scalar) {
  return scalar.generated ? scalar.name.substr(0, scalar.name.rfind('_')) : scalar.name;
}

bool is_vector_loop(const Stmt& stmt) { return stmt.is<Do>() && stmt.as<Do>()->vector; }

bool assigned_in_inner_vector_loop(const Block& body, const Symbol* scalar) {
  return any_stmt(body, [&](const Stmt& stmt) { return is_vector_loop(stmt) && assigns(stmt, scalar); });
}

bool is_private_to_inner_loops(const Block& block, const Symbol* scalar) {
  bool is_private = true;
  for (const Stmt& stmt : block) {
    for_each_expr(stmt, [&](const ExprRef& expr) { is_private = is_private && !mentions(expr, scalar); });
    if (is_vector_loop(stmt) && mentioned_in(stmt, scalar)) {
      const auto& listed = stmt.as<Do>()->vector->scalars;
      is_private = is_private && std::any_of(listed.begin(), listed.end(), [&](const LaneScalar& lane) {
                     return lane.symbol == scalar && lane.role == ScalarRole::Private;
                   });
    } else {
      for_each_block(stmt, [&](const Block& inner) {
        is_private = is_private && is_private_to_inner_loops(inner, scalar);
      });
    }
  }
  return is_private;
}

class ScalarRemover {
 public:
  ScalarRemover(Surroundings& around, Do& loop, Location location, const Lanes& lanes, Frame& frame)
      : around_(around),
        body_(loop.body),
        plan_(*loop.vector),
        location_(location),
        lanes_(lanes),
        frame_(frame) {}

  bool run(bool is_masked) {
    for (const LaneScalar& scalar : plan_.scalars) {
      if (scalar.role == ScalarRole::WrapAround) expand_wrap_around(scalar);
    }
    Scalars candidates;
    for (const LaneScalar& scalar : plan_.scalars) {
      if (scalar.role != ScalarRole::Private || contains(done_, scalar.symbol)) continue;
      if (!assigned_in_inner_vector_loop(body_, scalar.symbol)) {
        candidates.push_back(scalar.symbol);
      } else if (scalar.live_after || !is_private_to_inner_loops(body_, scalar.symbol)) {
        return false;
      }
    }
    find_varying(candidates, is_masked);
    for (const Symbol* scalar : varying_) substitute_forward(body_, scalar, is_live(scalar));
    Scalars only_last;
    for (const Symbol* scalar : candidates) {
      frame_.needs_a_trip |= is_live(scalar) && !is_set_by_last_match(scalar);
      if (!contains(varying_, scalar) || is_set_by_last_match(scalar)) continue;
      if (is_live(scalar) && !always_assigns(body_, scalar)) return false;
      if (is_only_last_value(scalar)) {
        only_last.push_back(scalar);
      } else {
        expand(scalar);
      }
    }
    for (const Symbol* scalar : only_last) keep_last_value(scalar);
    return true;
  }

 private:
  const IndexRange& range() const { return lanes_.front(); }

  bool is_live(const Symbol* scalar) const {
    return std::any_of(plan_.scalars.begin(), plan_.scalars.end(),
                       [&](const LaneScalar& lane) { return lane.symbol == scalar && lane.live_after; });
  }

  // In the order of their assignments, so that chains are substituted from the top.
  void find_varying(const Scalars& candidates, bool is_masked) {
    for (size_t known = SIZE_MAX; known != varying_.size();) {
      known = varying_.size();
      mark_varying(body_, candidates, is_masked);
    }
  }

  void mark_varying(const Block& block, const Scalars& candidates, bool is_masked) {
    const auto differs = [&](const ExprRef& expr) {
      return varies(expr, lanes_) || any_node(expr, [&](const Expr& node) {
               return contains(varying_, node.symbol) || has_other_role(node.symbol);
             });
    };
    for (const Stmt& stmt : block) {
      if (const auto* assign = stmt.as<Assign>()) {
        const Symbol* scalar = assign->target->symbol;
        const bool is_open = contains(candidates, scalar) && !contains(varying_, scalar);
        if (is_open && (is_masked || differs(assign->value))) varying_.push_back(scalar);
      }
      const bool inside =
          is_masked || stmt.is<Recurrence>() || (stmt.is<If>() && differs(stmt.as<If>()->condition));
      for_each_block(stmt, [&](const Block& inner) { mark_varying(inner, candidates, inside); });
    }
  }

  bool has_other_role(const Symbol* scalar) const {
    return std::any_of(plan_.scalars.begin(), plan_.scalars.end(), [&](const LaneScalar& lane) {
      return lane.symbol == scalar && lane.role != ScalarRole::Private;
    });
  }

  // Whether the scalar's only statement is an If that does nothing but leave values for after the loop.
  bool is_set_by_last_match(const Symbol* scalar) const {
    const auto only_statement_of = [&](const Symbol* symbol) {
      const auto touches = [&](const Stmt& stmt) { return mentioned_in(stmt, symbol); };
      const bool is_alone = std::count_if(body_.begin(), body_.end(), touches) == 1;
      return is_alone ? &*std::find_if(body_.begin(), body_.end(), touches) : nullptr;
    };
    const Stmt* test = only_statement_of(scalar);
    if (test == nullptr || !test->is<If>() || !test->as<If>()->else_block.empty()) return false;
    const Block& arm = test->as<If>()->then_block;
    return std::all_of(arm.begin(), arm.end(), [&](const Stmt& stmt) {
      const Symbol* set = stmt.is<Assign>() ? stmt.as<Assign>()->target->symbol : nullptr;
      return contains(varying_, set) && is_live(set) && only_statement_of(set) == test &&
             count_reads(*test, set) == 0;
    });
  }

  bool is_only_last_value(const Symbol* scalar) const {
    const bool ends_at_constant = integer_value(final_index(range())).has_value();
    return lanes_.size() == 1 && std::all_of(body_.begin(), body_.end(), [&](const Stmt& stmt) {
             if (ends_at_constant && assigns_directly(stmt, scalar) &&
                 feeds_library_function(stmt, range().index))
               return false;
             return count_reads(stmt, scalar) == 0 && (stmt.is<Assign>() || !assigns(stmt, scalar));
           });
  }

  void keep_last_value(const Symbol* scalar) {
    for (Stmt& stmt : body_) {
      if (!assigns_directly(stmt, scalar)) continue;
      ExprRef& value = stmt.as<Assign>()->value;
      value = at_index(value, range().index, final_index(range()));
      frame_.needs_a_trip = true;
    }
  }

  void replace(const Symbol* scalar, const ExprRef& element) {
    update_stmts(body_, [&](Stmt& stmt) {
      update_exprs(stmt, [&](ExprRef& expr) { expr = substitute(expr, scalar, element); });
    });
    done_.push_back(scalar);
    if (!is_live(scalar)) return;
    const ExprRef last = at_index(element, range().index, final_index(range()));
    frame_.after.insert(frame_.after.begin(), assignment(variable(scalar), last, location_));
  }

  void expand(const Symbol* scalar) {
    if (std::none_of(body_.begin(), body_.end(),
                     [&](const Stmt& stmt) { return mentioned_in(stmt, scalar); }))
      return;
    const Lanes order = preferred_order(around_, body_, lanes_);
    replace(scalar, lane_temporary(around_, stem_of(*scalar), scalar->type, order, location_, frame_));
  }

  // One more element, ahead of the first lane, holds the value on entry.
  void expand_wrap_around(const LaneScalar& scalar) {
    IndexRange longer = range();
    longer.first = minus(longer.first, longer.step);
    const ExprRef current =
        lane_temporary(around_, stem_of(*scalar.symbol), scalar.symbol->type, {longer}, location_, frame_);
    around_.temporaries.pop_back();  // it is longer than the loop
    frame_.before.push_back(
        assignment(at_index(current, longer.index, longer.first), variable(scalar.symbol), location_));
    frame_.needs_a_trip = true;
    std::erase_if(body_, [&](const Stmt& stmt) { return assigns_directly(stmt, scalar.previous); });
    replace(scalar.symbol, current);
    replace(scalar.previous, at_index(current, longer.index, minus(variable(longer.index), longer.step)));
  }

  Surroundings& around_;
  Block& body_;
  const VectorPlan& plan_;
  Location location_;
  const Lanes& lanes_;
  Frame& frame_;
  Scalars varying_;
  Scalars done_;
};

}  // namespace

ExprRef lane_temporary(Surroundings& around, std::string_view stem, Type type, const Lanes& order,
                       Location location, Frame& frame) {
  Symbol* array = around.unit.new_array(stem, type, static_cast<int>(order.size()));
  Exprs bounds;
  Exprs subscripts;
  for (const auto& [index, first, last, step] : order) {
    const auto direction = integer_value(step);
    bounds.push_back(!direction ? binary(Op::Min, first, last) : *direction > 0 ? first : last);
    bounds.push_back(!direction ? binary(Op::Max, first, last) : *direction > 0 ? last : first);
    subscripts.push_back(variable(index));
  }
  if (!declare_if_small(*array, bounds)) {
    frame.before.push_back({location, Allocate{array, std::move(bounds)}});
    frame.after.push_back({location, Deallocate{array}});
  }
  return around.temporaries.emplace_back(element(array, std::move(subscripts)));
}

Lanes preferred_order(const Surroundings& around, const Block& body, const Lanes& lanes) {
  std::optional<Lanes> order;
  for_each_stmt(body, [&](const Stmt& stmt) {
    if (!order && stmt.is<Assign>()) order = distinct_elements(around, stmt.as<Assign>()->target, lanes);
  });
  return order.value_or(lanes);
}

bool remove_lane_scalars(Surroundings& around, Do& loop, Location location, const Lanes& lanes,
                         bool is_masked, Frame& frame) {
  return ScalarRemover(around, loop, location, lanes, frame).run(is_masked);
}

}  // namespace fortvec::analysis::form
