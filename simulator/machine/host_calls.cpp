#include "simulator/machine/host_calls.hpp"

#include "runtime/intrinsics.hpp"
#include "runtime/io/protocol.hpp"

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

void ServiceAreas::add(Word address, int64_t bytes, int64_t count) {
  Word total = 0;
  if (bytes > 0 && count > 0 && __builtin_mul_overflow(bytes, count, &total)) total = ~Word{0};
  areas_.push_back({address, total});
}

void ServiceAreas::add_optional(Word address, int64_t bytes, int64_t count) {
  if (address != 0) add(address, bytes, count);
}

// An internal file that is an array comes as two specifiers: its first record, then the number of them.
void ServiceAreas::add_specifier(Word keyword, Word address, int64_t number) {
  using runtime::io::Keyword;
  switch (static_cast<Keyword>(keyword)) {
    case Keyword::InternalFile:
      add(address, number);
      first_record_ = areas_.back();
      break;
    case Keyword::InternalRecords: return add(first_record_.address, first_record_.bytes, number);
    default: return add_optional(address, number);
  }
}

// The positions count the instance and the site, as in the functions that runtime/services.hpp names.
std::span<const Area> ServiceAreas::of(Service service, const Word* arguments) {
  areas_.clear();
  switch (service) {
    case Service::CopyMemory:
    case Service::AdjustLeft:
    case Service::AdjustRight:
      add(arguments[0], arguments[2]);
      add(arguments[1], arguments[2]);
      break;
    case Service::FillMemory: add(arguments[0], arguments[2]); break;
    case Service::AssignText:
    case Service::CompareText:
    case Service::IndexText:
    case Service::ScanText:
    case Service::VerifyText:
      add(arguments[0], arguments[1]);
      add(arguments[2], arguments[3]);
      break;
    case Service::TrimmedLength: add(arguments[0], arguments[1]); break;
    case Service::RepeatText:
      add(arguments[0], arguments[2], arguments[3]);
      add(arguments[1], arguments[2]);
      break;
    case Service::Pause: add_optional(arguments[2], arguments[3]); break;
    case Service::Stop: add_optional(arguments[3], arguments[4]); break;
    case Service::IoBegin: add_optional(arguments[4], arguments[5]); break;
    case Service::IoSpecify: add_specifier(arguments[1], arguments[2], arguments[3]); break;
    case Service::IoTransfer: add(arguments[2], arguments[3], arguments[4]); break;
    case Service::IoNamelist: {
      const auto& variable = *reinterpret_cast<const runtime::io::NamelistVariable*>(arguments[1]);
      add(reinterpret_cast<Word>(variable.address), variable.bytes, variable.element_count());
      break;
    }
    case Service::CallIntrinsic: {
      const auto* block = reinterpret_cast<const runtime::IntrinsicArgument*>(arguments[3]);
      for (const runtime::IntrinsicArgument& argument : std::span(block, arguments[4]))
        add_optional(reinterpret_cast<Word>(argument.address), argument.bytes, argument.count);
      break;
    }
    default: break;
  }
  return areas_;
}

int64_t cost_of(Service service, std::span<const Area> areas) {
  if (is_between(service, Service::ComplexSqrtF32, Service::ComplexPowIntegerF64))
    return timing::kComplexFunction;
  if (!is_between(service, Service::CopyMemory, Service::RepeatText)) return timing::kService;
  return timing::kMemoryService + static_cast<int64_t>(areas[0].bytes + 7) / 8 * timing::kMemoryServiceWord;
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
