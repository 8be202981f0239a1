// The stages in order: parse, translate, then either form array statements and print, or lower and optimise.
// Lowering schedules each nest as it reaches it. The optimised module then goes to a back end: to the host's
// in executable.cpp, or to the Cray-1's in measure/simulation.cpp.
#include "api/pipeline.hpp"

#include <fmt/core.h>

#include <cstdlib>

#include "analysis/arrays/expand_identified_arrays.hpp"
#include "analysis/arrays/form_array_statements.hpp"
#include "api/reachable_units.hpp"
#include "ir/optimise/optimise.hpp"
#include "ir/verify.hpp"
#include "simulator/target.hpp"

namespace fortvec::api {
namespace {

// As `fortvec theta --target host` measures it.
constexpr int kHostTheta = 4;

}  // namespace

std::vector<SourceText> read_files(const std::vector<std::string>& paths) {
  std::vector<SourceText> files;
  Diagnostics diagnostics;
  for (const std::string& path : paths) {
    try {
      files.push_back(read_source(path));
    } catch (const SourceError& error) {
      diagnostics.error(error);
    }
  }
  if (diagnostics.has_errors()) throw Rejection(render(diagnostics, Sources{}), diagnostics.all());
  return files;
}

Compilation::Compilation(std::vector<SourceText> files, Options options) : options_(std::move(options)) {
  if (options_.machine == Machine::Host && !jit::host_supports(options_.isa)) {
    reject({}, "this processor does not have " + std::string(jit::name_of(options_.isa)));
  }
  program_ = parse(std::move(files), options_.source, sources_, diagnostics_);
  if (diagnostics_.has_errors()) reject();
  try {
    units_ = reachable_units(program_, options_);
  } catch (const SourceError& error) {
    reject(error.location, error.what());
  }
}

const analysis::Translation& Compilation::translation() try {
  if (!translation_)
    translation_ = analysis::translate(program_, units_, analysis_options(), options_.with_remarks);
  return *translation_;
} catch (const SourceError& error) {
  reject(error.location, error.what());
}

const ir::Module& Compilation::module() try {
  if (module_) return *module_;
  const ir::LowerOptions lowering{
      .target = options_.machine == Machine::Host ? jit::target_for(options_.isa) : simulator::kCray1Target,
      .vectorize = !options_.scalar,
      .fast_math = options_.fast_math,
      .check_bounds = options_.check_bounds,
      .reentrant = options_.callers == Callers::Anyone,
      .force_vector = options_.force_vector,
      .theta = theta(),
  };
  const bool verifies = std::getenv("FORTVEC_VERIFY") != nullptr;
  const auto finish = [&](ir::Function& function) {
    ir::optimise(function, lowering.target);
    if (verifies) ir::verify(function);
  };
  module_ = ir::lower(program_, units_, translation(), lowering, finish,
                      options_.with_remarks ? &verdicts_ : nullptr);
  return *module_;
} catch (const SourceError& error) {
  reject(error.location, error.what());
}

const ir::LoopVerdicts& Compilation::verdicts() {
  module();
  return verdicts_;
}

std::string Compilation::translated_text(Dialect dialect) try {
  analysis::Options printing = analysis_options();
  printing.for_printing = true;
  if (dialect == Dialect::Fortran90) analysis::expand_identified_arrays(units_, printing);
  translation_ = analysis::translate(program_, units_, printing, options_.with_remarks);
  for (const analysis::OverlappingCall& call : translation_->overlapping_calls) {
    diagnostics_.warning(call.location,
                         fmt::format("this call makes {} and {} of {} overlap, and its array statements "
                                     "assume that they do not",
                                     call.first, call.second, call.callee));
  }
  for (Unit* unit : units_) analysis::form_array_statements(*unit, dialect);
  return print(program_, dialect);
} catch (const SourceError& error) {
  reject(error.location, error.what());
}

int Compilation::theta() const {
  if (options_.theta > 0) return options_.theta;
  return options_.machine == Machine::Host ? kHostTheta : simulator::kCray1Theta;
}

analysis::Options Compilation::analysis_options() const {
  return {.vectorize = !options_.scalar,
          .fast_math = options_.fast_math,
          .assume_no_alias = options_.assume_no_alias || options_.callers == Callers::Entry,
          .whole_program = options_.callers == Callers::MainProgram,
          .check_bounds = options_.check_bounds,
          .theta = options_.force_vector ? 1 : theta()};
}

void Compilation::reject(Location location, const std::string& message) {
  diagnostics_.error(location, message);
  reject();
}

void Compilation::reject() {
  throw Rejection(render(diagnostics_, sources_), diagnostics_.all(), file_names());
}

}  // namespace fortvec::api
