#include "simulator/machine/host_calls.hpp"

#include <algorithm>

namespace fortvec::simulator {
namespace {

using runtime::Service;
using runtime::ValueKind;

// System V fills its integer and floating registers independently, and a callee ignores what it does not
// expect. So one signature that fills them all serves every function.
constexpr size_t kIntegerRegisters = 6;
using Integers = std::array<uint64_t, kIntegerRegisters>;
using Reals = std::array<double, 4>;

struct RealResults {
  double first;
  double second;
};

struct StackWords {
  uint64_t words[kMostHostArguments - kIntegerRegisters];
};

template <class Result, class... More>
Result invoke(const void* address, const Integers& integers, More... more) {
  using Target = Result (*)(uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, More...);
  const auto [a, b, c, d, e, f] = integers;
  return reinterpret_cast<Target>(const_cast<void*>(address))(a, b, c, d, e, f, more...);
}

template <class... More>
std::array<Word, 2> invoke_for(Format result, const void* address, const Integers& integers, More... more) {
  if (!is_real(result)) return {from_host(result, invoke<uint64_t>(address, integers, more...))};
  const auto reals = invoke<RealResults>(address, integers, more...);
  return {from_host(result, word_of(reals.first)), word_of(reals.second)};
}

Format format_of(ValueKind kind) {
  switch (kind) {
    case ValueKind::I32: return Format::Int32;
    case ValueKind::F32: return Format::Real32;
    case ValueKind::F64: return Format::Real64;
    default: return Format::Word;
  }
}

bool is_between(Service service, Service first, Service last) { return service >= first && service <= last; }

}  // namespace

Word call_service(Service service, const Word* arguments) {
  const runtime::ServiceInfo& about = runtime::info(service);
  Integers integers{};
  Reals reals{};
  size_t integer_count = 0;
  size_t real_count = 0;
  for (int index = 0; index < about.parameter_count; ++index) {
    const Format format = format_of(about.parameters[index]);
    if (is_real(format)) {
      reals[real_count++] = real64_of(to_host(format, arguments[index]));
    } else {
      integers[integer_count++] = arguments[index];
    }
  }
  const auto [a, b, c, d] = reals;
  return invoke_for(format_of(about.result), about.address, integers, a, b, c, d)[0];
}

std::array<Word, 2> call_host(const void* address, std::span<const Word> arguments, Format result) {
  Integers integers{};
  StackWords rest{};
  for (size_t index = 0; index < arguments.size(); ++index) {
    (index < kIntegerRegisters ? integers[index] : rest.words[index - kIntegerRegisters]) = arguments[index];
  }
  return invoke_for(result, address, integers, rest);
}

std::span<const AreaParameters> areas_of(Service service) {
  static constexpr AreaParameters kSharedLength[] = {{0, 2}, {1, 2}};
  static constexpr AreaParameters kOwnLengths[] = {{0, 1}, {2, 3}};
  switch (service) {
    case Service::CopyMemory:
    case Service::AdjustLeft:
    case Service::AdjustRight: return kSharedLength;
    case Service::FillMemory: return std::span(kSharedLength).first(1);
    case Service::AssignText:
    case Service::CompareText:
    case Service::IndexText:
    case Service::ScanText:
    case Service::VerifyText: return kOwnLengths;
    case Service::TrimmedLength: return std::span(kOwnLengths).first(1);
    default: return {};
  }
}

int64_t cost_of(Service service, const Word* arguments) {
  if (is_between(service, Service::ComplexSqrtF32, Service::ComplexPowIntegerF64))
    return timing::kComplexFunction;
  const auto areas = areas_of(service);
  if (areas.empty()) return timing::kService;
  const int64_t bytes = std::max<int64_t>(0, arguments[areas[0].bytes]);
  return timing::kMemoryService + (bytes + 7) / 8 * timing::kMemoryServiceWord;
}

timing::RoutineCost cost_of_routine(const Instruction& instruction) {
  switch (instruction.function) {
    case Function::Sqrt: return timing::kSquareRoot;
    case Function::Multiply: return timing::kIntegerMultiply;
    case Function::Divide:
    case Function::Remainder: return timing::kIntegerDivide;
    case Function::Service: break;
    default: return timing::kRounding;
  }
  const auto service = static_cast<Service>(instruction.immediate);
  if (is_between(service, Service::HypotF32, Service::HypotF64)) return timing::kSquareRoot;
  if (is_between(service, Service::PowF32, Service::PowF64)) return timing::kPower;
  if (is_between(service, Service::FmodF32, Service::RoundF64)) return timing::kRounding;
  if (is_between(service, Service::PowF32I32, Service::PowI64I64)) return timing::kIntegerPower;
  return timing::kElementaryFunction;
}

}  // namespace fortvec::simulator
