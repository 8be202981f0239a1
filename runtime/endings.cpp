#include "runtime/endings.hpp"

#include <fmt/core.h>

#include "runtime/call.hpp"
#include "runtime/state.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime {
namespace {

std::string_view stop_word(int32_t is_error) { return is_error != 0 ? "ERROR STOP" : "STOP"; }

}  // namespace

void stop(Instance* /*instance*/, Site site, int32_t is_error, const char* text, int64_t length) {
  std::string message;
  if (text != nullptr || is_error != 0) {
    message = fmt::format("{} {}", stop_word(is_error), text_view(text, text != nullptr ? length : 0));
  }
  throw Ending{Outcome::Status::Stopped, is_error != 0 ? 1 : 0, message, site};
}

void stop_with_code(Instance* /*instance*/, Site site, int32_t is_error, int64_t code) {
  throw Ending{Outcome::Status::Stopped, static_cast<int>(code),
               fmt::format("{} {}", stop_word(is_error), code), site};
}

void pause(Instance* instance, Site site, const char* text, int64_t length) {
  const std::scoped_lock lock(instance->state().mutex);
  io::Units& units = instance->state().units;
  units.say(fmt::format("PAUSE {}\nTo resume execution, type go.  Other input will terminate the job.\n",
                        text_view(text, text != nullptr ? length : 0)));
  std::string answer;
  if (const auto input = units.find(io::kInputUnit)) input->stream.read_line(answer);
  if (answer != "go") throw Ending{Outcome::Status::Stopped, 0, "", site};
  units.say("RESUMED\n");
}

void pause_with_code(Instance* instance, Site site, int64_t code) {
  const std::string text = std::to_string(code);
  pause(instance, site, text.data(), std::ssize(text));
}

void fail_with_message(Instance* /*instance*/, Site site, const char* message, int64_t length) {
  throw failure(std::string(text_view(message, length)), site);
}

void fail_division_by_zero(Instance* /*instance*/, Site site) {
  throw failure("integer division by zero", site);
}

void fail_zero_step(Instance* /*instance*/, Site site) {
  throw failure("the step of a DO loop is zero", site);
}

void fail_assigned_go_to(Instance* /*instance*/, Site site) {
  throw failure("the variable of an assigned GO TO holds none of its labels", site);
}

void fail_missing_procedure(Instance* /*instance*/, Site site, const char* name, int64_t length) {
  throw failure(fmt::format("procedure '{}' is not defined", text_view(name, length)), site);
}

void fail_subscript(Instance* /*instance*/, Site site, const BadSubscript* subscript) {
  const std::string_view name = text_view(subscript->name, subscript->name_length);
  const std::string what = subscript->dimension == 0
                               ? fmt::format("a substring bound of '{}'", name)
                               : fmt::format("subscript {} of '{}'", subscript->dimension, name);
  const std::string upper = subscript->upper_is_known != 0 ? std::to_string(subscript->upper) : "*";
  throw failure(
      fmt::format("{} is {}, outside its bounds {}:{}", what, subscript->value, subscript->lower, upper),
      site);
}

}  // namespace fortvec::runtime
