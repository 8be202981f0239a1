#include "jit/math/vector_math.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include "jit/math/same_bits.hpp"

namespace fortvec::jit {
namespace {

constexpr std::string_view kLibmNames[] = {
#define FORTVEC_NAME(service, function) #function,
    FORTVEC_LIBM_SERVICES(FORTVEC_NAME)
#undef FORTVEC_NAME
};

// The bounds on the error are those of glibc from 2.28 on, and not of a library that is loaded in its place.
bool has_known_libm() {
  Dl_info origin{};
  return __GLIBC_PREREQ(2, 28) && dladdr(runtime::info(runtime::Service::ExpF64).address, &origin) != 0 &&
         std::string_view(origin.dli_fname).ends_with("/libm.so.6");
}

}  // namespace

const void* find_exact_function(runtime::Service service, int register_bytes) {
  static const bool known = has_known_libm();
  if (!known || register_bytes < 32) return nullptr;
  return register_bytes == 64 ? math::same_bits_with_avx512(service) : math::same_bits_with_avx2(service);
}

const void* find_fast_function(runtime::Service service, int register_bytes) {
  const size_t row = static_cast<size_t>(service) / 2;
  if (row >= std::size(kLibmNames)) return nullptr;
  static void* const library = dlopen("libmvec.so.1", RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return nullptr;
  // Named by the x86-64 vector function ABI: the instruction set, N for no mask, the lanes, a v for each
  // operand.
  const runtime::ServiceInfo& info = runtime::info(service);
  const bool single = info.result == runtime::ValueKind::F32;
  const char isa = register_bytes == 64 ? 'e' : register_bytes == 32 ? 'd' : 'b';
  const std::string name =
      fmt::format("_ZGV{}N{}{}_{}{}", isa, register_bytes / (single ? 4 : 8),
                  std::string(info.parameter_count, 'v'), kLibmNames[row], single ? "f" : "");
  return dlsym(library, name.c_str());
}

}  // namespace fortvec::jit
