#include "ir/lower/context.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kLargestFrameTemporary = 1024;

Type type_of(runtime::ValueKind kind) {
  constexpr Type kTypes[] = {kVoid, kI32, kI64, kF32, kF64};
  return kTypes[static_cast<int>(kind)];
}

}  // namespace

Type ir_type(TreeType type) {
  if (type.is(Category::Logical)) return kBool;
  if (type.is(Category::Integer)) return type.kind == 8 ? kI64 : kI32;
  return type.kind == 8 ? kF64 : kF32;
}

BlockId label_block(Context& cx, LabelId label) {
  const auto [entry, is_new] = cx.labels.try_emplace(label);
  if (is_new) entry->second = cx.b.new_block();
  return entry->second;
}

void branch_by_parts(Builder& b, Value condition, BlockId if_true, BlockId if_false) {
  const Function& function = b.function();
  const auto equates_reals = [&](Value part) {
    return function[part].op == Op::Compare && b.type_of(function[part].operands[0]).is_real() &&
           static_cast<Relation>(function[part].immediate) == Relation::Equal;
  };
  const bool is_negated = function[condition].op == Op::Not;
  const Value both = is_negated ? function[condition].operands[0] : condition;
  if (function[both].op != Op::And || !std::ranges::all_of(function[both].operands, equates_reals))
    return b.branch(condition, if_true, if_false);
  if (is_negated) std::swap(if_true, if_false);
  const Operands parts = function[both].operands;
  const BlockId undecided = b.new_block();
  b.branch(parts[0], undecided, if_false);
  b.move_to(undecided);
  // Made again here, so that it is not worked out when the first decides.
  const Operands compared = function[parts[1]].operands;
  b.branch(b.compare(Relation::Equal, compared[0], compared[1]), if_true, if_false);
}

Value any_lane(Builder& b, Value mask) {
  if (!b.type_of(mask).is_vector()) return mask;
  return b.compare(Relation::NotEqual, b.emit(Op::MaskBits, kI64, {mask}), b.i64(0));
}

Value call_service(Context& cx, Service service, std::initializer_list<Value> arguments) {
  Builder& b = cx.b;
  const runtime::ServiceInfo& info = runtime::info(service);
  Operands operands;
  if (info.takes_instance) operands.push_back(b.emit(Op::InstanceAddress, kI64));
  if (info.takes_site) {
    operands.push_back(b.i64(static_cast<int64_t>(runtime::make_site(b.location.file, b.location.line))));
  }
  for (const Value argument : arguments) {
    operands.push_back(b.convert(argument, type_of(info.parameters[operands.size()]).element));
  }
  const Value result = b.emit(Op::CallRuntime, type_of(info.result), operands, static_cast<int64_t>(service));
  if (info.never_returns) b.unreachable();
  return result;
}

void fail_if(Context& cx, Value condition, Service service) {
  when(cx, condition, [&] {
    cx.b.function().blocks[cx.b.current_block()].cold = true;
    call_service(cx, service, {});
  });
}

void when(Context& cx, Value condition, const std::function<void()>& emit) {
  Builder& b = cx.b;
  if (const auto known = b.integer_value(condition)) {
    if (*known != 0) emit();
    return;
  }
  const BlockId taken = b.new_block();
  const BlockId after = b.new_block();
  b.branch(condition, taken, after);
  b.move_to(taken);
  emit();
  b.jump(after);
  b.move_to(after);
}

int frame_slot(Context& cx, int64_t size) {
  std::vector<FrameSlot>& slots = cx.b.function().frame_slots;
  slots.push_back({size, alignment_for(size)});
  cx.frame_bytes += size;
  return static_cast<int>(slots.size()) - 1;
}

Text frame_buffer(Context& cx, int64_t size) {
  Function& function = cx.b.function();
  function.objects.emplace_back();
  const Value address = cx.b.emit(Op::FrameAddress, kI64, {}, frame_slot(cx, size));
  return {address, cx.b.i64(size), {.object = static_cast<ObjectId>(function.objects.size() - 1)}};
}

Text temporary(Context& cx, Value size) {
  if (const auto known = cx.b.integer_value(size); known && *known <= kLargestFrameTemporary) {
    return frame_buffer(cx, *known);
  }
  if (cx.statement_mark == kNoValue) cx.statement_mark = call_service(cx, Service::MarkTemporaries, {});
  return {call_service(cx, Service::AllocateTemporary, {size}), size, {}};
}

void release_temporaries(Context& cx) {
  if (cx.statement_mark == kNoValue) return;
  call_service(cx, Service::ReleaseTemporaries, {cx.statement_mark});
  cx.statement_mark = kNoValue;
}

Text static_text(Context& cx, std::string_view text) {
  return {cx.b.emit(Op::StaticAddress, kI64, {}, cx.module.place_text(text)), cx.b.i64(std::ssize(text)), {}};
}

}  // namespace fortvec::ir
