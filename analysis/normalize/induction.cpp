#include "analysis/normalize/induction.hpp"

#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/reasons.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kMostRounds = 3;  // one increment may be made of another induction variable

struct Induction {
  const Symbol* scalar = nullptr;
  Polynomial increment;  // of an integer; it may mention the index
  ExprRef real_increment;
};

// Whether any statement but the scalar's own assignments reads it.
bool is_used(const Block& body, const Symbol* scalar) {
  return std::any_of(body.begin(), body.end(), [&](const Stmt& stmt) {
    return assigned_scalar(stmt) != scalar && mentions({&stmt, 1}, scalar);
  });
}

int count_assignments(const Block& body, const Symbol* scalar) {
  int count = 0;
  for_each_stmt(body, [&](const Stmt& stmt) { count += assigned_scalar(stmt) == scalar ? 1 : 0; });
  return count;
}

bool has_unit_step(const Do& loop) { return std::abs(integer_value(loop.step).value_or(0)) == 1; }

void add_real_inductions(const Do& loop, std::vector<Induction>& found) {
  for (const Stmt& stmt : loop.body) {
    const Symbol* scalar = assigned_scalar(stmt);
    if (scalar == nullptr || !scalar->type.is(Category::Real) || scalar->storage->shared) continue;
    const Expr& sum = *stmt.as<Assign>()->value;
    if (sum.op != Op::Add || !same(sum.operands[0], stmt.as<Assign>()->target)) continue;
    if (sum.operands[1]->op == Op::Constant && count_assignments(loop.body, scalar) == 1 &&
        is_used(loop.body, scalar)) {
      found.push_back({scalar, 1, sum.operands[1]});
    }
  }
}

std::vector<Induction> find_inductions(const Do& loop, const Options& options) {
  std::vector<Induction> found;
  if (options.fast_math && options.vectorize && !has_loop(loop.body)) add_real_inductions(loop, found);
  const Iteration iteration(loop.body);
  if (iteration.values().empty()) return found;
  const Writes writes(loop.body);
  for (const auto& [scalar, value] : iteration.values()) {
    if (!value || !mentions(value, scalar)) continue;
    const Polynomial increment = *iteration.increment_of(scalar);
    if (changes(writes, increment)) continue;
    if (increment.mentions(loop.index)) {
      // A sum that nothing reads is a reduction. In an outer loop, the closed form would only cost time.
      const bool linear = increment.coefficient_of(loop.index) && has_unit_step(loop);
      if (!linear || has_loop(loop.body) || !is_used(loop.body, scalar)) continue;
    }
    found.push_back({scalar, increment});
  }
  return found;
}

// 0 + 1 + ... + (count - 1), with no product that overflows before the sum does.
ExprRef triangle(const Polynomial& count, Type type) {
  const auto half = [&](const Polynomial& value) {
    return binary(Op::Divide, value.to_expr(type), integer_constant(2, type));
  };
  return binary(Op::Multiply, half(count), (2 * Polynomial(half(count + 1)) - 1).to_expr(type));
}

class LoopSubstitution {
 public:
  LoopSubstitution(Stmt& stmt, const Facts& facts, Unit& unit, bool for_printing)
      : stmt_(stmt), loop_(*stmt.as<Do>()), facts_(facts), unit_(unit), before_(freeze_bounds(stmt, unit)) {
    find_trips(for_printing);
  }

  void substitute_all(const std::vector<Induction>& inductions) {
    const auto follows_index = [&](const Induction& induction) {
      return induction.increment.divide_exactly(Polynomial(loop_.step)).has_value();
    };
    if (!std::all_of(inductions.begin(), inductions.end(), follows_index)) count_by_one();
    for (const Induction& induction : inductions) substitute_one(induction);
  }

  Block finish() {
    before_.push_back(std::move(stmt_));
    append(before_, std::move(after_));
    return std::move(before_);
  }

 private:
  void find_trips(bool for_printing) {
    // The plain formula will do for a loop that is known to run by steps of one.
    count_ = signed_trips(loop_, true);
    if (!has_unit_step(loop_) || !facts_.proves_nonnegative(Polynomial(count_)))
      count_ = signed_trips(loop_, for_printing);
    if (!is_plain(count_)) {
      const Symbol* copy = unit_.new_variable("trips", count_->type);
      before_.push_back(set_scalar(copy, count_, stmt_.location));
      count_ = variable(copy);
    }
    trips_ = Polynomial(count_);
    if (!facts_.proves_nonnegative(trips_))
      trips_ = Polynomial(binary(Op::Max, count_, integer_constant(0, count_->type)));
  }

  // The paper's DO-loop normalization.
  void count_by_one() {
    const Symbol* index = loop_.index;
    const Symbol* counter = unit_.new_variable(index->name, index->type);
    const auto value_after = [&](const Polynomial& trips) {
      const Polynomial value = Polynomial(loop_.first) + trips * Polynomial(loop_.step);
      return set_scalar(index, value.to_expr(index->type), stmt_.location);
    };
    loop_.body.insert(loop_.body.begin(), value_after(Polynomial::of(counter) - 1));
    after_.push_back(value_after(trips_));
    loop_.index = counter;
    loop_.first = loop_.step = integer_constant(1, index->type);
    loop_.last = count_;
  }

  // The scalar's value once the index has moved `distance` from its first value.
  ExprRef value_after(const Induction& induction, const Polynomial& distance) const {
    const Type type = induction.scalar->type;
    const Polynomial step(loop_.step);
    if (induction.real_increment) {
      const ExprRef trips = convert((distance * step).to_expr(loop_.index->type), type);
      return binary(Op::Add, variable(induction.scalar),
                    binary(Op::Multiply, trips, induction.real_increment));
    }
    const Polynomial initial = induction.increment.substitute(loop_.index, Polynomial(loop_.first));
    ExprRef value =
        (Polynomial::of(induction.scalar) + *initial.divide_exactly(step) * distance).to_expr(type);
    if (!induction.increment.mentions(loop_.index)) return value;
    const Polynomial growth = *induction.increment.coefficient_of(loop_.index) * step;
    return binary(Op::Add, value,
                  binary(Op::Multiply, growth.to_expr(type), triangle(distance * step, type)));
  }

  void substitute_one(const Induction& induction) {
    const Symbol* scalar = induction.scalar;
    const Symbol* renamed = rename_in_body(loop_.body, scalar, unit_);
    const Polynomial moved = Polynomial::of(loop_.index) - Polynomial(loop_.first);
    loop_.body.insert(loop_.body.begin(), set_scalar(renamed, value_after(induction, moved), stmt_.location));
    // A later round's increment may read this scalar's initial value, so its final one is assigned last.
    const ExprRef final_value = value_after(induction, trips_ * Polynomial(loop_.step));
    after_.insert(after_.begin(), set_scalar(scalar, final_value, stmt_.location));
  }

  Stmt& stmt_;
  Do& loop_;
  const Facts& facts_;
  Unit& unit_;
  Block before_;
  Block after_;
  ExprRef count_;
  Polynomial trips_;
};

}  // namespace

bool substitute_induction_variables(Block& block, Normalization& normalization) {
  return rewrite_loops(
      block, normalization.facts, [&](Stmt& stmt, const Facts& facts) -> std::optional<Block> {
        const Do& loop = *stmt.as<Do>();
        if (!is_integer_scalar(loop.index) || integer_value(loop.step) == 0) return {};
        std::vector<Induction> inductions = find_inductions(loop, normalization.options);
        if (inductions.empty()) return {};
        normalization.note(stmt.location, transform::kInductionSubstitution);
        LoopSubstitution substitution(stmt, facts, normalization.unit, normalization.options.for_printing);
        for (int round = 0; round < kMostRounds && !inductions.empty(); ++round) {
          substitution.substitute_all(inductions);
          inductions = find_inductions(loop, normalization.options);
        }
        return substitution.finish();
      });
}

}  // namespace fortvec::analysis::normalize
