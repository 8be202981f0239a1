#include "jit/select/interleave.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

namespace fortvec::jit {
namespace {

constexpr size_t kShortestBlock = 16;
constexpr size_t kLookAhead = 64;
// In issue slots, of which a cycle has two. One figure does for all arithmetic.
constexpr uint32_t kLatency = 8;
constexpr int kReservedRegisters = 2;

class Interleaver {
 public:
  explicit Interleaver(Function& function) : function_(function), values_(function.virtuals.size()) {
    for (const Block& block : function.blocks) {
      for (const Instruction& instruction : block.code) {
        for (Reg value : reads(instruction)) ++values_[value].readers;
      }
      for (const Phi& phi : block.phis) {
        for (Reg input : phi.inputs) ++values_[input].readers;
      }
    }
    for (const Convention& convention : function.conventions) {
      for (const auto& input : convention.inputs) ++values_[input.value].readers;
    }
  }

  void interleave(BlockId id) {
    id_ = id;
    const std::vector<Instruction>& code = function_.blocks[id].code;
    int room = spare_registers();
    if (room <= 0) return;
    for (const Instruction& instruction : code) {
      if (instruction.defines) values_[instruction.regs[0]].ready_at = kNotYet;
    }
    std::vector<Instruction> ordered;
    ordered.reserve(code.size());
    std::vector<bool> done(code.size());
    // Registers taken early are given back when the walk reaches the instruction's own place.
    std::vector<int> borrowed(code.size());
    for (size_t first = 0; first < code.size();) {
      const size_t next = is_ready(code[first]) ? first : find_ready(code, done, first, room > 0);
      room -= borrowed[next] = growth(code[next]);
      issue(code[next]);
      ordered.push_back(code[next]);
      for (done[next] = true; first < code.size() && done[first]; ++first) room += borrowed[first];
    }
    function_.blocks[id].code = std::move(ordered);
  }

 private:
  static constexpr uint32_t kNotYet = UINT32_MAX;

  struct Facts {
    uint32_t readers = 0;  // that are still to come
    uint32_t ready_at = 0;
    BlockId block = 0;    // of its definition, once that block has been surveyed
    BlockId seen_in = 0;  // the last block to read it
  };

  static std::span<const Reg> reads(const Instruction& instruction) {
    return std::span(instruction.regs).subspan(instruction.first_use());
  }
  bool is_vector(Reg value) const { return function_.virtuals[value].file == File::Vector; }
  bool is_local_vector(Reg value) const { return is_vector(value) && values_[value].block == id_; }

  // How many more vector registers there are than the block needs in its present order.
  int spare_registers() {
    const Block& block = function_.blocks[id_];
    int live = 0;
    int from_outside = 0;
    for (const Phi& phi : block.phis) {
      values_[phi.result].block = id_;
      live += is_vector(phi.result);
    }
    int most = live;
    for (const Instruction& instruction : block.code) {
      for (Reg value : reads(instruction)) {
        if (!is_vector(value)) continue;
        if (values_[value].block == id_) {
          live -= --values_[value].readers == 0;
        } else {
          from_outside += std::exchange(values_[value].seen_in, id_) != id_;
        }
      }
      if (!instruction.defines) continue;
      values_[instruction.regs[0]].block = id_;

      most = std::max(most, live += is_vector(instruction.regs[0]));
    }
    for (const Instruction& instruction : block.code) {
      for (Reg value : reads(instruction)) values_[value].readers += is_local_vector(value);
    }
    return std::popcount(allocatable(File::Vector, function_.isa)) - kReservedRegisters - most - from_outside;
  }

  bool is_ready(const Instruction& instruction) const {
    const auto values = reads(instruction);
    return std::all_of(values.begin(), values.end(),
                       [&](Reg value) { return values_[value].ready_at <= clock_; });
  }

  // How many more registers are busy after the instruction than before it, at most.
  int growth(const Instruction& instruction) const {
    const auto values = reads(instruction);
    const auto frees = [&](Reg value) { return is_local_vector(value) && values_[value].readers == 1; };
    return std::any_of(values.begin(), values.end(), frees) ? 0 : 1;
  }

  // Gives `first` if no later instruction can go ahead of it.
  size_t find_ready(const std::vector<Instruction>& code, const std::vector<bool>& done, size_t first,
                    bool may_grow) const {
    bool passed_a_store = false;
    for (size_t index = first; index < std::min(code.size(), first + kLookAhead); ++index) {
      if (done[index]) continue;
      const Instruction& instruction = code[index];
      const bool touches_memory = instruction.memory_position() >= 0;
      if (!instruction.defines) {
        passed_a_store |= touches_memory;
      } else if (is_vector(instruction.regs[0]) && !(touches_memory && passed_a_store) &&
                 is_ready(instruction) && (may_grow || growth(instruction) == 0)) {
        return index;
      }
    }
    return first;
  }

  void issue(const Instruction& instruction) {
    for (Reg value : reads(instruction)) {
      clock_ = std::max(clock_, values_[value].ready_at);
      values_[value].readers -= is_local_vector(value);
    }
    if (!instruction.defines) return;
    // The processor runs loads and general instructions well ahead by itself.
    const bool slow =
        function_.virtuals[instruction.regs[0]].file != File::General &&
        (instruction.kinds[1] != Kind::Memory || instruction.regs[Instruction::kTied] != kNoReg);
    values_[instruction.regs[0]].ready_at = slow ? clock_++ + kLatency : 0;
  }

  Function& function_;
  std::vector<Facts> values_;
  BlockId id_ = 0;
  uint32_t clock_ = 0;
};

bool is_worth_interleaving(const Function& function, const Block& block) {
  if (block.cold || block.loop == 0 || !function.loops[block.loop].innermost ||
      block.code.size() < kShortestBlock)
    return false;
  const auto is_fixed = [](const Instruction& instruction) { return instruction.convention != 0; };
  return std::none_of(block.code.begin(), block.code.end(), is_fixed);
}

}  // namespace

void interleave_chains(Function& function) {
  std::optional<Interleaver> interleaver;
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    if (!is_worth_interleaving(function, function.blocks[id])) continue;
    if (!interleaver) interleaver.emplace(function);
    interleaver->interleave(id);
  }
}

}  // namespace fortvec::jit
