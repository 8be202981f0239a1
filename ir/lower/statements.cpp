#include "ir/lower/statements.hpp"

#include <stdexcept>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/walk.hpp"
#include "ir/lower/addresses.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/calls.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/io.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/pieces.hpp"
#include "ir/lower/ragged_loop.hpp"
#include "ir/lower/serial_loop.hpp"
#include "ir/lower/sifted_loop.hpp"
#include "ir/lower/strip_loop.hpp"
#include "ir/lower/text.hpp"
#include "ir/schedule/quiet_strips.hpp"
#include "ir/schedule/short_runs.hpp"
#include "ir/schedule/sieves.hpp"
#include "ir/schedule/unrolling.hpp"

namespace fortvec::ir {
namespace {

// Beside its I/O, it does not matter how fast such a block is reached or run.
bool is_report(const TreeBlock& block) {
  const auto may_repeat = [](const Stmt& stmt) {
    return stmt.is<Do>() || stmt.is<While>() || stmt.is<Label>() || stmt.is<Nest>();
  };
  return std::ranges::any_of(block, &Stmt::is<Io>) && !any_stmt(block, may_repeat);
}

JumpCounts count_jumps(const TreeBlock& block) {
  JumpCounts counts;
  for_each_stmt(block,
                [&](const Stmt& stmt) { for_each_jump(stmt, [&](LabelId label) { ++counts[label]; }); });
  return counts;
}

class StatementLowering {
 public:
  explicit StatementLowering(Context& cx) : cx_(cx), b_(cx.b) {}

  void operator()(const Assign& assign) {
    const Expr& target = *assign.target;
    const Expr& value = *assign.value;
    if (target.type.is(Category::Character)) {
      const Text text = lower_text(cx_, assign.value);
      return assign_text(cx_, lower_text(cx_, assign.target), text);
    }
    if (value.type.is(Category::Logical) && cx_.copy == nullptr &&
        (value.op == TreeOp::Variable || value.op == TreeOp::Element)) {
      return copy_logical(cx_, target, value);
    }
    // As gfortran does, find the element before calling a function that gives the whole value.
    if (value.op == TreeOp::Call && target.op == TreeOp::Element && cx_.copy == nullptr) {
      const Value address = lower_address(cx_, target).base;
      return store(cx_, target.type, address, lower_number(cx_, assign.value), access_of(cx_, target.symbol));
    }
    const Number number = lower_number(cx_, assign.value);
    write(cx_, target,
          value.op == TreeOp::Label ? convert_number(cx_, number, kInteger, target.type) : number);
  }

  void operator()(const If& branch) {
    const bool was_cold = b_.cold;
    const bool is_cold = was_cold || is_report(branch.then_block);
    const BlockId then_block = b_.new_block();
    b_.function().blocks[then_block].cold = is_cold;
    const BlockId after = b_.new_block();
    const BlockId else_block = branch.else_block.empty() ? after : b_.new_block();
    lower_branch(cx_, branch.condition, then_block, else_block);
    b_.cold = is_cold;
    lower_arm(then_block, branch.then_block, after);
    b_.cold = was_cold;
    if (else_block != after) lower_arm(else_block, branch.else_block, after);
    b_.move_to(after);
  }

  void operator()(const Do& loop) {
    if (loop.is_ragged) return lower_ragged_loop(cx_, loop, {});
    if (loop.vector && !loop.vector->shape.is_serial()) return lower_strip_loop(cx_, loop, {});
    if (!b_.cold && cx_.copy == nullptr) {
      if (const auto sieve = schedule::sieve_for(loop, cx_.options, cx_.scope != 0);
          sieve && !has_side_entry(loop.body))
        return lower_sifted_loop(cx_, loop, *sieve);
      if (const auto test = schedule::test_for_finds(loop, cx_.options); test && !has_side_entry(loop.body))
        return lower_past_quiet_strips(cx_, loop, *test);
      if (schedule::runs_in_pairs(loop, cx_.unit, cx_.options) && !has_side_entry(loop.body)) {
        return lower_serial_loop(
            cx_, loop.index, lower_bounds(cx_, loop.first, loop.last, loop.step),
            [&] { lower_closed_block(cx_, loop.body); }, 2);
      }
    }
    const auto body = [&] { lower_block(cx_, loop.body); };
    const int times = b_.cold ? 1 : schedule::unrolling_of(loop, cx_.options);
    if (times == 1) return lower_do(cx_, loop.index, loop.first, loop.last, loop.step, body);
    lower_unrolled_loop(cx_, loop.index, lower_bounds(cx_, loop.first, loop.last, loop.step), times, body);
  }

  void operator()(const While& loop) {
    const Location location = b_.location;
    const BlockId top = b_.new_block();
    const BlockId after = b_.new_block();
    lower_branch(cx_, loop.condition, top, after);
    b_.move_to(top);
    ++cx_.loop_depth;
    lower_block(cx_, loop.body);
    b_.location = location;
    lower_branch(cx_, loop.condition, top, after);
    --cx_.loop_depth;
    b_.move_to(after);
  }

  void operator()(const Recurrence& recurrence) { lower_closed_block(cx_, recurrence.body); }

  void operator()(const Nest& nest) {
    const schedule::Schedule schedule = cx_.scheduler.schedule(nest);
    if (schedule.as_written) return lower_block(cx_, nest.original);
    const TreeBlock& statements = schedule.statements ? *schedule.statements : nest.translated;
    const schedule::ShortRuns short_runs = schedule.suits_short_runs
                                               ? schedule::ShortRuns{}
                                               : schedule::short_runs_of(nest, statements, cx_.options);
    if (!nest.disjoint && short_runs.loop == nullptr) return lower_translated(nest, statements);
    const BlockId after = b_.new_block();
    const bool was_cold = std::exchange(b_.cold, true);
    const BlockId original = b_.new_block();
    b_.cold = was_cold;
    if (short_runs.loop != nullptr) leave_if_short(short_runs, original);
    if (nest.disjoint) {
      const BlockId translated = b_.new_block();
      lower_guard(nest.disjoint, translated, original);
      b_.move_to(translated);
    }
    cx_.short_runs_have_left = short_runs.loop != nullptr;
    lower_translated(nest, statements);
    cx_.short_runs_have_left = false;
    b_.jump(after);
    b_.cold = true;
    lower_arm(original, nest.original, after);
    b_.cold = was_cold;
    b_.move_to(after);
  }

  void operator()(const Label& label) {
    const BlockId block = label_block(cx_, label.id);
    b_.function().blocks[block].cold = b_.cold;
    b_.jump(block);
    b_.move_to(block);
  }

  void operator()(const GoTo& jump) { b_.jump(label_block(cx_, jump.target)); }

  void operator()(const ComputedGoTo& jump) {
    std::vector<BlockId> targets;
    targets.reserve(jump.targets.size());
    for (const LabelId label : jump.targets) targets.push_back(label_block(cx_, label));
    const Value selector = b_.convert(evaluate(jump.selector), Element::I32);
    const BlockId after = b_.new_block();
    b_.switch_on(b_.sub(selector, b_.integer(kI32, 1)), targets, after);
    b_.move_to(after);
  }

  void operator()(const AssignedGoTo& jump) {
    const Value assigned = evaluate(jump.variable);
    for (const LabelId label : jump.targets) {
      jump_if(b_.compare(Relation::Equal, assigned, b_.integer(b_.type_of(assigned), label)), label);
    }
    call_service(cx_, Service::FailAssignedGoTo, {});
  }

  // NaN goes to the third label.
  void operator()(const ArithmeticIf& jump) {
    const Value value = evaluate(jump.value);
    const auto is = [&](Relation relation) {
      return b_.compare(relation, value, Arithmetic(b_).like(value, 0));
    };
    if (jump.negative == jump.zero) {
      jump_if(is(Relation::LessEqual), jump.zero);
    } else {
      if (jump.negative != jump.positive) jump_if(is(Relation::Less), jump.negative);
      if (jump.zero != jump.positive) jump_if(is(Relation::Equal), jump.zero);
    }
    b_.jump(label_block(cx_, jump.positive));
  }

  void operator()(const Call& call) { lower_call(cx_, call); }

  void operator()(const Return& exit) {
    if (exit.alternate && cx_.alternate_return >= 0) {
      b_.write(cx_.alternate_return, b_.convert(evaluate(exit.alternate), Element::I32));
    }
    b_.jump(cx_.epilogue);
  }

  void operator()(const Stop& stop) {
    const bool pauses = stop.kind == Stop::Kind::Pause;
    const Value is_error = b_.integer(kI32, stop.kind == Stop::Kind::ErrorStop ? 1 : 0);
    if (stop.code && !stop.code->type.is(Category::Character)) {
      const Value code = lower_value(cx_, stop.code);
      pauses ? call_service(cx_, Service::PauseWithCode, {code})
             : call_service(cx_, Service::StopWithCode, {is_error, code});
      return;
    }
    const Text text = stop.code ? lower_text(cx_, stop.code) : Text{b_.i64(0), b_.i64(0)};
    if (stop.kind == Stop::Kind::Failure) {
      call_service(cx_, Service::Fail, {text.address, text.length});
      return;
    }
    pauses ? call_service(cx_, Service::Pause, {text.address, text.length})
           : call_service(cx_, Service::Stop, {is_error, text.address, text.length});
  }

  void operator()(const Io& io) { lower_io(cx_, io); }
  void operator()(const Allocate& allocate) { lower_allocate(cx_, allocate); }
  void operator()(const Deallocate& deallocate) { lower_deallocate(cx_, deallocate.array); }

  template <class ArraySyntax>
  void operator()(const ArraySyntax&) {
    throw std::logic_error("array syntax was not expanded before lowering");
  }

 private:
  // Whether a jump from outside the block goes to one of its labels.
  bool has_side_entry(const TreeBlock& block) {
    if (!any_stmt(block, &Stmt::is<Label>)) return false;
    if (!cx_.jumps_to) cx_.jumps_to = count_jumps(cx_.unit.body);
    JumpCounts from_inside = count_jumps(block);
    return any_stmt(block, [&](const Stmt& stmt) {
      const Label* label = stmt.as<Label>();
      return label != nullptr && (*cx_.jumps_to)[label->id] > from_inside[label->id];
    });
  }

  // For a statement that ends by jumping.
  Value evaluate(const ExprRef& expr) {
    const Value value = lower_value(cx_, expr);
    release_temporaries(cx_);
    return value;
  }

  void jump_if(Value condition, LabelId label) {
    const BlockId next = b_.new_block();
    b_.branch(condition, label_block(cx_, label), next);
    b_.move_to(next);
  }

  void lower_arm(BlockId start, const TreeBlock& block, BlockId after) {
    b_.move_to(start);
    lower_block(cx_, block);
    b_.jump(after);
  }

  void leave_if_short(const schedule::ShortRuns& runs, BlockId target) {
    const Do& loop = *runs.loop;
    ++cx_.loop_depth;  // so that the loop's own bounds are these values
    const Value trips = signed_trip_count(cx_, lower_bounds(cx_, loop.first, loop.last, loop.step));
    --cx_.loop_depth;
    release_temporaries(cx_);
    const BlockId next = b_.new_block();
    b_.branch(b_.compare(Relation::GreaterEqual, trips, b_.i64(runs.trips)), next, target);
    b_.move_to(next);
  }

  // `d < 0 .OR. d >= length` is one unsigned comparison. With a negative length that errs towards false,
  // which a guard may do.
  void lower_guard(const ExprRef& guard, BlockId if_true, BlockId if_false) {
    if (guard->op != TreeOp::And && guard->op != TreeOp::Or)
      return lower_branch(cx_, guard, if_true, if_false);
    const ExprRef& left = guard->operands[0];
    const ExprRef& right = guard->operands[1];
    const bool is_and = guard->op == TreeOp::And;
    if (!is_and && left->op == TreeOp::Less && right->op == TreeOp::GreaterEqual &&
        left->operands[0] == right->operands[0] && integer_value(left->operands[1]) == 0) {
      const Value distance = evaluate(right->operands[0]);
      return b_.branch(b_.compare(Relation::AboveEqual, distance, evaluate(right->operands[1])), if_true,
                       if_false);
    }
    const BlockId undecided = b_.new_block();
    // Arguments are seldom the same array.
    b_.function().blocks[undecided].cold |= !is_and && right->op == TreeOp::Equal;
    lower_guard(left, is_and ? undecided : if_true, is_and ? if_false : undecided);
    b_.move_to(undecided);
    lower_guard(right, if_true, if_false);
  }

  void lower_translated(const Nest& nest, const TreeBlock& statements) {
    const uint16_t outer_scope = cx_.scope;
    // Scopes only sharpen what the optimiser knows, so running out of them is harmless.
    if (nest.disjoint && cx_.scopes_used < UINT16_MAX) cx_.scope = ++cx_.scopes_used;
    ++cx_.loop_depth;
    lower_block(cx_, statements);
    --cx_.loop_depth;
    cx_.scope = outer_scope;
  }

  Context& cx_;
  Builder& b_;
};

}  // namespace

void lower_statement(Context& cx, const Stmt& stmt) {
  if (stmt.location.line != 0) cx.b.location = stmt.location;
  std::visit(StatementLowering(cx), stmt.node);
  release_temporaries(cx);
}

void lower_closed_block(Context& cx, const TreeBlock& block) {
  lower_block(cx, block);
  for_each_stmt(block, [&](const Stmt& stmt) {
    if (const Label* label = stmt.as<Label>()) cx.labels.erase(label->id);
  });
}

void lower_block(Context& cx, const TreeBlock& block) {
  for (const Stmt& stmt : block) lower_statement(cx, stmt);
}

BlockId lower_unit_body(Context& cx) {
  Builder& b = cx.b;
  cx.prologue = b.current_block();
  cx.epilogue = b.new_block();
  const BlockId start = b.new_block();
  b.move_to(start);
  const bool may_be_cut = !cx.is_inlined && cx.options.target.vector_length == 0;
  for (size_t piece_start = 0; const Stmt& stmt : cx.unit.body) {
    if (may_be_cut && b.function().instructions.size() - piece_start > kInstructionsInPiece) {
      piece_start = b.function().instructions.size();
      b.jump(cx.seams.emplace_back(b.new_block()));
      b.move_to(cx.seams.back());
    }
    lower_statement(cx, stmt);
  }
  cx.seams.push_back(cx.epilogue);
  b.jump(cx.epilogue);
  b.move_to(cx.epilogue);
  return start;
}

}  // namespace fortvec::ir
