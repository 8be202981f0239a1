// Every operation of the IR through the back end and the machine, against ir::fold or plain C++.
#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <limits>

#include "ir/builder.hpp"
#include "ir/fold.hpp"
#include "ir/optimise/optimise.hpp"
#include "simulator/compile.hpp"
#include "simulator/machine/machine.hpp"
#include "simulator/target.hpp"

namespace fortvec::simulator {
namespace {

using ir::Element;
using ir::Op;
using ir::Type;
using ir::Value;
using Bits = std::vector<int64_t>;

constexpr Element kNumbers[] = {Element::I32, Element::I64, Element::F32, Element::F64};
constexpr int kOutput = 3;

// A procedure of four arrays, of which the last takes its result.
class Kernel {
 public:
  explicit Kernel(int length = 0) : builder(prepared(module_)) {
    if (length > 0) builder.emit(Op::SetLength, ir::kVoid, {builder.i64(length)});
  }

  Value address(int array) { return builder.emit(Op::Parameter, ir::kI64, {}, array); }
  Value load(int array, Type type) { return builder.emit(Op::Load, type, {address(array)}); }
  Value mask(int array) {
    const Type type{Element::I64, kVectorLength};
    return builder.compare(ir::Relation::NotEqual, load(array, type), builder.integer(type, 0));
  }

  void finish(Value result = ir::kNoValue) {
    if (result != ir::kNoValue) {
      if (builder.type_of(result).element == Element::Bool) result = builder.convert(result, Element::I64);
      builder.emit(Op::Store, ir::kVoid, {address(kOutput), result});
    }
    builder.return_values({});
    ir::optimise(module_.functions[0], kCray1Target);
    program_ = compile(module_);
    machine_ = std::make_unique<Machine>(program_, instance_, 0, MachineOptions{});
  }

  void set(int array, Element element, const Bits& values) {
    const int size = Type{element}.element_bytes();
    arrays_[array].assign(values.size() * size, 0);
    for (size_t at = 0; at < values.size(); ++at) std::memcpy(&arrays_[array][at * size], &values[at], size);
  }

  // Each array is exactly as long as its values, so a reference beyond them fails.
  Bits run(Element element, const Bits& output) {
    if (element == Element::Bool) element = Element::I64;
    set(kOutput, element, output);
    std::vector<uint64_t> words;
    for (const std::vector<char>& array : arrays_) {
      machine_->allow(array.data(), array.size());
      words.push_back(reinterpret_cast<uint64_t>(array.data()));
    }
    EXPECT_EQ(machine_->call(0, words).message, "");
    Bits result(output.size());
    const int size = Type{element}.element_bytes();
    for (size_t at = 0; at < result.size(); ++at) {
      std::memcpy(&result[at], &arrays_[kOutput][at * size], size);
      result[at] = ir::wrap(element, result[at]);
    }
    return result;
  }

 private:
  static ir::Function& prepared(ir::Module& module) {
    module.procedures = {{"kernel", 0}};
    module.functions.emplace_back().parameters.assign(kOutput + 1, ir::kI64);
    return module.functions[0];
  }

  ir::Module module_;
  Program program_;
  runtime::Instance instance_{0, {"kernel"}};
  std::unique_ptr<Machine> machine_;
  std::array<std::vector<char>, kOutput + 1> arrays_;

 public:
  ir::Builder builder;
};

Bits awkward_values(Element element) {
  Bits bits;
  if (Type{element}.is_real()) {
    constexpr double kInfinity = std::numeric_limits<double>::infinity();
    for (const double value : {0.0, -0.0, 1.0, -2.5, 0.1, 3.0, 1e-40, -2147483648.5, 3e9, 1e30, kInfinity,
                               -kInfinity, std::nan("")}) {
      bits.push_back(ir::bits_of(element, value));
    }
    return bits;
  }
  const int64_t least = element == Element::I32 ? INT32_MIN : INT64_MIN;
  for (const int64_t value : {int64_t{0}, int64_t{1}, int64_t{-1}, int64_t{7}, int64_t{-13}, int64_t{33},
                              int64_t{64}, int64_t{0x123456789ABCDEF}, least, ~least}) {
    bits.push_back(ir::wrap(element, value));
  }
  return bits;
}

bool alike(Element element, int64_t left, int64_t right) {
  const auto is_nan = [&](int64_t bits) {
    return Type{element}.is_real() && std::isnan(ir::real_of(element, bits));
  };
  return left == right || (is_nan(left) && is_nan(right));
}

// Where each operand comes from: a scalar, a vector, or a scalar spread over a vector.
enum class Shape : uint8_t { Scalars, Vectors, SpreadLeft, SpreadRight, ZeroLeft, ZeroRight };

void check_shape(const ir::Instruction& operation, Element source, size_t arity, Shape shape, bool vector) {
  const Bits values = awkward_values(source);
  const int lanes = vector ? kVectorLength : 1;
  const size_t length = vector ? values.size() : 1;
  Kernel kernel(vector ? static_cast<int>(length) : 0);
  const std::array<bool, 2> spread{shape == Shape::SpreadLeft, shape == Shape::SpreadRight};
  const std::array<bool, 2> zero{shape == Shape::ZeroLeft, shape == Shape::ZeroRight};
  ir::Operands operands;
  for (size_t side = 0; side < arity; ++side) {
    const Value loaded =
        kernel.load(static_cast<int>(side), Type{source}.with_lanes(spread[side] ? 1 : lanes));
    operands.push_back(zero[side] ? kernel.builder.emit(Op::Constant, Type{source}.with_lanes(lanes))
                                  : kernel.builder.splat(loaded, lanes));
  }
  const Element element = operation.type.element;
  kernel.finish(
      kernel.builder.emit(operation.op, Type{element}.with_lanes(lanes), operands, operation.immediate));
  for (size_t pair = 0; pair < values.size() * values.size() / length; ++pair) {
    std::array<Bits, 2> inputs;
    for (size_t lane = 0; lane < length; ++lane) {
      inputs[0].push_back(zero[0] ? 0 : values[(pair + (spread[0] ? 0 : lane)) % values.size()]);
      inputs[1].push_back(zero[1] ? 0
                                  : values[(spread[1] ? pair : pair / values.size() + lane) % values.size()]);
    }
    kernel.set(0, source, inputs[0]);
    kernel.set(1, source, inputs[1]);
    const Bits found = kernel.run(element, Bits(length));
    for (size_t lane = 0; lane < length; ++lane) {
      const std::optional<int64_t> wanted = ir::fold(operation, source, {inputs[0][lane], inputs[1][lane]});
      ASSERT_TRUE(!wanted || alike(element, found[lane], ir::wrap(element, *wanted)))
          << ir::name_of(operation.op) << " " << operation.immediate << " of element "
          << static_cast<int>(source) << ", shape " << static_cast<int>(shape) << ", " << lanes
          << " lanes, on " << inputs[0][lane] << " and " << inputs[1][lane] << ": " << found[lane] << " for "
          << *wanted;
    }
  }
}

void check(Op op, Element result, Element source, size_t arity, int64_t immediate = 0) {
  const ir::Instruction operation{.op = op, .type = {result}, .immediate = immediate};
  check_shape(operation, source, arity, Shape::Scalars, false);
  if (op == Op::PopCount || op == Op::LeadingZeros || op == Op::TrailingZeros) return;
  check_shape(operation, source, arity, Shape::Vectors, true);
  if (arity == 1) return;
  for (const Shape shape : {Shape::SpreadLeft, Shape::SpreadRight})
    check_shape(operation, source, arity, shape, true);
  if (op != Op::Compare && op != Op::Min && op != Op::Max && op != Op::Sub) return;
  for (const Shape shape : {Shape::ZeroLeft, Shape::ZeroRight}) {
    for (const bool vector : {false, true}) check_shape(operation, source, arity, shape, vector);
  }
}

TEST(Operations, Arithmetic) {
  for (const Element element : kNumbers) {
    for (const Op op : {Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Min, Op::Max, Op::CopySign})
      check(op, element, element, 2);
    for (const Op op : {Op::Neg, Op::Abs}) check(op, element, element, 1);
  }
  for (const Element element : {Element::F32, Element::F64}) {
    for (const Op op : {Op::Sqrt, Op::Truncate, Op::Floor, Op::Ceiling}) check(op, element, element, 1);
  }
}

TEST(Operations, Bits) {
  for (const Element element : {Element::I32, Element::I64}) {
    for (const Op op : {Op::Rem, Op::And, Op::Or, Op::Xor, Op::Shl, Op::Shr, Op::Sar})
      check(op, element, element, 2);
    for (const Op op : {Op::Not, Op::PopCount, Op::LeadingZeros, Op::TrailingZeros})
      check(op, element, element, 1);
  }
}

TEST(Operations, Comparisons) {
  for (const Element element : kNumbers) {
    const ir::Relation last = Type{element}.is_real() ? ir::Relation::GreaterEqual : ir::Relation::AboveEqual;
    for (int relation = 0; relation <= static_cast<int>(last); ++relation)
      check(Op::Compare, Element::Bool, element, 2, relation);
  }
}

TEST(Operations, Conversions) {
  for (const Element from : kNumbers) {
    for (const Element to : kNumbers) {
      if (from != to) check(Op::Convert, to, from, 1);
      if (from != to && Type{from}.element_bytes() == Type{to}.element_bytes())
        check(Op::Bitcast, to, from, 1);
    }
  }
}

constexpr Type kWords{Element::I64, kVectorLength};
constexpr Type kMask{Element::Bool, kVectorLength};

TEST(Lanes, ReductionsCoverJustTheLength) {
  for (const int length : {1, 3, 4, 5, 8, 9, 64}) {
    for (const Op op : {Op::Add, Op::Mul, Op::Min, Op::Max, Op::And, Op::Or, Op::Xor}) {
      Bits values;
      for (int lane = 0; lane < length; ++lane) values.push_back((lane * 37 + 11) % 101 * 2 - 61);
      int64_t wanted = values[0];
      for (int lane = 1; lane < length; ++lane)
        wanted = *ir::fold({.op = op, .type = ir::kI64}, Element::I64, {wanted, values[lane]});
      Kernel kernel(length);
      kernel.finish(
          kernel.builder.emit(Op::Reduce, ir::kI64, {kernel.load(0, kWords)}, static_cast<int>(op)));
      kernel.set(0, Element::I64, values);
      EXPECT_EQ(kernel.run(Element::I64, {0}), Bits{wanted}) << ir::name_of(op) << " of " << length;
    }
  }
}

TEST(Lanes, MasksEndAtTheLength) {
  const auto of_complement = [](Op op, Type type, Op reduction, const Bits& flags) {
    Kernel kernel(static_cast<int>(flags.size()));
    const Value mask = kernel.builder.emit(
        Op::Xor, kMask,
        {kernel.mask(0), kernel.builder.emit(Op::FirstLanes, kMask, {kernel.load(1, ir::kI64)})});
    kernel.finish(kernel.builder.emit(op, type, {mask}, op == Op::Reduce ? static_cast<int>(reduction) : 0));
    kernel.set(0, Element::I64, flags);
    kernel.set(1, Element::I64, {64});
    return kernel.run(Element::I64, {0})[0];
  };
  EXPECT_EQ(of_complement(Op::MaskBits, ir::kI64, Op::Nop, {1, 0, 0, 1, 0}), 0b10110);
  EXPECT_EQ(of_complement(Op::Reduce, ir::kBool, Op::Or, {1, 1, 1}), 0);
  EXPECT_EQ(of_complement(Op::Reduce, ir::kBool, Op::And, {0, 0, 0}), 1);
  EXPECT_EQ(of_complement(Op::Reduce, ir::kBool, Op::And, {0, 1, 0}), 0);
  EXPECT_EQ(of_complement(Op::Reduce, ir::kBool, Op::Xor, {0, 1, 0, 0}), 1);
}

// The mask's last lane is off, and lies beyond the data.
TEST(Lanes, InactiveOnesTouchNoMemory) {
  const auto run = [](Op op, const Bits& output) {
    Kernel kernel(4);
    const bool stores = ir::has_trait(op, ir::kWrites);
    ir::Operands operands{kernel.address(stores ? kOutput : 0)};
    if (op == Op::LoadStrided || op == Op::StoreStrided) operands.push_back(kernel.builder.i64(16));
    if (op == Op::Gather || op == Op::Scatter) operands.push_back(kernel.load(2, kWords));
    if (stores) operands.push_back(kernel.builder.emit(Op::Iota, kWords));
    operands.push_back(kernel.mask(1));
    const Value result = kernel.builder.emit(op, stores ? ir::kVoid : kWords, operands);
    kernel.finish(stores ? ir::kNoValue : result);
    kernel.set(0, Element::I64, op == Op::LoadStrided ? Bits{10, 20, 30, 40, 50} : Bits{10, 20, 30});
    kernel.set(1, Element::I64, {1, 0, 1, 0});
    kernel.set(2, Element::I64, {2, 1000, 1, -1000});
    return kernel.run(Element::I64, output);
  };
  EXPECT_EQ(run(Op::Load, {9, 9, 9, 9}), (Bits{10, 0, 30, 0}));
  EXPECT_EQ(run(Op::LoadStrided, {9, 9, 9, 9}), (Bits{10, 0, 50, 0}));
  EXPECT_EQ(run(Op::Gather, {9, 9, 9, 9}), (Bits{30, 0, 20, 0}));
  EXPECT_EQ(run(Op::LoadExpand, {9, 9, 9, 9}), (Bits{10, 0, 20, 0}));
  EXPECT_EQ(run(Op::Store, {9, 9, 9}), (Bits{0, 9, 2}));
  EXPECT_EQ(run(Op::StoreStrided, {9, 9, 9, 9, 9}), (Bits{0, 9, 9, 9, 2}));
  EXPECT_EQ(run(Op::Scatter, {9, 9, 9}), (Bits{9, 2, 0}));
  EXPECT_EQ(run(Op::StoreCompress, {9, 9}), (Bits{0, 2}));
}

// All the terms are live at once: more than V, or than A and B or S and T, can hold.
TEST(Registers, ValuesSurviveSpilling) {
  for (const Type type : {kWords, ir::kI64, ir::kF64}) {
    const int count = type.is_vector() ? 20 : 150;
    const auto number = [&](int value) { return type.is_real() ? ir::bits_of(Element::F64, value) : value; };
    Kernel kernel(1);
    std::vector<Value> terms{kernel.load(0, type)};
    for (int term = 1; term < count; ++term) terms.push_back(kernel.builder.add(terms.back(), terms[0]));
    Value total = terms.back();
    for (int term = count - 2; term >= 0; --term)
      total = kernel.builder.binary(term % 50 == 0 ? Op::Max : Op::Add, total, terms[term]);
    kernel.finish(total);
    kernel.set(0, type.element, {number(1)});
    const int skipped = type.is_vector() ? 1 : 1 + 51 + 101;
    EXPECT_EQ(kernel.run(type.element, {0}), Bits{number(count * (count + 1) / 2 - skipped)});
  }
}

}  // namespace
}  // namespace fortvec::simulator
