#include <cmath>
#include <unordered_map>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/schedule/cost_model.hpp"
#include "ir/schedule/eligibility.hpp"
#include "ir/schedule/interchange.hpp"
#include "ir/schedule/shapes.hpp"
#include "ir/schedule/strides.hpp"

namespace fortvec::schedule {
namespace {

using Kind = Stride::Kind;

constexpr int kJammedIterations = 4;
constexpr size_t kLargestJammedBody = 12;  // in element references
constexpr int kColumnsAtOnce = 8;          // a set of the first cache holds as many lines
constexpr int kLongestJammedRun = 64;
constexpr int kLongestSearchStrip = 64;
constexpr int kNarrowestWorthAligning = 32;   // bytes
constexpr double kCyclesWorthUnrolling = 24;  // for a whole strip
constexpr double kLightStrip = 4;             // cycles
constexpr double kShareKept = 0.7;            // of the registers, throughout an inner loop
constexpr int kLongestBurst = 8;              // registers

// The innermost loop with the most loops around it.
const Do& deepest(const Do& loop, int& depth) {
  const Do* best = &loop;
  int best_depth = depth;
  for (const Stmt& stmt : loop.body) {
    const auto consider = [&](const Stmt& inner, auto& again) -> void {
      if (!inner.is<Do>()) {
        return for_each_block(inner, [&](const Block& arm) {
          for (const Stmt& nested : arm) again(nested, again);
        });
      }
      int inner_depth = depth + 1;
      const Do& found = deepest(*inner.as<Do>(), inner_depth);
      if (inner_depth >= best_depth) std::tie(best, best_depth) = std::pair(&found, inner_depth);
    };
    consider(stmt, consider);
  }
  depth = best_depth;
  return *best;
}

const Do& deepest(const Do& loop) {
  int depth = 0;
  return deepest(loop, depth);
}

// The scalars that the loop takes from one iteration to the next by adding to them.
int accumulators_of(const Do& loop) {
  Symbols found;
  for_each_stmt(loop.body, [&](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    if (assign == nullptr || assign->target->op != Op::Variable) return;
    const Symbol* scalar = assign->target->symbol;
    if (mentions(assign->value, scalar) && !contains(found, scalar)) {
      found.insert(found.end(), scalar->type.is(Category::Complex) ? 2 : 1, scalar);
    }
  });
  return static_cast<int>(found.size());
}

// The registers that each copy of the strip keeps throughout its inner loop: for the scalars that pass from
// one turn to the next or come from before, and for the elements that do not move in it.
int registers_kept(const Do& across, const Do& inner) {
  const Symbols varying = varying_scalars(across);
  const Symbols changing = assigned_scalars(inner.body);
  Symbols set{across.index, inner.index};
  std::vector<ExprRef> kept;
  const auto keep = [&](const ExprRef& node) {
    const bool is_kept = node->op == Op::Variable
                             ? contains(varying, node->symbol) && !contains(set, node->symbol)
                             : node->op == Op::Element && mentions_any(node, varying) &&
                                   !mentions(node, inner.index) && !mentions_any(node, changing);
    if (is_kept && std::ranges::none_of(kept, [&](const ExprRef& other) { return same(other, node); }))
      kept.insert(kept.end(), node->type.is(Category::Complex) ? 2 : 1, node);
  };
  for_each_stmt(inner.body, [&](const Stmt& stmt) {
    if (const If* branch = stmt.as<If>()) for_each_node(branch->condition, keep);
    if (const Assign* assign = stmt.as<Assign>()) {
      for_each_node(assign->value, keep);
      if (assign->target->op == Op::Variable) set.push_back(assign->target->symbol);
    }
  });
  return static_cast<int>(kept.size());
}

bool is_stencil(const Do& loop) {
  std::unordered_map<const Symbol*, ExprRef> first_loads;
  for (const ElementUse& use : element_uses(loop.body)) {
    if (use.is_store || use.conditional) continue;
    if (!same(first_loads.try_emplace(use.element->symbol, use.element).first->second, use.element))
      return true;
  }
  return false;
}

// Whether it has one store, to an array that it does not read.
bool makes_one_array(const Do& loop) {
  const std::vector<ElementUse> uses = element_uses(loop.body);
  return std::ranges::count_if(
             uses, [&](const ElementUse& use) { return assigns(loop.body, use.element->symbol); }) == 1;
}

// A load waits for a recent store whose address has the same low twelve bits. A long burst of loads, and then
// of stores, meets fewer of them.
bool fills_one_array(const Do& loop) {
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  const auto store = std::ranges::find_if(uses, &ElementUse::is_store);
  if (store == uses.end() || uses.size() == 1 || carries_vectors(loop)) return false;
  return std::ranges::all_of(uses, [&](const ElementUse& use) {
    const Stride stride = stride_of(*use.element, loop, varying);
    return !use.conditional && !use.element->type.is(Category::Complex) &&
           (stride.is(Kind::Forward) || stride.is(Kind::Invariant)) &&
           (&use == &*store || (!use.is_store && !same(use.element, store->element)));
  });
}

// Such a loop can store a register in nearly every cycle, but on Zen 3 only if its stores lie among its
// loads.
bool is_bound_by_stores(const Do& loop, const ir::LowerOptions& options) {
  if (options.target.vector_bytes != 32 || has_loop(loop.body) || carries_vectors(loop)) return false;
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  const auto is_plain = [&](const ElementUse& use) {
    const Stride stride = stride_of(*use.element, loop, varying);
    return !(use.is_store && use.conditional) &&
           (stride.is(Kind::Forward) || stride.is(Kind::Backward) || stride.is(Kind::Invariant));
  };
  // Choices keep other units busy than arithmetic does.
  const double heaviest = any_stmt(loop.body, &Stmt::is<If>) ? 2 * kLightStrip : kLightStrip;
  return std::ranges::count(uses, true, &ElementUse::is_store) == 1 && std::ranges::all_of(uses, is_plain) &&
         strip_cost(loop, loop.vector->shape.lanes, options) <= heaviest;
}

// The values of every arm are then in registers at once.
bool chooses_among_stores(const Do& loop) {
  std::vector<ElementUse> stores = element_uses(loop.body);
  std::erase_if(stores, [](const ElementUse& use) { return !use.is_store; });
  return stores.size() > 1 && std::ranges::any_of(stores, &ElementUse::conditional);
}

// Starting and ending the inner loop is then much of the work of a short column, and two can share it.
bool updates_light_columns(const Do& outer, const ir::LowerOptions& options) {
  const Do* inner = lone_counted_loop(outer);
  return inner != nullptr && has_lanes(*inner) && !integer_value(trip_count(*inner)) &&
         accumulators_of(*inner) == 0 && is_bound_by_stores(*inner, options);
}

// Whether most of its elements then need no reversal, and nothing depends on the order of its lanes.
bool is_better_descending(const Do& loop, const ir::Target& target) {
  const std::vector<LaneScalar>& scalars = loop.vector->scalars;
  const Symbols varying = varying_scalars(loop);
  const std::vector<ElementUse> uses = element_uses(loop.body);
  int backward_less_forward = 0;
  bool order_matters = std::any_of(scalars.begin(), scalars.end(), [](const LaneScalar& scalar) {
    return scalar.role != ScalarRole::Reduction && (scalar.role != ScalarRole::Private || scalar.live_after);
  });
  for (const ElementUse& use : uses) {
    const Stride stride = stride_of(*use.element, loop, varying);
    backward_less_forward += stride.is(Kind::Backward) ? 1 : stride.is(Kind::Forward) ? -1 : 0;
    order_matters |= (use.element->type.is(Category::Complex) && stride.is(Kind::Forward)) ||
                     use.element->type.kind < 4 ||
                     (use.is_store && !stride.is(Kind::Backward) && !stride.is(Kind::Forward)) ||
                     moves_by_halves(*use.element, loop, varying, target);
  }
  return backward_less_forward > 0 && !order_matters;
}

int power_of_two_below(double limit) { return limit < 2 ? 1 : 1 << static_cast<int>(std::log2(limit)); }

class CopyChooser {
 public:
  explicit CopyChooser(Scheduling& scheduling) : scheduling_(scheduling), options_(scheduling.options) {}

  // `across` and `jammed` are the loops around the block that already have those shapes.
  void visit(Block& block, const Do* across, const Do* jammed) {
    for (size_t at = 0; at < block.size(); ++at) {
      if (block[at].is<Recurrence>()) {
        const bool apart = across != nullptr;
        visit(block[at].as<Recurrence>()->body, apart ? nullptr : across, jammed);
        continue;
      }
      if (!block[at].is<Do>()) {
        update_blocks(block[at], [&](Block& inner) { visit(inner, across, jammed); });
        continue;
      }
      if (jammed == nullptr && is_worth_jamming(*block[at].as<Do>(), across)) {
        // Only the part that gains is unrolled, where it can be cut from the rest.
        if (const std::optional<Block> pieces = distribute(block[at])) {
          splice(block, at, *pieces);
        }
      }
      shape(block[at], across, jammed);
    }
  }

 private:
  void shape(Stmt& stmt, const Do* across, const Do* jammed) {
    Do& loop = *stmt.as<Do>();
    if (has_lanes(loop)) {
      visit(loop.body, &loop, jammed);
      shape_lanes(loop, jammed != nullptr || has_jam(loop.body));
      return;
    }
    if (jammed == nullptr && is_worth_jamming(loop, across)) {
      loop.vector->shape.copies = jam_width(loop, across);
      scheduling_.note(stmt.location, "unroll-and-jam");
      // The inner loop of light columns gets the shape that suits long ones.
      if (updates_light_columns(loop, options_)) {
        loop.vector->shape.longest_jammed_run = kLongestJammedRun;
      } else {
        jammed = &loop;
      }
    }
    visit(loop.body, across, jammed);
  }

  static const Do* loop_with_lanes(const Do& outer) {
    const Do* found = nullptr;
    for_each_stmt(outer.body, [&](const Stmt& stmt) {
      if (stmt.is<Do>() && has_lanes(*stmt.as<Do>())) found = stmt.as<Do>();
    });
    return found;
  }

  bool is_worth_jamming(const Do& loop, const Do* across) const {
    if (options_.target.vector_length > 0 || !loop.vector || has_lanes(loop) || !has_loop(loop.body) ||
        expected_trips(loop) < kJammedIterations) {
      return false;
    }
    const Do& innermost = deepest(loop);
    const std::vector<ElementUse> uses = element_uses(innermost.body);
    if (across == nullptr) across = loop_with_lanes(loop);
    if (uses.size() > kLargestJammedBody || !can_jam(loop) || calls_library(innermost.body)) return false;
    if (across == nullptr) {
      // Several recurrences at once hide each other's latency.
      const IterationCost cost = scalar_iteration_cost(innermost, options_);
      return cost.latency > 1.3 * cost.throughput;
    }
    if (has_role(*across, ScalarRole::Counter) || has_role(*across, ScalarRole::Extremum) ||
        (accumulators_of(innermost) == 0 && !updates_light_columns(loop, options_)))
      return false;
    const Symbols across_varying = varying_scalars(*across);
    // A vector that all the jammed iterations load is loaded once.
    return std::any_of(uses.begin(), uses.end(), [&](const ElementUse& use) {
      return !use.is_store && mentions(use.element, across->index) &&
             mentions(use.element, innermost.index) && !mentions(use.element, loop.index) &&
             !stride_of(*use.element, *across, across_varying).is(Kind::Indexed);
    });
  }

  int jam_width(const Do& loop, const Do* across) const {
    const Do& innermost = deepest(loop);
    if (across != nullptr || loop_with_lanes(loop) != nullptr)
      return accumulators_of(innermost) == 0 ? 2 : kJammedIterations;
    const IterationCost cost = scalar_iteration_cost(innermost, options_);
    const bool is_light = element_uses(innermost.body).size() <= 2 || cost.latency > 4 * cost.throughput;
    return is_light && expected_trips(loop) >= 4 * kJammedIterations ? 2 * kJammedIterations
                                                                     : kJammedIterations;
  }

  int registers_in_flight(const Do& loop, bool jammed) const {
    const ir::Target& target = options_.target;
    const int lanes = loop.vector->shape.lanes;
    if (target.vector_length > 0 || has_role(loop, ScalarRole::Counter)) return 1;
    if (calls_library(loop.body))
      return options_.fast_math && calls_only_exp_and_log(loop.body) && !has_loop(loop.body) ? 2 : 1;
    if (loop.vector->search) return std::min(4, kLongestSearchStrip / lanes);
    if (has_recurrence(loop)) return std::max(1, 16 / lanes);
    const Do& innermost = deepest(loop);
    // Half of the registers hold results; the rest are for operands.
    const double room = target.vector_registers / 2.0 / std::max(accumulators_of(innermost), 1) /
                        (jammed ? kJammedIterations : 1);
    if (&innermost != &loop) {
      const std::vector<ElementUse> uses = element_uses(innermost.body);
      if (crosses_columns(loop)) {
        const bool takes_two =
            lanes == kColumnsAtOnce / 2 && !target.mask_registers && uses.size() <= 3 && !jammed;
        return takes_two ? 2 : 1;
      }
      const bool is_light = uses.size() <= 3 && accumulators_of(innermost) > 0;
      const double fitting =
          jammed ? room : kShareKept * target.vector_registers / std::max(registers_kept(loop, innermost), 1);
      return power_of_two_below(std::min({room, fitting, is_light ? 8.0 : 4.0}));
    }
    // Each further copy takes long to merge, and the comparisons already fill the time between two.
    if (has_role(loop, ScalarRole::Companion)) return power_of_two_below(std::min(room, 2.0));
    const double cost = strip_cost(loop, lanes, options_);
    // Long bursts to several arrays are slower beyond the first cache. They pay only to hide the latency of
    // an accumulator, or to share the loads of a stencil.
    const bool wants_more =
        !jammed && (accumulators_of(loop) > 0 || has_role(loop, ScalarRole::Extremum) || is_stencil(loop));
    // As many bytes as two of the widest registers hold.
    if (!jammed && target.vector_bytes == 32 && cost <= kLightStrip)
      return power_of_two_below(std::min(room, 4.0));
    if (!wants_more && !jammed && target.mask_registers && cost <= kLightStrip && fills_one_array(loop))
      return kLongestBurst;
    const bool takes_four = wants_more || (!jammed && (target.vector_bytes == 32
                                                           ? !chooses_among_stores(loop)
                                                           : target.mask_registers && makes_one_array(loop)));
    return power_of_two_below(std::min({room, takes_four ? 4.0 : 2.0, kCyclesWorthUnrolling / cost}));
  }

  void shape_lanes(Do& loop, bool jammed) const {
    VectorPlan& plan = *loop.vector;
    StripShape& shape = plan.shape;
    const double longest = plan.safe_length > 0
                               ? std::min<double>(expected_trips(loop), static_cast<double>(plan.safe_length))
                               : expected_trips(loop);
    shape.alternates_roots = waits_for_roots(loop, options_);
    const int wanted = std::max(registers_in_flight(loop, jammed), shape.alternates_roots ? 2 : 1);
    shape.copies = std::min(wanted, power_of_two_below(longest / shape.lanes));
    if (options_.target.vector_length > 0 || has_recurrence(loop)) return;
    shape.descending = is_better_descending(loop, options_.target);
    if (plan.search) return;

    shape.in_turn = !jammed && is_bound_by_stores(loop, options_);
    const Symbols varying = varying_scalars(loop);
    const std::vector<ElementUse> uses = element_uses(loop.body);

    // Other arrays of the program often lie the same way across cache lines, so one aligns the rest too.
    if (options_.target.vector_bytes < kNarrowestWorthAligning || has_loop(loop.body) || jammed ||
        plan.safe_length > 0 || has_role(loop, ScalarRole::WrapAround) || shape.copies == 1) {
      return;
    }
    for (const ElementUse& use : uses) {
      const bool is_stream =
          stride_of(*use.element, loop, varying).is(shape.descending ? Kind::Backward : Kind::Forward);
      // The address is computed whether or not the element is touched.
      const bool is_safe = !use.conditional || !any_node(use.element, [&](const Expr& node) {
        return &node != use.element.get() && node.op != Op::Constant && node.op != Op::Variable &&
               node.op != Op::Add && node.op != Op::Subtract;
      });
      if (is_stream && is_safe && has_fixed_subscripts(*use.element, loop.body) &&
          (use.is_store || !shape.aligned)) {
        shape.aligned = use.element;
      }
    }
    if (shape.aligned && options_.target.cheap_split_stores && !is_stencil(loop))
      shape.aligned = best_to_align(load_beside(shape.aligned, uses), loop, uses);
  }

  // Where no load is in line with the chosen stream, the load that most others are in line with.
  static ExprRef best_to_align(ExprRef chosen, const Do& loop, const std::vector<ElementUse>& uses) {
    const auto loads_beside = [&](const ExprRef& element) {
      return std::ranges::count_if(uses, [&](const ElementUse& use) {
        return !use.is_store && use.element->type.bytes() == element->type.bytes() &&
               same(use.element->operands[0], element->operands[0]);
      });
    };
    if (loads_beside(chosen) > 0 || loop.vector->shape.descending) return chosen;
    const Symbols varying = varying_scalars(loop);
    for (const ElementUse& use : uses) {
      if (use.is_store || use.conditional || loads_beside(use.element) <= loads_beside(chosen)) continue;
      const Stride stride = stride_of(*use.element, loop, varying);
      if ((stride.is(Kind::Forward) || stride.is(Kind::Backward)) &&
          has_fixed_subscripts(*use.element, loop.body))
        chosen = use.element;
    }
    return chosen;
  }

  // An element that is loaded with the same subscripts, and so is in line too if the arrays start alike.
  static ExprRef load_beside(const ExprRef& stream, const std::vector<ElementUse>& uses) {
    ExprRef chosen;
    for (const ElementUse& use : uses) {
      const Expr& element = *use.element;
      if (use.is_store || use.conditional) continue;
      if (same(use.element, stream)) return stream;

      if (!chosen && element.type.bytes() == stream->type.bytes() &&
          std::ranges::equal(element.operands, stream->operands, same))
        chosen = use.element;
    }
    return chosen ? chosen : stream;
  }

  Scheduling& scheduling_;
  const ir::LowerOptions& options_;
};

}  // namespace

void choose_copies(Scheduling& scheduling) {
  CopyChooser(scheduling).visit(scheduling.nest, nullptr, nullptr);
}

}  // namespace fortvec::schedule
