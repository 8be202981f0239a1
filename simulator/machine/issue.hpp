// When each instruction issues. This knows reservations and nothing of values.
//
// Instructions issue in order, so no clock need tick: each resource holds the time at which it is next free,
// and an instruction issues at the latest of those that it needs.
#pragma once

#include <algorithm>
#include <array>

#include "simulator/machine/events.hpp"
#include "simulator/machine/program.hpp"

namespace fortvec::simulator {

// What timing needs to know of an instruction's execution.
struct Effects {
  int64_t length = 0;  // the elements of a vector, the words of a block transfer, or the clocks of a routine
  int64_t word = 0;    // the address of a scalar reference, or the stride of a vector one
  bool taken = false;  // a branch
  bool on_host = false;  // a call that the host served
};

class IssueLogic {
 public:
  explicit IssueLogic(const Hardware& hardware) : hardware_(hardware) { buffers_.fill(-1); }

  // When the next instruction can be considered.
  int64_t clock() const { return clock_; }
  // When all that has issued is done.
  int64_t finish() const { return std::max(clock_, finish_); }

  const Issue& issue(const Instruction& instruction, const Effects& effects) {
    const OpcodeInfo& about = info(instruction.opcode);
    issue_ = {.clock = clock_};
    const int64_t buffer = (instruction.parcel + about.parcels - 1) / timing::kBufferParcels;
    if (buffer != buffer_) change_buffer(buffer);
    branched_ = false;
    wait(std::max({ready_[instruction.j], ready_[instruction.k], ready_[instruction.v]}), Stall::Operand);
    wait(ready_[instruction.result], Stall::Result);
    if (about.kind <= Kind::Store) {
      issue_scalar(instruction, effects);
    } else {
      issue_other(instruction, effects);
    }
    issue_.waited = issue_.clock - clock_;
    clock_ = issue_.clock + about.parcels + issue_.held;
    finish_ = std::max(finish_, issue_.finish);
    return issue_;
  }

 private:
  struct VectorRegister {
    int64_t read_until = 0;
    int64_t written_until = 0;
    int64_t chain_slot = -1;  // -1 where nothing can chain
  };

  // Longer than any scalar instruction takes.
  static constexpr int kArrivalWindow = 32;

  void wait(int64_t until, Stall cause) {
    if (until <= issue_.clock) return;
    issue_.clock = until;
    issue_.wait_cause = cause;
  }

  void issue_scalar(const Instruction& instruction, const Effects& effects) {
    const OpcodeInfo& about = info(instruction.opcode);
    if (about.unit == Unit::Memory) {
      int64_t& bank_free = bank_free_[effects.word & (hardware_.banks - 1)];
      wait_for_port();
      wait(bank_free, Stall::Bank);
      deliver(instruction.result, about.time);
      bank_free = banks_quiet_ = issue_.clock + timing::kBankBusy;
      return;
    }
    wait(unit_free_[static_cast<int>(about.unit)], Stall::Unit);
    if (instruction.j == kVM) wait(ready_[kVM] + timing::kMaskReadDelay, Stall::Mask);
    deliver(instruction.result, about.time);
  }

  // One A result and one S result can arrive in a clock period.
  void deliver(Register result, int time) {
    if (is_in(File::A, result) || is_in(File::S, result)) {
      auto& arrivals = arrivals_[is_in(File::S, result)];
      const auto arrival = [&]() -> int64_t& {
        return arrivals[static_cast<uint64_t>(issue_.clock + time) % kArrivalWindow];
      };
      while (arrival() == issue_.clock + time) wait(issue_.clock + 1, Stall::ResultPath);
      arrival() = issue_.clock + time;
    }
    issue_.finish = issue_.clock + time;
    if (result != kNoRegister) ready_[result] = issue_.finish;
  }

  void wait_for_port() {
    wait(unit_free_[static_cast<int>(Unit::Memory)], port_slowed_ ? Stall::Bank : Stall::Port);
  }

  void change_buffer(int64_t buffer);
  void issue_other(const Instruction& instruction, const Effects& effects);
  void issue_branch(const Instruction& instruction, bool taken);
  void issue_block_transfer(const Instruction& instruction, int64_t words);
  void issue_routine(const Instruction& instruction, int64_t clocks);
  void issue_vector(const Instruction& instruction, const Effects& effects);
  void wait_for_vector_registers(const Instruction& instruction, bool may_chain);
  void reserve_for_vector(const Instruction& instruction, int64_t clocks, bool feeds_chain);
  void hold(const Instruction& instruction, int64_t clocks, Stall cause);
  VectorRegister* vector_register(Register reg) {
    return is_in(File::V, reg) ? &vectors_[reg % kRegistersInFile] : nullptr;
  }

  Hardware hardware_;
  Issue issue_;
  int64_t clock_ = 0;
  int64_t finish_ = 0;
  std::array<int64_t, kRegisterCount> ready_{};
  std::array<std::array<int64_t, kArrivalWindow>, 2> arrivals_{};
  std::array<int64_t, kUnitCount> unit_free_{};
  std::array<VectorRegister, kRegistersInFile> vectors_{};
  std::array<int64_t, kMostBanks> bank_free_{};
  int64_t banks_quiet_ = 0;
  bool port_slowed_ = false;  // by the last vector's stride
  // The 64-parcel blocks of code that the instruction buffers hold.
  std::array<int64_t, timing::kBuffers> buffers_{};
  int64_t buffer_ = -1;
  int oldest_buffer_ = 0;
  bool branched_ = false;
};

}  // namespace fortvec::simulator
