// Each command returns its exit status, or throws api::Rejection.
#pragma once

#include "cli/invocation.hpp"

namespace fortvec::cli {

int run(const Invocation& invocation);
int compile(const Invocation& invocation);
int translate(const Invocation& invocation);
int explain(const Invocation& invocation);

}  // namespace fortvec::cli
