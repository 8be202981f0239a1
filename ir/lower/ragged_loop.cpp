#include "ir/lower/ragged_loop.hpp"

#include "analysis/normalize/loop_recovery.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/lockstep.hpp"
#include "ir/lower/serial_loop.hpp"
#include "ir/lower/strip_loop.hpp"

namespace fortvec::ir {

void lower_ragged_loop(Context& cx, const Do& loop, const Copies& copies) {
  Builder& b = cx.b;
  const ExprRef& flag = loop.body.front().as<If>()->condition;
  const auto has_stopped = [&] {
    Value any = copies.empty() ? lower_value(cx, flag) : kNoValue;
    for (Copy* copy : copies) {
      cx.copy = copy;
      Value going = widen(b, lower_value(cx, flag), copy->lanes);
      if (copy->mask != kNoValue) going = b.binary(Op::And, copy->mask, going);
      any = any == kNoValue ? going : b.binary(Op::Or, any, going);
    }
    return b.unary(Op::Not, any_lane(b, any));
  };
  const auto body = [&] { lower_lockstep(cx, loop.body, copies); };
  if (integer_value(loop.last) == analysis::normalize::kUnboundedCount)
    return repeat_until(cx, has_stopped, body);
  const BlockId after = b.new_block();
  lower_serial_loop(cx, loop.index, lower_shared_bounds(cx, loop, copies), [&] {
    body();
    const BlockId again = b.new_block();
    b.branch(has_stopped(), after, again);
    b.move_to(again);
  });
  b.jump(after);
  b.move_to(after);
}

}  // namespace fortvec::ir
