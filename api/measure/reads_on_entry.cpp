#include "api/measure/reads_on_entry.hpp"

#include <algorithm>

#include "frontend/walk.hpp"

namespace fortvec::api {
namespace {

enum class FirstUse : uint8_t { None, Write, Read };

class Search {
 public:
  FirstUse in_entry(const Unit& unit, const Entry& entry, const Symbol* dummy) {
    // A recursive call adds nothing to what is being found.
    const auto [known, is_new] = found_.try_emplace({&entry, dummy}, FirstUse::None);
    if (!is_new) return known->second;
    if (sizes_something(unit, dummy)) return known->second = FirstUse::Read;
    const auto start = std::find_if(unit.body.begin(), unit.body.end(), [&](const Stmt& stmt) {
      return stmt.is<Label>() && stmt.as<Label>()->id == entry.label;
    });
    return known->second =
               in_statements(start == unit.body.end() ? unit.body.begin() : start, unit.body.end(), dummy);
  }

 private:
  static bool sizes_something(const Unit& unit, const Symbol* dummy) {
    return std::any_of(unit.symbols.begin(), unit.symbols.end(), [&](const Symbol& symbol) {
      return mentions(symbol.length, dummy) ||
             (symbol.kind == SymbolKind::StatementFunction && mentions(symbol.value, dummy)) ||
             std::any_of(symbol.dimensions.begin(), symbol.dimensions.end(), [&](const Dimension& bounds) {
               return mentions(bounds.lower, dummy) || mentions(bounds.upper, dummy);
             });
    });
  }

  static bool is_just(const ExprRef& expr, const Symbol* dummy) {
    return expr && expr->op == Op::Variable && expr->symbol == dummy;
  }

  FirstUse in_statements(Block::const_iterator first, Block::const_iterator last, const Symbol* dummy) {
    FirstUse use = FirstUse::None;
    for (; first != last && use == FirstUse::None; ++first) use = in_statement(*first, dummy);
    return use;
  }

  FirstUse in_statement(const Stmt& stmt, const Symbol* dummy) {
    if (const Call* call = stmt.as<Call>()) return in_call(*call, dummy);
    if (const Assign* assign = stmt.as<Assign>(); assign && is_just(assign->target, dummy)) {
      return mentions(assign->value, dummy) ? FirstUse::Read : FirstUse::Write;
    }
    bool read = any_expr(stmt, [&](const ExprRef& expr) { return mentions(expr, dummy); });
    if (read) return FirstUse::Read;
    if (stmt.is<Do>() && stmt.as<Do>()->index == dummy) return FirstUse::Write;
    bool always_written = stmt.is<If>();
    for_each_block(stmt, [&](const Block& block) {
      const FirstUse use = in_statements(block.begin(), block.end(), dummy);
      read = read || use == FirstUse::Read;
      always_written = always_written && use == FirstUse::Write;
    });
    if (read) return FirstUse::Read;
    return always_written ? FirstUse::Write : FirstUse::None;
  }

  FirstUse in_call(const Call& call, const Symbol* dummy) {
    FirstUse use = FirstUse::None;
    for (size_t position = 0; position < call.arguments.size(); ++position) {
      if (!mentions(call.arguments[position], dummy)) continue;
      use = std::max(
          use, is_just(call.arguments[position], dummy) ? in_callee(*call.callee, position) : FirstUse::Read);
    }
    return use;
  }

  FirstUse in_callee(const Symbol& callee, size_t position) {
    constexpr size_t kMostFollowed = 200;
    if (!callee.definition || found_.size() > kMostFollowed) return FirstUse::Read;
    for (const Entry& entry : callee.definition->entries) {
      if (entry.name == callee.name && position < entry.dummies.size() && entry.dummies[position]) {
        return in_entry(*callee.definition, entry, entry.dummies[position]);
      }
    }
    return FirstUse::Read;
  }

  std::map<std::pair<const Entry*, const Symbol*>, FirstUse> found_;
};

}  // namespace

bool reads_on_entry(const Unit& unit, const Entry& entry, const Symbol& dummy) {
  return Search().in_entry(unit, entry, &dummy) == FirstUse::Read;
}

}  // namespace fortvec::api
