#include "analysis/program/constants.hpp"

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

bool is_candidate(const Symbol& symbol) {
  return symbol.kind == SymbolKind::Variable && symbol.storage != nullptr && !symbol.is_array() &&
         !symbol.storage->shared && !symbol.type.is(Category::Character);
}

// For each variable that the unit writes, the one constant that it is given, or null.
class AssignedValues final : public AccessVisitor {
 public:
  AssignedValues(const Unit& unit, const Summaries& summaries) {
    for_each_stmt(unit.body, [&](const Stmt& stmt) {
      const auto* assign = stmt.as<Assign>();
      const bool constant = assign && assign->target->op == Op::Variable && assign->value->op == Op::Constant;
      value_ = constant ? assign->value : nullptr;
      visit_accesses(stmt, summaries, *this);
    });
  }

  void access(const Symbol& variable, AccessKind how) override {
    if (how == AccessKind::Read) return;
    const auto [place, is_first] = values.try_emplace(&variable, value_);
    if (!is_first && !same(place->second, value_)) place->second = nullptr;
  }

  Constants values;

 private:
  ExprRef value_;
};

ExprRef initial_value(const Symbol& symbol) {
  const std::vector<InitialValue>& initial = symbol.storage->initial;
  const std::string bytes = initial.empty() ? std::string(symbol.type.bytes(), '\0') : initial.front().bytes;
  if (initial.size() > 1 || bytes.size() != static_cast<size_t>(symbol.type.bytes())) return nullptr;
  // A logical may hold Hollerith text, which no constant can stand for.
  Expr value = constant_from_bytes(bytes, symbol.type);
  return constant_bytes(value) == bytes ? std::make_shared<const Expr>(std::move(value)) : nullptr;
}

ExprRef replace_reads(const ExprRef& expr, const Constants& constants);

// A variable that is passed stays a variable.
ExprRef replace_in_designator(const ExprRef& expr, const Constants& constants) {
  return !expr || expr->op == Op::Variable ? expr : replace_reads(expr, constants);
}

ExprRef replace_reads(const ExprRef& expr, const Constants& constants) {
  return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
    if (node->op == Op::Variable) {
      const auto found = constants.find(node->symbol);
      return found == constants.end() ? nullptr : found->second;
    }
    // A constant exponent is multiplied out, and complex arithmetic shortened: either could change the bits.
    if (node->op == Op::Power || (node->type.is(Category::Complex) && node->op != Op::Element)) return node;
    if (node->op != Op::Call) return nullptr;
    std::vector<ExprRef> arguments = node->operands;
    for (ExprRef& argument : arguments) argument = replace_in_designator(argument, constants);
    return with_operands(*node, std::move(arguments));
  });
}

ExprRef common_argument(const Callers& callers, size_t position, Type type, const Constants& constants) {
  ExprRef common;
  for (const CallSite& site : callers.sites) {
    if (position >= site.arguments.size()) return nullptr;
    const ExprRef value = replace_reads(site.arguments[position], constants);
    if (!value || value->op != Op::Constant || value->type != type) return nullptr;
    if (common && !same(common, value)) return nullptr;
    common = value;
  }
  return common;
}

void find_constant_dummies(const Unit& unit, const Callers& callers, const Summary& summary,
                           Constants& constants) {
  if (callers.unknown || unit.entries.size() > 1) return;
  const std::vector<const Symbol*>& dummies = unit.entries.front().dummies;
  for (size_t i = 0; i < dummies.size(); ++i) {
    if (dummies[i] == nullptr || !is_candidate(*dummies[i]) || summary.written.contains(dummies[i]->storage))
      continue;
    if (ExprRef value = common_argument(callers, i, dummies[i]->type, constants))
      constants[dummies[i]] = value;
  }
}

void find_constant_locals(const Unit& unit, const Summaries& summaries, Constants& constants) {
  const AssignedValues assigned(unit, summaries);
  const StorageSet& exposed = summaries.at(&unit).exposed;
  for (const Symbol& symbol : unit.symbols) {
    if (!is_candidate(symbol)) continue;
    const auto found = assigned.values.find(&symbol);
    ExprRef value;
    if (found == assigned.values.end()) {
      if (symbol.lives_in(Residence::Saved)) value = initial_value(symbol);
    } else if (symbol.lives_in(Residence::Local) && !exposed.contains(symbol.storage)) {
      value = found->second;
    }
    if (value) constants[&symbol] = value;
  }
}

void replace_in_unit(Unit& unit, const Constants& constants) {
  update_stmts(unit.body, [&](Stmt& stmt) {
    if (auto* assign = stmt.as<Assign>()) {
      assign->target = replace_in_designator(assign->target, constants);
      assign->value = replace_reads(assign->value, constants);
    } else if (stmt.is<Call>()) {
      update_exprs(stmt, [&](ExprRef& argument) { argument = replace_in_designator(argument, constants); });
    } else if (!stmt.is<Io>() && !stmt.is<AssignedGoTo>()) {
      update_exprs(stmt, [&](ExprRef& expr) { expr = replace_reads(expr, constants); });
    }
  });
  // The last extent places no element, and as a constant it would only be less believable.
  for (Symbol& symbol : unit.symbols) {
    if (!symbol.lives_in(Residence::Dummy)) continue;
    for (int d = 0; d < symbol.rank(); ++d) {
      Dimension& dimension = symbol.dimensions[d];
      dimension.lower = replace_reads(dimension.lower, constants);
      if (d + 1 < symbol.rank()) dimension.upper = replace_reads(dimension.upper, constants);
    }
  }
}

}  // namespace

Constants propagate_constants(const CallGraph& graph, const Summaries& summaries, const Options& options) {
  Constants constants;
  // Callers come first. One that does not, round a cycle, has no constants yet, which is safe.
  for (auto place = graph.bottom_up.rbegin(); place != graph.bottom_up.rend(); ++place) {
    Unit& unit = **place;
    const size_t known = constants.size();
    if (options.whole_program && !options.for_printing) {
      find_constant_dummies(unit, graph.callers.at(&unit), summaries.at(&unit), constants);
    }
    find_constant_locals(unit, summaries, constants);
    if (constants.size() > known && !options.for_printing) replace_in_unit(unit, constants);
  }
  return constants;
}

}  // namespace fortvec::analysis
