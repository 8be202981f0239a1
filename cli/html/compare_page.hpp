#pragma once

#include <string>

#include "api/measure/comparison.hpp"

namespace fortvec::cli::html {

// `agreement` says in a sentence whether the results agree.
std::string compare_page(const api::Comparison& comparison, std::string_view agreement);

}  // namespace fortvec::cli::html
