// Short sequences of instructions, against the clocks that the published timings imply.
#include "simulator/machine/machine.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "simulator/machine/arithmetic.hpp"
#include "simulator/machine/listing.hpp"

namespace fortvec::simulator {
namespace {

using enum Opcode;
using Code = std::vector<Instruction>;

constexpr Register A(int number) { return a_register(number); }
constexpr Register S(int number) { return s_register(number); }
constexpr Register V(int number) { return v_register(number); }

// A7 holds the stride, in words.
Instruction load(Register result) {
  return {.opcode = VLoad, .result = result, .j = kA0, .k = A(7), .scale = 3};
}
Instruction store(Register source) {
  return {.opcode = VStore, .j = kA0, .k = A(7), .v = source, .scale = 3};
}
Instruction real(Opcode opcode, Register result, Register j, Register k = kNoRegister) {
  return {.opcode = opcode, .result = result, .j = j, .k = k, .format = Format::Real64};
}
Instruction scalar_load(Register result, int word) {
  return {.opcode = SLoad, .result = result, .immediate = word * 8, .base = Base::Static};
}

struct Setting {
  int length = 64;
  int stride = 1;
  Hardware hardware;
};

// Runs the code on memory that holds 1.0, 2.0, 3.0... Clocks count from its first instruction's issue, and
// a jump's target from its first instruction.
class Sequence {
 public:
  explicit Sequence(const Code& code, Setting setting = {}) {
    program_.code = {{.opcode = AConstant, .result = A(1), .immediate = setting.length},
                     {.opcode = AConstant, .result = A(7), .immediate = setting.stride},
                     {.opcode = AConstant, .result = kA0, .base = Base::Static},
                     {SetLength, kVL, A(1)}};
    const size_t first = program_.code.size();
    for (Instruction instruction : code) {
      const Kind kind = info(instruction.opcode).kind;
      if (kind == Kind::Branch || kind == Kind::Jump) instruction.immediate += static_cast<int64_t>(first);
      program_.code.push_back(instruction);
    }
    program_.code.push_back({Exit});
    program_.procedures = {{"sequence", 0}};
    assign_parcels(program_);
    std::iota(memory(), memory() + kWords, 1.0);
    const auto note = [&](const TraceEvent& event) {
      if (event.instruction >= first) issues.push_back(event.issue);
      return true;
    };
    Machine machine(program_, instance_, kWords * 8,
                    {.hardware = setting.hardware, .cycle_limit = 10'000, .trace = note});
    outcome = machine.call(0, {});
    total = machine.total();
    s1 = real64_of(machine.result());
  }

  double* memory() { return reinterpret_cast<double*>(instance_.static_storage()); }
  int64_t finish(size_t index) const { return issues[index].finish - issues[0].clock; }
  // Without the final exit.
  std::vector<int64_t> clocks() const {
    std::vector<int64_t> clocks;
    for (size_t index = 0; index + 1 < issues.size(); ++index)
      clocks.push_back(issues[index].clock - issues[0].clock);
    return clocks;
  }

  std::vector<Issue> issues;
  runtime::Outcome outcome;
  Counts total;
  double s1 = 0;

 private:
  static constexpr int kWords = 2048;
  Program program_;
  runtime::Instance instance_{kWords * 8, {"sequence"}};
};

using Clocks = std::vector<int64_t>;

TEST(Chaining, EachLinkIssuesTwoClocksAfterTheUnitTime) {
  const Sequence run({load(V(0)), real(VFMultiply, V(1), S(1), V(0)), real(VFAdd, V(2), V(1), V(3))});
  EXPECT_EQ(run.clocks(), (Clocks{0, 9, 18}));
  EXPECT_EQ(run.finish(2), 18 + 64 + 8);
  EXPECT_EQ(run.total.chained, 2);
}

TEST(Chaining, OneClockLateMeansWaitingForTheWholeVector) {
  const auto with_fillers = [](size_t count) {
    Code code(count, {ASmall, A(2)});
    code.insert(code.begin(), load(V(0)));
    code.push_back(real(VFMultiply, V(1), S(1), V(0)));
    return code;
  };
  EXPECT_EQ(Sequence(with_fillers(8)).clocks().back(), 9);
  const Sequence late(with_fillers(9));
  EXPECT_EQ(late.clocks().back(), 64 + 9);
  EXPECT_EQ(late.issues[10].wait_cause, Stall::MissedChain);
}

TEST(Chaining, TwoOperandsChainOnlyIfTheirSlotsCoincide) {
  const Instruction product = real(VFMultiply, V(2), V(0), V(1));
  EXPECT_EQ(Sequence({load(V(0)), real(VFAdd, V(1), V(3), V(4)), product}).clocks(), (Clocks{0, 1, 9}));
  EXPECT_EQ(Sequence({real(VFAdd, V(1), V(3), V(4)), load(V(0)), product}).clocks(), (Clocks{0, 1, 74}));
}

TEST(Chaining, AStoreWaitsForTheWholeVector) {
  const Sequence run({real(VFAdd, V(1), V(2), V(3)), store(V(1))});
  EXPECT_EQ(run.clocks(), (Clocks{0, 64 + 8}));
  EXPECT_EQ(run.issues[1].wait_cause, Stall::NoChain);
}

TEST(Chaining, CanBeSwitchedOff) {
  const Sequence run({load(V(0)), real(VFMultiply, V(1), S(1), V(0))}, {.hardware = {.chaining = false}});
  EXPECT_EQ(run.clocks(), (Clocks{0, 73}));
}

TEST(Reservations, AUnitIsBusyFourClocksLongerThanTheVectorForScalarsToo) {
  const Sequence run({real(VFAdd, V(1), V(2), V(3)), real(FAdd, S(1), S(2), S(3))});
  EXPECT_EQ(run.clocks(), (Clocks{0, 68}));
  EXPECT_EQ(run.issues[1].wait_cause, Stall::Unit);
}

TEST(Reservations, AnOperandFeedsOneInstructionAtATime) {
  const Sequence run({real(VFAdd, V(1), V(2), V(3)), real(VFMultiply, V(4), V(2), V(5))});
  EXPECT_EQ(run.clocks(), (Clocks{0, 64}));
  EXPECT_EQ(run.issues[1].wait_cause, Stall::VectorOperand);
}

TEST(Reservations, AVectorShorterThanFiveHoldsItsRegistersAsLongAsOneOfFive) {
  const Code code{real(VFAdd, V(1), V(2), V(3)), real(VFMultiply, V(4), V(2), V(5)), store(V(1))};
  for (const int length : {1, 4, 5})
    EXPECT_EQ(Sequence(code, {length}).clocks(), (Clocks{0, 5, 13})) << length;
  EXPECT_EQ(Sequence(code, {6}).clocks(), (Clocks{0, 6, 14}));
}

TEST(Reservations, OnlyOneSResultArrivesInAClock) {
  const Sequence run({real(FMultiply, S(1), S(2), S(3)), real(FAdd, S(4), S(2), S(3))});
  EXPECT_EQ(run.clocks(), (Clocks{0, 2}));
  EXPECT_EQ(run.issues[1].wait_cause, Stall::ResultPath);
}

TEST(Reservations, AMergeWaitsForItsMask) {
  const Sequence run({{VTestMinus, kVM, V(0)}, {VMerge, V(3), V(1), V(2)}});
  EXPECT_EQ(run.clocks(), (Clocks{0, 68}));
}

TEST(Division, TakesTwentyNineClocksAndGivesTheExactQuotient) {
  Instruction quotient = real(FMultiply, S(5), S(2), S(4));
  quotient.function = Function::Divide;
  const Sequence run({scalar_load(S(2), 0), scalar_load(S(3), 2), real(FReciprocal, S(4), S(3)), quotient,
                      real(FCorrect, S(6), S(4), S(3)), real(FMultiply, S(1), S(6), S(5))});
  EXPECT_EQ(run.finish(5) - run.clocks()[2], 29);
  EXPECT_EQ(run.s1, 1.0 / 3.0);
}

TEST(Memory, StridesOfEightAndSixteenSlowThePort) {
  const Code code{load(V(0)), load(V(1))};
  for (const int stride : {1, 2, 4, 7, 17})
    EXPECT_EQ(Sequence(code, {64, stride}).clocks()[1], 64 + 4) << stride;
  EXPECT_EQ(Sequence(code, {64, 8}).clocks()[1], 2 * 64 + 4);
  EXPECT_EQ(Sequence(code, {64, 24}).clocks()[1], 2 * 64 + 4);
  const Sequence slowest(code, {64, 16});
  EXPECT_EQ(slowest.clocks()[1], 4 * 64 + 4);
  EXPECT_EQ(slowest.issues[1].wait_cause, Stall::Bank);
}

TEST(Memory, TheBankCountMovesTheSlowStrides) {
  const Code code{load(V(0)), load(V(1))};
  EXPECT_EQ(Sequence(code, {64, 4, {.banks = 8}}).clocks()[1], 2 * 64 + 4);
  EXPECT_EQ(Sequence(code, {64, 16, {.banks = 64}}).clocks()[1], 64 + 4);
}

TEST(Memory, ASlowLoadFeedsNoChain) {
  EXPECT_EQ(Sequence({load(V(0)), real(VFAdd, V(1), S(1), V(0))}, {64, 8}).clocks()[1], 2 * 64 + 9);
}

TEST(Memory, ScalarReferencesWaitForTheirBankAndForThePort) {
  EXPECT_EQ(Sequence({scalar_load(S(1), 0), scalar_load(S(2), 1), real(FAdd, S(3), S(1), S(2))}).clocks(),
            (Clocks{0, 2, 13}));
  EXPECT_EQ(Sequence({scalar_load(S(1), 0), scalar_load(S(2), 16)}).clocks(), (Clocks{0, 4}));
  EXPECT_EQ(Sequence({store(V(0)), scalar_load(S(1), 0)}).clocks(), (Clocks{0, 64 + 5}));
}

TEST(Memory, AStrayAddressFailsTheCall) {
  const Sequence run({{.opcode = SLoad, .result = S(1), .immediate = 64}});
  EXPECT_EQ(run.outcome.status, runtime::Outcome::Status::Failed);
  EXPECT_NE(run.outcome.message.find("out of range"), std::string::npos);
}

TEST(Recursion, LeavesEightPartialSumsAndChains) {
  Sequence run({{VClear, V(0)}, load(V(2)), load(V(1)), real(VFAdd, V(0), V(0), V(1)), store(V(0))});
  EXPECT_EQ(run.clocks()[3] - run.clocks()[2], 9);
  // Element 56 + r has the elements r, r + 8, ... r + 56 of 1, 2, 3...
  for (int rest = 0; rest < 8; ++rest) EXPECT_EQ(run.memory()[56 + rest], 8 * (rest + 1) + 8 * 28);
  EXPECT_EQ(std::accumulate(run.memory() + 56, run.memory() + 64, 0.0), 64 * 65 / 2);
}

TEST(Branches, WaitForTheirConditionAndTakeFiveClocksOrTwo) {
  const auto code = [](Opcode jump) {
    return Code{{ASubtract, kA0, A(1), kOne}, {.opcode = jump, .j = kA0, .immediate = 2}, {ASmall, A(2)}};
  };
  EXPECT_EQ(Sequence(code(JumpAPlus)).clocks(), (Clocks{0, 4, 9}));
  EXPECT_EQ(Sequence(code(JumpAMinus)).clocks(), (Clocks{0, 4, 6}));
}

TEST(Branches, CodeInNoBufferMustBeFetched) {
  Code far(70, {ASmall, A(2)});
  const Sequence straight(far);
  EXPECT_EQ(straight.clocks().back(), 69 + 14);
  far[0] = {.opcode = Jump, .immediate = 69};
  EXPECT_EQ(Sequence(far).clocks(), (Clocks{0, 14}));
}

TEST(Counts, EveryClockIsAParcelOrAStall) {
  const Sequence run({load(V(0)), real(VFMultiply, V(1), S(1), V(0)), store(V(1))});
  constexpr int kParcels = 7 + 3 + 1;
  EXPECT_EQ(run.total.cycles, run.issues[2].finish);
  EXPECT_EQ(run.total.cycles,
            std::accumulate(run.total.stalls.begin(), run.total.stalls.end(), int64_t{kParcels}));
}

TEST(Counts, TheCycleLimitEndsAnEndlessLoop) {
  const Sequence run({{.opcode = Jump, .immediate = 0}});
  EXPECT_NE(run.outcome.message.find("limit of 10000"), std::string::npos);
}

TEST(Listing, IsInTheSyntaxOfCal) {
  const Program program;
  EXPECT_EQ(assembly_of(program, real(VFMultiply, V(1), S(2), V(0))), "V1        S2*FV0");
  EXPECT_EQ(assembly_of(program, store(V(3))), ",A0,A7    V3");
  EXPECT_EQ(assembly_of(program, {VMerge, V(3), V(1), V(2)}), "V3        V1!V2&VM");
  EXPECT_EQ(assembly_of(program, {TFromS, t_register(63), S(4)}), "T77       S4");
}

}  // namespace
}  // namespace fortvec::simulator
