// Times kernels on behalf of bench/kernels.py. Reads commands, their words parted by tabs, and answers each
// with one line:
//
//   sampling SAMPLES SECONDS
//   library NAME PATH                           enters a shared library; the first gives the right answers
//   source NAME PATH ISA strict|fast scalar|vector
//   time KERNEL aligned|unaligned ARGUMENT...   answers NAME SECONDS ERROR for each that has the kernel
//   clear                                       forgets the contestants
//   flops fused|apart
//   bandwidth BYTES
#include <fmt/core.h>

#include <iostream>
#include <sstream>

#include "bench/stopwatch/contestant.hpp"
#include "bench/stopwatch/peaks.hpp"

namespace fortvec::bench {
namespace {

using Words = std::vector<std::string>;

class Stopwatch {
 public:
  std::string obey(const Words& words) {
    const std::string& command = words.at(0);
    if (command == "time") return time(words);
    if (command == "flops") return fmt::format("{}", peak_flops(words.at(1) == "fused", sampling_));
    if (command == "bandwidth") return fmt::format("{}", peak_bandwidth(std::stoul(words.at(1)), sampling_));
    if (command == "sampling") {
      sampling_ = {std::stoi(words.at(1)), std::stod(words.at(2))};
    } else if (command == "library") {
      field_.push_back({words.at(1), Contestant::from_library(words.at(2))});
    } else if (command == "source") {
      field_.push_back({words.at(1), Contestant::from_source(words.at(2), words.at(3), words.at(4) == "fast",
                                                             words.at(5) == "scalar")});
    } else if (command == "clear") {
      field_.clear();
    } else {
      throw std::invalid_argument("unknown command " + command);
    }
    return "";
  }

 private:
  struct Entered {
    std::string name;
    Contestant contestant;
  };

  std::string time(const Words& words) {
    const std::string& kernel = words.at(1);
    const bool unaligned = words.at(2) == "unaligned";
    Workspace workspace({words.begin() + 3, words.end()}, unaligned);
    const Contestant& judge = field_.at(0).contestant;
    if (judge.find(kernel) == nullptr) throw std::invalid_argument("no kernel " + kernel);
    judge.call(judge.find(kernel), workspace.arguments(), 1);
    workspace.remember();

    std::vector<Runner> runners;
    std::vector<std::pair<std::string, double>> errors;
    for (auto entered = field_.begin() + 1; entered != field_.end(); ++entered) {
      const void* const entry = entered->contestant.find(kernel);
      if (entry == nullptr) continue;
      runners.push_back({[&] { workspace.reset(); },
                         [&workspace, entered, entry](int64_t times) {
                           entered->contestant.call(entry, workspace.arguments(), times);
                         }});
      runners.back().prepare();
      runners.back().run(1);
      errors.emplace_back(entered->name, workspace.largest_error());
    }
    const std::vector<double> seconds = race(runners, sampling_);
    std::string answer;
    for (size_t index = 0; index < errors.size(); ++index) {
      answer += fmt::format("{}\t{}\t{}\t", errors[index].first, seconds[index], errors[index].second);
    }
    return answer;
  }

  Sampling sampling_;
  std::vector<Entered> field_;
};

Words split(const std::string& line) {
  Words words;
  std::istringstream stream(line);
  for (std::string word; std::getline(stream, word, '\t');) words.push_back(word);
  return words;
}

}  // namespace
}  // namespace fortvec::bench

int main() try {
  fortvec::bench::Stopwatch stopwatch;
  for (std::string line; std::getline(std::cin, line);) {
    std::cout << stopwatch.obey(fortvec::bench::split(line)) << '\n' << std::flush;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
