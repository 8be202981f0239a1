#include "analysis/arrays/form_array_statements.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "analysis/arrays/fixed_values.hpp"
#include "analysis/arrays/form/distribute.hpp"
#include "analysis/arrays/form/polish.hpp"
#include "analysis/program/liveness.hpp"
#include "frontend/print.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace form {
namespace {

// Every loop carries a copy of the values that are known not to be zero.
constexpr size_t kMostNonzeroValues = 64;

std::set<std::string> procedure_names(const Unit& unit) {
  std::set<std::string> names;
  for (const Entry& entry : unit.entries) names.insert(entry.name);
  for (const Symbol& symbol : unit.symbols) {
    if (symbol.kind == SymbolKind::Procedure && !symbol.intrinsic) names.insert(symbol.name);
  }
  return names;
}

// A procedure cannot be renamed as a variable can, so one named SUM or COUNT puts that intrinsic out of
// reach.
bool calls_hidden_intrinsic(const Block& block, const std::set<std::string>& procedures) {
  bool hidden = false;
  const auto check = [&](const ExprRef& node) {
    if (node->op < Op::Abs || !node->spelling.empty()) return;
    const std::string text = to_text(node);
    hidden = hidden || procedures.contains(text.substr(0, text.find('(')));
  };
  for_each_stmt(block, [&](const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) { for_each_node(expr, check); });
  });
  return hidden;
}

// Adds what cannot be zero where the condition has the value `holds`.
void add_nonzero(const ExprRef& condition, bool holds, Exprs& nonzero) {
  const Op op = condition->op;
  if (op == Op::Parentheses || op == Op::Not || op == (holds ? Op::And : Op::Or)) {
    for (const ExprRef& part : condition->operands) add_nonzero(part, holds != (op == Op::Not), nonzero);
    return;
  }
  if (!is_comparison(op) || !integer_value(condition->operands[1]) || integer_value(condition->operands[0]))
    return;
  const ExprRef at_zero =
      with_operands(*condition, {integer_constant(0, condition->operands[0]->type), condition->operands[1]});
  if (logical_value(at_zero) == !holds) nonzero.push_back(condition->operands[0]);
}

// Whether an inner loop's index is read outside the loops that it counts.
bool reads_exit_value(const Block& block, const Symbol* index) {
  bool found = false;
  for (const Stmt& stmt : block) {
    for_each_expr(stmt, [&](const ExprRef& expr) { found = found || mentions(expr, index); });
    if (stmt.is<Do>() && stmt.as<Do>()->index == index) continue;
    for_each_block(stmt, [&](const Block& inner) { found = found || reads_exit_value(inner, index); });
  }
  return found;
}

ExprRef exit_value(const Do& loop) {
  const auto step = integer_value(loop.step);
  if (step && std::abs(*step) == 1)
    return binary(*step > 0 ? Op::Max : Op::Min, loop.first, plus(loop.last, *step));
  return plus(loop.first, times(at_least_zero(extent_of(loop.first, loop.last, loop.step)), loop.step));
}

// The dummy scalar that the statement assigns, if it does.
const Symbol* assigned_dummy(const Stmt& stmt) {
  const ExprRef target = stmt.is<Assign>() ? stmt.as<Assign>()->target : nullptr;
  const bool is_scalar = target && target->op == Op::Variable && target->rank == 0;
  return is_scalar && target->symbol->lives_in(Residence::Dummy) ? target->symbol : nullptr;
}

// Whether the assignment stands for updates of its target, of which the source may have made none.
bool sums_up_updates(const Assign& assign, const Block& source) {
  const auto is_written = [&](const Stmt& stmt) {
    const auto* own = stmt.as<Assign>();
    return own != nullptr && same(own->target, assign.target) && same(own->value, assign.value);
  };
  const bool is_made = assign.target->type.is(Category::Integer)
                           ? !any_stmt(source, is_written)
                           : any_node(assign.value, [](const Expr& node) { return node.rank > 0; });
  return is_made && mentions(assign.value, assign.target->symbol);
}

// The actual argument may be a constant unless the dummy is among those already `set`, so it is stored only
// if it changes.
void spare_dummies(Block& block, SymbolSet set, const Block& source, Unit& unit) {
  Block out;
  for (Stmt& stmt : block) {
    update_blocks(stmt, [&](Block& inner) { spare_dummies(inner, set, source, unit); });
    const Symbol* dummy = assigned_dummy(stmt);
    if (dummy != nullptr && !set.contains(dummy) && sums_up_updates(*stmt.as<Assign>(), source)) {
      const ExprRef updated = variable(unit.new_variable(dummy->name, dummy->type));
      out.push_back(assignment(updated, std::exchange(stmt.as<Assign>()->value, updated), stmt.location));
      const Op differs = dummy->type.is(Category::Logical) ? Op::NotEquivalent : Op::NotEqual;
      out.push_back(if_then(binary(differs, updated, variable(dummy)), block_of(stmt), stmt.location));
      continue;
    }
    if (dummy != nullptr) set.insert(dummy);
    out.push_back(std::move(stmt));
  }
  block = std::move(out);
}

class Former {
 public:
  Former(Unit& unit, Dialect dialect)
      : around_{.unit = unit, .dialect = dialect},
        fixed_(unit),
        liveness_(unit, summaries_),
        procedures_(procedure_names(unit)) {}

  Block formed(const Block& block) {
    const Exprs known = around_.nonzero;
    const SymbolSet set_before = set_dummies_;
    Block out;
    for (const Stmt& stmt : block) {
      if (stmt.is<Label>()) {
        around_.nonzero = known;
        set_dummies_ = set_before;
      }
      add(stmt, out);
      if (const Symbol* dummy = assigned_dummy(stmt)) set_dummies_.insert(dummy);
      const auto* test = stmt.as<If>();
      if (test != nullptr && !test->then_block.empty() && test->then_block.back().is<Return>() &&
          fixed_.is_fixed(test->condition) && around_.nonzero.size() < kMostNonzeroValues) {
        add_nonzero(test->condition, false, around_.nonzero);
      }
    }
    around_.nonzero = known;
    set_dummies_ = set_before;
    return out;
  }

 private:
  void add(const Stmt& stmt, Block& out) {
    if (const auto* nest = stmt.as<Nest>()) {
      const int before = loops_formed_;
      Block translated = formed(nest->translated);
      factor_subscripts(translated);
      if (calls_hidden_intrinsic(translated, procedures_)) loops_formed_ = before;
      if (loops_formed_ != before) spare_dummies(translated, set_dummies_, nest->original, around_.unit);
      append(out, loops_formed_ != before || nest->original.empty() ? std::move(translated)
                                                                    : formed(nest->original));
    } else if (const auto* cycle = stmt.as<Recurrence>()) {
      append(out, formed(cycle->body));
    } else if (const auto* branch = stmt.as<If>()) {
      Block then_block = formed_arm(*branch, true);
      out.push_back(
          if_then(branch->condition, std::move(then_block), stmt.location, formed_arm(*branch, false)));
    } else if (const auto* repeat = stmt.as<While>()) {
      out.push_back({stmt.location, While{repeat->condition, formed(repeat->body)}});
    } else if (!stmt.is<Do>()) {
      out.push_back(stmt);
    } else if (!stmt.as<Do>()->vector || !add_array_statements(stmt, out)) {
      out.push_back(kept_loop(stmt));
    }
  }

  Block formed_arm(const If& branch, bool holds) {
    const Block& arm = holds ? branch.then_block : branch.else_block;
    const Exprs known = around_.nonzero;
    Exprs learnt;
    add_nonzero(branch.condition, holds, learnt);
    for (const ExprRef& value : learnt) {
      if (fixed_.is_fixed(value) || !changes(arm, value)) around_.nonzero.push_back(value);
    }
    Block block = formed(arm);
    around_.nonzero = known;
    return block;
  }

  Stmt kept_loop(const Stmt& stmt) {
    const Do& loop = *stmt.as<Do>();
    around_.indices.push_back(loop.index);
    Stmt kept = do_loop({loop.index, loop.first, loop.last, loop.step}, formed(loop.body), stmt.location);
    around_.indices.pop_back();
    kept.as<Do>()->directive = loop.directive;
    return kept;
  }

  bool is_live_after(const Stmt& loop, const Symbol* scalar) const {
    return liveness_.is_live(*scalar, liveness_.after(loop));
  }

  // Gives the live indices of inner loops their exit values; nothing if that takes more than an assignment.
  std::optional<Block> inner_exit_values(const Stmt& stmt) const {
    const Block& body = stmt.as<Do>()->body;
    Block values;
    bool possible = true;
    for_each_stmt(body, [&](const Stmt& inner) {
      const auto* loop = inner.as<Do>();
      if (loop == nullptr) return;
      possible = possible && !reads_exit_value(body, loop->index);
      if (!is_live_after(stmt, loop->index)) return;
      const bool always_runs =
          std::any_of(body.begin(), body.end(), [&](const Stmt& own) { return &own == &inner; });
      const ExprRef value = exit_value(*loop);
      possible = possible && always_runs && !changes(stmt, value);
      std::erase_if(values,
                    [&](const Stmt& earlier) { return earlier.as<Assign>()->target->symbol == loop->index; });
      values.push_back(assignment(variable(loop->index), value, stmt.location));
    });
    return possible ? std::optional(std::move(values)) : std::nullopt;
  }

  // A section's stride must not be zero. Fortran 8x has IDENTIFY for the case, and loads have FORALL.
  Exprs doubtful_strides(const Stmt& stmt) const {
    const Do& loop = *stmt.as<Do>();
    Surroundings assuming = around_;
    Exprs strides;
    const auto add_strides = [&](const ExprRef& node) {
      for (const ExprRef& subscript : node->op == Op::Element ? node->operands : Exprs{}) {
        const ExprRef stride = mentions(subscript, loop.index) ? stride_of(subscript, loop.index) : nullptr;
        if (!stride || integer_value(stride) || assuming.is_nonzero(stride) || changes(stmt, stride) ||
            any_node(stride,
                     [&](const Expr& part) { return part.op == Op::Element || around_.may_trap(part); })) {
          continue;
        }
        strides.push_back(stride);
        assuming.nonzero.push_back(stride);
      }
    };
    for_each_stmt(loop.body, [&](const Stmt& inner) {
      if (around_.dialect == Dialect::Fortran90 && inner.is<Assign>())
        add_strides(inner.as<Assign>()->target);
    });
    for_each_stmt(loop.body, [&](const Stmt& inner) {
      for_each_expr(inner, [&](const ExprRef& expr) {
        if (!strides.empty()) for_each_node(expr, add_strides);
      });
    });
    return strides;
  }

  bool add_array_statements(const Stmt& stmt, Block& out) {
    const Do& loop = *stmt.as<Do>();
    bool bounds_change = false;
    bool bounds_call = false;
    for_each_expr(stmt, [&](const ExprRef& bound) {
      bounds_change = bounds_change || changes(stmt, bound);
      bounds_call = bounds_call || has_call(bound);
    });
    const bool index_is_live = is_live_after(stmt, loop.index);
    const std::optional<Block> inner_indices = inner_exit_values(stmt);
    if (bounds_call || !inner_indices) return false;
    if (bounds_change && (index_is_live || !inner_indices->empty() || loop.vector->safe_length != 0))
      return false;

    Surroundings assuming = around_;
    ExprRef strides_hold = logical_constant(true);
    for (const ExprRef& stride : doubtful_strides(stmt)) {
      assuming.nonzero.push_back(stride);
      strides_hold = binary(Op::And, strides_hold, binary(Op::NotEqual, stride, integer_constant(0)));
    }
    std::optional<Block> block = in_strips(assuming, stmt);
    if (!block) return false;
    if (!inner_indices->empty()) {
      append(*block, *inner_indices);
      block = only_if(runs_at_all({loop.index, loop.first, loop.last, loop.step}), std::move(*block),
                      stmt.location);
    }
    if (index_is_live) block->push_back(assignment(variable(loop.index), exit_value(loop), stmt.location));
    if (logical_value(strides_hold)) {
      append(out, std::move(*block));
    } else {
      out.push_back(if_then(strides_hold, std::move(*block), stmt.location, block_of(kept_loop(stmt))));
    }
    ++loops_formed_;
    return true;
  }

  // A lagged recurrence is a serial loop over strips no longer than the lag (section 5.3.3).
  std::optional<Block> in_strips(Surroundings& around, const Stmt& stmt) const {
    const Do& loop = *stmt.as<Do>();
    const int64_t length = loop.vector->safe_length;
    if (length == 0 || integer_value(trip_count(loop)).value_or(length + 1) <= length)
      return distribute(around, stmt);
    const auto step = integer_value(loop.step);
    if (!step) return std::nullopt;
    const Symbol* start = around.unit.new_variable(loop.index->name, loop.index->type);
    Stmt strip = stmt;
    Do& inner = *strip.as<Do>();
    inner.first = variable(start);
    inner.last = plus(inner.first, (length - 1) * *step);
    if (integer_value(trip_count(loop)).value_or(1) % length != 0 || length == 1) {
      inner.last = binary(*step > 0 ? Op::Min : Op::Max, inner.last, loop.last);
    }
    for (LaneScalar& scalar : inner.vector->scalars)
      scalar.live_after |= scalar.role == ScalarRole::WrapAround;
    around.indices.push_back(start);
    std::optional<Block> body = distribute(around, strip);
    if (!body) return std::nullopt;
    return block_of(do_loop({start, loop.first, loop.last, integer_constant(length * *step)},
                            std::move(*body), stmt.location));
  }

  Surroundings around_;
  FixedValues fixed_;
  Summaries summaries_;  // none: a call may read all that it is given
  Liveness liveness_;
  std::set<std::string> procedures_;
  SymbolSet set_dummies_;  // assigned on every way to the statement in hand
  int loops_formed_ = 0;
};

}  // namespace
}  // namespace form

void form_array_statements(Unit& unit, Dialect dialect) {
  unit.body = form::Former(unit, dialect).formed(unit.body);
}

}  // namespace fortvec::analysis
