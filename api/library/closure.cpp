#include "api/library/closure.hpp"

#include <alloca.h>
#include <ffi.h>

#include <cstring>
#include <new>
#include <vector>

namespace fortvec::api {
namespace {

ffi_type* result_type(const fortvec_variable* result) {
  if (result == nullptr || result->type == FORTVEC_CHARACTER) return &ffi_type_void;
  if (result->type == FORTVEC_REAL) return result->size == 4 ? &ffi_type_float : &ffi_type_double;
  // Two floats come back in one register, as a double does.
  if (result->type == FORTVEC_COMPLEX) return result->size == 8 ? &ffi_type_double : &ffi_type_complex_double;
  return &ffi_type_sint64;
}

}  // namespace

struct Closure::Parts {
  Body body;
  std::vector<ffi_type*> parameters;
  ffi_cif interface{};
  std::unique_ptr<void, void (*)(void*)> closure{nullptr, ffi_closure_free};
  void* code = nullptr;

  static void enter(ffi_cif* interface, void* result, void** arguments, void* self) {
    // On the stack, since a longjmp would leak anything else.
    auto* words = static_cast<uint64_t*>(alloca((interface->nargs + 1) * sizeof(uint64_t)));
    for (unsigned at = 0; at < interface->nargs; ++at) words[at] = *static_cast<uint64_t*>(arguments[at]);
    const ResultBytes bytes = static_cast<Parts*>(self)->body({words, interface->nargs});
    if (interface->rtype != &ffi_type_void) std::memcpy(result, &bytes, interface->rtype->size);
  }
};

Closure::Closure(const Signature& signature, Body body) : parts_(std::make_unique<Parts>()) {
  Parts& parts = *parts_;
  parts.body = std::move(body);
  parts.parameters.assign(signature.word_count(), &ffi_type_uint64);
  parts.closure.reset(ffi_closure_alloc(sizeof(ffi_closure), &parts.code));
  if (parts.closure == nullptr) throw std::bad_alloc();
  if (ffi_prep_cif(&parts.interface, FFI_DEFAULT_ABI, parts.parameters.size(), result_type(signature.result),
                   parts.parameters.data()) != FFI_OK ||
      ffi_prep_closure_loc(static_cast<ffi_closure*>(parts.closure.get()), &parts.interface, Parts::enter,
                           &parts, parts.code) != FFI_OK) {
    throw std::logic_error("libffi refused a signature");
  }
}

Closure::~Closure() = default;

const void* Closure::address() const { return parts_->code; }

}  // namespace fortvec::api
