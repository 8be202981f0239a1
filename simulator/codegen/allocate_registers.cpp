// Within a block, the registers that are nobody's home serve as a cache: of the block's temporaries, and of
// values whose home is B, T or the frame. When none is free, the one whose next use is furthest goes.
#include <algorithm>
#include <bit>
#include <stdexcept>
#include <unordered_map>

#include "simulator/codegen/homes.hpp"
#include "simulator/codegen/passes.hpp"

namespace fortvec::simulator::codegen {
namespace {

constexpr int kNever = std::numeric_limits<int>::max();
constexpr Register kWorkingEnd = v_register(kRegistersInFile);

class BlockAllocator {
 public:
  BlockAllocator(Code& code, const Homes& homes, int block)
      : code_(code), homes_(homes), block_(code.blocks[block]), taken_(homes.taken[block]) {}

  void run() {
    const std::vector<Step> steps = std::move(block_.steps);
    block_.steps.clear();
    const std::vector<NextUses> next_uses = find_next_uses(steps);
    for (size_t index = 0; index < steps.size(); ++index) {
      location_ = steps[index].location;
      locked_ = {};
      next_ = next_uses[index];
      if (steps[index].is_copy()) {
        allocate_copy(steps[index]);
      } else {
        allocate(steps[index]);
      }
    }
  }

 private:
  // After a step, for each of its registers in the order of Step::registers.
  using NextUses = std::array<int, 5>;

  struct Value {
    Register cached = kNoRegister;
    int next_use = kNever;
    Home spill;          // of a temporary
    bool dirty = false;  // a temporary that is nowhere else
  };

  static std::vector<NextUses> find_next_uses(const std::vector<Step>& steps) {
    std::vector<NextUses> uses(steps.size());
    std::unordered_map<Register, int> next;
    const auto next_of = [&](Register reg) { return next.contains(reg) ? next[reg] : kNever; };
    for (int index = static_cast<int>(steps.size()) - 1; index >= 0; --index) {
      const std::array<Register, 4> sources = steps[index].sources();
      uses[index][0] = next_of(steps[index].result);
      next.erase(steps[index].result);
      for (size_t source = 0; source < sources.size(); ++source)
        uses[index][source + 1] = next_of(sources[source]);
      for (const Register source : sources) next[source] = index;
    }
    return uses;
  }

  bool is_fixed(Register reg) const { return !is_virtual(reg) || homes_.of[reg].is_working_register(); }
  Register fixed(Register reg) const { return is_virtual(reg) ? homes_.of[reg].reg : reg; }
  Register place_of(Register reg) { return is_fixed(reg) ? fixed(reg) : values_[reg].cached; }
  const Home& backing_of(Register reg) {
    return homes_.of[reg].exists() ? homes_.of[reg] : values_[reg].spill;
  }

  Step& emit(const Instruction& instruction) {
    Step& step = block_.steps.emplace_back(Step{instruction, kPrivate});
    step.location = location_;
    return step;
  }

  // Moves between a working register and a home that is not one.
  void transfer(File file, Register working, const Home& home, bool loads) {
    const bool is_a = file == File::A;
    if (home.reg != kNoRegister) {
      if (loads) emit({is_a ? Opcode::AFromB : Opcode::SFromT, working, home.reg});
      if (!loads) emit({is_a ? Opcode::BFromA : Opcode::TFromS, home.reg, working});
      return;
    }
    Instruction move{.opcode = Opcode::AConstant, .immediate = home.frame_offset, .base = Base::Frame};
    if (file == File::V) {
      emit(move).result = kA0;
      move = {.opcode = loads ? Opcode::VLoad : Opcode::VStore,
              .j = kA0,
              .k = kOne,
              .scale = size_shift(Format::Word)};
    } else if (loads) {
      move.opcode = is_a ? Opcode::ALoad : Opcode::SLoad;
    } else {
      move.opcode = is_a ? Opcode::AStore : Opcode::SStore;
    }
    (loads ? move.result : move.v) = working;
    emit(move);
  }

  Home new_spill(File file) {
    uint64_t& taken = taken_[static_cast<int>(file)].backing;
    const int number = kBackingRegisters - 1 - std::countl_one(taken);
    if (file == File::V || number < kPreservedRegisters) {
      return {.frame_offset = code_.reserve_frame(file == File::V ? kVectorBytes : kWordBytes)};
    }
    taken |= uint64_t{1} << number;
    return {backing_register(file, number)};
  }

  void uncache(Value& value) {
    if (value.cached != kNoRegister) holders_[value.cached] = kNoRegister;
    value.cached = kNoRegister;
  }

  // The value is not read again in this block before it is written.
  void forget(Register reg) {
    if (is_fixed(reg)) return;
    Value& value = values_[reg];
    uncache(value);
    if (value.spill.reg != kNoRegister) {
      taken_[static_cast<int>(code_.files[reg])].backing &=
          ~(uint64_t{1} << value.spill.reg % kBackingRegisters);
    }
    value = {};
  }

  void evict(Register working) {
    const Register reg = holders_[working];
    Value& value = values_[reg];
    if (value.dirty) {
      if (!value.spill.exists()) value.spill = new_spill(code_.files[reg]);
      transfer(code_.files[reg], working, value.spill, false);
      value.dirty = false;
    }
    uncache(value);
  }

  // Of the free registers, the one unused for longest: it is the least likely to be still reserved.
  Register free_register(File file) {
    Register best = kNoRegister;
    int64_t best_score = 0;
    for (int number = file == File::V ? 0 : 1; number < kRegistersInFile; ++number) {
      const Register working = in_file(file, number);
      if (locked_[working] || (taken_[static_cast<int>(file)].working >> number & 1) != 0) continue;
      const Register holder = holders_[working];
      const int64_t score =
          holder == kNoRegister ? int64_t{kNever} * 2 - last_use_[working] : values_[holder].next_use;
      if (best != kNoRegister && score <= best_score) continue;
      best = working;
      best_score = score;
    }
    if (best == kNoRegister) throw std::logic_error("Cray-1: an instruction needs too many registers");
    if (holders_[best] != kNoRegister) evict(best);
    return best;
  }

  void use(Register working) {
    if (working >= kWorkingEnd) return;
    locked_[working] = true;
    last_use_[working] = ++clock_;
  }

  void cache(Register reg, Register working) {
    values_[reg].cached = working;
    holders_[working] = reg;
  }

  Register fetch(Register reg) {
    if (place_of(reg) == kNoRegister && reg != kNoRegister) {
      cache(reg, free_register(code_.files[reg]));
      if (backing_of(reg).exists()) transfer(code_.files[reg], place_of(reg), backing_of(reg), true);
    }
    use(place_of(reg));
    return place_of(reg);
  }

  void after_read(Register reg, int next_use) {
    if (is_fixed(reg)) return;
    values_[reg].next_use = next_use;
    if (next_use == kNever) forget(reg);
  }

  // The step has just written `working` for the register.
  void after_write(Register reg, Register working) {
    if (is_fixed(reg)) return;
    if (homes_.of[reg].exists()) transfer(code_.files[reg], working, homes_.of[reg], false);
    if (next_[0] == kNever || holders_[working] != kNoRegister || !is_cache(working)) return;
    cache(reg, working);
    values_[reg].next_use = next_[0];
    values_[reg].dirty = !homes_.of[reg].exists();
  }

  bool is_cache(Register working) const {
    return (taken_[(working - kA0) / kRegistersInFile].working >> working % kRegistersInFile & 1) == 0;
  }

  void allocate_copy(const Step& copy) {
    const File file = code_.files[is_virtual(copy.result) ? copy.result : copy.j];
    const auto move = [&](Register to, Register from) {
      if (to != from) emit({move_in(file), to, from});
      use(to);
    };
    if (is_fixed(copy.result) && place_of(copy.j) == kNoRegister && backing_of(copy.j).exists()) {
      transfer(file, fixed(copy.result), backing_of(copy.j), true);
      return after_read(copy.j, next_[1]);
    }
    const Register source = fetch(copy.j);
    after_read(copy.j, next_[1]);
    if (is_fixed(copy.result)) return move(fixed(copy.result), source);
    forget(copy.result);
    const bool can_stay =
        homes_.of[copy.result].exists() || (holders_[source] == kNoRegister && is_cache(source));
    const Register target = can_stay ? source : free_register(file);
    move(target, source);
    after_write(copy.result, target);
  }

  // V registers come first, since spilling one needs A0.
  void allocate(const Step& original) {
    Step step = original;
    const std::array<Register, 4> sources = original.sources();
    const bool updates =
        step.result != kNoRegister && std::find(sources.begin(), sources.end(), step.result) != sources.end();
    const std::array<Register*, 5> fields = step.registers();
    for (const Register source : sources) use(place_of(source));
    for (size_t index = 0; index < sources.size(); ++index) {
      if (code_.holds(File::V, sources[index])) *fields[index + 1] = fetch(sources[index]);
    }
    const bool has_v_result = code_.holds(File::V, step.result);
    if (has_v_result) step.result = updates ? place_of(step.result) : place_result(step.result);
    if (step.loads() || step.stores()) set_vector_address(step);
    for (size_t index = 0; index < sources.size(); ++index) {
      if (is_virtual(*fields[index + 1])) *fields[index + 1] = fetch(sources[index]);
    }
    if (!has_v_result && updates) step.result = place_of(step.result);
    for (size_t index = 0; index < sources.size(); ++index) after_read(sources[index], next_[index + 1]);
    // Scalar operands are read at issue, so the result may replace one.
    locked_ = {};
    if (!has_v_result && !updates) step.result = place_result(step.result);
    block_.steps.push_back(step);
    after_write(original.result, step.result);
  }

  Register place_result(Register reg) {
    forget(reg);
    const Register working = is_fixed(reg) ? fixed(reg) : free_register(code_.files[reg]);
    use(working);
    return working;
  }

  void set_vector_address(Step& step) {
    if (!is_vector(step.kind())) return;
    if (step.j == kNoRegister) {
      emit({.opcode = Opcode::AConstant, .result = kA0, .immediate = step.immediate, .base = step.base});
    } else if (step.offset != kNoRegister) {
      unlock(step.k);
      const Register j = fetch(step.j);
      emit({Opcode::AAdd, kA0, j, fetch(step.offset)});
    } else if (place_of(step.j) == kNoRegister && backing_of(step.j).exists()) {
      transfer(File::A, kA0, backing_of(step.j), true);
    } else {
      emit({Opcode::AMove, kA0, fetch(step.j)});
    }
    unlock(step.j);
    unlock(step.offset);
    step.j = kA0;
    step.offset = kNoRegister;
    step.immediate = 0;
    step.base = Base::None;
  }

  void unlock(Register reg) { locked_[place_of(reg)] = false; }

  Code& code_;
  const Homes& homes_;
  Block& block_;
  std::array<Taken, kFileCount> taken_;
  std::unordered_map<Register, Value> values_;
  std::array<Register, kWorkingEnd> holders_{};
  std::array<bool, kWorkingEnd> locked_{};  // by the step at hand
  std::array<int, kWorkingEnd> last_use_{};
  int clock_ = 0;
  NextUses next_{};
  Location location_;
};

std::vector<Step> block_transfer(Opcode opcode, Register first, int count, int64_t offset,
                                 Location location) {
  const Register counter = a_register(1);
  return {{{.opcode = Opcode::AConstant,
            .result = kA0,
            .immediate = offset,
            .base = Base::Frame,
            .location = location}},
          {{.opcode = Opcode::ASmall, .result = counter, .immediate = count, .location = location}},
          {{.opcode = opcode, .j = kA0, .k = counter, .v = first, .location = location}}};
}

void preserve(Code& code, File file, int count) {
  if (count == 0) return;
  const int64_t offset = code.reserve_frame(int64_t{count} * kWordBytes);
  const Register first = backing_register(file, 0);
  const bool is_b = file == File::A;
  for (const int index : code.layout) {
    Block& block = code.blocks[index];
    if (block.exit != Opcode::Return) continue;
    const std::vector<Step> restore =
        block_transfer(is_b ? Opcode::BLoad : Opcode::TLoad, first, count, offset, block.location);
    block.steps.insert(block.steps.end(), restore.begin(), restore.end());
  }
  Block& entry = code.blocks[code.layout[0]];
  const Location location = entry.steps.empty() ? entry.location : entry.steps[0].location;
  const std::vector<Step> save =
      block_transfer(is_b ? Opcode::BStore : Opcode::TStore, first, count, offset, location);
  entry.steps.insert(entry.steps.begin(), save.begin(), save.end());
}

}  // namespace

void allocate_registers(Code& code) {
  const Homes homes = assign_homes(code, Liveness(code));
  const bool calls = std::any_of(code.layout.begin(), code.layout.end(),
                                 [&](int block) { return code.blocks[block].ends_in_call(); });
  for (const int block : code.layout) BlockAllocator(code, homes, block).run();
  preserve(code, File::S, homes.preserved[1]);
  preserve(code, File::A, std::max(homes.preserved[0], calls ? 1 : 0));
  code.allocated = true;
}

}  // namespace fortvec::simulator::codegen
