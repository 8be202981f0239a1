#include "ir/lower/elements.hpp"

#include "ir/lower/addresses.hpp"
#include "ir/lower/homes.hpp"

namespace fortvec::ir {

Elements lower_elements(Context& cx, const ExprRef& expr) {
  const bool is_text = expr->type.is(Category::Character);
  // Unlike an actual argument, an element that the runtime touches must lie within its bounds.
  const Reference reference = expr->op == TreeOp::Element && !is_text
                                  ? Reference{lower_address(cx, *expr).base}
                                  : pass_by_address(cx, expr);
  return {reference, is_text ? reference.length : cx.b.i64(expr->type.bytes()),
          expr->rank > 0 ? element_count(cx, expr->symbol) : cx.b.i64(1)};
}

void store_words(Context& cx, const Text& buffer, int64_t first_word, std::initializer_list<Value> words) {
  for (const Value word : words) {
    cx.b.emit(Op::Store, kVoid, {buffer.address, word}, 8 * first_word++, buffer.access);
  }
}

}  // namespace fortvec::ir
