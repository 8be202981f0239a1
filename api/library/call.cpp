// Calls from the host to Fortran: checked ones, and those through a plain pointer.
#include <alloca.h>

#include <utility>

#include "api/library/callback.hpp"
#include "api/library/check_call.hpp"
#include "api/library/module.hpp"
#include "runtime/scalars.hpp"
#include "runtime/text.hpp"

namespace fortvec::api {
namespace {

// Gives the error, or null. The result is zero after one.
[[gnu::always_inline]] inline fortvec_error* enter(fortvec_module& module, const Signature& signature,
                                                   std::span<const uint64_t> words, ResultBytes& result) {
  const void* entry = module.executable->code().entry(signature.procedure);
  const runtime::Outcome outcome = runtime::guard(module.instance(), [&] {
    const jit::CallResult registers = jit::call(entry, words);
    const fortvec_type type = signature.result != nullptr ? signature.result->type : FORTVEC_NONE;
    const bool is_real = type == FORTVEC_REAL || type == FORTVEC_COMPLEX;
    result = {is_real ? registers.xmm0 : registers.integer, registers.xmm1};
  });
  return outcome.status == runtime::Outcome::Status::Finished ? nullptr : error_of(outcome);
}

// The module's own procedures are passed as they are, so that their failures end the call that they are in.
[[gnu::noinline]] const void* procedure_argument(fortvec_module& module, const Variable& dummy,
                                                 const fortvec_value& value, std::list<Closure>& closures) {
  {
    const std::scoped_lock lock(module.mutex);
    for (const auto& [signature, closure] : module.function_pointers) {
      if (closure.address() == value.address) return module.executable->code().entry(signature->procedure);
    }
  }
  return address_of(host_procedure(value), module, *static_cast<const Signature*>(dummy.signature), closures);
}

size_t length_passed(const fortvec_variable& variable, const fortvec_value& value) {
  return variable.size != FORTVEC_UNKNOWN ? variable.size : value.size;
}

// Copies of a fixed size need no call of the C library.
void store_result(const fortvec_value& result, const ResultBytes& bytes) {
  if (result.size == sizeof bytes) return runtime::store_as(result.address, bytes);
  if (result.size == sizeof(uint64_t)) return runtime::store_as(result.address, bytes.words[0]);
  runtime::store_integer(result.address, static_cast<int64_t>(result.size),
                         static_cast<int64_t>(bytes.words[0]));
}

fortvec_error* checked_call(fortvec_module& module, const Signature& signature,
                            std::span<const fortvec_value> arguments, const fortvec_value* result) {
  check_call(signature, arguments, result, module.commons);
  auto* const words = static_cast<uint64_t*>(alloca((2 * arguments.size() + 2) * sizeof(uint64_t)));
  size_t count = 0;
  if (signature.returns_text()) {
    runtime::fill_memory(static_cast<char*>(result->address), ' ', static_cast<int64_t>(result->size));
    words[count++] = reinterpret_cast<uint64_t>(result->address);
    words[count++] = length_passed(*signature.result, *result);
  }
  std::optional<std::list<Closure>> closures;
  size_t end = count + arguments.size();
  for (size_t at = 0; at < arguments.size(); ++at) {
    const Variable& dummy = signature.argument(at);
    const void* address = arguments[at].address;
    if (dummy.type == FORTVEC_PROCEDURE) [[unlikely]] {
      address = procedure_argument(module, dummy, arguments[at], closures ? *closures : closures.emplace());
    }
    words[count++] = reinterpret_cast<uint64_t>(address);
    if (dummy.has_length) words[end++] = length_passed(dummy, arguments[at]);
  }
  const LentArrays lent(arguments);
  ResultBytes bytes;
  fortvec_error* error = enter(module, signature, {words, end}, bytes);
  if (result != nullptr && !signature.returns_text()) store_result(*result, bytes);
  return error;
}

// The caller cannot be told, so the error is shown and kept.
void keep_error(fortvec_module& module, fortvec_error* error) noexcept {
  fortvec_error_free(catching([&] { module.instance().write_error(std::string(error->message) + "\n"); }));
  const std::scoped_lock lock(module.mutex);
  if (module.untaken_error == nullptr) std::swap(module.untaken_error, error);
  fortvec_error_free(error);
}

const void* function_pointer(fortvec_module& module, const Signature& signature) {
  const auto body = [&module, &signature](std::span<const uint64_t> words) {
    ResultBytes bytes;
    if (fortvec_error* error = enter(module, signature, words, bytes)) keep_error(module, error);
    return bytes;
  };
  const std::scoped_lock lock(module.mutex);
  return module.function_pointers.try_emplace(&signature, signature, body).first->second.address();
}

}  // namespace
}  // namespace fortvec::api

using namespace fortvec::api;

fortvec_error* fortvec_call(fortvec_module* module, const fortvec_procedure* procedure,
                            const fortvec_value* arguments, size_t count, const fortvec_value* result) {
  return catching([&] {
    const Signature& signature = required(module, "the module").own(procedure);
    if (count > 0) required(arguments, "the list of arguments");
    return checked_call(*module, signature, {arguments, count}, result);
  });
}

void fortvec_extents(const fortvec_module* module, const fortvec_procedure* procedure,
                     const fortvec_value* arguments, size_t position, size_t* extents) {
  for (const Formula& formula : static_cast<const Signature*>(procedure)->argument(position).shape) {
    *extents++ = formula.evaluate({arguments, &module->commons});
  }
}

fortvec_function fortvec_function_pointer(fortvec_module* module, const fortvec_procedure* procedure) {
  const void* address = nullptr;
  fortvec_error_free(
      catching([&] { address = function_pointer(*module, required(module, "the module").own(procedure)); }));
  return reinterpret_cast<fortvec_function>(const_cast<void*>(address));
}

fortvec_error* fortvec_take_error(fortvec_module* module) {
  const std::scoped_lock lock(module->mutex);
  return std::exchange(module->untaken_error, nullptr);
}
