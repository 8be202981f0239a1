#pragma once

#include <span>

#include "api/library/catalogue.hpp"

namespace fortvec::api {

// Throws BadUse, naming the argument and the mend, unless the values suit the declarations.
void check_call(const Signature& signature, std::span<const fortvec_value> arguments,
                const fortvec_value* result, const CommonAddresses& commons);

}  // namespace fortvec::api
