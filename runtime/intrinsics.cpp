#include "runtime/intrinsics.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <initializer_list>
#include <span>

#include "runtime/call.hpp"
#include "runtime/scalars.hpp"
#include "runtime/state.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime {
namespace {

// A number is converted to the argument's type. Setting an absent argument, or an element past the end, does
// nothing.
struct Argument : IntrinsicArgument {
  bool present() const { return address != nullptr; }
  bool has(int64_t index) const { return present() && index < count; }
  int64_t integer(int64_t index = 0) const {
    return has(index) ? load_integer(address + index * bytes, bytes) : 0;
  }
  void set_integer(int64_t value, int64_t index = 0) const {
    if (is_real != 0) return set_real(static_cast<double>(value), index);
    if (has(index)) store_integer(address + index * bytes, bytes, value);
  }
  void set_integers(std::initializer_list<int64_t> values) const {
    int64_t index = 0;
    for (const int64_t value : values) set_integer(value, index++);
  }
  void set_real(double value, int64_t index = 0) const {
    if (is_real == 0) return set_integer(static_cast<int64_t>(value), index);
    if (has(index)) store_real(address + index * bytes, bytes, value);
  }
  void set_text(std::string_view text) const {
    if (present()) assign_text(address, bytes, text.data(), std::ssize(text));
  }
};

struct Invocation {
  Instance::State& state;
  Site site;
  std::span<const IntrinsicArgument> block;

  Argument operator[](size_t index) const {
    return index + 1 < block.size() ? Argument{block[index + 1]} : Argument{};
  }
  Argument result() const { return {block[0]}; }
  // The subroutine form gives the function's result through one more argument.
  Argument result_or(size_t index) const { return result().present() ? result() : (*this)[index]; }
};

timespec read_clock(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return now;
}

double seconds_on(const Invocation& call, clockid_t clock) {
  if (call.state.clock) return call.state.clock();
  const timespec now = read_clock(clock);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

void cpu_time(const Invocation& call) {
  call.result_or(0).set_real(seconds_on(call, CLOCK_PROCESS_CPUTIME_ID));
}

std::pair<double, double> user_and_system_seconds(const Invocation& call) {
  if (call.state.clock) return {call.state.clock(), 0};
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return {seconds(usage.ru_utime), seconds(usage.ru_stime)};
}

void report_times(const Invocation& call, double user, double system) {
  call[0].set_real(user, 0);
  call[0].set_real(system, 1);
  call.result_or(1).set_real(user + system);
}

void etime(const Invocation& call) {
  const auto [user, system] = user_and_system_seconds(call);
  report_times(call, user, system);
}

void dtime(const Invocation& call) {
  const auto [user, system] = user_and_system_seconds(call);
  report_times(call, user - call.state.dtime_user, system - call.state.dtime_system);
  call.state.dtime_user = user;
  call.state.dtime_system = system;
}

// The narrowest argument decides between milliseconds and nanoseconds.
void system_clock(const Invocation& call) {
  int64_t bytes = 8;
  for (size_t index = 0; index < 3; ++index) {
    if (call[index].present()) bytes = std::min(bytes, call[index].bytes);
  }
  const int64_t rate = bytes == 8 ? 1'000'000'000 : 1000;
  const auto ticks = static_cast<int64_t>(seconds_on(call, CLOCK_MONOTONIC) * static_cast<double>(rate));
  call[0].set_integer(ticks & largest_integer(bytes));
  call[1].set_integer(rate);
  call[2].set_integer(largest_integer(bytes));
}

timespec calendar_time(const Invocation& call) {
  return call.state.calendar ? timespec{*call.state.calendar, 0} : read_clock(CLOCK_REALTIME);
}

struct LocalTime : std::tm {
  int64_t milliseconds = 0;

  explicit LocalTime(const Invocation& call) : std::tm{} {
    const timespec now = calendar_time(call);
    localtime_r(&now.tv_sec, this);
    milliseconds = now.tv_nsec / 1'000'000;
  }
  std::string text(const char* pattern) const {
    char buffer[64];
    return {buffer, std::strftime(buffer, sizeof buffer, pattern, this)};
  }
};

void date_and_time(const Invocation& call) {
  const LocalTime now(call);
  call[0].set_text(now.text("%Y%m%d"));
  call[1].set_text(fmt::format("{}.{:03}", now.text("%H%M%S"), now.milliseconds));
  call[2].set_text(now.text("%z"));
  call[3].set_integers({now.tm_year + 1900, now.tm_mon + 1, now.tm_mday, now.tm_gmtoff / 60, now.tm_hour,
                        now.tm_min, now.tm_sec, now.milliseconds});
}

void itime(const Invocation& call) {
  const LocalTime now(call);
  call[0].set_integers({now.tm_hour, now.tm_min, now.tm_sec});
}

void idate(const Invocation& call) {
  const LocalTime now(call);
  call[0].set_integers({now.tm_mday, now.tm_mon + 1, now.tm_year + 1900});
}

void fdate(const Invocation& call) { call.result_or(0).set_text(LocalTime(call).text("%a %b %e %T %Y")); }

void epoch_time(const Invocation& call) { call.result_or(0).set_integer(calendar_time(call).tv_sec); }

void exit_call(const Invocation& call) {
  throw Ending{Outcome::Status::Stopped, static_cast<int>(call[0].integer()), "", call.site};
}

void abort_call(const Invocation& call) { throw failure("the program called ABORT", call.site); }

void flush(const Invocation& call) { call.state.units.flush_all(); }

void iargc(const Invocation& call) {
  call.result().set_integer(std::max<int64_t>(std::ssize(call.state.arguments) - 1, 0));
}

void getarg(const Invocation& call) {
  const std::vector<std::string>& arguments = call.state.arguments;
  const int64_t position = call[0].integer();
  call[1].set_text(position >= 0 && position < std::ssize(arguments) ? arguments[position] : "");
}

void environment_variable(const Invocation& call) {
  const std::string name(trimmed_view(call[0].address, call[0].bytes));
  const char* const value = std::getenv(name.c_str());
  call[1].set_text(value != nullptr ? value : "");
}

int32_t flag_of(const Invocation& call) { return static_cast<int32_t>(call[0].integer()); }
void rand(const Invocation& call) {
  call.result().set_real(call.state.legacy_random.next_real(flag_of(call)));
}
void irand(const Invocation& call) {
  call.result().set_integer(call.state.legacy_random.next_integer(flag_of(call)));
}
void srand(const Invocation& call) { call.state.legacy_random.seed(flag_of(call)); }

void random_number(const Invocation& call) {
  const Argument harvest = call[0];
  for (int64_t i = 0; i < harvest.count; ++i) harvest.set_real(call.state.random.next_real(harvest.bytes), i);
}

// SIZE, PUT or GET. The user's integers fill the seed from its end.
void random_seed(const Invocation& call) {
  constexpr int64_t kSeedBytes = sizeof(Xoshiro::Seed);
  if (call[0].present()) return call[0].set_integer(kSeedBytes / call[0].bytes);
  const bool putting = call[1].present();
  const Argument words = putting ? call[1] : call[2];
  if (!words.present()) return call.state.random.set_seed({});
  const int64_t count = kSeedBytes / words.bytes;
  if (words.count < count) throw failure(fmt::format("RANDOM_SEED needs {} integers", count), call.site);
  Xoshiro::Seed seed = call.state.random.seed();
  for (int64_t i = 0; i < count; ++i) {
    char* word = reinterpret_cast<char*>(seed.data()) + (count - 1 - i) * words.bytes;
    if (putting) {
      store_integer(word, words.bytes, words.integer(i));
    } else {
      words.set_integer(load_integer(word, words.bytes), i);
    }
  }
  call.state.random.set_seed(seed);
}

struct Intrinsic {
  std::string_view name;
  void (*perform)(const Invocation&);
};

// clang-format off
constexpr Intrinsic kIntrinsics[] = {
    {"cpu_time", cpu_time}, {"second", cpu_time}, {"etime", etime}, {"dtime", dtime},
    {"system_clock", system_clock}, {"date_and_time", date_and_time}, {"time", epoch_time},
    {"itime", itime}, {"idate", idate}, {"fdate", fdate},
    {"exit", exit_call}, {"abort", abort_call}, {"flush", flush},
    {"iargc", iargc}, {"command_argument_count", iargc}, {"getarg", getarg},
    {"getenv", environment_variable},
    {"rand", rand}, {"ran", rand}, {"irand", irand}, {"srand", srand},
    {"random_number", random_number}, {"random_seed", random_seed},
};
// clang-format on

}  // namespace

std::optional<int32_t> find_intrinsic(std::string_view name) {
  for (int32_t index = 0; index < std::ssize(kIntrinsics); ++index) {
    if (kIntrinsics[index].name == name) return index;
  }
  return std::nullopt;
}

void call_intrinsic(Instance* instance, Site site, int32_t intrinsic, const IntrinsicArgument* block,
                    int64_t block_size) {
  const std::scoped_lock lock(instance->state().mutex);
  kIntrinsics[intrinsic].perform({instance->state(), site, {block, static_cast<size_t>(block_size)}});
}

}  // namespace fortvec::runtime
