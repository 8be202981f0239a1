#include <exception>
#include <new>

#include "cli/console.hpp"
#include "cli/faults.hpp"
#include "cli/heap.hpp"
#include "cli/invocation.hpp"
#include "cli/small_objects.hpp"

int main(int count, char** words) {
  using namespace fortvec;
  try {
    cli::prepare_heap();
    cli::reserve_small_objects();
    cli::prepare_for_signals();
    cli::Invocation invocation;
    if (const auto status = cli::read_command_line(count, words, invocation)) return *status;
    const int status = invocation.command(invocation);
    return cli::was_interrupted() ? cli::kInterrupted : status;
  } catch (const api::Rejection& rejection) {
    cli::print_message(rejection.what());
    return cli::kBadInput;
  } catch (const std::bad_alloc&) {
    cli::print_message("fortvec: error: out of memory\n");
  } catch (const std::exception& error) {
    cli::print_message("fortvec: internal error: " + printable(error.what()) + "\n");
  }
  return cli::kFailedAtRunTime;
}
