#include "api/measure/theta.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fortvec::api {
namespace {

constexpr int kLongest = 16;
constexpr int kRecurrenceLength = 240;

// In a recurrence, k is the lag.
struct Member {
  std::string_view statement;
  bool is_recurrence;
};

constexpr Member kFamily[] = {
    {"a(i) = b(i)", false},
    {"a(i) = b(i) + c(i)", false},
    {"a(i) = a(i) + s*b(i)", false},
    {"a(i) = b(i)*c(i) + d(i)*e(i)", false},
    {"a(i) = b(i)/c(i)", false},
    {"a(i) = s + b(i)*(s + b(i)*(s + b(i)))", false},
    {"a(i+k) = a(i) + b(i)", true},
    {"a(i+k) = s*a(i) + b(i)", true},
    {"a(i+k) = a(i)*b(i) + c(i)*d(i)", true},
    {"a(i+k) = b(i)/(a(i) + c(i))", true},
};

// A length comes at run time, but a lag is a constant: that is when theta decides each.
std::string procedure_name(size_t member, int n) {
  return kFamily[member].is_recurrence ? fmt::format("lag{}_{}", member, n) : fmt::format("loop{}", member);
}

std::string family_source() {
  std::string source;
  for (size_t member = 0; member < std::size(kFamily); ++member) {
    for (int lag = 1; lag <= (kFamily[member].is_recurrence ? kLongest : 1); ++lag) {
      source += fmt::format(
          "subroutine {}(n, s, a, b, c, d, e)\n"
          "parameter (k = {})\n"
          "double precision s, a(n+k), b(n), c(n), d(n), e(n)\n"
          "do i = 1, n\n{}\nend do\nend\n",
          procedure_name(member, lag), lag, kFamily[member].statement);
    }
  }
  return source;
}

ThetaCandidate judge(int theta, const std::vector<ThetaKernel>& kernels) {
  ThetaCandidate candidate{theta};
  for (const ThetaKernel& kernel : kernels) {
    for (const auto& [n, cost] : kernel.points) {
      const double loss = (n >= theta ? cost.vector : cost.scalar) / std::min(cost.scalar, cost.vector) - 1;
      candidate.mean_loss += loss / static_cast<double>(kernels.size() * kernel.points.size());
      candidate.worst_loss = std::max(candidate.worst_loss, loss);
    }
  }
  return candidate;
}

}  // namespace

ThetaStudy study_theta(Options options, const SimulationOptions& simulation, const Progress& progress) {
  options.entry.clear();
  options.theta = 0;
  Contest contest({{"theta.f90", family_source()}}, options, simulation);
  ThetaStudy study{
      .machine = options.machine, .isa = options.isa, .default_theta = contest.vector_compilation().theta()};
  for (size_t member = 0; member < std::size(kFamily); ++member) {
    ThetaKernel kernel{std::string(kFamily[member].statement), kFamily[member].is_recurrence};
    for (int n = 1; n <= kLongest; ++n) {
      const EntrySettings settings{
          {fmt::format("n={}", kernel.is_recurrence ? kRecurrenceLength : n), "s=0.75"}};
      kernel.points.push_back({n, contest.measure(procedure_name(member, n), settings)});
      if (progress) progress(member * kLongest + n, std::size(kFamily) * kLongest);
    }
    kernel.crossover = crossover_of(kernel.points);
    study.kernels.push_back(std::move(kernel));
  }
  for (int theta = 1; theta <= kLongest; ++theta) study.candidates.push_back(judge(theta, study.kernels));
  study.best = std::min_element(
                   study.candidates.begin(), study.candidates.end(),
                   [](const ThetaCandidate& a, const ThetaCandidate& b) { return a.mean_loss < b.mean_loss; })
                   ->theta;
  return study;
}

}  // namespace fortvec::api
