#include "api/measure/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "simulator/compile.hpp"
#include "simulator/machine/listing.hpp"

namespace fortvec::api {
namespace {

using simulator::Counts;

template <class Cost>
void keep_costliest_first(std::vector<Cost>& costs) {
  std::multimap<int64_t, Cost> ordered;
  for (Cost& cost : costs) {
    if (cost.counts.instructions > 0) ordered.emplace(-cost.counts.cycles, std::move(cost));
  }
  costs.clear();
  for (auto& entry : ordered) costs.push_back(std::move(entry.second));
}

std::vector<LoopCost> loop_costs(Compilation& compilation, const std::map<Location, Counts>& lines) {
  std::vector<LoopCost> loops;
  for (const analysis::UnitRemarks& unit : compilation.translation().remarks) {
    for (const auto& [location, remark] : unit.loops) {
      const uint32_t last_line = last_line_of(location, remark);
      LoopCost loop{unit.name, compilation.sources().name(location.file), location, last_line, remark.depth};
      const auto end = lines.upper_bound({location.file, 0, last_line});
      for (auto line = lines.lower_bound(line_of(location)); line != end; ++line) loop.counts += line->second;
      loops.push_back(std::move(loop));
    }
  }
  keep_costliest_first(loops);
  return loops;
}

std::vector<ProcedureCost> procedure_costs(const simulator::Program& program,
                                           const std::vector<Counts>& profile) {
  std::vector<ProcedureCost> procedures;
  auto end = static_cast<int>(profile.size());
  for (auto procedure = program.procedures.rbegin(); procedure != program.procedures.rend(); ++procedure) {
    if (procedure->entry < 0) continue;
    procedures.push_back({procedure->name});
    for (; end > procedure->entry; --end) procedures.back().counts += profile[end - 1];
  }
  keep_costliest_first(procedures);
  return procedures;
}

}  // namespace

uint32_t last_line_of(Location loop, const analysis::LoopRemark& remark) {
  return remark.end.file == loop.file ? std::max(remark.end.line, loop.line) : loop.line;
}

Options for_simulation(Options options) {
  options.machine = Machine::Cray1;
  options.with_remarks = true;
  if (!options.entry.empty()) options.callers = Callers::Entry;
  return options;
}

Simulation::Simulation(Compilation& compilation, SimulationOptions options)
    : compilation_(compilation),
      options_(std::move(options)),
      linker_(compilation, options_.link),
      instance_(new_instance(compilation)),
      program_(simulator::compile(compilation.module())),
      machine_(program_, *instance_, compilation.module().static_size, machine_options()) {}

simulator::MachineOptions Simulation::machine_options() {
  const int banks = options_.hardware.banks;
  if (banks > simulator::kMostBanks || !std::has_single_bit(static_cast<unsigned>(std::max(banks, 0)))) {
    compilation_.reject(
        {}, fmt::format("the number of banks must be a power of two, at most {}", simulator::kMostBanks));
  }
  simulator::MachineOptions machine{
      .hardware = options_.hardware,
      .drives_timers = options_.drives_timers,
      .resolve = [this](int procedure) { return linker_.address(procedure); },
      .describe_address =
          [this](uint64_t address) { return arguments_ ? arguments_->describe(address) : ""; },
      .progress = options_.progress};
  if (options_.cycle_limit > 0) machine.cycle_limit = options_.cycle_limit;
  if (!options_.trace) return machine;
  machine.trace = [this](const simulator::TraceEvent& event) {
    const simulator::Instruction& instruction = program_.code[event.instruction];
    return options_.trace({address_of(instruction), assembly_of(program_, instruction), instruction.location,
                           info(instruction.opcode).unit, event.length, event.issue});
  };
  return machine;
}

runtime::Outcome Simulation::run(const EntrySettings& settings) {
  const std::string& entry = compilation_.options().entry;
  return finish_program(*instance_, entry.empty()
                                        ? machine_.call(compilation_.module().main_procedure, {})
                                        : call(entry, EntryArguments(compilation_, entry, settings)));
}

runtime::Outcome Simulation::call(const std::string& entry, const EntryArguments& arguments) {
  const auto procedure = std::find_if(program_.procedures.begin(), program_.procedures.end(),
                                      [&](const simulator::Procedure& it) { return it.name == entry; });
  if (procedure == program_.procedures.end()) throw std::logic_error("no Cray-1 code for " + entry);
  for (const EntryArguments::Argument& argument : arguments.arguments())
    machine_.allow(argument.data, argument.bytes());
  arguments_ = &arguments;
  runtime::Outcome outcome =
      machine_.call(static_cast<int>(procedure - program_.procedures.begin()), arguments.words());
  arguments_ = nullptr;
  for (const EntryArguments::Argument& argument : arguments.arguments()) machine_.forbid(argument.data);
  return outcome;
}

SimulationReport Simulation::report() {
  const std::vector<Counts>& profile = machine_.profile();
  std::map<Location, Counts> lines;
  for (size_t index = 0; index < profile.size(); ++index) {
    if (profile[index].instructions > 0) lines[line_of(program_.code[index].location)] += profile[index];
  }
  SimulationReport report{options_.hardware, machine_.total(), loop_costs(compilation_, lines),
                          procedure_costs(program_, profile)};
  for (const auto& [location, counts] : lines) {
    report.lines.push_back({compilation_.sources().name(location.file), location, counts});
  }
  return report;
}

std::string Simulation::listing() const {
  const Sources& sources = compilation_.sources();
  const std::vector<Counts>& profile = machine_.profile();
  const auto describe_line = [&](Location location) {
    return printable(
        fmt::format("{}:{}: {}", sources.name(location.file), location.line, sources.line(location)));
  };
  const auto annotate = [&](size_t index) -> std::string {
    const Counts& counts = profile[index];
    if (counts.instructions == 0) return "";
    const auto longest = std::max_element(counts.stalls.begin(), counts.stalls.end());
    const std::string_view cause =
        *longest > 0 ? simulator::kStalls[longest - counts.stalls.begin()].name : "";
    return fmt::format("{:>10} x {:>7.1f} CP  {}", counts.instructions,
                       static_cast<double>(counts.cycles) / static_cast<double>(counts.instructions), cause);
  };
  return listing_of(program_, describe_line, annotate);
}

}  // namespace fortvec::api
