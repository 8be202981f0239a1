#include "ir/schedule/scans.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {
namespace {

// The assignment that the statement is, or that is all an IF holds.
const Assign* lone_assignment(const Stmt& stmt) {
  const If* branch = stmt.as<If>();
  if (branch == nullptr) return stmt.as<Assign>();
  if (branch->then_block.size() + branch->else_block.size() != 1) return nullptr;
  return lone_assignment(branch->then_block.empty() ? branch->else_block.front()
                                                    : branch->then_block.front());
}

// `set` are all the scalars that the cycle assigns.
Scan scan_of(const Stmt& stmt, const Symbols& set) {
  const Assign* assign = lone_assignment(stmt);
  if (assign == nullptr || assign->target->op != Op::Variable) return Scan::None;
  const Type type = assign->target->type;
  const auto tests_cycle = [&](const Stmt& inner) {
    return inner.is<If>() && mentions_any(inner.as<If>()->condition, set);
  };
  if (type.kind < 4 || assign->target->symbol->storage->shared || any_stmt({&stmt, 1}, tests_cycle))
    return Scan::None;
  const Expr& value = *assign->value;
  if (type.is(Category::Integer) && (value.op == Op::Add || value.op == Op::Subtract) &&
      same(value.operands[0], assign->target))
    return mentions_any(value.operands[1], set) ? Scan::None : Scan::Sum;

  const bool is_number = type.is(Category::Integer) || type.is(Category::Real);
  return is_number && !mentions_any(assign->value, set) ? Scan::Latest : Scan::None;
}

class CycleSolver {
 public:
  CycleSolver(const Do& loop, const Block& cycle) : loop_(loop), cycle_(cycle) {}

  bool is_solvable() {
    const Symbols set = assigned_scalars(cycle_);
    for (const Stmt& stmt : cycle_) {
      if (copied_by(stmt) != nullptr) continue;
      const Scan scan = scan_of(stmt, set);
      const Symbol* scalar = scan == Scan::None ? nullptr : lone_assignment(stmt)->target->symbol;
      if (scalar == nullptr || is_listed(scalar) || find(scalar) != nullptr) return false;
      scans_.push_back({.symbol = scalar, .role = ScalarRole::WrapAround, .scan = scan});
    }
    return std::ranges::all_of(
        cycle_, [&](const Stmt& stmt) { return copied_by(stmt) == nullptr || find(copied_by(stmt)); });
  }

  // The updates come first, so a copy that was made before one reads the `previous` instead.
  Block solve(Scheduling& scheduling, std::vector<LaneScalar>& scalars) {
    Block updates;
    Block copies;
    for (LaneScalar& scan : scans_) {
      scan.previous = scheduling.new_temporary("previous", scan.symbol->type);
      scalars.insert(scalars.end(), {scan, {.symbol = scan.previous, .live_after = false}});
    }
    for (Symbols updated; const Stmt& stmt : cycle_) {
      if (const Symbol* copied = copied_by(stmt)) {
        const Symbol* source = contains(updated, copied) ? copied : find(copied)->previous;
        copies.push_back(assignment(stmt.as<Assign>()->target, variable(source), stmt.location));
        continue;
      }
      const ExprRef& scalar = lone_assignment(stmt)->target;
      updated.push_back(scalar->symbol);
      updates.push_back(assignment(variable(find(scalar->symbol)->previous), scalar, stmt.location));
      updates.push_back(stmt);
      updates.push_back(assignment(scalar, scalar, stmt.location));
    }
    append(updates, std::move(copies));
    return updates;
  }

 private:
  bool is_listed(const Symbol* scalar) const {
    return std::ranges::count(loop_.vector->scalars, scalar, &LaneScalar::symbol) > 0;
  }

  const LaneScalar* find(const Symbol* scalar) const {
    const auto found = std::ranges::find(scans_, scalar, &LaneScalar::symbol);
    return found == scans_.end() ? nullptr : &*found;
  }

  // The scalar that the statement hands out of the cycle, if it does.
  const Symbol* copied_by(const Stmt& stmt) const {
    const Assign* assign = stmt.as<Assign>();
    const bool copies = assign != nullptr && assign->target->op == Op::Variable &&
                        assign->value->op == Op::Variable && is_listed(assign->target->symbol);
    return copies ? assign->value->symbol : nullptr;
  }

  const Do& loop_;
  const Block& cycle_;
  std::vector<LaneScalar> scans_;
};

void solve_scans_in(Scheduling& scheduling, Stmt& stmt) {
  Do* loop = stmt.as<Do>();
  if (loop == nullptr || !loop->vector || has_loop(loop->body)) return;
  // A cycle that stayed would set the pace.
  if (std::ranges::count_if(loop->body, &Stmt::is<Recurrence>) != 1) return;
  const auto cycle = std::ranges::find_if(loop->body, &Stmt::is<Recurrence>);
  CycleSolver solver(*loop, cycle->as<Recurrence>()->body);
  if (!solver.is_solvable()) return;
  splice(loop->body, cycle - loop->body.begin(), solver.solve(scheduling, loop->vector->scalars));
  scheduling.note(stmt.location, "scan");
}

}  // namespace

void solve_scans(Scheduling& scheduling) {
  update_stmts(scheduling.nest, [&](Stmt& stmt) { solve_scans_in(scheduling, stmt); });
}

bool ends_scan(const Assign& assign, const LaneScalar& scalar) {
  return scalar.scan != Scan::None && assign.target->symbol == scalar.symbol &&
         same(assign.target, assign.value);
}

}  // namespace fortvec::schedule
