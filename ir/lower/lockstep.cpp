#include "ir/lower/lockstep.hpp"

#include <algorithm>
#include <utility>

#include "analysis/dependence/stores.hpp"
#include "frontend/walk.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/lane_scalars.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/ragged_loop.hpp"
#include "ir/lower/recurrence.hpp"
#include "ir/lower/scan.hpp"
#include "ir/lower/serial_loop.hpp"
#include "ir/lower/statements.hpp"
#include "ir/lower/strip_loop.hpp"
#include "ir/schedule/loop_facts.hpp"
#include "ir/schedule/scans.hpp"

namespace fortvec::ir {
namespace {

// The copies, split into runs that share `key`.
template <class Key>
std::vector<Copies> grouped(const Copies& copies, Key key) {
  std::vector<Copies> groups;
  for (Copy* copy : copies) {
    const auto group = std::find_if(groups.begin(), groups.end(),
                                    [&](const Copies& members) { return key(members.front()) == key(copy); });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(copy);
  }
  return groups;
}

std::vector<Copies> by_jammed_iteration(const Copies& copies) {
  return grouped(copies, [](const Copy* copy) { return copy->jam; });
}

bool differs_between_jammed_iterations(const ExprRef& expr, Copy& copy) {
  return copy.jam != nullptr && any_node(expr, [&](const Expr& node) {
           return node.op == TreeOp::Variable &&
                  (node.symbol == copy.jam->index || copy.find(node.symbol) != nullptr);
         });
}

// `previous = s` at the head of a body with a WrapAround.
bool opens_wrap_around(const Assign& assign, Copy& copy) {
  const Binding* source = assign.value->op == TreeOp::Variable ? copy.find(assign.value->symbol) : nullptr;
  return source != nullptr && source->scalar->role == ScalarRole::WrapAround &&
         assign.target->op == TreeOp::Variable && source->scalar->previous == assign.target->symbol;
}

void shift_wrap_arounds(Context& cx, const LaneScalar& scalar, const Copies& copies) {
  for (const Copies& parts : grouped(copies, [](const Copy* copy) { return copy->outer; })) {
    if (scalar.scan != Scan::None) finish_scan(cx, scalar, parts);
    shift_wrap_around(cx, scalar, parts);
  }
}

void lower_assign(Context& cx, const Assign& assign, const Copies& copies) {
  if (opens_wrap_around(assign, *copies.front())) return;
  const Binding* binding =
      assign.target->op == TreeOp::Variable ? copies.front()->find(assign.target->symbol) : nullptr;
  if (binding != nullptr && schedule::ends_scan(assign, *binding->scalar))
    return shift_wrap_arounds(cx, *binding->scalar, copies);
  std::vector<Number> values;
  values.reserve(copies.size());
  // Storing to memory last lets the copies share their loads. A scalar is set at once, to free registers.
  const bool to_memory = assign.target->op == TreeOp::Element;
  for (Copy* copy : copies) {
    cx.copy = copy;
    values.push_back(lower_number(cx, assign.value));
    if (!to_memory) write(cx, *assign.target, values.back());
  }
  if (to_memory) {
    for (size_t at = 0; at < copies.size(); ++at) {
      cx.copy = copies[at];
      write(cx, *assign.target, values[at]);
    }
    return;
  }
  if (binding != nullptr && binding->scalar->role == ScalarRole::WrapAround &&
      binding->scalar->scan == Scan::None)
    shift_wrap_arounds(cx, *binding->scalar, copies);
}

// The Counter that a statement of the block steps, if any.
Binding* stepped_counter(const TreeBlock& block, Copy& copy) {
  for (const Stmt& stmt : block) {
    const Assign* assign = stmt.as<Assign>();
    Binding* binding = assign != nullptr && assign->target->op == TreeOp::Variable
                           ? copy.find(assign->target->symbol)
                           : nullptr;
    if (binding != nullptr && binding->scalar->role == ScalarRole::Counter) return binding;
  }
  return nullptr;
}

// In the block, the counter has its value for the first active lane, and the other lanes' elements follow.
void lower_counting_block(Context& cx, const TreeBlock& block, Copy& copy, const Binding& counter) {
  Builder& b = cx.b;
  const Value before = b.read(counter.cell.value);
  copy.counter = counter.scalar->symbol;
  lower_lockstep(cx, block, {&copy});
  copy.counter = nullptr;
  const Value active = b.unary(Op::PopCount, b.emit(Op::MaskBits, kI64, {copy.mask}));
  b.write(counter.cell.value, b.add(before, b.convert(active, b.type_of(before).element)));
}

bool stores_to_memory(const TreeBlock& block) {
  return std::ranges::any_of(schedule::element_uses(block), &schedule::ElementUse::is_store);
}

// A packed element needs none.
bool needs_masked_store(const TreeBlock& block, Copy& copy) {
  const Binding* counter = stepped_counter(block, copy);
  return std::ranges::any_of(schedule::element_uses(block), [&](const schedule::ElementUse& use) {
    return use.is_store && (counter == nullptr || !mentions(use.element, counter->scalar->symbol));
  });
}

void lower_under_masks(Context& cx, const TreeBlock& block, const Copies& copies,
                       const std::vector<Value>& tests) {
  if (block.empty()) return;
  Builder& b = cx.b;
  std::vector<std::pair<Value, bool>> saved;
  Value any = kNoValue;
  for (size_t at = 0; at < copies.size(); ++at) {
    Copy& copy = *copies[at];
    saved.emplace_back(copy.mask, copy.conditional);
    copy.mask = copy.mask == kNoValue ? tests[at] : b.binary(Op::And, copy.mask, tests[at]);
    copy.conditional = true;
    any = at == 0 ? copy.mask : b.binary(Op::Or, any, copy.mask);
  }
  if (const Binding* counter = stepped_counter(block, *copies.front())) {
    lower_counting_block(cx, block, *copies.front(), *counter);
  } else if (schedule::is_worth_skipping(block) ||
             (copies.front()->skips_idle_stores && stores_to_memory(block))) {
    when(cx, any_lane(b, any), [&] { lower_lockstep(cx, block, copies); });
  } else {
    lower_lockstep(cx, block, copies);
  }
  for (size_t at = 0; at < copies.size(); ++at)
    std::tie(copies[at]->mask, copies[at]->conditional) = saved[at];
}

void lower_branches(Context& cx, const If& branch, const Copies& copies, Value condition) {
  Builder& b = cx.b;
  const BlockId then_block = b.new_block();
  const BlockId else_block = b.new_block();
  const BlockId after = b.new_block();
  branch_by_parts(b, condition, then_block, else_block);
  for (const BlockId arm : {then_block, else_block}) {
    b.move_to(arm);
    lower_lockstep(cx, arm == then_block ? branch.then_block : branch.else_block, copies);
    b.jump(after);
  }
  b.move_to(after);
}

// Jammed iterations usually all pass the test, and then stay together. Otherwise each goes its own way.
void lower_jammed_branches(Context& cx, const If& branch, const std::vector<Copies>& groups,
                           const Copies& copies) {
  Builder& b = cx.b;
  const auto test = [&](const Copies& group) {
    cx.copy = group.front();
    return lower_value(cx, branch.condition);
  };
  const BlockId apart = b.new_block();
  const BlockId after = b.new_block();
  b.function().blocks[apart].cold = true;
  for (const Copies& group : groups) {
    const BlockId next = b.new_block();
    branch_by_parts(b, test(group), next, apart);
    b.move_to(next);
  }
  lower_lockstep(cx, branch.then_block, copies);
  b.jump(after);
  b.move_to(apart);
  const bool was_cold = std::exchange(b.cold, true);
  for (const Copies& group : groups) lower_branches(cx, branch, group, test(group));
  b.cold = was_cold;
  b.jump(after);
  b.move_to(after);
}

void lower_masked_arms(Context& cx, const If& branch, const Copies& copies, std::vector<Value> tests) {
  lower_under_masks(cx, branch.then_block, copies, tests);
  for (Value& test : tests) test = cx.b.unary(Op::Not, test);
  lower_under_masks(cx, branch.else_block, copies, tests);
}

// Where all lanes take the same arm, it runs without masks.
void lower_arms_by_agreement(Context& cx, const If& branch, const Copies& copies,
                             const std::vector<Value>& tests) {
  Builder& b = cx.b;
  const auto bits_joined_by = [&](Op op) {
    Value joined = tests.front();
    for (size_t at = 1; at < tests.size(); ++at) joined = b.binary(op, joined, tests[at]);
    return b.emit(Op::MaskBits, kI64, {joined});
  };
  const BlockId after = b.new_block();
  const auto run_if_all = [&](const TreeBlock& arm, Value bits, int64_t wanted) {
    const BlockId agreed = b.new_block();
    const BlockId otherwise = b.new_block();
    b.branch(b.compare(Relation::Equal, bits, b.i64(wanted)), agreed, otherwise);
    b.move_to(agreed);
    if (stepped_counter(arm, *copies.front()) != nullptr) {
      lower_under_masks(cx, arm, copies, {b.integer(b.type_of(tests.front()), 1)});
    } else {
      lower_lockstep(cx, arm, copies);
    }
    b.jump(after);
    b.move_to(otherwise);
  };
  for (Copy* copy : copies) --copy->agreements_left;
  run_if_all(branch.then_block, bits_joined_by(Op::And), (int64_t{1} << copies.front()->lanes) - 1);
  run_if_all(branch.else_block, bits_joined_by(Op::Or), 0);
  for (Copy* copy : copies) ++copy->agreements_left;
  lower_masked_arms(cx, branch, copies, tests);
  b.jump(after);
  b.move_to(after);
}

void lower_if(Context& cx, const If& branch, const Copies& copies) {
  Builder& b = cx.b;
  Copy& first = *copies.front();
  cx.copy = &first;
  const Value condition = lower_value(cx, branch.condition);
  // Under a mask, only copies with an active lane work out what could fault, so they may disagree on it.
  const bool needs_mask = b.type_of(condition).is_vector() ||
                          (first.lanes > 1 && stepped_counter(branch.then_block, first) != nullptr) ||
                          (first.lanes > 1 && stepped_counter(branch.else_block, first) != nullptr) ||
                          (first.conditional && !analysis::dependence::cannot_fault(branch.condition));
  if (!needs_mask) {
    const std::vector<Copies> groups = by_jammed_iteration(copies);
    if (groups.size() > 1 && differs_between_jammed_iterations(branch.condition, first)) {
      return lower_jammed_branches(cx, branch, groups, copies);
    }
    return lower_branches(cx, branch, copies, condition);
  }
  std::vector<Value> tests;
  for (Copy* copy : copies) {
    cx.copy = copy;
    tests.push_back(b.splat(copy == &first ? condition : lower_value(cx, branch.condition), copy->lanes));
  }
  if (first.agreements_left > 0 && first.mask == kNoValue &&
      (needs_masked_store(branch.then_block, first) || needs_masked_store(branch.else_block, first)))
    return lower_arms_by_agreement(cx, branch, copies, tests);
  lower_masked_arms(cx, branch, copies, tests);
}

void lower_inner_loop(Context& cx, const Do& loop, const Copies& copies) {
  for (Copy* copy : copies) {
    for (Copy* level = copy; level != nullptr; level = level->outer) {
      for (Binding& binding : level->bindings)
        binding.holds_value |= binding.scalar->role == ScalarRole::Private;
    }
  }
  if (loop.is_ragged) return lower_ragged_loop(cx, loop, copies);
  if (loop.vector && !loop.vector->shape.is_serial()) return lower_strip_loop(cx, loop, copies);
  const LoopBounds bounds = lower_shared_bounds(cx, loop, copies);
  lower_serial_loop(cx, loop.index, bounds, [&] {
    if (!loop.takes_registers_in_turn) return lower_lockstep(cx, loop.body, copies);
    for (Copy* copy : copies) lower_lockstep(cx, loop.body, {copy});
  });
}

}  // namespace

void lower_lockstep(Context& cx, const TreeBlock& block, const Copies& copies) {
  if (copies.empty()) return lower_block(cx, block);
  Copy* const outer = cx.copy;
  for (const Stmt& stmt : block) {
    if (stmt.location.line != 0) cx.b.location = stmt.location;
    if (const Assign* assign = stmt.as<Assign>()) {
      lower_assign(cx, *assign, copies);
    } else if (const If* branch = stmt.as<If>()) {
      lower_if(cx, *branch, copies);
    } else if (const Do* loop = stmt.as<Do>()) {
      lower_inner_loop(cx, *loop, copies);
    } else if (const Recurrence* recurrence = stmt.as<Recurrence>()) {
      lower_recurrence(cx, *recurrence, copies);
    } else {
      // The scheduler's own scalar code, such as a While, is run for one jammed iteration after another.
      for (Copy* copy : copies) {
        cx.copy = copy;
        lower_statement(cx, stmt);
      }
    }
  }
  cx.copy = outer;
}

}  // namespace fortvec::ir
