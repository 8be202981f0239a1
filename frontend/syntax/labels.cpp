#include "frontend/syntax/labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <set>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {
namespace {

// A span of statements, which are numbered parents first.
struct Span {
  int first = INT_MAX;
  int last = -1;

  void include(Span other) { *this = {std::min(first, other.first), std::max(last, other.last)}; }
};

class Resolver {
 public:
  explicit Resolver(Scope& scope) : scope_(scope), unit_(scope.unit) {}

  void run() {
    for (const ExprRef& reference : scope_.format_references) {
      if (!unit_.formats.contains(reference->integer)) {
        scope_.context.report(reference->location,
                              fmt::format("no FORMAT has the label {}", reference->integer));
      }
    }
    for (const ExprRef& reference : scope_.assigned_labels) {
      const auto label = static_cast<LabelId>(reference->integer);
      if (unit_.formats.contains(label)) continue;
      note_target(label, reference->location);
      if (std::find(assigned_.begin(), assigned_.end(), label) == assigned_.end()) assigned_.push_back(label);
    }
    for (const Entry& entry : unit_.entries) sources_.try_emplace(entry.label);
    update_stmts(unit_.body, [&](Stmt& stmt) { note_jumps(stmt); });
    number_ = 0;
    resolve(unit_.body);
  }

 private:
  Span& note_target(LabelId label, Location location) {
    const auto found = scope_.labels.find(label);
    if (label <= limits::kLargestLabel && (found == scope_.labels.end() || !found->second)) {
      scope_.context.report(location,
                            found == scope_.labels.end()
                                ? fmt::format("no statement has the label {}", label)
                                : fmt::format("the statement with the label {} cannot be jumped to", label));
    }
    return sources_[label];
  }

  void note_jumps(Stmt& stmt) {
    if (auto* jump = stmt.as<AssignedGoTo>(); jump != nullptr && jump->targets.empty())
      jump->targets = assigned_;
    for_each_jump(stmt,
                  [&](LabelId target) { note_target(target, stmt.location).include({number_, number_}); });
    ++number_;
  }

  // Returns the span from which the block's labels are jumped to.
  Span resolve(Block& block) {
    Span jumps;
    std::vector<size_t> entered;
    for (size_t i = 0; i < block.size(); ++i) {
      ++number_;
      if (auto* label = block[i].as<Label>()) {
        const auto found = sources_.find(label->id);
        if (found == sources_.end()) {
          label->id = 0;
          continue;
        }
        jumps.include(found->second);
        note_loop(found->second, block[i].location);
      } else if (resolve_inner_blocks(block[i], jumps)) {
        entered.push_back(i);
      }
    }
    if (!entered.empty()) block = flattened(std::move(block), entered);
    std::erase_if(block, [](const Stmt& stmt) { return stmt.is<Label>() && stmt.as<Label>()->id == 0; });
    return jumps;
  }

  // A label that is jumped back to opens a loop, which lasts to the last such jump.
  void note_loop(Span jumps, Location location) {
    if (jumps.last < number_ || scope_.context.abandoned) return;
    open_loops_.erase(open_loops_.begin(), open_loops_.lower_bound(number_));
    open_loops_.insert(jumps.last);
    if (open_loops_.size() > limits::kJumpLoopDepth) {
      scope_.context.abandon(
          location, fmt::format("loops made of jumps may nest at most {} deep", limits::kJumpLoopDepth));
    }
  }

  // Returns whether a jump enters one of them.
  bool resolve_inner_blocks(Stmt& stmt, Span& jumps) {
    bool entered = false;
    update_blocks(stmt, [&](Block& inner) {
      const int first = number_;
      const Span into = resolve(inner);
      entered = entered || into.first < first || into.last >= number_;
      jumps.include(into);
    });
    return entered;
  }

  Block flattened(Block block, const std::vector<size_t>& entered) {
    Block flat;
    for (size_t i = 0; i < block.size(); ++i) {
      Stmt& stmt = block[i];
      if (!std::binary_search(entered.begin(), entered.end(), i)) {
        flat.push_back(std::move(stmt));
      } else if (auto* branch = stmt.as<If>()) {
        flatten_if(*branch, stmt.location, flat);
      } else if (auto* loop = stmt.as<Do>()) {
        flatten_do(*loop, stmt.location, flat);
      } else if (auto* repeat = stmt.as<While>()) {
        flatten_while(*repeat, stmt.location, flat);
      } else {
        scope_.context.report(stmt.location, "no jump may enter a WHERE or FORALL");
      }
    }
    return flat;
  }

  // Jumps unless the condition holds, to the label that is returned.
  LabelId skip_unless(const ExprRef& condition, Location location, Block& flat) {
    const LabelId target = unit_.new_label();
    flat.push_back({location, If{negation(condition), {Stmt{location, GoTo{target}}}}});
    return target;
  }

  void flatten_if(If& branch, Location location, Block& flat) {
    LabelId end = skip_unless(branch.condition, location, flat);
    append(flat, std::move(branch.then_block));
    if (!branch.else_block.empty()) {
      const LabelId otherwise = std::exchange(end, unit_.new_label());
      flat.push_back({location, GoTo{end}});
      flat.push_back({location, Label{otherwise}});
      append(flat, std::move(branch.else_block));
    }
    flat.push_back({location, Label{end}});
  }

  void flatten_while(While& loop, Location location, Block& flat) {
    const LabelId top = unit_.new_label();
    flat.push_back({location, Label{top}});
    const LabelId end = skip_unless(loop.condition, location, flat);
    append(flat, std::move(loop.body));
    flat.push_back({location, GoTo{top}});
    flat.push_back({location, Label{end}});
  }

  void flatten_do(Do& loop, Location location, Block& flat) {
    const auto held = [&](std::string_view stem, const ExprRef& value) {
      ExprRef holder = variable(unit_.new_variable(stem, value->type), location);
      flat.push_back(assignment(holder, value, location));
      return holder;
    };
    for (const auto& [stem, bound] :
         {std::pair{"first", &loop.first}, {"last", &loop.last}, {"step", &loop.step}}) {
      if ((*bound)->op != Op::Constant) *bound = held(stem, *bound);
    }
    const ExprRef trips = held("trips", trip_count(loop));
    const ExprRef index = variable(loop.index, location);
    flat.push_back(assignment(index, loop.first, location));
    While counted{binary(Op::Greater, trips, integer_constant(0)), std::move(loop.body)};
    counted.body.push_back(assignment(index, binary(Op::Add, index, loop.step), location));
    counted.body.push_back(assignment(trips, binary(Op::Subtract, trips, integer_constant(1)), location));
    flatten_while(counted, location, flat);
  }

  Scope& scope_;
  Unit& unit_;
  std::vector<LabelId> assigned_;
  std::unordered_map<LabelId, Span> sources_;  // of the jumps to each label that must be kept
  std::set<int> open_loops_;                   // their last statements
  int number_ = 0;
};

}  // namespace

void resolve_labels(Scope& scope) { Resolver(scope).run(); }

}  // namespace fortvec::frontend
