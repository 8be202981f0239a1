#pragma once

#include <map>
#include <mutex>
#include <thread>

#include "runtime/instance.hpp"
#include "runtime/io/format.hpp"
#include "runtime/io/units.hpp"
#include "runtime/mapping.hpp"
#include "runtime/random.hpp"
#include "runtime/workspace.hpp"

namespace fortvec::runtime {

struct Instance::State {
  Mapping storage;
  std::vector<std::string> file_names;

  std::mutex workspaces_mutex;
  std::map<std::thread::id, Workspace> workspaces;

  // Held through an I/O statement or an intrinsic procedure. It covers all that follows.
  std::recursive_mutex mutex;
  io::Units units;
  io::FormatCache formats;
  std::vector<std::string> arguments;
  std::function<double()> clock;
  std::optional<int64_t> calendar;
  double dtime_user = 0;  // the times at the last DTIME
  double dtime_system = 0;
  MinimalStandard legacy_random;
  Xoshiro random;
};

}  // namespace fortvec::runtime
