// The x86 code for each operation of the IR, on any type and instruction set. These functions see operands
// only, so each can be built from the others. Those that match patterns in the IR are in selector.hpp.
#pragma once

#include <functional>

#include "jit/select/writer.hpp"
#include "runtime/services.hpp"

namespace fortvec::jit {

// arithmetic.cpp: from Add to TrailingZeros, but for MulAdd and Math. It hands on to the next four.
Operand arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b = {});
Operand scalar_integer_arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b);
Operand vector_integer_arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b);
Operand real_arithmetic(Writer& out, Op op, Type type, const Operand& a, const Operand& b);
Operand mask_logic(Writer& out, Op op, Type type, const Operand& a, const Operand& b);
// A multiplication can stand for a division by a constant (Granlund and Montgomery, PLDI 1994): the quotient
// is the upper half of the product with `factor`, shifted right by `scale`. Needs a divisor that is no power
// of two.
struct Reciprocal {
  int64_t factor;  // fits the width without a sign
  int scale;
};
Reciprocal reciprocal_of(int64_t divisor, int width);
// `first` is fmadd231ss, fnmadd231ss or fmsub231ss.
Operand multiply_add(Writer& out, Mnemonic first, Type type, Operand a, Operand b, const Operand& c);

// 1 / sqrt(a) for a vector, within two units in the last place. Needs AVX-512.
Operand reciprocal_root(Writer& out, Type type, const Operand& a);

// conditions.cpp
// Sets the flags from two scalars.
Condition compare_to_flags(Writer& out, Relation relation, Type type, Operand a, Operand b);
Operand flags_to_bool(Writer& out, Condition condition);
Operand select_by_flags(Writer& out, Condition condition, const Operand& if_true, const Operand& if_false);
// Of two vectors, or two real scalars. Without mask registers, the lanes are as wide as those compared.
Operand compare_to_lanes(Writer& out, Relation relation, Type type, Operand a, Operand b);
// By such a result.
Operand blend(Writer& out, Type type, const Operand& lanes, const Operand& if_true, const Operand& if_false);

// masks.cpp. A mask register has no bit set beyond its lanes.
Operand lanes_to_mask(Writer& out, Type data, const Operand& lanes);
Operand mask_to_lanes(Writer& out, Type data, const Operand& mask);
// To be called where a mask is made: prepares what mask_to_lanes will want in the blocks to come.
void note_mask(Writer& out, Type type, const Operand& mask);
Operand bool_to_lanes(Writer& out, Type data, const Operand& truth);
Operand first_lanes(Writer& out, Type type, const Operand& count);
Operand mask_bits(Writer& out, Type type, const Operand& mask);
Operand mask_and_not(Writer& out, const Operand& mask, const Operand& excluded);
Operand select_lanes(Writer& out, Type type, const Operand& mask, const Operand& if_true,
                     const Operand& if_false);

// convert.cpp
Operand convert(Writer& out, Type to, Type from, const Operand& value);
// Between a general register and the lowest lane of a vector register, either way.
Operand transfer(Writer& out, File to, const Operand& value);

// lanes.cpp
using LaneMaker = std::function<Operand(int lane)>;
Operand splat(Writer& out, Type type, const Operand& value);
Operand iota(Writer& out, Type type, int64_t step = 1);
// Asks for each lane once, in order.
Operand join_lanes(Writer& out, Type type, const LaneMaker& lane);
// Writes each lane, in order, to the memory that is given for it.
void store_lanes(Writer& out, Type type, const Operand& value, const LaneMaker& memory);
// Gives the lanes of a vector as scalars in memory, by way of the scratch area with that number.
LaneMaker lanes_in_scratch(Writer& out, Type type, const Operand& value, int scratch);
Operand extract(Writer& out, Type type, const Operand& value, const Operand& lane);
Operand reduce(Writer& out, Op op, Type type, Operand value);
Operand upper_half(Writer& out, const Operand& value);
Operand join_halves(Writer& out, const Operand& lower, const Operand& upper);

// shuffle.cpp
using Pattern = std::vector<uint8_t>;
Operand shuffle(Writer& out, Type type, Operand a, Operand b, Pattern pattern);

// vector_memory.cpp
struct VectorAccess {
  Type type;
  Operand memory;
  Operand mask;   // if any
  Operand value;  // if it is a store, which gives no result
  bool hardware_gather = false;
  bool slow_masked_stores = false;
  bool negates_indices = false;  // only where it goes lane by lane
  // Of an unmasked load: set to the elements just after its own, if it goes lane by lane and so gets them
  // cheaply.
  Operand* next = nullptr;
};
Operand access_consecutive(Writer& out, const VectorAccess& access);
// Of 32-bit lanes that take 1 or 2 bytes each in memory. Needs AVX-512.
Operand access_narrow(Writer& out, VectorAccess access, int bytes);
// See ir::Access::streamed.
Operand access_streamed(Writer& out, const VectorAccess& access);
Operand access_strided(Writer& out, const VectorAccess& access, const Operand& stride);
// Indices in memory are read lane by lane, so a scatter must not overwrite them.
Operand access_indexed(Writer& out, const VectorAccess& access, Type index_type, const Operand& indices);
// Consecutive elements, to or from the active lanes.
Operand access_packed(Writer& out, const VectorAccess& access);

// calls.cpp
std::vector<Operand> receive_parameters(Writer& out, std::span<const Type> types);
// The target is a function of the module, a pointer in the pool, or a value. Returns the two result
// registers. `stored` has a bit for each position that store_arguments has dealt with.
std::array<Operand, 2> emit_call(Writer& out, const Operand& target, std::span<const Operand> arguments,
                                 Type result, uint64_t stored = 0);
// Stores ahead of the call those of the arguments that go on the stack. An empty one is passed over.
void store_arguments(Writer& out, std::span<const Type> types, std::span<const Operand> arguments);
void emit_return(Writer& out, std::span<const Operand> values);
Operand apply_math(Writer& out, runtime::Service service, Type type, std::span<const Type> types,
                   std::span<const Operand> arguments, bool fast_math);

}  // namespace fortvec::jit
