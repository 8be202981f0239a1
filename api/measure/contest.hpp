// The scalar and the vector code of one program, ready to have calls of its procedures measured.
#pragma once

#include "api/measure/replay.hpp"
#include "api/measure/simulation.hpp"

namespace fortvec::api {

// Of one call: clock periods on the Cray-1, nanoseconds on the host.
struct CallCost {
  double scalar = 0;
  double vector = 0;
  std::optional<int64_t> flops;  // unknown for a long call on the host
  int64_t vector_elements = 0;   // that the vector code's instructions covered, on the Cray-1
};

// Makes calls on the Cray-1, which checks every address, before they are made on the host, which does not.
class CallChecker {
 public:
  // Options::entry, if there is one, says what is compiled.
  CallChecker(const std::vector<SourceText>& files, Options options, const LinkOptions& link);

  // Throws CallFailure. Gives the call's floating operations, or nothing if it was too long to follow to its
  // end. The call reads no input and its output is dropped, but the arguments need a reset.
  std::optional<int64_t> check(const std::string& entry, const EntryArguments& arguments);

 private:
  Compilation compilation_;
  Recording recording_;
  std::optional<Replay> replay_;
  Simulation simulation_;
};

class Contest {
 public:
  // Options::machine is the target. Vector code is made even where it does not pay. Throws Rejection.
  // `adapt` may change each side's tree before it is translated.
  Contest(const std::vector<SourceText>& files, const Options& options, const SimulationOptions& simulation,
          const std::function<void(Compilation&)>& adapt = {});
  ~Contest();

  // Throws Rejection or CallFailure. The calls read no input, and their output is dropped.
  CallCost measure(const std::string& entry, const EntrySettings& settings);

  Compilation& vector_compilation();

 private:
  struct Side;
  std::unique_ptr<Side> scalar_;
  std::unique_ptr<Side> vector_;
  Watch watch_;
  std::unique_ptr<CallChecker> checker_;  // for the host
};

}  // namespace fortvec::api
