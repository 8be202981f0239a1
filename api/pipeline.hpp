// From source text to running code. Every command and library call goes through here.
//
//   Compilation compilation({read_source("solve.f")}, options);
//   Executable executable(compilation);
//   runtime::Outcome outcome = executable.run_main();
#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "analysis/translate.hpp"
#include "frontend/parse.hpp"
#include "frontend/print.hpp"
#include "ir/ir.hpp"
#include "ir/lower/lower.hpp"
#include "jit/isa.hpp"

namespace fortvec::api {

enum class Machine : uint8_t { Host, Cray1 };

// Who will call the procedures, which decides what is compiled and what may be assumed of arguments.
enum class Callers : uint8_t {
  MainProgram,  // only what it reaches is compiled, and every call is in sight
  Entry,        // Options::entry is called with distinct arrays; only what it reaches is compiled
  Anyone,       // every procedure, from any thread
};

struct Options {
  ParseOptions source;
  Callers callers = Callers::MainProgram;
  std::string entry;  // lower case
  Machine machine = Machine::Host;
  jit::Isa isa = jit::best_host_isa();
  bool scalar = false;
  bool fast_math = false;
  bool assume_no_alias = false;
  bool check_bounds = false;
  bool force_vector = false;  // even below theta, and against the cost model
  int theta = 0;              // 0 for the machine's default
  bool with_remarks = false;  // fill Translation::remarks and the verdicts
};

// The source or the options are wrong. what() is ready to show.
class Rejection : public std::runtime_error {
 public:
  explicit Rejection(const std::string& message, std::vector<Diagnostic> found = {},
                     std::vector<std::string> names = {})
      : std::runtime_error(message), diagnostics(std::move(found)), file_names(std::move(names)) {}

  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> file_names;  // by Location::file
};

// One program on its way through the stages. Each stage runs when first needed, and throws Rejection.
class Compilation {
 public:
  // Parses.
  Compilation(std::vector<SourceText> files, Options options);

  const Options& options() const { return options_; }
  const Sources& sources() const { return sources_; }
  std::vector<std::string> file_names() const { return sources_.names(); }
  const Diagnostics& warnings() const { return diagnostics_; }
  const Program& program() const { return program_; }
  // Those that the callers reach, in the order of the source.
  const std::vector<Unit*>& units() const { return units_; }
  int theta() const;

  const analysis::Translation& translation();
  // Optimised for the machine.
  const ir::Module& module();
  const ir::LoopVerdicts& verdicts();

  // The vectorized program as text. Uses the tree up, so it must be the only stage asked for.
  std::string translated_text(Dialect dialect);

  [[noreturn]] void reject(Location location, const std::string& message);

 private:
  [[noreturn]] void reject();
  analysis::Options analysis_options() const;

  Options options_;
  Sources sources_;
  Diagnostics diagnostics_;
  Program program_;
  std::vector<Unit*> units_;
  std::optional<analysis::Translation> translation_;
  std::optional<ir::Module> module_;
  ir::LoopVerdicts verdicts_;
};

// Throws Rejection if one cannot be read.
std::vector<SourceText> read_files(const std::vector<std::string>& paths);

}  // namespace fortvec::api
