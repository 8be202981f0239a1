// Whatever is handed to the runtime by address: I/O items and the arguments of intrinsic procedures.
#pragma once

#include <initializer_list>

#include "ir/lower/calls.hpp"

namespace fortvec::ir {

// A scalar or a whole array. The sizes are I64.
struct Elements {
  Reference reference;
  Value bytes = kNoValue;  // of each
  Value count = kNoValue;
};

Elements lower_elements(Context& cx, const ExprRef& expr);

// Stores I64 values one after another, from so many words into the buffer.
void store_words(Context& cx, const Text& buffer, int64_t first_word, std::initializer_list<Value> words);

}  // namespace fortvec::ir
