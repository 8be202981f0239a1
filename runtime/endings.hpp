// STOP, PAUSE and the failures that generated code detects. All but PAUSE always throw an Ending.
#pragma once

#include "runtime/instance.hpp"
#include "runtime/services.hpp"

namespace fortvec::runtime {

void stop(Instance* instance, Site site, int32_t is_error, const char* text, int64_t length);
void stop_with_code(Instance* instance, Site site, int32_t is_error, int64_t code);
void pause(Instance* instance, Site site, const char* text, int64_t length);
void pause_with_code(Instance* instance, Site site, int64_t code);

void fail_with_message(Instance* instance, Site site, const char* message, int64_t length);
void fail_division_by_zero(Instance* instance, Site site);
void fail_zero_step(Instance* instance, Site site);
void fail_assigned_go_to(Instance* instance, Site site);
void fail_missing_procedure(Instance* instance, Site site, const char* name, int64_t length);
void fail_subscript(Instance* instance, Site site, const BadSubscript* subscript);

}  // namespace fortvec::runtime
