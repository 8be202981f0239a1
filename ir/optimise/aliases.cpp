#include "ir/optimise/aliases.hpp"

namespace fortvec::ir {
namespace {

size_t bit_of(ObjectId object) { return object % ObjectSet().size(); }

}  // namespace

Type moved_type(const Function& function, Value access) {
  const Instruction& instruction = function[access];
  if (!has_trait(instruction.op, kWrites)) return instruction.type;
  return function[instruction.operands[mask_position(instruction.op) - 1]].type;
}

Value mask_of(const Editor& editor, Value access) {
  const Instruction& instruction = editor.function[access];
  const size_t position = mask_position(instruction.op);
  return position < instruction.operands.size() ? editor.operand(access, position) : kNoValue;
}

Aliases::Aliases(Editor& editor)
    : editor_(editor),
      function_(editor.function),
      place_of_(function_.instructions.size()),
      bases_by_hash_(function_.instructions.size() / 8 + 1),
      overlapping_(function_.objects.size()) {
  bases_.reserve(32);
  places_.reserve(64);
  overlapping_[0].set();
  written_by_calls_.set(0);
  for (ObjectId id = 1; id < function_.objects.size(); ++id) {
    overlapping_[id].set(bit_of(id));
    for (ObjectId other : function_.objects[id].overlaps) {
      overlapping_[id].set(bit_of(other));
      overlapping_[other].set(bit_of(id));
    }
    if (function_.objects[id].calls_may_write) written_by_calls_.set(bit_of(id));
  }
}

uint32_t Aliases::intern(const LinearForm& form) {
  uint32_t hash = 0;
  for (const Term& term : form.terms()) hash = hash * 31 + term.atoms[0] + 7 * term.atoms[1] + term.factor;
  hash %= static_cast<uint32_t>(bases_by_hash_.keys());
  for (uint32_t id : bases_by_hash_[hash]) {
    if (bases_[id].same_terms(form)) return id;
  }
  bases_by_hash_.add(hash, bases_.size());
  bases_.emplace_back(form).constant = 0;
  return bases_.size() - 1;
}

Footprint Aliases::footprint(Value access) {
  const Value address = editor_.operand(access, 0);
  if (address >= place_of_.size()) place_of_.resize(function_.instructions.size());
  if (place_of_[address] == 0) {
    const LinearForm form = LinearForm::of(editor_, address);
    places_.push_back({intern(form), form.constant});
    place_of_[address] = places_.size();
  }
  Footprint result = places_[place_of_[address] - 1];
  const Instruction& instruction = function_[access];
  result.offset = static_cast<int64_t>(static_cast<uint64_t>(result.offset) + instruction.immediate);
  if (instruction.op == Op::Load || instruction.op == Op::Store) {
    const Type type = moved_type(function_, access);
    const int narrow = instruction.access.narrow_bytes;
    result.bytes = int64_t{narrow != 0 ? narrow : type.element_bytes()} * type.lanes;
  } else if (instruction.op == Op::LoadStrided || instruction.op == Op::StoreStrided) {
    const Instruction& stride = function_[editor_.operand(access, 1)];
    if (stride.op == Op::Constant && stride.immediate <= INT32_MAX)
      result.stride = std::max<int64_t>(stride.immediate, 0);
  }
  return result;
}

LinearForm Aliases::address(Value access) {
  const Footprint place = footprint(access);
  LinearForm form = bases_[place.base];
  form.constant = place.offset;
  return form;
}

bool Aliases::objects_may_meet(Value access, Value other) const {
  const Access& mine = function_[access].access;
  if (mine.object == 0) return true;
  if (is_call(function_[other].op)) {
    const MemoryObject& object = function_.objects[mine.object];
    return object.calls_may_write || has_trait(function_[access].op, kWrites);
  }
  const Access& theirs = function_[other].access;
  if (theirs.object == 0 || theirs.object == mine.object) return true;
  if (mine.scope != 0 && mine.scope == theirs.scope) return false;
  return overlapping_[mine.object][bit_of(theirs.object)];
}

// From its first byte to just past its last; 0 if unknown.
int64_t Aliases::reach(Value access, const Footprint& place) const {
  if (place.stride == 0) return place.bytes;
  const Type type = moved_type(function_, access);
  return place.stride * (type.lanes - 1) + type.element_bytes();
}

bool Aliases::may_meet(Value access, Value other) {
  if (!objects_may_meet(access, other)) return false;
  if (is_call(function_[other].op)) return true;
  const Footprint a = footprint(access);
  const Footprint b = footprint(other);
  const uint64_t a_reach = reach(access, a);
  const uint64_t b_reach = reach(other, b);
  if (a.base != b.base || a_reach == 0 || b_reach == 0) return true;
  const uint64_t distance = static_cast<uint64_t>(b.offset) - a.offset;
  if (distance >= a_reach && -distance >= b_reach) return false;
  if (a.stride == 0 || a.stride != b.stride) return true;
  // The two may interleave.
  const int64_t phase = (static_cast<int64_t>(distance) % a.stride + a.stride) % a.stride;
  return phase < moved_type(function_, access).element_bytes() ||
         a.stride - phase < moved_type(function_, other).element_bytes();
}

bool Aliases::same_shape(Value a, Value b) const {
  const auto is_plain = [&](Value access) {
    const Instruction& instruction = function_[access];
    return instruction.op == Op::Load ||
           (instruction.op == Op::Store && instruction.access.narrow_bytes == 0);
  };
  return is_plain(a) && is_plain(b) && moved_type(function_, a) == moved_type(function_, b) &&
         function_[a].access.narrow_bytes == function_[b].access.narrow_bytes &&
         mask_of(editor_, a) == mask_of(editor_, b);
}

bool Aliases::same_place(Value a, Value b) {
  if (!same_shape(a, b)) return false;
  const Footprint first = footprint(a);
  const Footprint second = footprint(b);
  return first.base == second.base && first.offset == second.offset;
}

void Aliases::add_written(Value writer, ObjectSet& objects) const {
  const Instruction& instruction = function_[writer];
  objects |= is_call(instruction.op) ? written_by_calls_ : overlapping_[instruction.access.object];
}

bool Aliases::is_among(Value access, const ObjectSet& objects) const {
  const ObjectId object = function_[access].access.object;
  return object == 0 ? objects.any() : objects[bit_of(object)];
}

}  // namespace fortvec::ir
