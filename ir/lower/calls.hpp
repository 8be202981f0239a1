// Calls in gfortran's convention: everything by address, then the lengths of character arguments.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Any expression, at an address. `length` is set for a character.
struct Reference {
  Value address = kNoValue;
  Value length = kNoValue;
  const Symbol* visitor = nullptr;  // a scalar that has left its cell for the occasion
  ObjectId buffer = 0;              // the object of the bytes in the frame, if it is there for the occasion
};

// Gives a variable's own address and any other expression a temporary one. Of a whole array, the first
// element.
Reference pass_by_address(Context& cx, const ExprRef& expr);
// To follow a call that may have written through the reference.
void take_back(Context& cx, const Reference& reference);

void lower_call(Context& cx, const Call& call);
Number lower_function_call(Context& cx, const Expr& call);
Text lower_text_call(Context& cx, const Expr& call);

// COMPLEX*8 is returned in one register, as the bits of an F64.
Value pack_complex(Context& cx, Number value);

}  // namespace fortvec::ir
