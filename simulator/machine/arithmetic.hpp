// What the functional units compute: the host's arithmetic, on words.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>

#include "simulator/machine/program.hpp"
#include "simulator/target.hpp"

namespace fortvec::simulator {

using Word = uint64_t;

inline Word word_of(double value) { return std::bit_cast<Word>(value); }
inline Word word_of(float value) { return Word{std::bit_cast<uint32_t>(value)} << 32; }
inline double real64_of(Word word) { return std::bit_cast<double>(word); }
inline float real32_of(Word word) { return std::bit_cast<float>(static_cast<uint32_t>(word >> 32)); }
inline double real_of(Format format, Word word) {
  return format == Format::Real32 ? real32_of(word) : real64_of(word);
}

// Between a word and the bits that the host keeps in the low end of a register.
inline Word from_host(Format format, uint64_t bits) {
  if (format == Format::Real32) return bits << 32;
  return format == Format::Int32 ? static_cast<int32_t>(bits) : bits;
}
inline uint64_t to_host(Format format, Word word) { return format == Format::Real32 ? word >> 32 : word; }

template <class Operation>
Word in_format(Format format, Word j, Word k, Operation operation) {
  if (format == Format::Real64) return word_of(operation(real64_of(j), real64_of(k)));
  if (format == Format::Real32) return word_of(operation(real32_of(j), real32_of(k)));
  return from_host(format, operation(j, k));
}

template <class Operation>
Word of_real(Format format, Word word, Operation operation) {
  return format == Format::Real32 ? word_of(operation(real32_of(word))) : word_of(operation(real64_of(word)));
}

template <class Number>
Word order_of(Number left, Number right, int64_t unordered) {
  if (left < right) return -1;
  if (left == right) return 0;
  return left > right ? 1 : unordered;
}

inline Word order(Format format, Word left, Word right, int64_t unordered) {
  if (is_real(format)) return order_of(real_of(format, left), real_of(format, right), unordered);
  if (format == Format::Unsigned) return order_of(left, right, 0);
  return order_of<int64_t>(left, right, 0);
}

inline bool passes(Function test, Word word) {
  switch (test) {
    case Function::IsZero: return word == 0;
    case Function::IsNonzero: return word != 0;
    case Function::IsPlus: return static_cast<int64_t>(word) >= 0;
    default: return static_cast<int64_t>(word) < 0;
  }
}

// The functions that programs use less often.
Word compute_rare(const Instruction& instruction, Word j, Word k);

inline Word compute(const Instruction& instruction, Word j, Word k) {
  const Format format = instruction.format;
  switch (instruction.function) {
    case Function::Copy: return j;
    case Function::Add: return in_format(format, j, k, std::plus{});
    case Function::Subtract: return in_format(format, j, k, std::minus{});
    case Function::Multiply: return in_format(format, j, k, std::multiplies{});
    case Function::SignOfDifference: return order(format, j, k, instruction.immediate);
    case Function::And: return j & k;
    case Function::AndNot: return j & ~k;
    case Function::Or: return j | k;
    case Function::Xor: return j ^ k;
    case Function::Not: return ~j;
    default: return compute_rare(instruction, j, k);
  }
}

}  // namespace fortvec::simulator
