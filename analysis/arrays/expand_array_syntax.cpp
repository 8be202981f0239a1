#include "analysis/arrays/expand_array_syntax.hpp"

#include "analysis/arrays/expand/assignments.hpp"
#include "analysis/arrays/expand/forall.hpp"
#include "analysis/arrays/expand/identify.hpp"
#include "analysis/arrays/expand/io_lists.hpp"
#include "analysis/arrays/expand/operands.hpp"
#include "analysis/arrays/expand/variable_dim.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace expand {
namespace {

bool is_array_assignment(const Stmt& stmt) {
  const auto* assign = stmt.as<Assign>();
  return stmt.is<Where>() || (assign != nullptr && assign->target->rank > 0);
}

bool needs_expanding(const Stmt& stmt) {
  bool needed = is_array_assignment(stmt) || stmt.is<Forall>() || stmt.is<Identify>();
  for_each_expr(stmt, [&](const ExprRef& expr) { needed = needed || has_array_syntax(expr); });
  return needed;
}

bool needs_expanding(const Unit& unit) {
  bool needed = any_stmt(unit.body, [](const Stmt& stmt) { return needs_expanding(stmt); });
  for (const Symbol& symbol : unit.symbols) {
    for (const auto& [lower, upper] : symbol.dimensions) {
      needed = needed || has_array_syntax(lower) || has_array_syntax(upper);
    }
  }
  return needed;
}

void pass_results_as_arguments(Unit& unit) {
  const Symbol* result = unit.entries.front().result;
  if (result == nullptr || !result->is_array()) return;
  unit.kind = UnitKind::Subroutine;
  for (Entry& entry : unit.entries) {
    entry.result->storage->residence = Residence::Dummy;
    entry.dummies.insert(entry.dummies.begin(), entry.result);
    entry.result = nullptr;
  }
}

class BlockExpander {
 public:
  explicit BlockExpander(Expansion& x) : x_(x) {}

  void expand(Block& block) {
    for (Stmt& stmt : block) {
      if (is_array_assignment(stmt)) {
        add_assignment(stmt);
        continue;
      }
      flush();
      if (!stmt.is<Forall>()) update_blocks(stmt, [&](Block& inner) { BlockExpander(x_).expand(inner); });
      if (needs_expanding(stmt)) {
        add_other(std::move(stmt));
      } else {
        out_.push_back(std::move(stmt));
      }
    }
    flush();
    block = std::move(out_);
  }

 private:
  void flush() {
    if (open_) emit(std::move(*open_), out_);
    open_.reset();
  }

  void add_assignment(const Stmt& stmt) {
    x_.location = stmt.location;
    Scope scope;
    std::optional<ElementLoop> loop = expand_assignment(x_, stmt, scope);
    // --check-bounds reports the first bad subscript in the source's order.
    const bool may_fuse = loop && scope.after.empty() && !x_.options.check_bounds;
    if (may_fuse && open_ && scope.before.empty() && fuse(*open_, *loop)) return;
    flush();
    if (may_fuse) {
      open_ = std::move(loop);
    } else if (loop) {
      emit(std::move(*loop), scope.before);
    }
    scope.close(out_);
  }

  void add_other(Stmt stmt) {
    x_.location = stmt.location;
    Scope scope;
    if (stmt.is<Forall>()) {
      expand_forall(x_, stmt, [&](Block& inner) { BlockExpander(x_).expand(inner); }, scope);
      return scope.close(out_);
    }
    if (stmt.is<While>()) return add_while(std::move(stmt));
    if (auto* io = stmt.as<Io>()) {
      expand_io(x_, *io, scope);
    } else if (auto* call = stmt.as<Call>()) {
      for (ExprRef& argument : call->arguments) {
        argument = actual_argument(x_, argument, scope, call->callee->intrinsic);
      }
    } else {
      update_exprs(stmt, [&](ExprRef& expr) { expr = scalar_value(x_, expr, scope.before); });
    }
    if (!scope.after.empty()) finish_on_every_path(stmt, scope.after);
    scope.close(out_, block_of(std::move(stmt)));
  }

  void add_while(Stmt stmt) {
    While& loop = *stmt.as<While>();
    Block body;
    loop.condition = scalar_value(x_, loop.condition, body);
    if (body.empty()) return out_.push_back(std::move(stmt));
    const LabelId done = x_.unit.new_label();
    body.push_back(if_then(negation(loop.condition), block_of({x_.location, GoTo{done}}), x_.location));
    append(body, std::move(loop.body));
    out_.push_back({x_.location, While{logical_constant(true), std::move(body)}});
    out_.push_back({x_.location, Label{done}});
  }

  // An alternate return, ERR= or END= must copy back and release too.
  void finish_on_every_path(Stmt& stmt, Block& after) {
    Block detours;
    update_jumps(stmt, [&](LabelId& target) {
      const LabelId detour = x_.unit.new_label();
      detours.push_back({x_.location, Label{detour}});
      append(detours, after);
      detours.push_back({x_.location, GoTo{target}});
      target = detour;
    });
    if (detours.empty()) return;
    const LabelId done = x_.unit.new_label();
    after.push_back({x_.location, GoTo{done}});
    append(after, std::move(detours));
    after.push_back({x_.location, Label{done}});
  }

  Expansion& x_;
  Block out_;
  std::optional<ElementLoop> open_;  // the last loop, which the next statement may join
};

void expand_bounds(Expansion& x) {
  const size_t declared = x.unit.symbols.size();
  for (size_t place = 0; place < declared; ++place) {
    x.location = x.unit.symbols[place].location;
    for (auto& [lower, upper] : x.unit.symbols[place].dimensions) {
      Block needed;
      lower = scalar_value(x, lower, needed);
      upper = scalar_value(x, upper, needed);
      if (!needed.empty()) x.refuse("an array intrinsic other than SIZE, LBOUND or UBOUND in a declaration");
    }
  }
}

}  // namespace
}  // namespace expand

void expand_array_syntax(Unit& unit, const Options& options) {
  expand::pass_results_as_arguments(unit);
  if (!expand::needs_expanding(unit)) return;
  expand::Expansion expansion(unit, options);
  expand::expand_bounds(expansion);
  expansion.track_allocations();
  expand::branch_on_variable_dims(unit.body);
  expand::resolve_identify(expansion);
  expand::BlockExpander(expansion).expand(unit.body);
}

}  // namespace fortvec::analysis
