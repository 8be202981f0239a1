#include "simulator/machine/issue.hpp"

#include <numeric>

namespace fortvec::simulator {

void IssueLogic::change_buffer(int64_t buffer) {
  // The clock starts with the first instruction in its buffer.
  const bool starting = buffer_ < 0;
  buffer_ = buffer;
  if (std::find(buffers_.begin(), buffers_.end(), buffer) != buffers_.end()) {
    if (!branched_) wait(clock_ + timing::kBufferChange, Stall::Fetch);
    return;
  }
  buffers_[oldest_buffer_] = buffer;
  oldest_buffer_ = (oldest_buffer_ + 1) % timing::kBuffers;
  if (starting) return;
  // The refill needs the one memory port too.
  const int64_t start = std::max(clock_, unit_free_[static_cast<int>(Unit::Memory)]);
  wait(start + (branched_ ? timing::kBranchRefill : timing::kBufferRefill), Stall::Fetch);
}

void IssueLogic::issue_other(const Instruction& instruction, const Effects& effects) {
  const OpcodeInfo& about = info(instruction.opcode);
  switch (about.kind) {
    case Kind::Element:
      wait_for_vector_registers(instruction, false);
      return deliver(instruction.result, about.time);
    case Kind::BlockLoad:
    case Kind::BlockStore: return issue_block_transfer(instruction, effects.length);
    case Kind::Routine:
    case Kind::VRoutine:
    case Kind::Service: return issue_routine(instruction, effects.length);
    case Kind::Branch:
      wait(ready_[instruction.j] + timing::kBranchCondition, Stall::Operand);
      return issue_branch(instruction, effects.taken);
    case Kind::Call:
      if (effects.on_host) return issue_routine(instruction, timing::kService);
      return issue_branch(instruction, true);
    case Kind::Jump:
    case Kind::Return: return issue_branch(instruction, true);
    case Kind::Trap:
    case Kind::Exit: return hold(instruction, 0, Stall::Branch);
    default: return issue_vector(instruction, effects);
  }
}

// Keeps the next instruction back until so many clocks after this one's issue.
void IssueLogic::hold(const Instruction& instruction, int64_t clocks, Stall cause) {
  issue_.held = std::max<int64_t>(0, clocks - info(instruction.opcode).parcels);
  issue_.hold_cause = cause;
  issue_.finish = issue_.clock + clocks;
}

void IssueLogic::issue_branch(const Instruction& instruction, bool taken) {
  hold(instruction, taken ? info(instruction.opcode).time : timing::kBranchNotTaken, Stall::Branch);
  branched_ = taken;
}

void IssueLogic::issue_block_transfer(const Instruction& instruction, int64_t words) {
  wait_for_port();
  wait(banks_quiet_, Stall::Bank);
  hold(instruction, info(instruction.opcode).time + words, Stall::BlockTransfer);
}

// A routine needs its operands whole and the port to itself, and leaves its result whole.
void IssueLogic::issue_routine(const Instruction& instruction, int64_t clocks) {
  wait_for_port();
  wait_for_vector_registers(instruction, false);
  hold(instruction, clocks, Stall::Library);
}

void IssueLogic::issue_vector(const Instruction& instruction, const Effects& effects) {
  const OpcodeInfo& about = info(instruction.opcode);
  int64_t clocks_per_element = 1;
  if (about.unit == Unit::Memory) {
    wait_for_port();
    wait(banks_quiet_, Stall::Bank);
    // A stride visits banks / gcd banks in turn, and each needs its time to recover.
    const int64_t visited =
        hardware_.banks / std::gcd<int64_t>(effects.word % hardware_.banks, hardware_.banks);
    clocks_per_element = std::max<int64_t>(1, timing::kBankBusy / visited);
    port_slowed_ = clocks_per_element > 1;
  } else {
    wait(unit_free_[static_cast<int>(about.unit)], Stall::Unit);
  }
  if (about.kind == Kind::Merge) wait(ready_[kVM], Stall::Mask);
  wait_for_vector_registers(instruction, about.kind != Kind::VectorStore);
  reserve_for_vector(instruction, effects.length * clocks_per_element,
                     hardware_.chaining && clocks_per_element == 1);
}

// Needs every other wait to be over: a chain slot is one clock period, and is lost if anything else holds
// the instruction in it.
void IssueLogic::wait_for_vector_registers(const Instruction& instruction, bool may_chain) {
  if (const VectorRegister* result = vector_register(instruction.result)) {
    const bool recursive = instruction.result == instruction.j || instruction.result == instruction.k;
    if (!recursive) wait(std::max(result->read_until, result->written_until), Stall::Result);
  }
  std::array<const VectorRegister*, 3> operands{};
  size_t count = 0;
  for (const Register source : {instruction.j, instruction.k, instruction.v}) {
    const VectorRegister* operand = vector_register(source);
    if (!operand) continue;
    wait(operand->read_until, Stall::VectorOperand);
    if (source == instruction.result) wait(operand->written_until, Stall::Result);
    operands[count++] = operand;
  }
  const auto first = operands.begin();
  const auto last = first + count;
  for (auto operand = first; may_chain && operand != last; ++operand) {
    const int64_t slot = (*operand)->chain_slot;
    const auto usable = [&](const VectorRegister* other) {
      return other->chain_slot == slot || other->written_until <= slot;
    };
    if (slot < issue_.clock || !std::all_of(first, last, usable)) continue;
    wait(slot, Stall::ChainSlot);
    issue_.chained = true;
    return;
  }
  for (auto operand = first; operand != last; ++operand) {
    wait((*operand)->written_until,
         may_chain && (*operand)->chain_slot >= 0 ? Stall::MissedChain : Stall::NoChain);
  }
}

void IssueLogic::reserve_for_vector(const Instruction& instruction, int64_t clocks, bool feeds_chain) {
  const OpcodeInfo& about = info(instruction.opcode);
  const int64_t start = issue_.clock;
  const int64_t operands_free = start + std::max<int64_t>(clocks, timing::kShortestVector);
  for (const Register source : {instruction.j, instruction.k, instruction.v}) {
    if (VectorRegister* operand = vector_register(source)) operand->read_until = operands_free;
  }
  int recovery = timing::kUnitRecovery;
  if (about.kind == Kind::VectorLoad) recovery = timing::kLoadRecovery;
  if (about.kind == Kind::VectorStore) recovery = timing::kStoreRecovery;
  issue_.finish = unit_free_[static_cast<int>(about.unit)] = start + clocks + recovery;
  if (about.kind == Kind::Test) ready_[kVM] = start + clocks + timing::kMaskRecovery;
  if (VectorRegister* result = vector_register(instruction.result)) {
    result->chain_slot = feeds_chain ? start + chain_slot(instruction.opcode) : -1;
    issue_.finish = result->written_until = operands_free + chain_slot(instruction.opcode);
  }
}

}  // namespace fortvec::simulator
