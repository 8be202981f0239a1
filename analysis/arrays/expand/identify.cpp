#include "analysis/arrays/expand/identify.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "analysis/polynomial.hpp"
#include "frontend/diagnostics.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::expand {
namespace {

// One IDENTIFY statement's view of an alias.
struct Mapping {
  Symbol* alias = nullptr;
  Exprs steps;
};

struct Alias {
  std::vector<Mapping> mappings;
  ExprRef selector;  // which of several mappings was made last
  size_t resolved = 0;
};

// The mapping that an alias is sure to have at some place.
using Known = std::map<const Symbol*, size_t>;

class Resolver {
 public:
  explicit Resolver(Expansion& expansion) : x_(expansion) {}

  void run() {
    for_each_stmt(x_.unit.body, [&](const Stmt& stmt) {
      for_each_jump(stmt, [&](LabelId label) { jump_targets_.insert(label); });
    });
    capture_in(x_.unit.body);
    if (aliases_.empty()) return;
    Known known;
    resolve_in(x_.unit.body, known);
  }

 private:
  // Each Identify stays as a marker, after the assignments that capture its operands.
  void capture_in(Block& block) {
    Block out;
    for (Stmt& stmt : block) {
      update_blocks(stmt, [&](Block& inner) { capture_in(inner); });
      x_.location = stmt.location;
      if (const auto* identify = stmt.as<Identify>()) capture(*identify, out);
      out.push_back(std::move(stmt));
    }
    block = std::move(out);
  }

  void capture(const Identify& identify, Block& out) {
    Symbol& alias = x_.unit.symbols.emplace_back(*identify.alias);
    alias.generated = true;
    alias.dimensions.clear();
    alias.members.clear();
    const auto frozen = [&](const ExprRef& value) {
      return x_.is_fixed(value) ? value : x_.hold(value, out);
    };
    Mapping mapping{.alias = &alias};
    alias.value = identify.element;
    for (const IndexRange& range : identify.ranges) {
      alias.dimensions.push_back({frozen(range.first), frozen(range.last)});
      mapping.steps.push_back(frozen(range.step));
      alias.members.push_back(x_.unit.new_variable("i", range.index->type));
      alias.value = substitute(alias.value, range.index, variable(alias.members.back()));
    }
    Exprs subscripts;
    for (const ExprRef& subscript : alias.value->operands) {
      subscripts.push_back(rewrite(subscript, [&](const ExprRef& node) -> ExprRef {
        const auto varies = [&](const Symbol* index) { return mentions(node, index); };
        return std::any_of(alias.members.begin(), alias.members.end(), varies) ? nullptr : frozen(node);
      }));
    }
    alias.value = with_operands(*alias.value, std::move(subscripts));
    aliases_[identify.alias].mappings.push_back(std::move(mapping));
  }

  void resolve_in(Block& block, Known& known) {
    Block out;
    for (Stmt& stmt : block) {
      x_.location = stmt.location;
      if (const auto* identify = stmt.as<Identify>()) {
        enter_mapping(*identify, known, out);
        continue;
      }
      const auto* label = stmt.as<Label>();
      if (label != nullptr && jump_targets_.contains(label->id)) known.clear();
      resolve_statement(std::move(stmt), known, out);
    }
    block = std::move(out);
  }

  void enter_mapping(const Identify& identify, Known& known, Block& out) {
    Alias& alias = aliases_[identify.alias];
    const size_t number = alias.resolved++;
    Symbol& mapped = *alias.mappings[number].alias;
    if (ambiguous_in(mapped.value, known) != nullptr) refuse_ambiguity();
    mapped.value = resolve(mapped.value, known);
    known[identify.alias] = number;
    if (alias.mappings.size() > 1) out.push_back(x_.assign(selector(alias), number_of(number)));
  }

  void resolve_statement(Stmt stmt, Known& known, Block& out) {
    if (stmt.is<While>()) forget_remapped(stmt, known);
    const Symbol* unsure = nullptr;
    const auto look = [&](const Stmt& part) {
      for_each_expr(part, [&](const ExprRef& expr) { unsure = unsure ? unsure : ambiguous_in(expr, known); });
    };
    look(stmt);
    if (stmt.is<Where>() || stmt.is<Forall>()) {
      for_each_block(stmt, [&](const Block& inner) { for_each_stmt(inner, look); });
    }
    if (unsure != nullptr) return choose_at_run_time(stmt, unsure, known, out);

    update_exprs(stmt, [&](ExprRef& expr) { expr = resolve(expr, known); });
    const Known before = known;
    forget_remapped(stmt, known);
    update_blocks(stmt, [&](Block& inner) {
      Known inside = stmt.is<If>() ? before : known;
      resolve_in(inner, inside);
    });
    out.push_back(std::move(stmt));
  }

  // One copy of the statement for each mapping that may hold.
  void choose_at_run_time(const Stmt& stmt, const Symbol* name, const Known& known, Block& out) {
    for_each_stmt(block_of(stmt), [&](const Stmt& part) {
      if (part.is<Identify>() || part.is<Label>()) refuse_ambiguity();
    });
    Alias& alias = aliases_[name];
    for (size_t number = 0; number < alias.mappings.size(); ++number) {
      Known chosen = known;
      chosen[name] = number;
      Block version;
      resolve_statement(stmt, chosen, version);
      const ExprRef is_chosen = binary(Op::Equal, selector(alias), number_of(number));
      out.push_back(if_then(is_chosen, std::move(version), stmt.location));
    }
  }

  static void forget_remapped(const Stmt& stmt, Known& known) {
    for_each_block(stmt, [&](const Block& inner) {
      for_each_stmt(inner, [&](const Stmt& part) {
        if (const auto* identify = part.as<Identify>()) known.erase(identify->alias);
      });
    });
  }

  const Symbol* ambiguous_in(const ExprRef& expr, const Known& known) const {
    const Symbol* unsure = nullptr;
    for_each_node(expr, [&](const ExprRef& node) {
      const auto alias = aliases_.find(node->symbol);
      if (alias == aliases_.end()) return;
      if (alias->second.mappings.size() > 1 && !known.contains(node->symbol)) unsure = node->symbol;
    });
    return unsure;
  }

  ExprRef resolve(const ExprRef& expr, const Known& known) const {
    return rewrite(expr, [&](const ExprRef& node) -> ExprRef {
      const auto alias = aliases_.find(node->symbol);
      if (alias == aliases_.end()) return nullptr;
      const Mapping& mapping =
          alias->second.mappings[known.contains(node->symbol) ? known.at(node->symbol) : 0];
      Exprs subscripts;
      for (size_t d = 0; d < mapping.steps.size(); ++d) {
        const ExprRef subscript =
            node->op == Op::Element ? resolve(node->operands[d], known) : triplet({}, {});
        const bool is_whole = subscript->op == Op::Triplet && subscript->operands == Exprs(3);
        subscripts.push_back(is_whole ? triplet({}, {}, mapping.steps[d]) : subscript);
      }
      if (node->rank == 0) return host_element(mapping.alias, std::move(subscripts), node->location);
      return element(mapping.alias, std::move(subscripts), node->location);
    });
  }

  ExprRef selector(Alias& alias) {
    if (!alias.selector) alias.selector = variable(x_.unit.new_variable("mapping", kInteger));
    return alias.selector;
  }

  static ExprRef number_of(size_t mapping) { return integer_constant(static_cast<int64_t>(mapping)); }

  [[noreturn]] void refuse_ambiguity() const {
    x_.refuse("using here an array that any of several IDENTIFY statements may have mapped");
  }

  Expansion& x_;
  std::map<const Symbol*, Alias> aliases_;
  std::set<LabelId> jump_targets_;
};

}  // namespace

void resolve_identify(Expansion& expansion) { Resolver(expansion).run(); }

ExprRef host_element(const Symbol* array, Exprs subscripts, Location location) {
  if (array->kind != SymbolKind::Identified) return element(array, std::move(subscripts), location);
  if (!array->value) throw SourceError(location, "no IDENTIFY statement maps " + array->name);
  Exprs mapped;
  for (const ExprRef& subscript : array->value->operands) {
    mapped.push_back(simplify(rewrite(subscript, [&](const ExprRef& node) -> ExprRef {
      const auto index = std::find(array->members.begin(), array->members.end(), node->symbol);
      if (index == array->members.end()) return nullptr;
      return convert(subscripts[index - array->members.begin()], node->type);
    })));
  }
  return element(array->value->symbol, std::move(mapped), location);
}

}  // namespace fortvec::analysis::expand
