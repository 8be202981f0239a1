#include "simulator/machine/arithmetic.hpp"

#include <stdexcept>

#include "simulator/machine/host_calls.hpp"

namespace fortvec::simulator {
namespace {

// The divisor is zero only in lanes whose result is not used.
Word divide(Format format, Word dividend, Word divisor) {
  if (is_real(format)) return in_format(format, dividend, divisor, std::divides{});
  const auto by = static_cast<int64_t>(divisor);
  if (by == 0) return 0;
  return from_host(format, by == -1 ? 0 - dividend : static_cast<int64_t>(dividend) / by);
}

Word integer_remainder(int64_t dividend, int64_t divisor) {
  return divisor == 0 || divisor == -1 ? 0 : dividend % divisor;
}

Word negated(Format format, Word word) {
  return is_real(format) ? word ^ Word { 1 } << 63 : 0 - word;
}

template <class Integer>
Word truncated(double value) {
  constexpr Integer kLeast = std::numeric_limits<Integer>::min();
  constexpr auto kLimit = -static_cast<double>(kLeast);
  return value > -kLimit && value < kLimit ? static_cast<Integer>(value) : kLeast;
}

Word from_real(Format format, double value) {
  switch (format) {
    case Format::Real32: return word_of(static_cast<float>(value));
    case Format::Real64: return word_of(value);
    case Format::Int32: return truncated<int32_t>(value);
    default: return truncated<int64_t>(value);
  }
}

Word from_integer(Format format, int64_t value) {
  if (format == Format::Real32) return word_of(static_cast<float>(value));
  return format == Format::Real64 ? word_of(static_cast<double>(value)) : from_host(format, value);
}

}  // namespace

Word compute_rare(const Instruction& instruction, Word j, Word k) {
  const Format format = instruction.format;
  const bool narrow = format == Format::Int32;
  const Word count = k % (narrow ? 32 : 64);
  const Word bits = narrow ? static_cast<uint32_t>(j) : j;
  switch (instruction.function) {
    case Function::CopyK: return k;
    case Function::Length: return (j - 1) % kVectorLength + 1;
    case Function::Divide: return divide(format, j, k);
    case Function::DivideKByJ: return divide(format, k, j);
    case Function::Remainder: return integer_remainder(j, k);
    case Function::One: return from_real(format, 1.0);
    case Function::ShiftLeft: return from_host(format, bits << count);
    case Function::ShiftRight: return from_host(format, bits >> count);
    case Function::Population: return std::popcount(bits);
    case Function::LeadingZeros: return std::countl_zero(bits) - (narrow ? 32 : 0);
    case Function::SignOfSum: return order(format, k, negated(format, j), instruction.immediate);
    case Function::FromInteger: return from_integer(format, k);
    case Function::FromReal32: return from_real(format, real32_of(k));
    case Function::FromReal64: return from_real(format, real64_of(k));
    case Function::Truncate: return of_real(format, k, [](auto x) { return std::trunc(x); });
    case Function::Floor: return of_real(format, k, [](auto x) { return std::floor(x); });
    case Function::Ceiling: return of_real(format, k, [](auto x) { return std::ceil(x); });
    case Function::Sqrt: return of_real(format, j, [](auto x) { return std::sqrt(x); });
    case Function::Service: {
      const Word arguments[] = {j, k};
      return call_service(static_cast<runtime::Service>(instruction.immediate), arguments);
    }
    default: throw std::logic_error("Cray-1: an instruction's function does not suit its kind");
  }
}

}  // namespace fortvec::simulator
