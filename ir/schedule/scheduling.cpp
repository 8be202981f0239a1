#include "ir/schedule/scheduling.hpp"

#include "analysis/dependence/stores.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::schedule {
namespace {

// Follows the value that one statement leaves in a scalar through the structured code around it.
class ValueTrail {
 public:
  ValueTrail(const Stmt& origin, const Symbol* scalar) : origin_(origin), scalar_(scalar) {}

  bool is_read = false;
  bool escapes = false;  // by a jump, whose target is not followed

  // Takes and gives whether the scalar may hold that value.
  bool follow(const Block& block, bool held) {
    for (const Stmt& stmt : block) held = follow(stmt, held);
    return held;
  }

 private:
  bool follow(const Stmt& stmt, bool held) {
    const Assign* assign = stmt.as<Assign>();
    const bool overwrites = assign != nullptr && assign->target->symbol == scalar_;
    if (held) {
      for_each_expr(stmt, [&](const ExprRef& expr) {
        is_read |=
            !(overwrites && expr == assign->target && expr != assign->value) && mentions(expr, scalar_);
      });
      for_each_jump(stmt, [&](LabelId) { escapes = true; });
      escapes |= stmt.is<Return>();
    }
    if (overwrites) return false;
    if (const If* branch = stmt.as<If>()) {
      const bool after_then = follow(branch->then_block, held);
      return follow(branch->else_block, held) || after_then;
    }
    if (const Do* loop = stmt.as<Do>(); loop != nullptr && loop->index == scalar_) return &stmt == &origin_;
    for_each_block(stmt, [&](const Block& body) {
      // A second pass finds reads in the next iteration.
      if (follow(body, held) && !held && &stmt != &origin_) {
        follow(body, true);
        held = true;
      }
    });
    return held || &stmt == &origin_ || (stmt.is<Label>() && escapes);
  }

  const Stmt& origin_;
  const Symbol* scalar_;
};

}  // namespace

const Symbol* Scheduling::new_temporary(std::string_view stem, Type type) {
  return temporaries.emplace_back(unit.new_variable(stem, type));
}

bool Scheduling::is_read_after(const Stmt& stmt, const Symbol* scalar) const {
  ValueTrail trail(stmt, scalar);
  const bool reaches_end = trail.follow(nest, false);
  const bool is_dead = contains(dead_after_nest, scalar) || contains(temporaries, scalar);
  return trail.is_read || ((reaches_end || trail.escapes) && !is_dead);
}

void Scheduling::note(Location loop, std::string_view transform) const {
  if (verdicts == nullptr) return;
  std::vector<std::string>& transforms = (*verdicts)[loop].transforms;
  if (std::find(transforms.begin(), transforms.end(), transform) == transforms.end())
    transforms.emplace_back(transform);
}

bool has_invariant_bounds(const Do& loop, const Block& block) {
  const auto changes = [&](const Expr& node) {
    if (node.op != Op::Variable && node.op != Op::Element) return false;
    return node.symbol == loop.index || assigns(block, node.symbol) || node.symbol->storage->shared;
  };
  return !any_node(loop.first, changes) && !any_node(loop.last, changes) && !any_node(loop.step, changes);
}

bool has_plain_bounds(const Do& loop, const Stmt& nest) {
  return integer_value(loop.step) == 1 && analysis::dependence::cannot_fault(loop.first) &&
         analysis::dependence::cannot_fault(loop.last) && has_invariant_bounds(loop, {nest});
}

Stmt with_body(const Stmt& loop, Block body) {
  const Do& model = *loop.as<Do>();
  Do copy{model.index, model.first, model.last, model.step, std::move(body), model.directive, model.vector};
  if (copy.vector) {
    std::erase_if(copy.vector->scalars,
                  [&](const LaneScalar& scalar) { return !assigns(copy.body, scalar.symbol); });
  }
  return {loop.location, std::move(copy)};
}

ExprRef replaced(const ExprRef& expr, const ExprRef& element, const ExprRef& replacement) {
  return rewrite(expr, [&](const ExprRef& node) { return same(node, element) ? replacement : nullptr; });
}

void replace_all(Block& block, const ExprRef& element, const ExprRef& replacement) {
  update_stmts(block, [&](Stmt& stmt) {
    update_exprs(stmt, [&](ExprRef& expr) { expr = replaced(expr, element, replacement); });
  });
}

void insert_before(Block& block, size_t at, Stmt stmt) {
  block.insert(block.begin() + static_cast<ptrdiff_t>(at), std::move(stmt));
}

void splice(Block& block, size_t at, Block statements) {
  block.insert(block.erase(block.begin() + static_cast<ptrdiff_t>(at)),
               std::make_move_iterator(statements.begin()), std::make_move_iterator(statements.end()));
}

ExprRef is_entered(const Do& loop) {
  const auto step = integer_value(loop.step);
  if (!step) return binary(Op::Greater, trip_count(loop), integer_constant(0));
  return binary(*step > 0 ? Op::LessEqual : Op::GreaterEqual, loop.first, loop.last);
}

}  // namespace fortvec::schedule
