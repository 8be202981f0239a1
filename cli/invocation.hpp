// What the command line asked for. Only command_line.cpp knows how it is spelled.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "api/pipeline.hpp"
#include "simulator/machine/events.hpp"

namespace fortvec::cli {

inline constexpr int kBadInput = 1;
inline constexpr int kFailedAtRunTime = 2;

struct Invocation {
  int (*command)(const Invocation&) = nullptr;
  std::vector<std::string> files;
  api::Options options;
  std::vector<std::string> libraries;
  std::vector<std::string> program_arguments;  // the first file's name, then the words after `--`

  std::string dump;  // compile
  Dialect dialect = Dialect::Fortran90;
  std::string output;  // translate

  bool json = false;
  bool dot = false;
  std::string html;

  // For --entry, as typed: NAME=VALUE, NAME=EXPR and NAME=LOW:HIGH[:STEP].
  std::vector<std::string> arguments;
  std::vector<std::string> sizes;
  std::string vary;

  std::string report;  // simulate
  bool listing = false;
  bool trace = false;
  int64_t trace_limit = 0;  // 0 for none
  int64_t max_cycles = 0;
  simulator::Hardware hardware;

  int repeat = 0;  // compare
  bool with_cray = false;

  api::Machine target = api::Machine::Cray1;  // crossover, theta
  bool every_isa = true;                      // theta, unless --isa names one
};

// Fills `invocation`, or answers --help, --version or a mistake itself and gives the exit status.
std::optional<int> read_command_line(int count, const char* const* words, Invocation& invocation);

}  // namespace fortvec::cli
