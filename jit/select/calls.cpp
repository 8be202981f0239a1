// The System V calling convention.
#include "jit/math/vector_math.hpp"
#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

// Deals out registers, and then words of the stack, to arguments in order.
class ArgumentPlaces {
 public:
  // kNoReg once they have run out.
  Reg next_register(File file) {
    if (file == File::Vector) return reals_ < kRealArgumentCount ? kXmm0 + reals_++ : kNoReg;
    return integers_ < std::size(kIntegerArguments) ? kIntegerArguments[integers_++] : kNoReg;
  }
  int32_t next_offset() { return 8 * words_++; }
  int32_t stack_bytes() const { return 8 * words_; }

 private:
  size_t integers_ = 0;
  int reals_ = 0;
  int32_t words_ = 0;
};

Reg result_register(File file, size_t position) { return file == File::Vector ? kXmm0 + position : kRax; }

void store_argument(Writer& out, int32_t offset, const Operand& argument) {
  const Operand word = memory_at(kRsp, offset).holding(argument.file, argument.size);
  const bool direct =
      argument.is_immediate() && argument.file == File::General && fits_32_bits(argument.bits);
  out.emit(move(word, direct ? argument : out.unshared(argument)));
}

Instruction call_instruction(Writer& out, const Operand& target, Convention& convention) {
  if (target.is_memory()) return {M::call, {target}};
  convention.inputs.push_back({out.unshared(target).reg, kRax});
  return {M::call, {physical(kRax)}};
}

}  // namespace

std::vector<Operand> receive_parameters(Writer& out, std::span<const Type> types) {
  std::vector<Operand> parameters;
  ArgumentPlaces places;
  Convention convention;
  for (Type type : types) {
    const Shape shape = out.shape(type);
    if (const Reg reg = places.next_register(shape.file)) {
      parameters.push_back(out.fresh(shape));
      convention.outputs.push_back({parameters.back().reg, reg});
    } else {
      parameters.push_back(
          memory_in(Area::Incoming, 0, places.next_offset()).holding(shape.file, shape.size));
    }
  }
  out.emit_with(M::arrive, std::move(convention));
  return parameters;
}

std::array<Operand, 2> emit_call(Writer& out, const Operand& target, std::span<const Operand> arguments,
                                 Type result, uint64_t stored) {
  ArgumentPlaces places;
  Convention convention{.clobbers = kCallClobbers};
  for (const Operand& argument : arguments) {
    const bool is_stored = (stored & 1) != 0;
    stored >>= 1;
    if (const Reg reg = places.next_register(argument.file)) {
      convention.inputs.push_back({out.unshared(argument).reg, reg});
      continue;
    }
    const int32_t offset = places.next_offset();
    if (!is_stored) store_argument(out, offset, argument);
  }
  out.function().outgoing_bytes = std::max(out.function().outgoing_bytes, places.stack_bytes());
  Instruction call = call_instruction(out, target, convention);
  std::array<Operand, 2> results;
  const size_t count = result == ir::kVoid ? 0 : result == ir::kF64 ? 2 : 1;
  for (size_t position = 0; position < count; ++position) {
    results[position] = out.fresh(out.shape(result));
    convention.outputs.push_back({results[position].reg, result_register(results[position].file, position)});
  }
  call.bits = results[0].size;  // tells polish whether wide registers carry values
  out.emit_with(call, std::move(convention));
  return results;
}

void store_arguments(Writer& out, std::span<const Type> types, std::span<const Operand> arguments) {
  ArgumentPlaces places;
  for (size_t at = 0; at < types.size(); ++at) {
    if (places.next_register(out.shape(types[at]).file) != kNoReg) continue;
    const int32_t offset = places.next_offset();
    if (arguments[at]) store_argument(out, offset, arguments[at]);
  }
}

void emit_return(Writer& out, std::span<const Operand> values) {
  Convention convention;
  for (const Operand& value : values) {
    convention.inputs.push_back(
        {out.unshared(value).reg, result_register(value.file, convention.inputs.size())});
  }
  out.emit_with(M::ret, std::move(convention));
}

Operand apply_math(Writer& out, runtime::Service service, Type type, std::span<const Type> types,
                   std::span<const Operand> arguments, bool fast_math) {
  const runtime::ServiceInfo& info = runtime::info(service);
  const Operand scalar_function = out.pool().function(info.address, info.name);
  if (!type.is_vector()) return emit_call(out, scalar_function, arguments, type)[0];
  const int size = bytes_of(type);
  const void* whole =
      fast_math && size >= 16 ? find_fast_function(service, size) : find_exact_function(service, size);
  if (whole != nullptr)
    return emit_call(out, out.pool().function(whole, "Vector" + std::string(info.name)), arguments, type)[0];
  std::vector<LaneMaker> sources;
  for (const Operand& argument : arguments) {
    sources.push_back(lanes_in_scratch(out, types[sources.size()], argument, sources.size()));
  }
  // All the calls come first, so that no half-built vector has to outlive one.
  std::vector<Operand> results;
  std::vector<Operand> scalars(arguments.size());
  for (int lane = 0; lane < type.lanes; ++lane) {
    for (size_t index = 0; index < sources.size(); ++index) scalars[index] = sources[index](lane);
    const Operand result = emit_call(out, scalar_function, scalars, type.scalar())[0];
    results.push_back(out.scratch(0).displaced(lane * result.size).holding(result.file, result.size));
    out.emit(move(results.back(), result));
  }
  return join_lanes(out, type, [&](int lane) { return results[lane]; });
}

}  // namespace fortvec::jit
