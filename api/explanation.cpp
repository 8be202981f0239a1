#include "api/explanation.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace fortvec::api {
namespace {

using Json = nlohmann::ordered_json;

void add_scheduling(analysis::LoopRemark& loop, const ir::LoopVerdict& verdict) {
  for (const std::string& transform : verdict.transforms) {
    if (std::count(loop.transforms.begin(), loop.transforms.end(), transform) == 0)
      loop.transforms.push_back(transform);
  }
}

bool has_main(const Program& program) {
  return std::any_of(program.units.begin(), program.units.end(),
                     [](const auto& unit) { return unit->kind == UnitKind::Main; });
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json to_json(const std::vector<analysis::DependenceRemark>& dependences) {
  Json list = Json::array();
  for (const analysis::DependenceRemark& dependence : dependences) {
    list.push_back({{"from", dependence.from.line},
                    {"to", dependence.to.line},
                    {"variable", dependence.variable},
                    {"from_reference", dependence.from_reference},
                    {"to_reference", dependence.to_reference},
                    {"kind", name_of(dependence.kind)},
                    {"level", dependence.level == 0 ? Json() : Json(dependence.level)},
                    {"threshold", dependence.threshold ? Json(*dependence.threshold) : Json()}});
  }
  return list;
}

Json to_json(const Explanation& explanation, Location location, const analysis::LoopRemark& loop) {
  const ir::LoopVerdict& verdict = explanation.verdict(location);
  std::vector<std::vector<uint32_t>> pi_blocks;
  for (const std::vector<Location>& block : loop.pi_blocks) {
    pi_blocks.emplace_back();
    for (const Location& statement : block) pi_blocks.back().push_back(statement.line);
  }
  return {{"file", explanation.sources.name(location.file)},
          {"line", location.line},
          {"end_line", loop.end.line},
          {"index", loop.index},
          {"depth", loop.depth},
          {"status", name_of(loop.status)},
          {"transforms", loop.transforms},
          {"reason", text_or_null(loop.reason)},
          {"advice", text_or_null(loop.advice)},
          {"cycle", to_json(loop.cycle)},
          {"pi_blocks", pi_blocks},
          {"simd", verdict.simd},
          {"note", text_or_null(verdict.note)}};
}

Json to_json(const Explanation& explanation, const analysis::UnitRemarks& unit) {
  Json statements = Json::array();
  for (const auto& [location, statement] : unit.statements) {
    statements.push_back(
        {{"line", location.line}, {"depth", statement.depth}, {"vector_dims", statement.vector_dims}});
  }
  Json loops = Json::array();
  for (const auto& [location, loop] : unit.loops) loops.push_back(to_json(explanation, location, loop));
  return {{"name", unit.name},
          {"statements", statements},
          {"loops", loops},
          {"dependences", to_json(unit.dependences)}};
}

}  // namespace

const ir::LoopVerdict& Explanation::verdict(Location loop) const {
  static const ir::LoopVerdict kScalar;
  const auto found = verdicts.find(loop);
  return found == verdicts.end() ? kScalar : found->second;
}

Explanation explain(Compilation& compilation) {
  Explanation explanation{.units = compilation.translation().remarks, .verdicts = compilation.verdicts()};
  explanation.sources = compilation.sources();
  explanation.warnings = compilation.warnings();
  for (analysis::UnitRemarks& unit : explanation.units) {
    for (auto& [location, loop] : unit.loops) add_scheduling(loop, explanation.verdict(location));
  }
  return explanation;
}

Explanation explain(const std::vector<SourceText>& files, Options options) {
  options.with_remarks = true;
  options.callers = Callers::Anyone;
  Compilation for_anyone(files, options);
  if (!has_main(for_anyone.program())) return explain(for_anyone);

  options.callers = Callers::MainProgram;
  Compilation whole_program(files, options);
  Explanation reached = explain(whole_program);
  if (whole_program.units().size() == for_anyone.units().size()) return reached;

  Explanation all = explain(for_anyone);
  // Units are matched by place, since a main program may have the name of a procedure.
  const auto place_of = [](const Unit* unit) { return unit->entries.front().location; };
  for (size_t at = 0, next = 0; at < all.units.size() && next < reached.units.size(); ++at) {
    if (place_of(for_anyone.units()[at]) != place_of(whole_program.units()[next])) continue;
    analysis::UnitRemarks& unit = all.units[at] = std::move(reached.units[next++]);
    for (const auto& [location, loop] : unit.loops) all.verdicts[location] = reached.verdict(location);
  }
  return all;
}

std::string to_json(const Explanation& explanation) {
  Json units = Json::array();
  for (const analysis::UnitRemarks& unit : explanation.units) units.push_back(to_json(explanation, unit));
  return Json{{"schema", 1}, {"units", units}}.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string_view name_of(analysis::LoopStatus status) {
  constexpr std::string_view kNames[] = {"scalar", "partial", "vector"};
  return kNames[static_cast<size_t>(status)];
}

std::string_view name_of(analysis::DependenceKind kind) {
  constexpr std::string_view kNames[] = {"true", "anti", "output"};
  return kNames[static_cast<size_t>(kind)];
}

}  // namespace fortvec::api
