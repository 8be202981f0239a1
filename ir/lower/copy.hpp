// A strip runs a loop body once for several iterations. They are held as copies of the body's state, each
// with one iteration or a vector of them.
#pragma once

#include <vector>

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// One copy's own values of a scalar that the loop assigns.
struct Binding {
  const LaneScalar* scalar = nullptr;
  Cell cell;
  // A variable that holds, for each lane, the `iteration` of the copy that last set it, or -1. Only where
  // the loop's last assignment must be found afterwards.
  int set_in = -1;
  Cell carry;  // of a WrapAround: its vector from the strip before
  // Of a real Extremum without set_in, a variable: the lanes where zeros of opposite sign have tied.
  int tied_zeros = -1;
  int is_set = -1;           // of a Scan::Latest, a variable: the lanes that this strip has set
  bool holds_value = false;  // so a masked assignment must keep the other lanes
};

struct Copy {
  Copy* outer = nullptr;  // of an enclosing strip
  const Symbol* index = nullptr;
  const Do* across = nullptr;     // the loop that has the lanes; handed down to the copies of inner strips
  Value first_index = kNoValue;   // I64, in the loop's first iteration
  Value index_value = kNoValue;   // I64, in lane 0
  Value index_step = kNoValue;    // I64, from one lane to the next; none if this strip has one lane
  Value iteration = kNoValue;     // I64, counting from 0: the strip's first, which its copies share
  std::vector<Binding> bindings;  // in the order of the plan

  // These are handed down to the copies of inner strips.
  int lanes = 1;
  const std::vector<const Symbol*>* varying = nullptr;  // the scalars that differ between lanes
  bool descending = false;
  bool skips_idle_stores = false;  // see schedule::skips_idle_stores
  int agreements_left = 0;         // how many more nested IFs may test whether all lanes go one way
  bool estimates_roots = false;    // see StripShape::alternates_roots
  Value count = kNoValue;          // in a short strip, the I64 number of iterations
  Value mask = kNoValue;           // the active lanes; none for all
  bool conditional = false;        // an IF has narrowed the mask, perhaps to nothing
  const Copy* jam = nullptr;       // the copy of an unrolled outer loop that this one belongs to
  // In the block that steps a Counter, that counter: elements subscripted by it are packed.
  const Symbol* counter = nullptr;
  const Streaming* streaming = nullptr;  // in a streaming strip

  Binding* find(const Symbol* symbol) {
    for (Copy* copy = this; copy != nullptr; copy = copy->outer) {
      for (Binding& binding : copy->bindings) {
        if (binding.scalar->symbol == symbol) return &binding;
      }
    }
    return nullptr;
  }

  const Copy* indexed_by(const Symbol* symbol) const {
    const Copy* copy = this;
    while (copy != nullptr && copy->index != symbol) copy = copy->outer;
    return copy;
  }
};

// Empty outside strips.
using Copies = std::vector<Copy*>;

// The mask of a strip of `count` iterations.
inline Value short_strip_mask(Builder& b, Value count, int lanes, bool descending) {
  const Type type = kBool.with_lanes(lanes);
  if (!descending) return b.emit(Op::FirstLanes, type, {count});
  return b.unary(Op::Not, b.emit(Op::FirstLanes, type, {b.sub(b.i64(lanes), count)}));
}

}  // namespace fortvec::ir
