// The pages of the commands that measure.
#pragma once

#include <string>
#include <vector>

#include "api/measure/theta.hpp"
#include "cli/html/timeline.hpp"

namespace fortvec::cli::html {

std::string simulate_page(const api::SimulationReport& report, const TimelineRecorder& timeline,
                          const Sources& sources);
std::string crossover_page(const api::Sweep& sweep, std::string_view verdict);
std::string theta_page(const std::vector<api::ThetaStudy>& studies);

}  // namespace fortvec::cli::html
