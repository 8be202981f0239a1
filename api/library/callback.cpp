#include "api/library/callback.hpp"

#include <alloca.h>
#include <unwind.h>

#include <algorithm>
#include <utility>

#include "runtime/scalars.hpp"

namespace fortvec::api {
namespace {

thread_local const std::span<const fortvec_value>* lent_arrays = nullptr;

void limit_to_lender(fortvec_value& array) {
  if (lent_arrays == nullptr) return;
  for (const fortvec_value& lent : *lent_arrays) {
    if (lent.count == FORTVEC_UNKNOWN || array.size == 0) continue;
    const size_t bytes = lent.size * lent.count;
    const size_t offset =
        reinterpret_cast<uintptr_t>(array.address) - reinterpret_cast<uintptr_t>(lent.address);
    if (offset >= bytes) continue;
    array.count = std::min(array.count, (bytes - offset) / array.size);
    array.read_only |= lent.read_only;
    return;
  }
}

// The unwinder gets as far as the first frame of generated code, which has no tables.
runtime::Site calling_site(const jit::NativeCode& code) {
  struct Search {
    const jit::NativeCode& code;
    runtime::Site site = runtime::Site::Nowhere;
  } search{code};
  const auto visit = [](_Unwind_Context* frame, void* context) {
    Search& found = *static_cast<Search*>(context);
    const auto place = found.code.place_of(reinterpret_cast<const void*>(_Unwind_GetIP(frame) - 1));
    if (!place) return _URC_NO_REASON;
    found.site = runtime::make_site(place->location.file, place->location.line);
    return _URC_END_OF_STACK;
  };
  _Unwind_Backtrace(visit, &search);
  return search.site;
}

void describe_arguments(const fortvec_module& module, const Signature& signature,
                        std::span<const uint64_t> words, fortvec_value* values) {
  size_t next_length = signature.argument_count;
  for (size_t at = 0; at < signature.argument_count; ++at) {
    const Variable& argument = signature.argument(at);
    values[at] = {reinterpret_cast<void*>(words[at]), argument.type, argument.written == 0,
                  argument.has_length ? words[next_length++] : argument.size, 1};
  }
  for (size_t at = 0; at < signature.argument_count; ++at) {
    if (signature.argument(at).rank == 0) continue;
    values[at].count = signature.argument(at).element_count({values, &module.commons});
    limit_to_lender(values[at]);
  }
}

const char* call_host(const fortvec_callback& callback, const fortvec_invocation& invocation) noexcept {
  try {
    return callback.function(callback.context, &invocation);
  } catch (...) {
    return "a callback threw an exception";
  }
}

// It may leave by longjmp, so nothing here has a destructor.
ResultBytes invoke(fortvec_module& module, const Signature& signature, const fortvec_callback& callback,
                   std::span<const uint64_t> words) {
  ResultBytes bytes;
  fortvec_value result{};
  if (signature.result != nullptr) result = {&bytes, signature.result->type, 0, signature.result->size, 1};
  if (signature.returns_text()) {
    result.address = reinterpret_cast<void*>(words[0]);
    result.size = words[1];
    words = words.subspan(2);
  }
  auto* values = static_cast<fortvec_value*>(alloca((signature.argument_count + 1) * sizeof(fortvec_value)));
  describe_arguments(module, signature, words, values);
  runtime::flush_for_host();
  const char* failure =
      call_host(callback, {&module, &signature, values, signature.result != nullptr ? &result : nullptr});
  if (failure != nullptr) runtime::fail_call(failure, calling_site(module.executable->code()));
  if (result.type == FORTVEC_INTEGER || result.type == FORTVEC_LOGICAL) {
    bytes.words[0] = runtime::load_integer(&bytes, static_cast<int64_t>(result.size));
  }
  return bytes;
}

}  // namespace

const void* address_of(const HostProcedure& procedure, fortvec_module& module, const Signature& signature,
                       std::list<Closure>& closures) {
  if (const auto* address = std::get_if<const void*>(&procedure)) return *address;
  const auto body = [&module, &signature,
                     callback = std::get<fortvec_callback>(procedure)](std::span<const uint64_t> words) {
    return invoke(module, signature, callback, words);
  };
  return closures.emplace_back(signature, body).address();
}

const void* address_of_missing(const std::string& name, fortvec_module& module,
                               std::list<Closure>& closures) {
  const auto body = [&module, message = "procedure '" + name + "' is not defined"](
                        std::span<const uint64_t> /*words*/) -> ResultBytes {
    runtime::fail_call(message, calling_site(module.executable->code()));
  };
  return closures.emplace_back(Signature{}, body).address();
}

LentArrays::LentArrays(std::span<const fortvec_value> values)
    : values_(values), current_(lent_arrays), outer_(std::exchange(current_, &values_)) {}

}  // namespace fortvec::api
