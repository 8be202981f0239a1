#include "analysis/program/accesses.hpp"

#include "analysis/program/call_graph.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

bool is_result_specifier(const Io& io, const std::string& keyword) {
  if (io.verb == Io::Verb::Inquire) return keyword != "file";
  return keyword == "iostat" || keyword == "iomsg" || keyword == "newunit" || keyword == "size";
}

class Scanner {
 public:
  Scanner(const Summaries& summaries, AccessVisitor& visitor) : summaries_(summaries), visitor_(visitor) {}

  void scan(const Stmt& stmt) {
    if (const auto* assign = stmt.as<Assign>()) {
      read(assign->value);
      return store(assign->target,
                   assign->target->op == Op::Variable ? AccessKind::Define : AccessKind::Write);
    }
    if (const auto* call = stmt.as<Call>()) return invoke(*call->callee, call->arguments, AccessKind::Define);
    if (const auto* io = stmt.as<Io>()) return transfer(*io);
    if (const auto* forall = stmt.as<Forall>()) bind(forall->ranges);
    if (const auto* identify = stmt.as<Identify>()) {
      bind(identify->ranges);
      store(identify->element, AccessKind::Write);
    }
    for_each_expr(stmt, [&](const ExprRef& expr) { read(expr); });
    if (const auto* loop = stmt.as<Do>()) report(loop->index, AccessKind::Define);
    if (const auto* allocate = stmt.as<Allocate>()) report(allocate->array, AccessKind::Write);
    if (const auto* deallocate = stmt.as<Deallocate>()) report(deallocate->array, AccessKind::Write);
    for (const Symbol* index : bound_) visitor_.access(*index, AccessKind::Define);
  }

  void read(const ExprRef& expr) {
    if (!expr) return;
    switch (expr->op) {
      case Op::Variable:
      case Op::Element: report(expr->symbol, AccessKind::Read); break;
      case Op::Call: return invoke(*expr->symbol, expr->operands, AccessKind::Write);
      case Op::StatementCall: return read(expand_statement_functions(expr));
      case Op::ImpliedDo: return implied_do(*expr, false);
      default: break;
    }
    for (const ExprRef& operand : expr->operands) read(operand);
  }

 private:
  void report(const Symbol* symbol, AccessKind how) {
    if (symbol->storage == nullptr) return;
    if (how == AccessKind::Read && std::find(bound_.begin(), bound_.end(), symbol) != bound_.end()) return;
    visitor_.access(*symbol, how);
  }

  void bind(const std::vector<IndexRange>& ranges) {
    for (const IndexRange& range : ranges) bound_.push_back(range.index);
  }

  // Reads what is needed to find the designator's address.
  void locate(const ExprRef& designator) {
    const bool substring = designator->op == Op::Substring;
    if (substring) locate(designator->operands[0]);
    for (size_t i = substring ? 1 : 0; i < designator->operands.size(); ++i) read(designator->operands[i]);
  }

  void store(const ExprRef& target, AccessKind how) {
    if (target->op == Op::ImpliedDo) return implied_do(*target, true);
    const Symbol* variable = designated(target);
    if (variable == nullptr) return read(target);
    locate(target);
    report(variable, how);
  }

  void implied_do(const Expr& loop, bool stores) {
    constexpr size_t kBounds = 3;
    for (size_t i = 0; i < kBounds; ++i) read(loop.operands[i]);
    report(loop.symbol, AccessKind::Write);
    bound_.push_back(loop.symbol);
    for (size_t i = kBounds; i < loop.operands.size(); ++i) {
      stores ? store(loop.operands[i], AccessKind::Write) : read(loop.operands[i]);
    }
    bound_.pop_back();
  }

  void transfer(const Io& io) {
    const bool input = io.verb == Io::Verb::Read;
    const bool fills_unit = io.verb == Io::Verb::Write && io.unit && io.unit->type.is(Category::Character);
    if (fills_unit) {
      const bool is_one_record = io.unit->op == Op::Variable && io.unit->rank == 0;
      store(io.unit, is_one_record ? AccessKind::Define : AccessKind::Write);
    } else {
      read(io.unit);
    }
    read(io.format);
    for (const IoSpecifier& specifier : io.specifiers) {
      if (!specifier.value) continue;
      is_result_specifier(io, specifier.keyword) ? store(specifier.value, AccessKind::Write)
                                                 : read(specifier.value);
    }
    // Input defines nothing for sure: a list may hold null values, or end early.
    for (const ExprRef& item : io.items) input ? store(item, AccessKind::Write) : read(item);
    if (io.namelist == nullptr) return;
    for (const Symbol* member : io.namelist->members)
      report(member, input ? AccessKind::Write : AccessKind::Read);
  }

  // `sets` is the access to a scalar that the callee always sets before it reads it.
  void invoke(const Symbol& procedure, const std::vector<ExprRef>& arguments, AccessKind sets) {
    const auto found = summaries_.find(procedure.definition);
    const Summary* callee = found == summaries_.end() ? nullptr : &found->second;
    const Entry* entry = callee != nullptr ? entry_of(procedure) : nullptr;
    for (size_t i = 0; i < arguments.size(); ++i) {
      const Symbol* dummy = entry != nullptr && i < entry->dummies.size() ? entry->dummies[i] : nullptr;
      const Symbol* actual = designated(arguments[i]);
      if (actual == nullptr) {
        read(arguments[i]);
        continue;
      }
      locate(arguments[i]);
      if (dummy == nullptr) {
        report(actual, AccessKind::Read);
        report(actual, AccessKind::Write);
      } else if (callee->mentioned.contains(dummy->storage)) {
        pass(*actual, *dummy, *callee, sets);
      }
    }
    if (!procedure.intrinsic) visitor_.call(callee);
  }

  void pass(const Symbol& actual, const Symbol& dummy, const Summary& callee, AccessKind sets) {
    const bool written = callee.written.contains(dummy.storage);
    const bool set_first = written && !dummy.is_array() && !callee.exposed.contains(dummy.storage);
    const bool whole = !actual.is_array() && actual.type == dummy.type && !dummy.type.is(Category::Character);
    if (!set_first) report(&actual, AccessKind::Read);
    if (written) report(&actual, set_first && whole ? sets : AccessKind::Write);
  }

  const Summaries& summaries_;
  AccessVisitor& visitor_;
  std::vector<const Symbol*> bound_;  // indices that the statement itself gives values to
};

}  // namespace

void visit_accesses(const Stmt& stmt, const Summaries& summaries, AccessVisitor& visitor) {
  Scanner(summaries, visitor).scan(stmt);
}

void for_each_declared_size(const Unit& unit, const std::function<void(const ExprRef&)>& visit) {
  for (const Symbol& symbol : unit.symbols) {
    if (symbol.kind != SymbolKind::Variable) continue;
    if (symbol.length) visit(symbol.length);
    for (const auto& [lower, upper] : symbol.dimensions) {
      if (lower) visit(lower);
      if (upper) visit(upper);
    }
  }
}

void visit_entry_accesses(const Unit& unit, const Summaries& summaries, AccessVisitor& visitor) {
  Scanner scanner(summaries, visitor);
  for_each_declared_size(unit, [&](const ExprRef& size) { scanner.read(size); });
}

const Symbol* designated(const ExprRef& expr) {
  if (!expr) return nullptr;
  if (expr->op == Op::Substring) return designated(expr->operands[0]);
  return expr->op == Op::Variable || expr->op == Op::Element ? expr->symbol : nullptr;
}

}  // namespace fortvec::analysis
