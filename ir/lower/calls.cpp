#include "ir/lower/calls.hpp"

#include <bit>
#include <cstring>

#include <algorithm>

#include "ir/lower/addresses.hpp"
#include "ir/lower/arithmetic.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/inlined_calls.hpp"
#include "ir/lower/library_call.hpp"
#include "ir/lower/memory.hpp"
#include "ir/lower/text.hpp"

namespace fortvec::ir {
namespace {

constexpr TreeType kComplex{Category::Complex, 4};

Value procedure_address(Context& cx, const Symbol& procedure) {
  if (procedure.lives_in(Residence::Dummy)) return base_address(cx, &procedure);
  return cx.b.emit(Op::ProcedureAddress, kI64, {}, cx.module.procedure_index(procedure.name, cx.b.location));
}

// The length that a character function has in this unit.
Value result_length(Context& cx, const Symbol& function) {
  if (function.length) return lower_index(cx, function.length);
  const auto passed = cx.passed_lengths.find(&function);
  return passed != cx.passed_lengths.end() ? passed->second : cx.b.i64(0);
}

// What is known of the procedure that a call reaches.
class Callee {
 public:
  Callee(const Context& cx, const Symbol& symbol) {
    if (symbol.definition == nullptr) return;
    for (const Entry& entry : symbol.definition->entries) {
      if (entry.name == symbol.name) entry_ = &entry;
    }
    const auto effects = cx.translation.effects.find(symbol.definition);
    if (effects != cx.translation.effects.end()) effects_ = &effects->second;
  }

  bool may_write(size_t position) const {
    if (dummy(position) == nullptr || effects_ == nullptr) return true;
    const auto& written = effects_->written;
    return std::find(written.begin(), written.end(), dummy(position)->storage) != written.end();
  }

  // Going by the dummy keeps the lengths in step where Hollerith or numeric data meets a character dummy.
  bool takes_length(size_t position, const Expr& actual) const {
    if (dummy(position) != nullptr) return dummy(position)->type.is(Category::Character);
    return actual.type.is(Category::Character) && !actual.hollerith;
  }

  // The dummies that a call with so many arguments leaves without one.
  int missing(size_t passed) const {
    if (entry_ == nullptr || passed >= entry_->dummies.size()) return 0;
    return static_cast<int>(std::count_if(entry_->dummies.begin() + static_cast<ptrdiff_t>(passed),
                                          entry_->dummies.end(), [](const Symbol* dummy) { return dummy; }));
  }

  bool is_beyond_dummies(size_t position) const {
    return entry_ != nullptr && position >= entry_->dummies.size();
  }

 private:
  const Symbol* dummy(size_t position) const {
    return entry_ != nullptr && position < entry_->dummies.size() ? entry_->dummies[position] : nullptr;
  }

  const Entry* entry_ = nullptr;
  const analysis::UnitEffects* effects_ = nullptr;
};

// A number that the callee only reads needs no fresh copy for each call. The Cray-1 is given one all the
// same.
std::optional<Reference> shared_constant(Context& cx, const Expr& actual) {
  const bool is_number = actual.type.is(Category::Integer) || actual.type.is(Category::Real);
  if (actual.op != TreeOp::Constant || !is_number || cx.options.target.vector_length > 0) return {};
  const int64_t bits = actual.type.is(Category::Integer) ? actual.integer
                       : actual.type == kDouble          ? std::bit_cast<int64_t>(actual.real)
                                                : std::bit_cast<int32_t>(static_cast<float>(actual.real));
  std::string bytes(kArgumentBytes, '\0');
  std::memcpy(bytes.data(), &bits, actual.type.bytes());
  return Reference{static_text(cx, bytes).address};
}

// `leading` come before the arguments. With `is_pair`, the result is two F64.
Number emit_call(Context& cx, const Symbol& symbol, const std::vector<ExprRef>& arguments, Type result,
                 bool is_pair, const Operands& leading = {}) {
  Builder& b = cx.b;
  const Callee callee(cx, symbol);
  const bool indirect = symbol.lives_in(Residence::Dummy);
  Operands operands;
  if (indirect) operands.push_back(procedure_address(cx, symbol));
  for (const Value value : leading) operands.push_back(value);

  // A function among the arguments may change a scalar that is also passed, so scalars leave their cells
  // last.
  std::vector<Reference> references(arguments.size());
  for (const bool variables : {false, true}) {
    for (size_t at = 0; at < arguments.size(); ++at) {
      const TreeOp op = arguments[at]->op;
      if (op == TreeOp::Label || (op == TreeOp::Variable) != variables) continue;
      const std::optional<Reference> shared =
          callee.may_write(at) ? std::nullopt : shared_constant(cx, *arguments[at]);
      references[at] = shared ? *shared : pass_by_address(cx, arguments[at]);
    }
  }
  const auto is_passed = [&](size_t at) {
    return references[at].address != kNoValue && !callee.is_beyond_dummies(at);
  };
  for (size_t at = 0; at < arguments.size(); ++at) {
    if (is_passed(at)) operands.push_back(references[at].address);
  }
  for (int left = callee.missing(arguments.size()); left > 0; --left) {
    operands.push_back(b.emit(Op::StaticAddress, kI64, {}, cx.module.reserve(kArgumentBytes)));
  }
  for (size_t at = 0; at < arguments.size(); ++at) {
    if (!is_passed(at) || !callee.takes_length(at, *arguments[at])) continue;
    const Value length = references[at].length;
    operands.push_back(length != kNoValue ? length : b.i64(arguments[at]->type.bytes()));
  }

  Number value{indirect
                   ? b.emit(Op::CallIndirect, result, operands)
                   : b.emit(Op::Call, result, operands, cx.module.procedure_index(symbol.name, b.location))};
  if (is_pair) value.imaginary = b.emit(Op::SecondResult, kF64, {value.value});
  for (size_t at = 0; at < arguments.size(); ++at) {
    if (callee.may_write(at)) take_back(cx, references[at]);
  }
  return value;
}

}  // namespace

Reference pass_by_address(Context& cx, const ExprRef& expr) {
  if (expr->op == TreeOp::Procedure) {
    const Symbol& procedure = *expr->symbol;
    return {procedure_address(cx, procedure),
            procedure.type.is(Category::Character) ? result_length(cx, procedure) : kNoValue};
  }
  if (expr->type.is(Category::Character)) {
    const Text text = lower_text(cx, expr);
    return {text.address, text.length};
  }
  if (expr->op == TreeOp::Variable && home_of(cx, expr->symbol).cell.exists()) {
    Home& home = home_of(cx, expr->symbol);
    if (home.slot < 0) {
      const Text buffer = frame_buffer(cx, kArgumentBytes);
      home.slot = static_cast<int>(cx.b.function()[buffer.address].immediate);
      home.access = buffer.access;
    }
    const Value address = cx.b.emit(Op::FrameAddress, kI64, {}, home.slot);
    store(cx, stored_type(expr->type), address, read_cell(cx, home.cell), home.access);
    return {address, kNoValue, expr->symbol, home.access.object};
  }
  if (expr->op == TreeOp::Variable && expr->symbol->lives_in(Residence::Remembered)) {
    const Home& home = home_of(cx, expr->symbol);
    if (cx.b.function()[home.address].op == Op::FrameAddress)
      return {.address = home.address, .buffer = home.access.object};
  }
  if (expr->op == TreeOp::Variable || expr->op == TreeOp::Element) {
    // Old code passes the element just past an array's end along with a length of zero.
    return {lower_address(cx, *expr, false).base};
  }
  const Number value = lower_number(cx, expr);
  const Text buffer = frame_buffer(cx, kArgumentBytes);
  store(cx, expr->type, buffer.address, value, buffer.access);
  return {.address = buffer.address, .buffer = buffer.access.object};
}

void take_back(Context& cx, const Reference& reference) {
  if (reference.visitor == nullptr) return;
  const Home& home = home_of(cx, reference.visitor);
  write_cell(cx, home.cell, load(cx, stored_type(reference.visitor->type), reference.address, home.access));
}

void lower_call(Context& cx, const Call& call) {
  if (call.callee->intrinsic) return lower_library_call(cx, *call.callee, call.arguments);
  if (lower_in_place(cx, *call.callee, call.arguments)) return;
  std::vector<BlockId> returns;
  for (const ExprRef& argument : call.arguments) {
    if (argument->op == TreeOp::Label)
      returns.push_back(label_block(cx, static_cast<LabelId>(argument->integer)));
  }
  const Value choice =
      emit_call(cx, *call.callee, call.arguments, returns.empty() ? kVoid : kI32, false).value;
  if (returns.empty()) return;
  release_temporaries(cx);
  const BlockId after = cx.b.new_block();
  cx.b.switch_on(cx.b.sub(choice, cx.b.integer(kI32, 1)), returns, after);
  cx.b.move_to(after);
}

Number lower_function_call(Context& cx, const Expr& call) {
  Builder& b = cx.b;
  if (call.symbol->intrinsic) return lower_library_function(cx, call);
  if (const std::optional<Number> value = lower_in_place(cx, *call.symbol, call.operands)) return *value;
  const TreeType type = call.type;
  if (type == kComplex) {
    const Value packed = emit_call(cx, *call.symbol, call.operands, kF64, false).value;
    const Text buffer = frame_buffer(cx, type.bytes());
    store(cx, kDouble, buffer.address, {packed}, buffer.access);
    return load(cx, type, buffer.address, buffer.access);
  }
  const TreeType stored = stored_type(type);
  const Number value =
      emit_call(cx, *call.symbol, call.operands, ir_type(stored), type.is(Category::Complex));
  if (!stored.is(Category::Integer)) return value;
  return convert_number(cx, {narrowed(b, value.value, stored)}, stored, type);
}

Text lower_text_call(Context& cx, const Expr& call) {
  if (call.symbol->intrinsic) return lower_library_text_function(cx, call);
  const Text result = temporary(cx, result_length(cx, *call.symbol));
  emit_call(cx, *call.symbol, call.operands, kVoid, false, {result.address, result.length});
  return result;
}

Value pack_complex(Context& cx, Number value) {
  Builder& b = cx.b;
  const auto bits = [&](Value part) { return b.convert(b.emit(Op::Bitcast, kI32, {part}), Element::I64); };
  const Value low = b.binary(Op::And, bits(value.value), b.i64(0xffffffff));
  return b.emit(Op::Bitcast, kF64,
                {b.binary(Op::Or, low, b.binary(Op::Shl, bits(value.imaginary), b.i64(32)))});
}

}  // namespace fortvec::ir
