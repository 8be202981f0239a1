// A sketch of the issue logic for the scheduler: it works on virtual registers too, takes every vector to be
// full and every stride to be harmless, and is cheap to copy. It also counts the values that are live.
#pragma once

#include <memory>
#include <span>

#include "simulator/codegen/code.hpp"

namespace fortvec::simulator::codegen {

inline bool may_chain(const Step& step) {
  return step.kind() == Kind::Vector || step.kind() == Kind::Merge || step.kind() == Kind::Test;
}

// How long the step keeps the next one from issuing.
int64_t issue_clocks(const Step& step);

// Steps are named by their index.
class Sketch {
 public:
  Sketch(const Code& code, std::span<const Step> steps, const std::vector<bool>& is_global);

  int64_t earliest(size_t index) const;
  void issue(size_t index);
  // Whether the step would add a live value to a register file that is nearly full.
  bool crowds(size_t index) const;
  // When the same steps could start again.
  int64_t busy_until() const;

 private:
  struct State {
    int64_t ready = 0;
    int64_t chain_slot = -1;
    int64_t read_until = 0;
    int uses_left = 0;
    File file = File::A;
    bool is_working = false;    // A, S or V
    bool is_temporary = false;  // virtual, and dead outside the block
    bool live = false;
  };
  // Indices into states_.
  struct Operands {
    uint16_t result;
    std::array<uint16_t, 4> sources;
  };

  int64_t after_operands(size_t index, int64_t time) const;
  bool path_is_taken(size_t index, int64_t time) const;
  void set_live(State& state, bool live);

  std::span<const Step> steps_;
  std::shared_ptr<const std::vector<Operands>> operands_;
  std::vector<State> states_;
  std::array<int64_t, kUnitCount> unit_free_{};
  std::array<uint64_t, 2> arrivals_{};  // of A and of S results: a bit for each clock from clock_ on
  std::array<int, 3> live_{};
  int64_t mask_ready_ = 0;
  int64_t clock_ = 0;
};

}  // namespace fortvec::simulator::codegen
