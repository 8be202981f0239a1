#include "analysis/normalize/expansion.hpp"

#include <unordered_map>

#include "analysis/normalize/queries.hpp"
#include "analysis/polynomial.hpp"
#include "analysis/program/extent.hpp"
#include "frontend/build.hpp"
#include "frontend/shape.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

bool has_same_layout(const Symbol& one, const Symbol& other) {
  const auto same_bounds = [](const Dimension& a, const Dimension& b) {
    return same(a.lower, b.lower) && same(a.upper, b.upper);
  };
  return one.offset == other.offset && one.type == other.type &&
         std::equal(one.dimensions.begin(), one.dimensions.end(), other.dimensions.begin(),
                    other.dimensions.end(), same_bounds);
}

// A dummy may run on from one column of its actual into the next, but dependence analysis would trust the
// actual's declaration. So each dimension of a dummy must be seen to lie within one of the actual.
bool stays_in_columns(const Symbol& dummy, const Expr& actual) {
  const Symbol& array = *actual.symbol;
  if (array.rank() == 1) return true;
  if (dummy.rank() > array.rank()) return false;
  for (int d = 0; d < std::min(dummy.rank(), array.rank() - 1); ++d) {
    const std::optional<int64_t> needed = constant_extent(dummy.dimensions[d]);
    const std::optional<int64_t> room = constant_extent(array.dimensions[d]);
    const std::optional<int64_t> start =
        integer_value(actual.op == Op::Element ? actual.operands[d] : array.dimensions[d].lower);
    if (!needed || !room || !start) return false;
    const int64_t skipped = *start - *integer_value(array.dimensions[d].lower);
    if (skipped < 0) return false;
    // A last extent of 1 is the old way to say any.
    const bool fits =
        d + 1 == dummy.rank() ? *needed > 1 && *needed <= *room - skipped : *needed == *room && skipped == 0;
    if (!fits) return false;
  }
  return true;
}

bool can_stand_for(const ExprRef& actual, const Symbol* dummy) {
  if (dummy == nullptr || !actual) return false;
  if (dummy->kind == SymbolKind::Procedure) {
    return actual->op == Op::Procedure && !actual->symbol->intrinsic && actual->symbol->type == dummy->type;
  }
  if (actual->type != dummy->type) return false;
  if (actual->op == Op::Procedure || actual->op == Op::Label || has_call(actual)) return false;
  const bool whole_array = actual->op == Op::Variable && actual->rank > 0;
  if (!dummy->is_array()) return actual->rank == 0;
  return (whole_array || actual->op == Op::Element) && stays_in_columns(*dummy, *actual);
}

// Where the elements of a dummy array lie in the actual one.
struct ArrayView {
  const Symbol* array = nullptr;
  std::vector<ExprRef> start;    // the actual's subscripts for the dummy's first element
  std::vector<ExprRef> lower;    // the dummy's bounds
  std::vector<ExprRef> extents;  // of all its dimensions but the last
  bool same_shape = false;

  ExprRef element_at(const std::vector<ExprRef>& subscripts, Location location) const {
    std::vector<ExprRef> actual = start;
    ExprRef stride = integer_constant(1);
    for (size_t d = 0; d < subscripts.size(); ++d) {
      ExprRef& moved = actual[same_shape ? d : 0];
      moved = simplify(binary(Op::Add, moved,
                              binary(Op::Multiply, binary(Op::Subtract, subscripts[d], lower[d]), stride)));
      if (!same_shape && d < extents.size()) stride = binary(Op::Multiply, stride, extents[d]);
    }
    return element(array, std::move(actual), location);
  }
};

class Expander {
 public:
  Expander(Unit& caller, const Unit& callee, Location location)
      : caller_(caller), callee_(callee), location_(location) {}

  std::optional<Expansion> run(const std::vector<ExprRef>& arguments) {
    const Entry& entry = callee_.entries.front();
    const std::vector<const Symbol*>& dummies = entry.dummies;
    if (!std::equal(arguments.begin(), arguments.end(), dummies.begin(), dummies.end(), can_stand_for))
      return {};
    if (!bind_commons()) return {};
    for (size_t i = 0; i < dummies.size(); ++i) {
      if (dummies[i]->kind == SymbolKind::Procedure) {
        renamed_[dummies[i]] = arguments[i]->symbol;
      } else if (!dummies[i]->is_array()) {
        scalars_[dummies[i]] = reference_to(arguments[i], dummies[i]->name);
      }
    }
    for (size_t i = 0; i < dummies.size(); ++i) {
      if (dummies[i]->is_array() && mentions(callee_.body, dummies[i])) bind_array(*dummies[i], arguments[i]);
    }
    add_body();
    return Expansion{std::move(statements_),
                     entry.result != nullptr ? translate(variable(entry.result)) : nullptr};
  }

 private:
  bool bind_commons() {
    for (const Symbol& wanted : callee_.symbols) {
      if (!wanted.lives_in(Residence::Common) || !mentions(callee_.body, &wanted)) continue;
      const Symbol* twin = nullptr;
      bool clashes = false;
      for (const Symbol& own : caller_.symbols) {
        if (own.storage != wanted.storage) continue;
        if (has_same_layout(own, wanted)) twin = &own;
        clashes = clashes || extent_of(own).intersects(extent_of(wanted));
      }
      if (twin == nullptr && clashes) return false;
      renamed_[&wanted] = twin != nullptr ? twin : &caller_.symbols.emplace_back(wanted);
    }
    return true;
  }

  // The value as it is at the call.
  ExprRef frozen(const ExprRef& value, std::string_view stem) {
    const Symbol* copy = caller_.new_variable(stem, value->type);
    statements_.push_back(set_scalar(copy, value, location_));
    return variable(copy, location_);
  }

  ExprRef frozen_integer(const ExprRef& value, std::string_view stem) {
    return value->op == Op::Constant ? value : frozen(value, stem);
  }

  ExprRef reference_to(const ExprRef& actual, std::string_view stem) {
    if (actual->op == Op::Variable) return actual;
    if (actual->op != Op::Element) return frozen(actual, stem);
    std::vector<ExprRef> subscripts = actual->operands;
    for (ExprRef& subscript : subscripts) subscript = frozen_integer(subscript, "at");
    return with_operands(*actual, std::move(subscripts));
  }

  void bind_array(const Symbol& dummy, const ExprRef& actual) {
    ArrayView view{actual->symbol, reference_to(actual, dummy.name)->operands};
    const Symbol& array = *view.array;
    for (int d = static_cast<int>(view.start.size()); d < array.rank(); ++d)
      view.start.push_back(lower_bound_of(&array, d));
    view.same_shape = array.rank() > 1;
    for (int d = 0; d < dummy.rank(); ++d) {
      view.lower.push_back(frozen_integer(translate(dummy.dimensions[d].lower), "lower"));
      if (d + 1 == dummy.rank()) break;
      const ExprRef extent = extent_between(view.lower[d], translate(dummy.dimensions[d].upper));
      view.extents.push_back(frozen_integer(extent, "extent"));
    }
    arrays_[&dummy] = std::move(view);
  }

  static ExprRef extent_between(const ExprRef& lower, const ExprRef& upper) {
    return simplify(binary(Op::Add, binary(Op::Subtract, upper, lower), integer_constant(1)));
  }

  const Symbol* counterpart(const Symbol* symbol) {
    const Symbol*& renamed = renamed_[symbol];
    if (renamed != nullptr) return renamed;
    if (symbol->kind == SymbolKind::Procedure) return renamed = symbol;
    Symbol* local = caller_.new_variable(symbol->name, symbol->type);
    local->dimensions = symbol->dimensions;
    local->storage->size = symbol->storage->size;
    return renamed = local;
  }

  ExprRef translate(const ExprRef& expr) {
    return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
      if (node->op == Op::Call) return translate_call(*node);
      if (node->op != Op::Variable && node->op != Op::Element) return nullptr;
      if (const auto scalar = scalars_.find(node->symbol); scalar != scalars_.end()) return scalar->second;
      std::vector<ExprRef> subscripts = node->operands;
      for (ExprRef& subscript : subscripts) subscript = translate(subscript);
      if (const auto array = arrays_.find(node->symbol); array != arrays_.end()) {
        return array->second.element_at(subscripts, location_);
      }
      const Symbol* symbol = counterpart(node->symbol);
      return node->op == Op::Variable ? variable(symbol, location_)
                                      : element(symbol, std::move(subscripts), location_);
    });
  }

  ExprRef translate_call(Expr call) {
    call.symbol = counterpart(call.symbol);
    for (ExprRef& argument : call.operands) argument = translate(argument);
    return with_operands(call, call.operands);
  }

  void add_body() {
    Block body = copy_with_new_labels(callee_.body, caller_);
    if (!body.empty() && body.back().is<Return>()) body.pop_back();
    LabelId end = 0;
    update_stmts(body, [&](Stmt& stmt) {
      stmt.location = location_;
      update_exprs(stmt, [&](ExprRef& expr) { expr = translate(expr); });
      if (auto* loop = stmt.as<Do>()) loop->index = counterpart(loop->index);
      if (auto* call = stmt.as<Call>()) call->callee = counterpart(call->callee);
      if (!stmt.is<Return>()) return;
      if (end == 0) end = caller_.new_label();
      stmt.node = GoTo{end};
    });
    append(statements_, std::move(body));
    if (end != 0) statements_.push_back({location_, Label{end}});
  }

  Unit& caller_;
  const Unit& callee_;
  Location location_;
  Block statements_;
  std::unordered_map<const Symbol*, ExprRef> scalars_;
  std::unordered_map<const Symbol*, ArrayView> arrays_;
  std::unordered_map<const Symbol*, const Symbol*> renamed_;  // locals, COMMON variables and procedures
};

}  // namespace

std::optional<Expansion> expand_call(Unit& caller, const Unit& callee, const std::vector<ExprRef>& arguments,
                                     Location location) {
  return Expander(caller, callee, location).run(arguments);
}

}  // namespace fortvec::analysis::normalize
