#include "ir/optimise/optimise.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <functional>

#include "ir/loops.hpp"
#include "ir/print.hpp"
#include "ir/verify.hpp"
#include "tests/ir/random_function.hpp"

namespace fortvec::ir::testing {
namespace {

constexpr Target kIndexed{
    .mask_registers = true, .shuffles = true, .fused_multiply_add = true, .indexed_addressing = true};
constexpr Target kPointersOnly{};

void check_random_function(unsigned seed) {
  Function original;
  const RandomFunction maker(original, seed);
  verify(original);
  Function optimised = original;
  optimise(optimised, seed % 3 == 0 ? kPointersOnly : kIndexed);
  verify(optimised);
  std::mt19937 random(seed);
  constexpr int64_t kReach = RandomFunction::kReach;
  Memory start(3 * kReach);
  for (size_t word = 0; word < start.size(); word += 4) start[word] = (word / 4 * 7 + word / 64 + seed) % 5;
  for (const int64_t trips : {0, 1, 3, RandomFunction::kLongest}) {
    const auto small = [&] { return static_cast<int64_t>(random() % RandomFunction::kLongest); };
    const int64_t first = kReach + 64;
    const std::vector<int64_t> arguments{first, first + 4 * small(), trips, small(),
                                         trips > 0 ? 32 : -kReach};
    Memory expected = start;
    Memory actual = start;
    const std::vector<int64_t> trace = Evaluator(original, expected, arguments).run();
    ASSERT_TRUE(trace == Evaluator(optimised, actual, arguments).run() && expected == actual)
        << "seed " << seed << "\n"
        << to_string(original) << to_string(optimised);
  }
}

TEST(Optimise, KeepsTheMeaningOfRandomFunctions) {
  const char* wanted = std::getenv("FORTVEC_RANDOM_FUNCTIONS");
  const unsigned long count = wanted != nullptr ? std::stoul(wanted) : 600;
  for (unsigned seed = 0; seed < count && !HasFailure(); ++seed) {
    ASSERT_NO_THROW(check_random_function(seed)) << "seed " << seed;
  }
}

// A procedure of two distinct arrays of F64, a trip count and a scalar.
class Procedure : public ::testing::Test {
 protected:
  static constexpr ObjectId kX = 1, kY = 2;

  Procedure() {
    function.objects = {{}, {"x"}, {"y"}};
    function.parameters = {kI64, kI64, kI64, kF64};
  }

  Value address(ObjectId array, Value index) { return b.add(array == kX ? x : y, b.mul(index, b.i64(8))); }
  Value load(ObjectId array, Value index) {
    return b.emit(Op::Load, kF64, {address(array, index)}, 0, {array});
  }
  void store(ObjectId array, Value index, Value value) {
    b.emit(Op::Store, kVoid, {address(array, index), value}, 0, {array});
  }

  void loop(Value last, const std::function<void(Value)>& body) {
    const int index = b.new_variable(kI64);
    const BlockId header = b.new_block();
    const BlockId after = b.new_block();
    b.write(index, b.i64(1));
    b.branch(b.compare(Relation::Greater, last, b.i64(0)), header, after);
    b.move_to(header);
    body(b.read(index));
    b.write(index, b.add(b.read(index), b.i64(1)));
    b.branch(b.compare(Relation::LessEqual, b.read(index), last), header, after);
    b.move_to(after);
  }

  void finish(const Target& target = kIndexed) {
    b.return_values({});
    optimise(function, target);
    verify(function);
  }

  int count(Op op, int least_depth = 0) const {
    const LoopForest forest(function, Dominators(function));
    int found = 0;
    for (BlockId block = 0; block < function.blocks.size(); ++block) {
      if (forest.depth_of(block) < least_depth) continue;
      for (Value value : function.blocks[block].instructions) found += function[value].op == op ? 1 : 0;
    }
    return found;
  }

  Function function;
  Builder b{function};
  Value x = b.emit(Op::Parameter, kI64, {}, 0);
  Value y = b.emit(Op::Parameter, kI64, {}, 1);
  Value n = b.emit(Op::Parameter, kI64, {}, 2);
  Value scalar = b.emit(Op::Parameter, kF64, {}, 3);
};

TEST_F(Procedure, FoldsOnlyWhatIsExact) {
  EXPECT_EQ(b.mul(scalar, b.real(kF64, 1)), scalar);
  EXPECT_EQ(b.add(scalar, b.real(kF64, -0.0)), scalar);
  EXPECT_NE(b.add(scalar, b.real(kF64, 0)), scalar);
  EXPECT_EQ(function[b.mul(scalar, b.real(kF64, 0))].op, Op::Mul);
  EXPECT_EQ(function[b.binary(Op::Div, scalar, b.real(kF64, 4))].op, Op::Mul);
  EXPECT_EQ(function[b.binary(Op::Div, scalar, b.real(kF64, 3))].op, Op::Div);
  EXPECT_EQ(function[b.unary(Op::Not, b.compare(Relation::Less, scalar, b.real(kF64, 0)))].op, Op::Not);
  EXPECT_EQ(b.add(b.real(kF32, 16777216), b.real(kF32, 1)), b.real(kF32, 16777216));
  EXPECT_EQ(b.integer_value(b.convert(b.real(kF64, NAN), Element::I32)), INT32_MIN);
  EXPECT_EQ(b.integer_value(b.binary(Op::Div, b.i64(INT64_MIN), b.i64(-1))), INT64_MIN);
  EXPECT_EQ(b.integer_value(b.binary(Op::Div, b.i64(1), b.i64(0))), std::nullopt);
}

TEST_F(Procedure, VerifierRejectsMixedTypes) {
  b.return_values({b.add(scalar, n)});
  EXPECT_THROW(verify(function), std::logic_error);
}

TEST_F(Procedure, StreamsShareTheCounter) {
  loop(n, [&](Value i) { store(kY, i, b.add(load(kX, b.add(i, n)), load(kY, i))); });
  finish();
  EXPECT_EQ(count(Op::Phi, 1), 1);
  EXPECT_EQ(count(Op::Mul, 1), 0);
}

TEST_F(Procedure, StridesBecomePointers) {
  loop(n, [&](Value i) { store(kY, b.mul(i, n), load(kX, i)); });
  finish(kPointersOnly);
  EXPECT_EQ(count(Op::Mul, 1) + count(Op::Shl, 1), 0);
}

TEST_F(Procedure, AccumulatorStaysInARegister) {
  loop(n, [&](Value i) { store(kY, n, b.add(load(kY, n), load(kX, i))); });
  finish();
  EXPECT_EQ(count(Op::Load, 1), 1);
  EXPECT_EQ(count(Op::Store, 1), 0);
}

TEST_F(Procedure, RecurrenceLoadsNothing) {
  loop(n, [&](Value i) { store(kX, i, b.add(load(kX, b.sub(i, b.i64(1))), load(kX, b.sub(i, b.i64(2))))); });
  finish();
  EXPECT_EQ(count(Op::Load, 1), 0);
}

TEST_F(Procedure, InterleavedLoadsBecomeWholeOnes) {
  const auto strided = [&](int offset) {
    return b.emit(Op::LoadStrided, kF64.with_lanes(4), {x, b.i64(16)}, offset, {kX});
  };
  store(kY, n, b.add(strided(0), strided(8)));
  finish();
  EXPECT_EQ(count(Op::LoadStrided), 0);
  EXPECT_EQ(count(Op::Load), 2);
}

TEST_F(Procedure, ReloadUnderItsOwnTestIsAMaximum) {
  const Type vector = kF64.with_lanes(4);
  const Value best = b.splat(scalar, 4);
  const Value better =
      b.compare(Relation::Greater, b.unary(Op::Abs, b.emit(Op::Load, vector, {x}, 0, {kX})), best);
  store(kY, n, b.select(better, b.unary(Op::Abs, b.emit(Op::Load, vector, {x, better}, 0, {kX})), best));
  finish();
  EXPECT_EQ(count(Op::Select), 0);
  EXPECT_EQ(count(Op::Max), 1);
}

TEST_F(Procedure, TinyLoopIsUnrolled) {
  loop(b.i64(3), [&](Value i) { store(kY, n, b.add(load(kY, n), load(kX, i))); });
  finish();
  EXPECT_EQ(count(Op::Branch), 0);
  EXPECT_EQ(count(Op::Store), 1);
}

TEST_F(Procedure, VectorsStayBelowTheirLength) {
  const Type vector = kF64.with_lanes(64);
  loop(n, [&](Value i) {
    b.emit(Op::SetLength, kVoid, {i});
    store(kY, i, b.emit(Op::Load, vector, {x}, 0, {kX}));
    b.emit(Op::SetLength, kVoid, {n});
    store(kY, i, b.emit(Op::Load, vector, {x}, 0, {kX}));
  });
  finish({.vector_length = 64});
  EXPECT_EQ(count(Op::Load, 1), 2);
  EXPECT_EQ(count(Op::Store, 1), 2);
}

TEST_F(Procedure, FastMathFusesButKeepsParentheses) {
  function.fast_math = true;
  loop(n, [&](Value i) {
    store(kY, i, b.add(load(kY, i), b.binary(Op::Div, load(kX, i), scalar)));
    store(kX, i, b.add(scalar, b.unary(Op::Fence, b.mul(load(kX, i), scalar))));
  });
  finish();
  EXPECT_EQ(count(Op::Div, 1) + count(Op::Fence), 0);
  EXPECT_EQ(count(Op::MulAdd), 1);
}

}  // namespace
}  // namespace fortvec::ir::testing
