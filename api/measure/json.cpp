#include "api/measure/json.hpp"

#include <nlohmann/json.hpp>

#include "api/explanation.hpp"

namespace fortvec::api {
namespace {

using Json = nlohmann::ordered_json;

// A file's name need not be UTF-8.
std::string document(const Json& fields) {
  Json whole = {{"schema", 1}};
  whole.update(fields);
  return whole.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json with_counts(Json object, const simulator::Counts& counts) {
  object["cycles"] = counts.cycles;
  object["flops"] = counts.flops;
  object["mflops"] = counts.mflops();
  object["instructions"] = counts.instructions;
  object["vector_instructions"] = counts.vector_instructions;
  object["vector_elements"] = counts.vector_elements;
  object["chained"] = counts.chained;
  for (int cause = 0; cause < simulator::kStallCount; ++cause) {
    object["stalls"][std::string(simulator::kStalls[cause].name)] = counts.stalls[cause];
  }
  return object;
}

Json target_of(Machine machine, jit::Isa isa) {
  if (machine == Machine::Cray1) return {{"target", "cray1"}, {"unit", "clock periods"}};
  return {{"target", "host"}, {"isa", std::string(jit::name_of(isa))}, {"unit", "nanoseconds"}};
}

Json points_of(const std::vector<SweepPoint>& points, Machine machine) {
  const auto number = [&](double cost) {
    return machine == Machine::Cray1 ? Json(static_cast<int64_t>(cost)) : Json(cost);
  };
  Json list = Json::array();
  for (const auto& [n, cost] : points) {
    list.push_back({{"n", n},
                    {"scalar", number(cost.scalar)},
                    {"vector", number(cost.vector)},
                    {"flops", or_null(cost.flops)}});
  }
  return list;
}

Json fields_of(const ThetaStudy& study) {
  Json object = target_of(study.machine, study.isa);
  object["best"] = study.best;
  object["default"] = study.default_theta;
  for (const ThetaCandidate& candidate : study.candidates) {
    object["candidates"].push_back({{"theta", candidate.theta},
                                    {"mean_loss", candidate.mean_loss},
                                    {"worst_loss", candidate.worst_loss}});
  }
  for (const ThetaKernel& kernel : study.kernels) {
    object["kernels"].push_back({{"statement", kernel.statement},
                                 {"varies", kernel.is_recurrence ? "lag" : "length"},
                                 {"crossover", or_null(kernel.crossover)},
                                 {"points", points_of(kernel.points, study.machine)}});
  }
  return object;
}

}  // namespace

std::string to_json(const SimulationReport& report) {
  Json object = with_counts({{"chaining", report.hardware.chaining},
                             {"banks", report.hardware.banks},
                             {"seconds", report.total.seconds()}},
                            report.total);
  object["loops"] = object["procedures"] = object["lines"] = Json::array();
  for (const LoopCost& loop : report.loops) {
    object["loops"].push_back(with_counts({{"unit", loop.unit},
                                           {"file", loop.file},
                                           {"line", loop.location.line},
                                           {"last_line", loop.last_line},
                                           {"depth", loop.depth}},
                                          loop.counts));
  }
  for (const ProcedureCost& procedure : report.procedures) {
    object["procedures"].push_back(with_counts({{"name", procedure.name}}, procedure.counts));
  }
  for (const LineCost& line : report.lines) {
    object["lines"].push_back({{"file", line.file},
                               {"line", line.location.line},
                               {"cycles", line.counts.cycles},
                               {"flops", line.counts.flops}});
  }
  return document(object);
}

std::string to_json(const Sweep& sweep) {
  Json object = target_of(sweep.machine, sweep.isa);
  object["entry"] = sweep.entry;
  object["variable"] = sweep.variable;
  object["theta"] = sweep.theta;
  object["vectorized"] = sweep.vectorized;
  object["compiled_for_each"] = sweep.compiled_for_each;
  object["crossover"] = or_null(sweep.crossover);
  object["r_inf"] = sweep.fit ? Json(sweep.fit->r_inf) : Json();
  object["r_inf_unit"] = sweep.fit && !sweep.fit->counts_flops ? "million elements a second" : "MFLOPS";
  object["n_half"] = sweep.fit ? Json(sweep.fit->n_half) : Json();
  object["points"] = points_of(sweep.points, sweep.machine);
  return document(object);
}

std::string to_json(const Comparison& comparison) {
  const auto side = [](const SideTiming& timing) -> Json {
    return {{"least_seconds", timing.least},
            {"lower_quartile_seconds", timing.lower_quartile},
            {"upper_quartile_seconds", timing.upper_quartile},
            {"most_seconds", timing.most},
            {"compile_seconds", timing.compile_seconds},
            {"samples", timing.samples},
            {"cray1_cycles", or_null(timing.cray_cycles)}};
  };
  const Agreement& agreement = comparison.agreement;
  Json object = {{"isa", std::string(jit::name_of(comparison.isa))},
                 {"entry", comparison.entry.empty() ? Json() : Json(comparison.entry)},
                 {"scalar_seconds", comparison.scalar.seconds},
                 {"vector_seconds", comparison.vector.seconds},
                 {"speedup", comparison.speedup()},
                 {"cray1_speedup", or_null(comparison.cray_speedup())},
                 {"same_results", agreement.same},
                 {"identical_results", agreement.first_difference.empty()},
                 {"largest_difference", agreement.largest_difference},
                 {"first_difference", agreement.first_difference},
                 {"runs", comparison.runs},
                 {"scalar", side(comparison.scalar)},
                 {"vector", side(comparison.vector)},
                 {"loops", Json::array()}};
  for (const NestTiming& nest : comparison.loops) {
    object["loops"].push_back({{"unit", nest.unit},
                               {"file", nest.file},
                               {"line", nest.location.line},
                               {"last_line", nest.last_line},
                               {"scalar_seconds", nest.scalar_seconds},
                               {"vector_seconds", nest.vector_seconds},
                               {"speedup", or_null(nest.speedup)},
                               {"cray1_speedup", or_null(nest.cray_speedup)},
                               {"status", std::string(name_of(nest.status))},
                               {"reason", nest.reason},
                               {"reason_line", nest.reason.empty() ? Json() : Json(nest.reason_line)}});
  }
  return document(object);
}

std::string to_json(const std::vector<ThetaStudy>& studies) {
  Json object = fields_of(studies.front());
  for (const ThetaStudy& study : studies) {
    if (study.machine == Machine::Host) object["isas"].push_back(fields_of(study));
  }
  return document(object);
}

}  // namespace fortvec::api
