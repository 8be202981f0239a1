#include "jit/emit/polish.hpp"

#include <algorithm>

namespace fortvec::jit {
namespace {

using M = Mnemonic;

bool is_against_zero(const Instruction& instruction, Mnemonic mnemonic) {
  return instruction.mnemonic == mnemonic && instruction.kinds[0] == Kind::Register &&
         instruction.kinds[1] == Kind::Immediate && instruction.bits == 0;
}

void use_register_twice(Instruction& instruction, Mnemonic mnemonic, int size) {
  instruction.mnemonic = mnemonic;
  instruction.set(0, physical(instruction.regs[0], size));
  instruction.set(1, physical(instruction.regs[0], size));
}

// The general registers that hold zero.
RegSet zeros_after(const Function& function, const Instruction& instruction, RegSet zeros) {
  if (is_against_zero(instruction, M::mov)) return zeros | bit(instruction.regs[0]);
  if (instruction.defines) return zeros & ~bit(instruction.regs[0]);
  return zeros & ~function.conventions[instruction.convention].clobbers;
}

// A run of tests that each skip a loop clears the loop's counter once for each.
void drop_repeated_zeros(Function& function) {
  std::vector<int> ways_in(function.blocks.size());
  for (const Block& block : function.blocks) {
    for (BlockId successor : block.successors) ++ways_in[successor];
  }
  std::vector<RegSet> zeros_at_start(function.blocks.size());
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    RegSet zeros = zeros_at_start[id];
    std::vector<Instruction>& code = function.blocks[id].code;
    for (auto instruction = code.begin(); instruction != code.end();) {
      const bool repeated = is_against_zero(*instruction, M::mov) && holds(zeros, instruction->regs[0]);
      zeros = zeros_after(function, *instruction, zeros);
      instruction = repeated ? code.erase(instruction) : instruction + 1;
    }
    for (BlockId successor : function.blocks[id].successors) {
      if (ways_in[successor] == 1) zeros_at_start[successor] = zeros;
    }
  }
}

// The shorter forms set the flags.
void shorten(std::vector<Instruction>& code) {
  bool flags_are_live = false;
  for (auto instruction = code.rbegin(); instruction != code.rend(); ++instruction) {
    flags_are_live =
        has_trait(instruction->mnemonic, kReadsFlags) || (flags_are_live && keeps_flags(*instruction));
    if (is_against_zero(*instruction, M::cmp))
      use_register_twice(*instruction, M::test, instruction->sizes[0]);
    if (is_against_zero(*instruction, M::mov) && !flags_are_live)
      use_register_twice(*instruction, M::xor_, 4);
  }
}

// A copy that is then shifted a little is a scaled address. Nothing reads the flags of a shift.
void scale_in_one_step(std::vector<Instruction>& code) {
  constexpr int kLongestScaling = 3;
  for (size_t at = 0; at + 1 < code.size(); ++at) {
    const Instruction& copy = code[at];
    const Instruction& shift = code[at + 1];
    if (copy.mnemonic != M::mov || shift.mnemonic != M::shl || copy.kinds[0] != Kind::Register ||
        copy.kinds[1] != Kind::Register || copy.sizes[0] != 8 || copy.regs[1] == kRsp ||
        shift.kinds[0] != Kind::Register || shift.regs[0] != copy.regs[0] || shift.sizes[0] != 8 ||
        shift.kinds[1] != Kind::Immediate || shift.bits < 1 || shift.bits > kLongestScaling)
      continue;
    Instruction scaled(M::lea, {physical(copy.regs[0]),
                                memory_at(kNoReg, 0, copy.regs[1], static_cast<int>(shift.bits)).sized(0)});
    scaled.defines = true;
    scaled.location = shift.location;
    code[at] = scaled;
    code.erase(code.begin() + static_cast<ptrdiff_t>(at) + 1);
  }
}

// Arithmetic has already said whether its result is zero, and its sign.
void drop_final_test(std::vector<Instruction>& code) {
  if (code.size() < 3 || code.back().mnemonic != M::branch) return;
  Condition condition = code.back().condition;
  if (condition == Condition::Less || condition == Condition::GreaterEqual) {
    condition = condition == Condition::Less ? Condition::Sign : Condition::NoSign;
  } else if (condition != Condition::Equal && condition != Condition::NotEqual) {
    return;
  }
  const Instruction& test = code[code.size() - 2];
  const Instruction& before = code[code.size() - 3];
  const bool sets_zero_flag = before.mnemonic == M::add || before.mnemonic == M::sub ||
                              (before.mnemonic >= M::and_ && before.mnemonic <= M::xor_);
  if (test.mnemonic == M::test && test.kinds[0] == Kind::Register && test.regs[0] == test.regs[1] &&
      sets_zero_flag && before.kinds[0] == Kind::Register && before.regs[0] == test.regs[0] &&
      before.sizes[0] == test.sizes[0]) {
    code.back().condition = condition;
    code.erase(code.end() - 2);
  }
}

// Divides rax by rcx, for the quotient in rax or the remainder in rdx. idiv traps on the least integer over
// -1, so the result for -1 is made first, and only that divisor takes the jump.
void spell_division(const Instruction& division, std::vector<Instruction>& code) {
  const int size = division.sizes[0];
  const Operand rax = physical(kRax, size);
  const Operand rdx = physical(kRdx, size);
  const bool gives_quotient = division.regs[0] == kRax;
  const size_t first = code.size();
  if (gives_quotient) code.push_back({M::mov, {rdx, rax}});
  code.push_back(gives_quotient ? Instruction{M::neg, {rax}}
                                : Instruction{M::xor_, {rdx.sized(4), rdx.sized(4)}});
  code.push_back({M::cmp, {physical(kRcx, size), immediate(-1)}});
  code.push_back(skip(Condition::Equal, gives_quotient ? 3 : 2));
  if (gives_quotient) code.push_back({M::mov, {rax, rdx}});
  code.emplace_back(size == 8 ? M::cqo : M::cdq);
  code.push_back({M::idiv, {physical(kRcx, size)}});
  code[first].location = division.location;
}

bool dirties_upper_halves(const Instruction& instruction) {
  if (instruction.mnemonic == M::call) return instruction.bits > 16;
  return instruction.defines && instruction.sizes[0] > 16 && !holds(kHighVectors, instruction.regs[0]);
}

bool is_dirty_after(const Instruction& instruction, bool dirty) {
  return dirties_upper_halves(instruction) || (dirty && instruction.mnemonic != M::call);
}

std::vector<bool> find_dirty_starts(const Function& function) {
  std::vector<bool> dirty_at_start(function.blocks.size());
  std::vector<BlockId> pending(function.isa == Isa::Sse2 ? 0 : function.blocks.size());
  for (BlockId id = 0; id < pending.size(); ++id) pending[id] = id;
  while (!pending.empty()) {
    const Block& block = function.blocks[pending.back()];
    bool dirty = dirty_at_start[pending.back()];
    pending.pop_back();
    for (const Instruction& instruction : block.code) dirty = is_dirty_after(instruction, dirty);
    for (BlockId successor : block.successors) {
      if (!dirty || dirty_at_start[successor]) continue;
      dirty_at_start[successor] = true;
      pending.push_back(successor);
    }
  }
  return dirty_at_start;
}

void expand(std::vector<Instruction>& code, bool dirty) {
  const auto leaves = [](const Instruction& instruction) {
    return instruction.mnemonic == M::ret ||
           (instruction.mnemonic == M::call && !dirties_upper_halves(instruction));
  };
  std::vector<Instruction> expanded;
  size_t copied = 0;
  for (size_t index = 0; index < code.size(); ++index) {
    const bool divides = code[index].mnemonic == M::divide;
    if (divides || (dirty && leaves(code[index]))) {
      expanded.insert(expanded.end(), code.begin() + copied, code.begin() + index);
      copied = divides ? index + 1 : index;
      divides ? spell_division(code[index], expanded) : expanded.push_back(M::zeroupper);
    }
    dirty = is_dirty_after(code[index], dirty);
  }
  if (expanded.empty()) return;
  expanded.insert(expanded.end(), code.begin() + copied, code.end());
  code = std::move(expanded);
}

}  // namespace

void polish(Function& function) {
  drop_repeated_zeros(function);
  const std::vector<bool> dirty_at_start = find_dirty_starts(function);
  for (BlockId id = 0; id < function.blocks.size(); ++id) {
    std::vector<Instruction>& code = function.blocks[id].code;
    shorten(code);
    scale_in_one_step(code);
    drop_final_test(code);
    expand(code, dirty_at_start[id]);
  }
}

}  // namespace fortvec::jit
