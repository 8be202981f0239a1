#include "analysis/dependence/equations.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::dependence {
namespace {

using Product = Symbolic::Product;

constexpr int64_t kLargestStrideOffset = 16;

// An equation as `stride * quotient + rest`, as in A(I + (J-1)*N) and X(1 + (I-1)*INC).
struct Strided {
  Form stride;
  Form quotient;
  Form rest;
};

// The fixed factor that multiplies the most varying unknowns; 0 if there is none.
Product commonest_stride(const Form& equation) {
  std::vector<Product> seen;
  for (const Form::Term& term : equation.terms) {
    if (!Symbolic::varies(term.unknown) || !Symbolic::is_product(term.unknown)) continue;
    for (const Product factor : Symbolic::factors_of(term.unknown)) {
      if (!Symbolic::varies(factor)) seen.push_back(factor);
    }
  }
  const auto is_rarer = [&](Product left, Product right) {
    return std::count(seen.begin(), seen.end(), left) < std::count(seen.begin(), seen.end(), right);
  };
  return seen.empty() ? 0 : *std::max_element(seen.begin(), seen.end(), is_rarer);
}

Strided divide(const Form& equation, Product factor) {
  Strided parts{{}, {}, {{}, equation.constant}};
  int64_t content = 0;
  for (const Form::Term& term : equation.terms) {
    if (Symbolic::varies(term.unknown) && Symbolic::without(term.unknown, factor)) {
      content = std::gcd(content, term.coefficient);
    }
  }
  parts.stride.add(factor, content);
  for (const Form::Term& term : equation.terms) {
    const std::optional<Product> cofactor = Symbolic::without(term.unknown, factor);
    if (!cofactor || term.coefficient % content != 0) {
      parts.rest.add(term.unknown, term.coefficient);
    } else if (*cofactor == 0) {
      parts.quotient.constant = term.coefficient / content;
    } else {
      parts.quotient.add(*cofactor, term.coefficient / content);
    }
  }
  // A stride such as N + 1 leaves a multiple of the quotient in the rest.
  const auto leading = std::find_if(parts.quotient.terms.begin(), parts.quotient.terms.end(),
                                    [](const Form::Term& term) { return Symbolic::varies(term.unknown); });
  const int64_t offset = parts.rest.coefficient_of(leading->unknown) / leading->coefficient;
  if (std::abs(offset) <= kLargestStrideOffset) {
    parts.stride.constant = offset;
    parts.rest = parts.rest.plus(parts.quotient, -offset);
  }
  return parts;
}

}  // namespace

EquationBuilder::EquationBuilder(const LoopBody& body, const Surroundings& around, Symbolic& symbolic,
                                 IterationModel& model, std::vector<Assumption>* assumptions)
    : body_(body),
      around_(around),
      symbolic_(symbolic),
      model_(model),
      assumptions_(assumptions),
      shapes_(body.accesses.size()) {}

IterationSpace EquationBuilder::space_of(int access) const {
  const Site& site = body_.site_of(access);
  IterationSpace space{around_.nest(), around_.loops(), site.under_index_test || around_.under_index_test()};
  space.loops.push_back(body_.loop);
  space.loops.insert(space.loops.end(), site.loops.begin(), site.loops.end());
  return space;
}

const std::vector<std::optional<Form>>& EquationBuilder::subscripts_of(int access) {
  std::vector<std::optional<Form>>& forms = shapes_[access].subscripts;
  if (!forms.empty()) return forms;
  for (const ExprRef& subscript : body_.accesses[access].expr->operands) {
    forms.push_back(model_.form_at(body_.site_of(access), Polynomial(subscript)));
  }
  return forms;
}

const ColumnFit& EquationBuilder::fit_of(int access, int dimension) {
  const Expr& element = *body_.accesses[access].expr;
  shapes_[access].fits.resize(element.operands.size());
  std::optional<ColumnFit>& fit = shapes_[access].fits[dimension];
  if (!fit) fit = column_fit(element, dimension, space_of(access));
  return *fit;
}

bool EquationBuilder::moves_after(int access, int dimension) const {
  const std::vector<ExprRef>& subscripts = body_.accesses[access].expr->operands;
  return std::any_of(subscripts.begin() + dimension + 1, subscripts.end(),
                     [&](const ExprRef& subscript) { return around_.nest().changes(subscript); });
}

bool EquationBuilder::strays(int access) {
  std::optional<bool>& leaves = shapes_[access].leaves_array;
  if (!leaves) leaves = leaves_array(*body_.accesses[access].expr, space_of(access));
  return *leaves;
}

void EquationBuilder::assume(const Assumption& assumption) {
  if (assumptions_ == nullptr) return;
  for (Assumption& earlier : *assumptions_) {
    if (!same(earlier.condition, assumption.condition)) continue;
    earlier.follows_from_standard &= assumption.follows_from_standard;
    return;
  }
  assumptions_->push_back(assumption);
}

std::optional<LinearSystem> EquationBuilder::equate(int first, int second) {
  first_ = first;
  second_ = second;
  const Symbol* left = body_.accesses[first].expr->symbol;
  const Symbol* right = body_.accesses[second].expr->symbol;
  if (!may_overlap(left, right) && !strays(first) && !strays(second)) return std::nullopt;
  LinearSystem system;
  if (left != right || !equate_subscripts(system)) equate_addresses(system);
  return system;
}

// False, having added nothing, where a subscript may leave its column.
bool EquationBuilder::equate_subscripts(LinearSystem& system) {
  const std::vector<std::optional<Form>>& left = subscripts_of(first_);
  const std::vector<std::optional<Form>>& right = subscripts_of(second_);
  std::vector<Form> equations;
  int last_differing = 0;
  for (size_t i = 0; i < left.size(); ++i) {
    if (left[i] && right[i]) {
      Form difference = left[i]->plus(Symbolic::second(*right[i]), -1);
      if (difference.is_zero()) continue;
      equations.push_back(std::move(difference));
    }
    last_differing = static_cast<int>(i);
  }
  for (int dimension = 0; dimension < last_differing; ++dimension) {
    if (fit_of(first_, dimension).overruns || fit_of(second_, dimension).overruns) return false;
  }
  for (int dimension = 0; dimension < last_differing; ++dimension) {
    // Code that steps through the columns does not also run over them.
    const bool sweeps = moves_after(first_, dimension) || moves_after(second_, dimension);
    for (const int access : {first_, second_}) {
      for (const Assumption& each : fit_of(access, dimension).assumptions)
        assume({each.condition, each.follows_from_standard || sweeps});
    }
  }
  for (Form& equation : equations) add_equation(std::move(equation), system);
  return true;
}

void EquationBuilder::equate_addresses(LinearSystem& system) {
  const Expr& left = *body_.accesses[first_].expr;
  const Expr& right = *body_.accesses[second_].expr;
  if (left.type.is(Category::Character) || right.type.is(Category::Character)) return;
  const int64_t gap = left.symbol->offset - right.symbol->offset;
  const int64_t unit = std::gcd(std::gcd(left.type.bytes(), right.type.bytes()), gap);
  const int64_t left_size = left.type.bytes() / unit;
  const int64_t right_size = right.type.bytes() / unit;
  const auto from = model_.form_at(body_.site_of(first_), element_offset(left) * left_size + gap / unit);
  const auto to = model_.form_at(body_.site_of(second_), element_offset(right) * right_size);
  if (!from || !to) return;
  Form difference = from->plus(Symbolic::second(*to), -1);
  if (left_size == 1 && right_size == 1) {
    add_equation(std::move(difference), system);
  } else {
    system.nonnegative.push_back(difference.plus(left_size - 1));
    system.nonnegative.push_back(difference.negated().plus(right_size - 1));
  }
}

// Where the rest is smaller than the stride, the quotient and the rest must both be zero.
void EquationBuilder::add_equation(Form equation, LinearSystem& system) {
  if (const Product factor = symbolic_.is_exhausted() ? 0 : commonest_stride(equation); factor != 0) {
    Strided parts = divide(equation, factor);
    if (is_below_stride(parts.rest, parts.stride) || assume_below_stride(parts.rest, parts.stride)) {
      add_equation(std::move(parts.quotient), system);
      equation = std::move(parts.rest);
    }
  }
  if (!equation.is_zero()) system.zero.push_back(std::move(equation));
}

bool EquationBuilder::is_below_stride(const Form& rest, const Form& stride) {
  if (rest.is_zero()) {
    const Form::Term& term = stride.terms[0];
    const Form factor{{{term.unknown, 1}}, 0};
    const Polynomial step = symbolic_.polynomial_of(stride.constant == 0 ? factor : stride);
    const auto steps_by_it = [&](const Do* loop) {
      return loop->step->op != Op::Constant && !body_.stores.changes(loop->step) &&
             Polynomial(loop->step).divide_exactly(step);
    };
    const std::vector<const Do*>& inner = body_.site_of(first_).loops;
    if (steps_by_it(body_.loop) || std::any_of(inner.begin(), inner.end(), steps_by_it)) return true;
    return symbolic_.is_nonzero(stride.constant == 0 ? factor : stride);
  }
  LinearSystem bounds;
  model_.add_bounds(body_.site_of(first_), false, bounds.nonnegative);
  model_.add_bounds(body_.site_of(second_), true, bounds.nonnegative);
  const auto may_reach_stride = [&](int64_t sign) {
    LinearSystem system = bounds;
    system.nonnegative.push_back(stride.negated().plus(rest, sign));
    return symbolic_.may_be_solvable(std::move(system));
  };
  return !may_reach_stride(1) && !may_reach_stride(-1);
}

bool EquationBuilder::assume_below_stride(const Form& rest, const Form& stride) {
  // A store that meets only itself is harmless, since stores are made in order.
  if (assumptions_ == nullptr || (first_ == second_ && body_.site_of(first_).loops.empty())) return false;
  const ExprRef step = symbolic_.polynomial_of(stride).to_expr(kInteger8);
  if (around_.nest().changes(step) || !cannot_fault(step)) return false;
  if (rest.is_zero()) {
    const Form nonzero = stride.constant == 0 ? Form{{{stride.terms[0].unknown, 1}}, 0} : stride;
    assume({binary(Op::NotEqual, to_fitting_expr(symbolic_.polynomial_of(nonzero)), integer_constant(0))});
    return true;
  }
  Form parts[2] = {{{}, rest.constant}, {}};
  for (const Form::Term& term : rest.terms) {
    // An offset that is fixed in the nest is as likely to be large as small.
    if (!around_.nest().changes(symbolic_.polynomial_of({{term}, 0}))) return false;
    parts[Symbolic::is_second(term.unknown) ? 1 : 0].add(term.unknown, term.coefficient);
  }
  Range sum;
  for (const int side : {0, 1}) {
    const int access = side == 0 ? first_ : second_;
    const Site& site = body_.site_of(access);
    for (size_t depth = 0; depth <= site.loops.size(); ++depth) {
      const LoopModel& loop = model_.loop_at(site, depth);
      if (loop.index && symbolic_.polynomial_of(parts[side]).mentions(loop.loop->index)) return false;
    }
    const std::optional<Range> range = range_of(symbolic_.polynomial_of(parts[side]), space_of(access));
    if (!range) return false;
    sum = {sum.least + range->least, sum.greatest + range->greatest};
  }
  const ExprRef size = unary(Op::Abs, to_fitting_expr(symbolic_.polynomial_of(stride)));
  for (const Polynomial& reach : {sum.greatest, Polynomial(0) - sum.least}) {
    if (reach.as_constant().value_or(0) >= 0) assume({binary(Op::Less, to_fitting_expr(reach), size)});
  }
  return true;
}

}  // namespace fortvec::analysis::dependence
