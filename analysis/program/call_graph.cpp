#include "analysis/program/call_graph.hpp"

#include "analysis/program/accesses.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

struct Node {
  Unit* unit = nullptr;
  std::vector<const Unit*> callees;
  size_t next_callee = 0;
  bool entered = false;
};

void find_calls(Node& node, CallGraph& graph) {
  Location location = node.unit->entries.front().location;
  const auto add_call = [&](const Symbol& callee, const std::vector<ExprRef>& arguments) {
    const Entry* entry = entry_of(callee);
    if (entry == nullptr) return;
    graph.callers[callee.definition].sites.push_back({node.unit, location, entry, arguments});
    node.callees.push_back(callee.definition);
  };
  const std::function<void(const ExprRef&)> visit_node = [&](const ExprRef& expr) {
    if (expr->op == Op::Call) add_call(*expr->symbol, expr->operands);
    if (expr->op == Op::Procedure && expr->symbol->definition != nullptr) {
      graph.callers[expr->symbol->definition].unknown = true;
    }
  };
  const std::function<void(const ExprRef&)> visit = [&](const ExprRef& expr) {
    for_each_node(expr, visit_node);
  };
  for_each_declared_size(*node.unit, visit);
  for_each_stmt(node.unit->body, [&](const Stmt& stmt) {
    location = stmt.location;
    if (const auto* call = stmt.as<Call>()) add_call(*call->callee, call->arguments);
    for_each_expr(stmt, visit);
  });
}

}  // namespace

const Entry* entry_of(const Symbol& procedure) {
  if (procedure.definition == nullptr) return nullptr;
  const std::vector<Entry>& entries = procedure.definition->entries;
  for (const Entry& entry : entries) {
    if (entry.name == procedure.name) return &entry;
  }
  return &entries.front();
}

CallGraph build_call_graph(const std::vector<Unit*>& units) {
  CallGraph graph;
  std::unordered_map<const Unit*, Node> nodes;
  for (Unit* unit : units) {
    graph.callers.try_emplace(unit);
    find_calls(nodes[unit] = {.unit = unit}, graph);
  }
  std::vector<Node*> path;
  const auto enter = [&](const Unit* unit) {
    const auto found = nodes.find(unit);
    if (found == nodes.end() || found->second.entered) return;
    found->second.entered = true;
    path.push_back(&found->second);
  };
  for (const Unit* root : units) {
    for (enter(root); !path.empty();) {
      Node& node = *path.back();
      if (node.next_callee < node.callees.size()) {
        enter(node.callees[node.next_callee++]);
      } else {
        graph.bottom_up.push_back(node.unit);
        path.pop_back();
      }
    }
  }
  return graph;
}

}  // namespace fortvec::analysis
