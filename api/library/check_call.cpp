#include "api/library/check_call.hpp"

#include <fmt/core.h>

namespace fortvec::api {
namespace {

[[noreturn]] void refuse(const Signature& signature, const fortvec_variable& variable,
                         std::string_view fault) {
  const std::string which =
      &variable == signature.result ? "the result" : fmt::format("argument '{}'", variable.name);
  throw BadUse(
      fmt::format("{}: {} is declared {}, but {}", signature.name, which, variable.declaration, fault));
}

bool has_type(const fortvec_value& value, const fortvec_variable& variable) {
  switch (variable.type) {
    case FORTVEC_PROCEDURE: return value.type == FORTVEC_PROCEDURE || value.type == FORTVEC_CALLBACK;
    case FORTVEC_CHARACTER: return value.type == FORTVEC_CHARACTER;
    case FORTVEC_LOGICAL:
      return (value.type == FORTVEC_LOGICAL || value.type == FORTVEC_INTEGER) && value.size == variable.size;
    default: return value.type == variable.type && value.size == variable.size;
  }
}

[[gnu::noinline]] void check_value(const Signature& signature, const fortvec_variable& variable,
                                   const fortvec_value& value, bool written) {
  if (!has_type(value, variable)) {
    refuse(signature, variable,
           fmt::format("it was given {}; pass {}", type_name(value.type, value.size),
                       type_name(variable.type, variable.size)));
  }
  if (value.count == 0 ? variable.rank == 0 : value.address == nullptr) {
    refuse(signature, variable, "it was given nothing");
  }
  if (written && value.read_only != 0) {
    refuse(signature, variable, "it is written and was given something read-only; pass a writable copy");
  }
}

// The usual case, in few enough instructions to be inlined.
bool plainly_suits(const fortvec_variable& variable, const fortvec_value& value, bool written) {
  return value.type == variable.type && value.size == variable.size && value.address != nullptr &&
         value.count != 0 && !(written && value.read_only != 0);
}

// Characters run on from one element into the next, so their total is what counts.
void check_length(const Signature& signature, const Variable& argument, const fortvec_value& value,
                  const CallValues& values) {
  const size_t needed = argument.element_count(values);
  if (needed == FORTVEC_UNKNOWN || value.count == FORTVEC_UNKNOWN) return;
  if (argument.type == FORTVEC_CHARACTER && argument.size != FORTVEC_UNKNOWN) {
    if (argument.size == 0 || value.size * value.count / argument.size >= needed) return;
    refuse(signature, argument,
           fmt::format("it was given only {} characters; pass a longer text", value.size * value.count));
  }
  if (value.count >= needed) return;
  refuse(signature, argument,
         fmt::format("it needs {} elements and was given {}; pass a longer array or smaller bounds", needed,
                     value.count));
}

}  // namespace

void check_call(const Signature& signature, std::span<const fortvec_value> arguments,
                const fortvec_value* result, const CommonAddresses& commons) {
  if (arguments.size() != signature.argument_count) {
    throw BadUse(fmt::format("{} takes {} arguments, not {}", signature.name, signature.argument_count,
                             arguments.size()));
  }
  for (size_t at = 0; at < arguments.size(); ++at) {
    const Variable& argument = signature.argument(at);
    const bool written = argument.written != 0;
    if (!plainly_suits(argument, arguments[at], written))
      check_value(signature, argument, arguments[at], written);
  }
  // Only now is it safe to read the bounds.
  const CallValues values{arguments.data(), &commons};
  for (size_t at = 0; at < arguments.size(); ++at) {
    const Variable& argument = signature.argument(at);
    if (argument.rank > 0 || argument.type == FORTVEC_CHARACTER) {
      check_length(signature, argument, arguments[at], values);
    }
  }
  if (result == nullptr) {
    if (signature.returns_text()) refuse(signature, *signature.result, "it was given nothing");
    return;
  }
  if (signature.result == nullptr) throw BadUse(fmt::format("{} has no result", signature.name));
  if (plainly_suits(*signature.result, *result, true)) return;
  check_value(signature, *signature.result, *result, true);
  check_length(signature, *static_cast<const Variable*>(signature.result), *result, values);
}

}  // namespace fortvec::api
