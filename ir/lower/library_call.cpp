#include "ir/lower/library_call.hpp"

#include "frontend/diagnostics.hpp"
#include "ir/lower/elements.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/memory.hpp"
#include "runtime/intrinsics.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kArgumentWords = sizeof(runtime::IntrinsicArgument) / 8;
constexpr int64_t kDateLength = 24;  // of FDATE, the one character function

// `result` has no address for a subroutine.
void call_intrinsic(Context& cx, const Symbol& procedure, const Text& result,
                    const std::vector<ExprRef>& arguments) {
  Builder& b = cx.b;
  const std::optional<int32_t> intrinsic = runtime::find_intrinsic(procedure.name);
  if (!intrinsic)
    throw SourceError(b.location, "the intrinsic '" + procedure.name + "' cannot be called here");
  const int64_t size = std::ssize(arguments) + 1;
  const Text block = frame_buffer(cx, 8 * kArgumentWords * size);
  const auto describe = [&](int64_t position, const Elements& elements, TreeType type) {
    store_words(cx, block, position * kArgumentWords,
                {elements.reference.address, elements.bytes, elements.count, b.i64(type.is(Category::Real))});
  };
  const Elements absent{{b.i64(0)}, b.i64(0), b.i64(0)};
  describe(0, result.address != kNoValue ? Elements{{result.address}, result.length, b.i64(1)} : absent,
           procedure.type);
  std::vector<Elements> passed;
  for (const ExprRef& argument : arguments) {
    passed.push_back(argument ? lower_elements(cx, argument) : absent);
    describe(std::ssize(passed), passed.back(), argument ? argument->type : TreeType{});
  }
  call_service(cx, Service::CallIntrinsic, {b.i64(*intrinsic), block.address, b.i64(size)});
  for (const Elements& elements : passed) take_back(cx, elements.reference);
}

}  // namespace

void lower_library_call(Context& cx, const Symbol& subroutine, const std::vector<ExprRef>& arguments) {
  call_intrinsic(cx, subroutine, {}, arguments);
}

Number lower_library_function(Context& cx, const Expr& call) {
  const Text result = frame_buffer(cx, call.type.bytes());
  call_intrinsic(cx, *call.symbol, result, call.operands);
  return load(cx, call.type, result.address, result.access);
}

Text lower_library_text_function(Context& cx, const Expr& call) {
  const ExprRef& length = call.symbol->length;
  const Text result = temporary(cx, length ? lower_index(cx, length) : cx.b.i64(kDateLength));
  call_intrinsic(cx, *call.symbol, result, call.operands);
  return result;
}

}  // namespace fortvec::ir
