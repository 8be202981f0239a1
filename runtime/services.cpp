#include "runtime/services.hpp"

#include <cmath>
#include <type_traits>

#include "runtime/arithmetic.hpp"
#include "runtime/call.hpp"
#include "runtime/endings.hpp"
#include "runtime/intrinsics.hpp"
#include "runtime/io/protocol.hpp"
#include "runtime/text.hpp"
#include "runtime/workspace.hpp"

namespace fortvec::runtime {
namespace {

template <class T>
constexpr ValueKind kind_of() {
  if constexpr (std::is_void_v<T>) {
    return ValueKind::Void;
  } else if constexpr (std::is_floating_point_v<T>) {
    return sizeof(T) == 4 ? ValueKind::F32 : ValueKind::F64;
  } else if constexpr (std::is_pointer_v<T>) {
    return ValueKind::I64;
  } else {
    static_assert(sizeof(T) == 4 || sizeof(T) == 8);
    return sizeof(T) == 4 ? ValueKind::I32 : ValueKind::I64;
  }
}

template <class Result, class... Parameters>
ServiceInfo describe(std::string_view name, Result (*function)(Parameters...), bool pure) {
  return {.name = name,
          .address = reinterpret_cast<const void*>(function),
          .result = kind_of<Result>(),
          .parameters = {kind_of<Parameters>()...},
          .parameter_count = sizeof...(Parameters),
          .pure = pure,
          .takes_site = (std::is_same_v<Parameters, Site> || ...)};
}

// The C library overloads nothing, but <cmath> does; this picks the function of doubles.
ServiceInfo describe_libm(std::string_view name, double (*function)(double)) {
  return describe(name, function, true);
}
ServiceInfo describe_libm(std::string_view name, double (*function)(double, double)) {
  return describe(name, function, true);
}

template <auto Function, class Result, class... Parameters>
Result shielded_service(Instance* instance, Parameters... parameters) {
  return shield([&] { return Function(instance, parameters...); });
}

template <auto Function, class Result, class... Parameters>
ServiceInfo describe_shielded(std::string_view name, Result (* /*signature*/)(Instance*, Parameters...),
                              bool never_returns) {
  ServiceInfo service = describe(name, shielded_service<Function, Result, Parameters...>, false);
  service.takes_instance = true;
  service.never_returns = never_returns;
  return service;
}

}  // namespace

const ServiceInfo& info(Service service) {
  // clang-format off
#define FORTVEC_LIBM(name, function) \
  describe(#name "F32", ::function##f, true), describe_libm(#name "F64", ::function),
#define FORTVEC_PART(name, function)                                                     \
  describe(#name "F32", function<float>, true),  /* NOLINT(bugprone-macro-parentheses) */ \
  describe(#name "F64", function<double>, true), /* NOLINT(bugprone-macro-parentheses) */
#define FORTVEC_POWER(name, function) describe(#name, function, true),
#define FORTVEC_COMPLEX(name, function)                                                   \
  describe(#name "F32", function<float>, false),  /* NOLINT(bugprone-macro-parentheses) */ \
  describe(#name "F64", function<double>, false), /* NOLINT(bugprone-macro-parentheses) */
#define FORTVEC_MEMORY(name, function) describe(#name, function, false),
#define FORTVEC_INSTANCE(name, function) describe_shielded<function>(#name, function, false),
#define FORTVEC_ENDING(name, function) describe_shielded<function>(#name, function, true),
  static const ServiceInfo kServices[] = {
      FORTVEC_LIBM_SERVICES(FORTVEC_LIBM)
      FORTVEC_PART_SERVICES(FORTVEC_PART)
      FORTVEC_POWER_SERVICES(FORTVEC_POWER)
      FORTVEC_COMPLEX_SERVICES(FORTVEC_COMPLEX)
      FORTVEC_MEMORY_SERVICES(FORTVEC_MEMORY)
      FORTVEC_INSTANCE_SERVICES(FORTVEC_INSTANCE)
      FORTVEC_ENDING_SERVICES(FORTVEC_ENDING)};
  // clang-format on
  return kServices[static_cast<int>(service)];
}

}  // namespace fortvec::runtime
