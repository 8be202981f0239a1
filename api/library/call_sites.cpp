#include "api/library/call_sites.hpp"

#include <set>
#include <utility>

#include "frontend/walk.hpp"

namespace fortvec::api {
namespace {

class Search {
 public:
  void add(const Unit& unit, const Symbol& procedure) {
    if (seen_.insert(&procedure).second) pending_.emplace_back(&unit, &procedure);
  }

  std::vector<CallSite> run() {
    for (size_t next = 0; next < pending_.size(); ++next) {
      const auto [unit, procedure] = pending_[next];
      search(*unit, procedure);
    }
    return std::move(sites_);
  }

 private:
  void search(const Unit& unit, const Symbol* procedure) {
    const auto search_expr = [&](const ExprRef& root) {
      for_each_node(root, [&](const ExprRef& node) {
        if (node->op == Op::Call) meet({node->symbol, node->location, node->operands}, procedure);
      });
    };
    for_each_stmt(unit.body, [&](const Stmt& stmt) {
      if (const Call* call = stmt.as<Call>()) meet({call->callee, stmt.location, call->arguments}, procedure);
      for_each_expr(stmt, search_expr);
    });
    for (const Symbol& symbol : unit.symbols) {
      if (symbol.kind == SymbolKind::StatementFunction) search_expr(symbol.value);
    }
  }

  void meet(const CallSite& site, const Symbol* procedure) {
    if (site.callee == procedure) sites_.push_back(site);
    if (site.callee->definition == nullptr) return;
    for (const Entry& entry : site.callee->definition->entries) {
      if (entry.name != site.callee->name) continue;
      for (size_t at = 0; at < site.arguments.size() && at < entry.dummies.size(); ++at) {
        if (site.arguments[at]->op == Op::Procedure && site.arguments[at]->symbol == procedure &&
            entry.dummies[at] != nullptr) {
          add(*site.callee->definition, *entry.dummies[at]);
        }
      }
    }
  }

  std::set<const Symbol*> seen_;
  std::vector<std::pair<const Unit*, const Symbol*>> pending_;
  std::vector<CallSite> sites_;
};

}  // namespace

std::vector<CallSite> calls_of_dummy(const Unit& unit, const Symbol& dummy) {
  Search search;
  search.add(unit, dummy);
  return search.run();
}

std::vector<CallSite> calls_of_external(const std::vector<Unit*>& units, const std::string& name) {
  Search search;
  for (const Unit* unit : units) {
    for (const Symbol& symbol : unit->symbols) {
      if (symbol.kind == SymbolKind::Procedure && symbol.name == name && !symbol.lives_in(Residence::Dummy)) {
        search.add(*unit, symbol);
      }
    }
  }
  return search.run();
}

}  // namespace fortvec::api
