#include "analysis/arrays/form/distribute.hpp"

#include <algorithm>
#include <utility>

#include "analysis/arrays/form/idioms.hpp"
#include "analysis/arrays/form/lane_scalars.hpp"
#include "analysis/arrays/form/polish.hpp"
#include "analysis/arrays/form/sections.hpp"
#include "analysis/arrays/form/substitute_forward.hpp"
#include "analysis/conditions.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::form {
namespace {

// A condition is written out for each statement under it up to this many; beyond, it gets an array.
constexpr int kMostRepeatedMasks = 2;
constexpr int kFewestUsesToName = 3;

// Takes back the symbols of an attempt that failed, so that they are not declared.
class SymbolMark {
 public:
  explicit SymbolMark(Unit& unit)
      : unit_(unit), symbols_(unit.symbols.size()), storages_(unit.storages.size()) {}

  void roll_back() {
    for (; unit_.symbols.size() > symbols_; unit_.symbols.pop_back()) {
      const std::string& name = unit_.symbols.back().name;
      --unit_.stem_numbers[name.substr(0, name.rfind('_'))];
    }
    unit_.storages.resize(storages_);
    unit_.symbols_numbered = std::min(unit_.symbols_numbered, symbols_);
  }

 private:
  Unit& unit_;
  size_t symbols_;
  size_t storages_;
};

int count_assignments(const Block& block) {
  int count = 0;
  for_each_stmt(block, [&](const Stmt& stmt) { count += stmt.is<Assign>() ? 1 : 0; });
  return count;
}

// A bound with an intrinsic in it, or two products or quotients, reads better under a name.
bool is_unwieldy(const ExprRef& bound, const Stmt& loop) {
  int weight = 0;
  for_each_node(bound, [&](const ExprRef& node) {
    weight += node->op >= Op::Abs ? 2 : node->op == Op::Divide || node->op == Op::Multiply ? 1 : 0;
  });
  return weight >= 2 && count_reads(loop, loop.as<Do>()->index) >= kFewestUsesToName;
}

void drop_plans(Block& block) {
  Block plain;
  for (Stmt& stmt : block) {
    update_blocks(stmt, drop_plans);
    if (auto* loop = stmt.as<Do>()) loop->vector.reset();
    if (auto* cycle = stmt.as<Recurrence>()) {
      append(plain, std::move(cycle->body));
    } else {
      plain.push_back(std::move(stmt));
    }
  }
  block = std::move(plain);
}

class Distributor {
 public:
  explicit Distributor(Surroundings around) : around_(std::move(around)) {}

  std::optional<Block> run(const Stmt& loop) {
    scalars_ = loop.as<Do>()->vector->scalars;
    first_own_symbol_ = around_.unit.symbols.size();
    SymbolMark mark(around_.unit);
    Block out;
    add_vector_loop(loop, nullptr, out);
    if (!failed_ && gained_) return out;
    mark.roll_back();
    return std::nullopt;
  }

 private:
  ScalarRole role_of(const Symbol* symbol) const {
    const auto found = std::find_if(scalars_.begin(), scalars_.end(),
                                    [&](const LaneScalar& s) { return s.symbol == symbol; });
    return found == scalars_.end() ? ScalarRole::Private : found->role;
  }

  // Only a private scalar, or a sum over both loops, makes sense in more than one dimension.
  bool suits_outer_loop(const VectorPlan& plan) const {
    return plan.safe_length == 0 && !plan.search &&
           std::all_of(plan.scalars.begin(), plan.scalars.end(), [&](const LaneScalar& scalar) {
             return scalar.role == role_of(scalar.symbol) &&
                    (scalar.role == ScalarRole::Reduction ||
                     (scalar.role == ScalarRole::Private && !scalar.live_after));
           });
  }

  // Bounds are written into every section, so they must be short and must not change.
  IndexRange settled_range(const Stmt& stmt, Block& out) {
    const Do& loop = *stmt.as<Do>();
    IndexRange range{loop.index, loop.first, loop.last, loop.step};
    for (ExprRef* bound : {&range.first, &range.last, &range.step}) {
      if (integer_value(*bound) || (!changes(stmt, *bound) && !is_unwieldy(*bound, stmt))) continue;
      const std::string_view stem = bound == &range.first ? "first" : bound == &range.last ? "last" : "step";
      const ExprRef held = variable(around_.unit.new_variable(stem, loop.index->type));
      out.push_back(assignment(held, std::exchange(*bound, held), stmt.location));
    }
    return range;
  }

  void add_vector_loop(const Stmt& stmt, const ExprRef& mask, Block& out) {
    Do loop = *stmt.as<Do>();
    if (!lanes_.empty() && !suits_outer_loop(*loop.vector)) return fail();
    const IndexRange range = settled_range(stmt, out);
    lanes_.insert(lanes_.begin(), range);
    const int needless_before = needless_evaluations_;
    Frame frame;
    Block body;
    if (remove_lane_scalars(around_, loop, stmt.location, lanes_, mask != nullptr, frame)) {
      straighten_branches(around_, loop.body, lanes_);
      add_block(loop.body, mask, body);
    } else {
      fail();
    }
    lanes_.erase(lanes_.begin());
    append(frame.before, std::move(body));
    append(frame.before, std::move(frame.after));
    const bool is_guarded = frame.needs_a_trip || needless_evaluations_ != needless_before;
    append(out, only_if(is_guarded ? runs_at_all(range) : logical_constant(true), std::move(frame.before),
                        stmt.location));
  }

  void fail() { failed_ = true; }

  void add_block(const Block& block, const ExprRef& mask, Block& out) {
    for (const Stmt& stmt : block) {
      if (failed_) return;
      if (stmt.is<Assign>()) {
        add_assignment(stmt, mask, out);
      } else if (stmt.is<If>()) {
        add_if(stmt, mask, out);
      } else if (stmt.is<Do>()) {
        add_inner_loop(stmt, mask, out);
      } else {
        add_recurrence(stmt, mask, out);
      }
    }
  }

  // An array statement evaluates its scalar operands once, even if it has no lane to use them in. A subscript
  // that is no loop's index may be wild then.
  bool is_risky_scalar(const ExprRef& expr) const {
    const auto is_free = [&](const Expr& part) {
      return part.op == Op::Variable &&
             std::find(around_.indices.begin(), around_.indices.end(), part.symbol) == around_.indices.end();
    };
    bool found = false;
    for_each_node(expr, [&](const ExprRef& node) {
      const bool is_risky = around_.may_trap(*node) || may_be_absent(*node) ||
                            (node->op == Op::Element && any_node(node, is_free));
      found = found || (is_risky && !varies(node, lanes_));
    });
    return found;
  }

  bool may_be_absent(const Expr& node) const {
    return node.op == Op::Variable && node.symbol->lives_in(Residence::Dummy) &&
           std::ranges::any_of(around_.unit.entries, [&](const Entry& entry) {
             return std::ranges::count(entry.dummies, node.symbol) == 0;
           });
  }

  bool is_unsafe_under_mask(const ExprRef& expr) const {
    return around_.holds_trap(expr) || is_risky_scalar(expr);
  }

  void note_scalars(const Stmt& stmt) {
    for_each_expr(stmt, [&](const ExprRef& expr) { needless_evaluations_ += is_risky_scalar(expr) ? 1 : 0; });
  }

  // Filling a temporary, or copying out one that a loop filled, is none of the user's work.
  void note_gain(const Assign& assign) {
    const auto own = around_.unit.symbols.begin() + static_cast<std::ptrdiff_t>(first_own_symbol_);
    gained_ |= std::none_of(own, around_.unit.symbols.end(), [&](const Symbol& made) {
      return &made == assign.target->symbol || (&made == assign.value->symbol && has_serial_part_);
    });
  }

  bool add_idiom(std::optional<Block> block, Block& out) {
    if (block) append(out, std::move(*block));
    gained_ |= block.has_value();
    return block.has_value();
  }

  void add_assignment(const Stmt& stmt, const ExprRef& mask, Block& out) {
    const ExprRef& target = stmt.as<Assign>()->target;
    if (target->op == Op::Variable) return add_scalar_assignment(stmt, mask, out);
    const Stmt masked = mask ? if_then(mask, block_of(stmt), stmt.location) : stmt;
    if (!add_with_sections(masked, out) && !add_forall(block_of(stmt), mask, out))
      add_serial(block_of(masked), out);
  }

  void add_scalar_assignment(const Stmt& stmt, const ExprRef& mask, Block& out) {
    const ScalarRole role = role_of(stmt.as<Assign>()->target->symbol);
    note_scalars(stmt);
    if (role == ScalarRole::Private && !mask && !varies(stmt.as<Assign>()->value, lanes_))
      return out.push_back(stmt);
    if (role != ScalarRole::Reduction) return fail();
    const bool is_safe = !mask || !is_risky_scalar(stmt.as<Assign>()->value);
    if (is_safe && add_idiom(form_reduction(around_, stmt, lanes_, mask), out)) return;
    add_serial(mask ? block_of(if_then(mask, block_of(stmt), stmt.location)) : block_of(stmt), out);
  }

  // An Assign as an array assignment, or an If of them as WHERE.
  std::optional<Stmt> with_sections(const Stmt& stmt, Sections& sections, bool is_masked) const {
    bool is_unsafe = false;
    for_each_expr(stmt, [&](const ExprRef& expr) {
      is_unsafe = is_unsafe || (is_masked && is_unsafe_under_mask(expr));
    });
    if (is_unsafe) return std::nullopt;
    if (const auto* assign = stmt.as<Assign>()) {
      const ExprRef target = sections.target(assign->target);
      const ExprRef value = target ? sections.value(assign->value) : nullptr;
      return value ? std::optional(Stmt{stmt.location, Assign{target, value}}) : std::nullopt;
    }
    const auto* branch = stmt.as<If>();
    if (branch == nullptr || !varies(branch->condition, lanes_)) return std::nullopt;
    Stmt where{stmt.location,
               Where{sections.value(branch->condition), branch->then_block, branch->else_block}};
    bool formed = where.as<Where>()->mask != nullptr;
    update_blocks(where, [&](Block& block) {
      for (Stmt& inner : block) {
        std::optional<Stmt> whole = formed ? with_sections(inner, sections, true) : std::nullopt;
        formed = whole.has_value();
        if (formed) inner = std::move(*whole);
      }
    });
    return formed ? std::optional(std::move(where)) : std::nullopt;
  }

  bool add_with_sections(const Stmt& stmt, Block& out) {
    const Block alone = block_of(stmt);
    SymbolMark mark(around_.unit);
    Sections sections(around_, preferred_order(around_, alone, lanes_), lanes_);
    std::optional<Stmt> whole = with_sections(stmt, sections, false);
    if (!whole) {
      mark.roll_back();
      return false;
    }
    note_scalars(stmt);
    for_each_stmt(alone, [&](const Stmt& part) {
      if (part.is<Assign>()) note_gain(*part.as<Assign>());
    });
    append(out, sections.identifications(stmt.location));
    out.push_back(std::move(*whole));
    return true;
  }

  bool add_forall(const Block& body, const ExprRef& mask, Block& out) {
    const auto suits = [&](const Stmt& stmt) {
      return stmt.is<Assign>() && distinct_elements(around_, stmt.as<Assign>()->target, lanes_);
    };
    if (body.empty() || !std::all_of(body.begin(), body.end(), suits)) return false;
    for (const Stmt& stmt : body) note_gain(*stmt.as<Assign>());
    const Lanes order = preferred_order(around_, body, lanes_);
    Forall* previous = out.empty() ? nullptr : out.back().as<Forall>();
    if (previous != nullptr && !mask && !previous->mask && same_lanes(previous->ranges, order)) {
      append(previous->body, body);
    } else {
      out.push_back({body.front().location, Forall{order, mask, body}});
    }
    return true;
  }

  // Neighbours share a loop, as they did in the source.
  void add_serial(Block body, Block& out) {
    has_serial_part_ = true;
    const Location location = body.front().location;
    for (const IndexRange& lane : lanes_) body = block_of(do_loop(lane, std::move(body), location));
    Do* previous = out.empty() ? nullptr : out.back().as<Do>();
    if (previous != nullptr && previous->index == lanes_.back().index) {
      append(previous->body, std::move(body.front().as<Do>()->body));
    } else {
      append(out, std::move(body));
    }
  }

  void add_recurrence(const Stmt& stmt, const ExprRef& mask, Block& out) {
    Block body = stmt.as<Recurrence>()->body;
    drop_plans(body);
    if (body.empty()) return;
    add_serial(mask ? block_of(if_then(mask, std::move(body), stmt.location)) : std::move(body), out);
  }

  void add_inner_loop(const Stmt& stmt, const ExprRef& mask, Block& out) {
    const Do& loop = *stmt.as<Do>();
    for_each_expr(stmt, [&](const ExprRef& bound) {
      if (varies(bound, lanes_) || (mask && is_unsafe_under_mask(bound))) fail();
    });
    note_scalars(stmt);
    if (loop.vector) return add_vector_loop(stmt, mask, out);
    around_.indices.push_back(loop.index);
    Block body;
    add_block(loop.body, mask, body);
    around_.indices.pop_back();
    out.push_back(do_loop({loop.index, loop.first, loop.last, loop.step}, std::move(body), stmt.location));
  }

  const Symbol* assigned_here(const If& branch, ScalarRole role) const {
    for (const Stmt& stmt : branch.then_block) {
      const auto* assign = stmt.as<Assign>();
      if (assign != nullptr && role_of(assign->target->symbol) == role) return assign->target->symbol;
    }
    return nullptr;
  }

  void add_if(const Stmt& stmt, const ExprRef& mask, Block& out) {
    const If& branch = *stmt.as<If>();
    if (assigned_here(branch, ScalarRole::Extremum) != nullptr) return add_extremum(stmt, mask, out);
    if (!varies(branch.condition, lanes_) && !(mask && is_unsafe_under_mask(branch.condition))) {
      note_scalars(stmt);
      If uniform{.condition = branch.condition};
      add_block(branch.then_block, mask, uniform.then_block);
      add_block(branch.else_block, mask, uniform.else_block);
      return out.push_back({stmt.location, std::move(uniform)});
    }
    if (!mask && sets_private_scalar(branch)) return add_last_match(stmt, out);
    if (!mask && (add_with_sections(stmt, out) ||
                  (branch.else_block.empty() && add_forall(branch.then_block, branch.condition, out)))) {
      return;
    }
    add_masked_blocks(stmt, mask, out);
  }

  bool sets_private_scalar(const If& branch) const {
    const auto* first = branch.then_block.empty() ? nullptr : branch.then_block.front().as<Assign>();
    return first != nullptr && first->target->op == Op::Variable &&
           role_of(first->target->symbol) == ScalarRole::Private;
  }

  void add_last_match(const Stmt& stmt, Block& out) {
    note_scalars(stmt);
    if (lanes_.size() > 1 || !add_idiom(form_last_match(around_, stmt, lanes_[0]), out)) fail();
  }

  void add_extremum(const Stmt& stmt, const ExprRef& mask, Block& out) {
    if (lanes_.size() > 1) return fail();
    note_scalars(stmt);
    SymbolMark mark(around_.unit);
    const bool is_safe = !mask || !is_risky_scalar(stmt.as<If>()->condition);
    if (is_safe && add_idiom(form_extremum(around_, stmt, lanes_[0], mask), out)) return;
    mark.roll_back();
    add_serial(mask ? block_of(if_then(mask, block_of(stmt), stmt.location)) : block_of(stmt), out);
  }

  void add_masked_blocks(const Stmt& stmt, const ExprRef& mask, Block& out) {
    const If& branch = *stmt.as<If>();
    const Symbol* counter = assigned_here(branch, ScalarRole::Counter);
    const int uses = count_assignments(branch.then_block) + count_assignments(branch.else_block);
    const bool is_used_once = uses == 1 && branch.then_block.size() == 1 && branch.then_block[0].is<Assign>();
    const bool is_plain = branch.condition->op == Op::Element;
    Frame frame;
    ExprRef condition = branch.condition;
    if ((!is_used_once && changes(stmt, condition)) || (uses > kMostRepeatedMasks && !is_plain) ||
        (mask && is_unsafe_under_mask(condition))) {
      const Lanes order = preferred_order(around_, block_of(stmt), lanes_);
      condition = lane_temporary(around_, "mask", kLogical, order, stmt.location, frame);
      if (mask)
        add_assignment(assignment(condition, logical_constant(false), stmt.location), nullptr, frame.before);
      add_assignment(assignment(condition, branch.condition, stmt.location), mask, frame.before);
    }
    append(out, std::move(frame.before));
    if (counter == nullptr) {
      add_block(branch.then_block, both(mask, condition), out);
    } else if (lanes_.size() > 1 || is_risky_scalar(condition) ||
               !add_idiom(form_compression(around_, stmt, counter, lanes_[0], both(mask, condition)), out)) {
      fail();
    } else {
      // gfortran's UNPACK fails on a section whose last bound is well below its first.
      ++needless_evaluations_;
    }
    add_block(branch.else_block, both(mask, negation(condition)), out);
    append(out, std::move(frame.after));
  }

  Surroundings around_;
  std::vector<LaneScalar> scalars_;  // of the outermost loop
  Lanes lanes_;                      // innermost first
  size_t first_own_symbol_ = 0;
  int needless_evaluations_ = 0;  // of risky scalars, were a loop to have no iteration
  bool has_serial_part_ = false;
  bool gained_ = false;
  bool failed_ = false;
};

// PACK and UNPACK stand for one If, and MAXLOC for one test in the loop's own iterations.
bool idioms_stand_alone(const Block& block, const LaneScalar& scalar) {
  const auto touches = [&](const Stmt& stmt) { return mentioned_in(stmt, scalar.symbol); };
  if (std::count_if(block.begin(), block.end(), touches) != 1) return false;
  const auto* branch = std::find_if(block.begin(), block.end(), touches)->as<If>();
  if (branch == nullptr) return false;
  const Block& arm = branch->then_block;
  const bool in_then = std::any_of(arm.begin(), arm.end(), touches);
  if (in_then && std::any_of(branch->else_block.begin(), branch->else_block.end(), touches)) return false;
  const bool in_condition = mentions(branch->condition, scalar.symbol);
  if (std::any_of(arm.begin(), arm.end(),
                  [&](const Stmt& stmt) { return assigns_directly(stmt, scalar.symbol); })) {
    return in_condition == (scalar.role == ScalarRole::Extremum);
  }
  return !in_condition && idioms_stand_alone(in_then ? arm : branch->else_block, scalar);
}

}  // namespace

std::optional<Block> distribute(const Surroundings& around, const Stmt& loop) {
  const VectorPlan& plan = *loop.as<Do>()->vector;
  // FINDLOC would read the elements past the find, which need not exist.
  if (plan.search) return std::nullopt;
  for (const LaneScalar& scalar : plan.scalars) {
    const bool is_idiom = scalar.role == ScalarRole::Extremum || scalar.role == ScalarRole::Counter;
    if (is_idiom && !idioms_stand_alone(loop.as<Do>()->body, scalar)) return std::nullopt;
  }
  return Distributor(around).run(loop);
}

}  // namespace fortvec::analysis::form
