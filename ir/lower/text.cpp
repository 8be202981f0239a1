#include "ir/lower/text.hpp"

#include "frontend/walk.hpp"
#include "ir/lower/addresses.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/calls.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/memory.hpp"

namespace fortvec::ir {
namespace {

Access one_byte(Access access) {
  access.narrow_bytes = 1;
  return access;
}

Value first_code(Context& cx, const Text& text) {
  const Value byte = cx.b.emit(Op::Load, kI32, {text.address}, 0, one_byte(text.access));
  return cx.b.binary(Op::And, byte, cx.b.integer(kI32, 0xff));
}

// The code of an expression that is one character long, without a trip through memory if it is constant.
Value code_of(Context& cx, const Expr& expr, const Text& text) {
  if (expr.op != TreeOp::Constant || expr.text.empty()) return first_code(cx, text);
  return cx.b.integer(kI32, static_cast<unsigned char>(expr.text[0]));
}

bool is_one_character(const Context& cx, const Text& text) { return cx.b.integer_value(text.length) == 1; }

Text substring(Context& cx, const Expr& expr) {
  Builder& b = cx.b;
  const Text whole = lower_text(cx, expr.operands[0]);
  const Value first = expr.operands[1] ? lower_index(cx, expr.operands[1]) : b.i64(1);
  const Value last = expr.operands[2] ? lower_index(cx, expr.operands[2]) : whole.length;
  const Value length = same(expr.operands[1], expr.operands[2]) && expr.operands[1]
                           ? b.i64(1)
                           : b.binary(Op::Max, b.add(b.sub(last, first), b.i64(1)), b.i64(0));
  if (cx.options.check_bounds) {
    const Symbol* symbol = expr.operands[0]->symbol;
    when(cx, b.compare(Relation::Greater, length, b.i64(0)), [&] {
      for (const Value position : {first, last}) {
        check_subscript(cx, symbol != nullptr ? symbol->name : "constant", 0, position, b.i64(1),
                        whole.length);
      }
    });
  }
  return {b.add(whole.address, b.sub(first, b.i64(1))), length, whole.access};
}

void gather_pieces(Context& cx, const ExprRef& expr, std::vector<Text>& pieces) {
  if (expr->op != TreeOp::Concatenate) return pieces.push_back(lower_text(cx, expr));
  for (const ExprRef& operand : expr->operands) gather_pieces(cx, operand, pieces);
}

Text concatenation(Context& cx, const ExprRef& expr) {
  Builder& b = cx.b;
  std::vector<Text> pieces;
  gather_pieces(cx, expr, pieces);
  Value length = b.i64(0);
  for (const Text& piece : pieces) length = b.add(length, piece.length);
  const Text result = temporary(cx, length);
  Value next = result.address;
  for (const Text& piece : pieces) {
    assign_text(cx, {next, piece.length, result.access}, piece);
    next = b.add(next, piece.length);
  }
  return result;
}

Text transformed(Context& cx, const Expr& expr) {
  Builder& b = cx.b;
  const Text text = lower_text(cx, expr.operands[0]);
  switch (expr.op) {
    case TreeOp::Trim:
      return {text.address, call_service(cx, Service::TrimmedLength, {text.address, text.length}),
              text.access};
    case TreeOp::Parentheses:
    case TreeOp::Convert: {
      const Text result = temporary(cx, text.length);
      assign_text(cx, result, text);
      return result;
    }
    case TreeOp::AdjustLeft:
    case TreeOp::AdjustRight: {
      const Text result = temporary(cx, text.length);
      call_service(cx, expr.op == TreeOp::AdjustLeft ? Service::AdjustLeft : Service::AdjustRight,
                   {result.address, text.address, text.length});
      return result;
    }
    case TreeOp::Repeat: {
      const Value copies = b.binary(Op::Max, lower_index(cx, expr.operands[1]), b.i64(0));
      const Text result = temporary(cx, b.mul(text.length, copies));
      call_service(cx, Service::RepeatText, {result.address, text.address, text.length, copies});
      return result;
    }
    case TreeOp::Merge: {
      const Text other = lower_text(cx, expr.operands[1]);
      const Value mask = lower_value(cx, expr.operands[2]);
      return {b.select(mask, text.address, other.address), b.select(mask, text.length, other.length), {}};
    }
    case TreeOp::Min:
    case TreeOp::Max: {
      Text best = text;
      Value longest = text.length;
      for (size_t at = 1; at < expr.operands.size(); ++at) {
        const Text other = lower_text(cx, expr.operands[at]);
        const Value order =
            call_service(cx, Service::CompareText, {other.address, other.length, best.address, best.length});
        const Value better =
            b.compare(expr.op == TreeOp::Min ? Relation::Less : Relation::Greater, order, b.integer(kI32, 0));
        best = {
            b.select(better, other.address, best.address), b.select(better, other.length, best.length), {}};
        longest = b.binary(Op::Max, longest, other.length);
      }
      const Text result = temporary(cx, longest);
      assign_text(cx, result, best);
      return result;
    }
    default: refuse(cx, expr);
  }
}

}  // namespace

Text lower_text(Context& cx, const ExprRef& expr) {
  switch (expr->op) {
    case TreeOp::Constant: return static_text(cx, expr->text);
    case TreeOp::Variable:
    case TreeOp::Element:
      return {lower_address(cx, *expr).base, home_of(cx, expr->symbol).length, access_of(cx, expr->symbol)};
    case TreeOp::Substring: return substring(cx, *expr);
    case TreeOp::Concatenate: return concatenation(cx, expr);
    case TreeOp::Call: return lower_text_call(cx, *expr);
    case TreeOp::Char:
    case TreeOp::Reinterpret: {
      const TreeType from = expr->operands[0]->type;
      const Number value = lower_number(cx, expr->operands[0]);
      Text result = frame_buffer(cx, from.bytes());
      store(cx, from, result.address, value, result.access);
      if (expr->op == TreeOp::Char) result.length = cx.b.i64(1);
      return result;
    }
    default: return transformed(cx, *expr);
  }
}

void assign_text(Context& cx, const Text& target, const Text& value) {
  if (is_one_character(cx, target) && cx.b.integer_value(value.length) > 0) {
    cx.b.emit(Op::Store, kVoid, {target.address, first_code(cx, value)}, 0, one_byte(target.access));
    return;
  }
  call_service(cx, Service::AssignText, {target.address, target.length, value.address, value.length});
}

Value compare_text(Context& cx, Relation relation, const Expr& comparison) {
  const Text left = lower_text(cx, comparison.operands[0]);
  const Text right = lower_text(cx, comparison.operands[1]);
  if (is_one_character(cx, left) && is_one_character(cx, right)) {
    const Value code = code_of(cx, *comparison.operands[0], left);
    return cx.b.compare(relation, code, code_of(cx, *comparison.operands[1], right));
  }
  const Value order =
      call_service(cx, Service::CompareText, {left.address, left.length, right.address, right.length});
  return cx.b.compare(relation, order, cx.b.integer(kI32, 0));
}

Value text_inquiry(Context& cx, const Expr& expr) {
  const Text text = lower_text(cx, expr.operands[0]);
  switch (expr.op) {
    case TreeOp::CharCode: return code_of(cx, *expr.operands[0], text);
    case TreeOp::Length: return text.length;
    case TreeOp::LengthTrimmed: return call_service(cx, Service::TrimmedLength, {text.address, text.length});
    case TreeOp::Index:
    case TreeOp::Scan:
    case TreeOp::Verify: {
      const Service search = expr.op == TreeOp::Index  ? Service::IndexText
                             : expr.op == TreeOp::Scan ? Service::ScanText
                                                       : Service::VerifyText;
      const Text part = lower_text(cx, expr.operands[1]);
      const bool has_back = expr.operands.size() > 2 && expr.operands[2];
      const Value back = has_back ? lower_value(cx, expr.operands[2]) : cx.b.integer(kI32, 0);
      return call_service(cx, search, {text.address, text.length, part.address, part.length, back});
    }
    default: refuse(cx, expr);
  }
}

}  // namespace fortvec::ir
