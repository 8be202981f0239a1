#include "simulator/codegen/homes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace fortvec::simulator::codegen {
namespace {

// By file. A0 and S0 are kept for addresses and branches. A block always keeps as many registers as one
// instruction can need, and for S that covers S1 and S2, in which results are passed.
constexpr std::array<int, kFileCount> kUsable{7, 7, 8};
constexpr std::array<int, kFileCount> kFewestKept{2, 3, 3};
constexpr std::array<int, kFileCount> kMostKept{3, 5, 4};

struct Candidate {
  Register reg = kNoRegister;
  double weight = 0;
  bool crosses_call = false;
  std::vector<int> blocks;
};

double frequency_of(const Block& block) {
  constexpr double kTripCount = 8;
  constexpr int kDeepest = 12;
  return block.cold ? 1 / kTripCount : std::pow(kTripCount, std::min(block.depth, kDeepest));
}

// The most temporaries of each file that are live at once.
std::array<int, kFileCount> pressure_in(const Code& code, const Block& block, const Liveness& liveness,
                                        std::vector<bool>& live) {
  std::array<int, kFileCount> now{};
  std::array<int, kFileCount> most{};
  const auto set_live = [&](Register reg, bool value) {
    if (!is_virtual(reg) || liveness.is_global[reg] || live[reg] == value) return;
    live[reg] = value;
    const int file = static_cast<int>(code.files[reg]);
    now[file] += value ? 1 : -1;
    most[file] = std::max(most[file], now[file]);
  };
  for (auto step = block.steps.rbegin(); step != block.steps.rend(); ++step) {
    set_live(step->result, false);
    for (const Register source : step->sources()) set_live(source, true);
  }
  return most;
}

std::vector<Candidate> candidates_in(const Code& code, const Liveness& liveness) {
  std::vector<Candidate> candidates(code.files.size());
  for (const int index : code.layout) {
    const Block& block = code.blocks[index];
    const auto note = [&](Register reg, double weight) {
      if (!is_virtual(reg) || !liveness.is_global[reg]) return;
      Candidate& candidate = candidates[reg];
      candidate.reg = reg;
      candidate.weight += weight;
      if (candidate.blocks.empty() || candidate.blocks.back() != index) candidate.blocks.push_back(index);
    };
    for (const Register reg : liveness.in[index]) note(reg, 0);
    for (const Register reg : liveness.out[index]) candidates[reg].crosses_call |= block.ends_in_call();
    const double frequency = frequency_of(block);
    for (const Step& step : block.steps) {
      // Sending a result to B or T holds issue until it is ready.
      note(step.result, frequency * (1 + info(step.opcode).time));
      for (const Register source : step.sources()) note(source, frequency);
    }
  }
  std::erase_if(candidates, [](const Candidate& candidate) { return candidate.reg == kNoRegister; });
  std::sort(candidates.begin(), candidates.end(), [](const Candidate& a, const Candidate& b) {
    return a.weight != b.weight ? a.weight > b.weight : a.reg < b.reg;
  });
  return candidates;
}

// The registers that a block keeps for its temporaries are the low ones.
std::vector<std::array<uint8_t, kFileCount>> kept_registers(const Code& code, const Liveness& liveness) {
  std::vector<std::array<uint8_t, kFileCount>> kept(code.blocks.size());
  std::vector<bool> live(code.files.size());
  for (const int block : code.layout) {
    const std::array<int, kFileCount> pressure = pressure_in(code, code.blocks[block], liveness, live);
    for (int file = 0; file < kFileCount; ++file) {
      const int count = std::clamp(pressure[file], kFewestKept[file], kMostKept[file]);
      kept[block][file] = (1 << (count + kRegistersInFile - kUsable[file])) - 1;
    }
  }
  return kept;
}

// Preserved registers are taken from the bottom, so that few need saving, and the others from the top.
// B00 holds the return address.
int free_backing_register(File file, uint64_t taken, bool crosses_call) {
  const int highest = kBackingRegisters - 1 - std::countl_one(taken);
  if (!crosses_call && highest >= kPreservedRegisters) return highest;
  const int lowest = std::countr_one(taken | (file == File::A ? 1 : 0));
  return lowest < kPreservedRegisters ? lowest : -1;
}

}  // namespace

Homes assign_homes(Code& code, const Liveness& liveness) {
  Homes homes;
  homes.of.resize(code.files.size());
  homes.taken.resize(code.blocks.size());
  const auto kept = kept_registers(code, liveness);
  for (const Candidate& candidate : candidates_in(code, liveness)) {
    const File file = code.files[candidate.reg];
    const int column = static_cast<int>(file);
    Taken taken;
    for (const int block : candidate.blocks) {
      taken.working |= homes.taken[block][column].working | kept[block][column];
      taken.backing |= homes.taken[block][column].backing;
    }
    Home& home = homes.of[candidate.reg];
    Taken claimed;
    const int working = kRegistersInFile - 1 - std::countl_one(taken.working);
    const int backing =
        file == File::V ? -1 : free_backing_register(file, taken.backing, candidate.crosses_call);
    if (working >= 0 && !candidate.crosses_call) {
      home.reg = in_file(file, working);
      claimed.working = 1 << working;
    } else if (backing >= 0) {
      home.reg = backing_register(file, backing);
      claimed.backing = uint64_t{1} << backing;
      if (backing < kPreservedRegisters)
        homes.preserved[column] = std::max(homes.preserved[column], backing + 1);
    } else {
      home.frame_offset = code.reserve_frame(file == File::V ? kVectorBytes : kWordBytes);
    }
    for (const int block : candidate.blocks) {
      homes.taken[block][column].working |= claimed.working;
      homes.taken[block][column].backing |= claimed.backing;
    }
  }
  return homes;
}

}  // namespace fortvec::simulator::codegen
