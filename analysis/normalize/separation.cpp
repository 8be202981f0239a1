#include "analysis/normalize/separation.hpp"

#include "analysis/normalize/branch_graph.hpp"
#include "analysis/normalize/iteration.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/normalize/splices.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr size_t kLongestSeparated = 60;  // statements
constexpr int64_t kFewestTrips = 8;

// The variables that the statements name, and the COMMON blocks that their callees may touch.
class Footprint final : public AccessVisitor {
 public:
  Footprint(const Block& body, const Summaries& summaries) {
    for_each_stmt(body, [&](const Stmt& stmt) { visit_accesses(stmt, summaries, *this); });
  }

  void access(const Symbol& variable, AccessKind /*how*/) override { variables.insert(&variable); }

  void call(const Summary* callee) override {
    calls_unknown = calls_unknown || callee == nullptr || callee->calls_unknown;
    if (callee != nullptr) hidden.insert(callee->mentioned);
  }

  SymbolSet variables;
  StorageSet hidden;
  bool calls_unknown = false;
};

class Separator {
 public:
  Separator(const Stmt& stmt, const Block& body, const UnitContext& context)
      : loop_(*stmt.as<Do>()), body_(body), context_(context), footprint_(body, context.summaries) {
    for_each_stmt(body, [&](const Stmt& inner) {
      writes_.add_own(inner, context.summaries, context.overlaps);
      if (!is_array_work(inner)) other_writes_.add_own(inner, context.summaries, context.overlaps);
    });
  }

  bool has_fixed_range() const {
    const auto is_fixed = [&](const ExprRef& bound) {
      return is_plain(bound) && !writes_.changes(bound) && !mentions(bound, loop_.index);
    };
    if (!is_fixed(loop_.first) || !is_fixed(loop_.last) || !is_fixed(loop_.step) ||
        writes_.changes(loop_.index))
      return false;
    return integer_value(trip_count(loop_)).value_or(kFewestTrips) >= kFewestTrips;
  }

  // Whether each instance of the statement depends only on statements of its own iteration.
  bool is_independent(const Stmt& stmt) const {
    if (!is_array_work(stmt)) return false;
    const auto is_shared = [&](const Expr& node) {
      if (node.op == Op::Variable) return writes_.changes(node.symbol);
      return node.op == Op::Element && writes_.changes(node.symbol) && !belongs_to_iteration(node);
    };
    return !any_node(stmt.as<Assign>()->target, is_shared) && !any_node(stmt.as<Assign>()->value, is_shared);
  }

 private:
  static bool is_array_work(const Stmt& stmt) {
    return stmt.is<Assign>() && stmt.as<Assign>()->target->op == Op::Element && !find_obstacle({&stmt, 1});
  }

  bool belongs_to_iteration(const Expr& element) const {
    const Symbol* array = element.symbol;
    return !other_writes_.changes(array) && !has_other_name(array) && moves_with_index(element) &&
           is_only_reference(element);
  }

  bool has_other_name(const Symbol* array) const {
    const Storage* storage = array->storage;
    const auto is_reached = [&](const Storage* other) {
      return footprint_.hidden.contains(other) ||
             (footprint_.calls_unknown && other->residence != Residence::Local) ||
             std::any_of(
                 footprint_.variables.begin(), footprint_.variables.end(),
                 [&](const Symbol* variable) { return variable->storage == other && other != storage; });
    };
    const std::vector<Overlaps::Partner>& partners = context_.overlaps.partners(storage);
    return storage->shared || is_reached(storage) ||
           std::any_of(partners.begin(), partners.end(),
                       [&](const Overlaps::Partner& p) { return is_reached(p.storage); });
  }

  bool moves_with_index(const Expr& element) const {
    int moving = 0;
    for (const ExprRef& subscript : element.operands) {
      if (!is_plain(subscript) || writes_.changes(subscript)) return false;
      const std::optional<Polynomial> slope = Polynomial(subscript).coefficient_of(loop_.index);
      if (!slope || !slope->as_constant()) return false;
      moving += slope->is_zero() ? 0 : 1;
    }
    return moving == 1;
  }

  // A callee that is given the element might reach its neighbours, and a namelist holds them all.
  bool is_only_reference(const Expr& element) const {
    const auto is_passed = [&](const ExprRef& argument) {
      const Symbol* variable = designated(argument);
      return variable != nullptr && variable->storage == element.symbol->storage;
    };
    const auto is_other = [&](const Expr& node) {
      if (node.op == Op::Call) return std::any_of(node.operands.begin(), node.operands.end(), is_passed);
      if (node.op == Op::StatementCall || node.op == Op::ImpliedDo) return true;
      return node.symbol == element.symbol &&
             !std::equal(node.operands.begin(), node.operands.end(), element.operands.begin(),
                         element.operands.end(), same);
    };
    bool only = true;
    for_each_stmt(body_, [&](const Stmt& stmt) {
      if (const auto* io = stmt.as<Io>(); io != nullptr && io->namelist != nullptr) only = false;
      for_each_expr(stmt, [&](const ExprRef& expr) {
        only = only && !any_node(expr, is_other) && !(stmt.is<Call>() && is_passed(expr));
      });
    });
    return only;
  }

  const Do& loop_;
  const Block& body_;
  const UnitContext& context_;
  Footprint footprint_;
  Writes writes_;
  Writes other_writes_;  // by statements that are no array work
};

// Work must not be moved ahead of a statement that could end the run before its iteration came.
bool only_writes_output(const Stmt& stmt) {
  const auto* io = stmt.as<Io>();
  const bool calls = stmt.is<Call>() || any_expr(stmt, has_call);
  return !calls && (io == nullptr || io->verb == Io::Verb::Write) && !stmt.is<If>();
}

std::optional<Block> separate(const Stmt& stmt, const UnitContext& context) {
  const Do& loop = *stmt.as<Do>();
  if (!is_integer_scalar(loop.index) || loop.directive == LoopDirective::NoVector ||
      loop.body.size() > kLongestSeparated)
    return {};
  Block body = loop.body;
  if (body.back().is<Label>()) body.pop_back();
  if (std::any_of(body.begin(), body.end(), has_branches)) return {};
  const Separator separator(stmt, body, context);
  if (!separator.has_fixed_range()) return {};
  const auto is_independent = [&](const Stmt& inner) { return separator.is_independent(inner); };
  const bool may_lead = std::all_of(body.begin(), body.end(), only_writes_output);
  const auto middle = may_lead ? std::find_if_not(body.begin(), body.end(), is_independent) : body.begin();
  const auto tail = std::find_if_not(body.rbegin(), body.rend(), is_independent).base();
  if (middle == body.begin() && tail == body.end()) return {};
  Block parts;
  for (const auto& [from, to] :
       {std::pair(body.begin(), middle), std::pair(middle, tail), std::pair(tail, body.end())}) {
    if (from != to)
      parts.push_back({stmt.location, Do{loop.index, loop.first, loop.last, loop.step, Block(from, to)}});
  }
  return parts;
}

bool holds_io_or_call(const Obstacle& obstacle) {
  return obstacle.reason == &reason::kInputOutput || obstacle.reason == &reason::kCall ||
         obstacle.reason == &reason::kCallWithLoops;
}

void separate_in(Block& block, const UnitContext& context, std::vector<SeparatedLoop>& separated) {
  std::vector<Splice> splices;
  for (size_t i = 0; i < block.size(); ++i) {
    const Do* loop = block[i].as<Do>();
    if (loop == nullptr || has_loop(loop->body)) {
      if (!block[i].is<Assign>())
        update_blocks(block[i], [&](Block& inner) { separate_in(inner, context, separated); });
      continue;
    }
    const std::optional<Obstacle> obstacle = find_obstacle(loop->body);
    std::optional<Block> parts =
        obstacle && holds_io_or_call(*obstacle) ? separate(block[i], context) : std::nullopt;
    if (!parts) continue;
    separated.push_back({block[i].location, *obstacle});
    splices.push_back({i, 1, std::move(*parts)});
  }
  apply_splices(block, std::move(splices));
}

}  // namespace

std::vector<SeparatedLoop> separate_array_work(UnitContext& context) {
  std::vector<SeparatedLoop> separated;
  separate_in(context.unit.body, context, separated);
  return separated;
}

}  // namespace fortvec::analysis::normalize
