// Seeded functions shaped like lowered Fortran: DO loops, IFs and GO TOs over arrays, COMMON and scalars.
#pragma once

#include <random>
#include <utility>

#include "ir/builder.hpp"
#include "tests/ir/evaluate.hpp"

namespace fortvec::ir::testing {

// Its parameters are two arrays of I32 that may overlap, a trip count and a leading dimension of at most
// kLongest each, and a pointer that is valid only if the trip count is above zero.
class RandomFunction {
 public:
  static constexpr int kLongest = 5;
  static constexpr int kReach = 4096;  // bytes, to either side of an array's address

  RandomFunction(Function& function, unsigned seed) : b_(function), random_(seed) {
    function.objects = {{}, {"common"}, {"a", true, {kSecond}}, {"b", true, {kFirst}}, {"p"}};
    for (int index = 0; index < 5; ++index) {
      function.parameters.push_back(kI64);
      parameters_.push_back(b_.emit(Op::Parameter, kI64, {}, index));
    }
    stride_ = b_.mul(parameters_[3], b_.i64(4));
    for (int index = 0; index < kScalars; ++index) b_.write(b_.new_variable(kI32), common_word(Op::Load));
    fuel_ = b_.new_variable(kI32);
    statements(3, 2 + below(5));
    Value result = b_.read(0);
    for (int index = 1; index < kScalars; ++index) result = b_.add(b_.mul(result, word(31)), b_.read(index));
    b_.return_values({result});
  }

 private:
  static constexpr int kScalars = 4;
  static constexpr Type kVector{Element::I32, kLanes};
  static constexpr ObjectId kCommon = 1, kFirst = 2, kSecond = 3, kPointed = 4;

  int below(size_t limit) { return static_cast<int>(random_() % limit); }
  Value word(int value) { return b_.integer(kI32, value); }

  Value move(Op op, Type type, Operands operands, Access access) {
    return b_.emit(op, op == Op::Load ? type : kVoid, std::move(operands), 0, access);
  }

  Value common_word(Op op, Value stored = kNoValue) {
    const Value address = b_.emit(Op::StaticAddress, kI64, {}, 4 * below(3));
    return move(op, kI32, op == Op::Load ? Operands{address} : Operands{address, stored},
                {kCommon, 0, 0, true});
  }

  Value subscript() {
    if (below(12) == 0)
      return b_.convert(b_.binary(Op::And, b_.read(below(kScalars)), word(7)), Element::I64);
    if (indices_.empty() || below(5) == 0) return b_.i64(below(3));
    const int index = below(2) == 0 ? indices_.back() : indices_[below(indices_.size())];
    Value value = b_.read(index);
    if (below(4) == 0) value = b_.add(b_.convert(value, Element::I32), word(below(3)));
    value = b_.add(b_.convert(value, Element::I64), b_.i64(below(4) - 2));
    return below(6) == 0 ? b_.mul(value, b_.i64(below(5) - 2)) : value;
  }

  Value element(Op op, Type type, Value stored = kNoValue) {
    const int array = below(3) == 0 ? 1 : 0;
    const int shape = below(5);
    Operands operands{parameters_[array]};
    if (shape != 0) operands[0] = b_.add(operands[0], b_.mul(subscript(), b_.i64(4)));
    if (shape <= 1) operands[0] = b_.add(operands[0], b_.mul(subscript(), stride_));
    if (op == Op::Store) operands.push_back(stored);
    if (type.is_vector() && below(2) == 0) {
      operands.push_back(b_.emit(Op::FirstLanes, kBool.with_lanes(kLanes), {parameters_[2]}));
    }
    return move(op, type, operands, {kFirst + array});
  }

  Value expression(int depth) {
    static constexpr Op kOps[] = {Op::Add, Op::Add, Op::Sub, Op::Sub, Op::Mul, Op::Min,
                                  Op::Max, Op::And, Op::Or,  Op::Xor, Op::Sar};
    switch (below(depth == 0 ? 7 : 13)) {
      case 0: return word(below(5) - 1);
      case 1: return common_word(Op::Load);
      case 2:
      case 3: return element(Op::Load, kI32);
      case 4:
        if (guarded_) return move(Op::Load, kI32, {parameters_[4]}, {kPointed});
        return b_.convert(parameters_[2], Element::I32);
      case 5:
      case 6: return b_.read(below(kScalars));
      case 7: return b_.unary(below(2) == 0 ? Op::Neg : Op::Abs, expression(depth - 1));
      case 8: return b_.convert(condition(depth - 1), Element::I32);
      default: {
        const Value left = expression(depth - 1);
        const Value right = expression(depth - 1);
        return b_.binary(kOps[below(std::size(kOps))], left, right);
      }
    }
  }

  Value condition(int depth) {
    if (below(6) == 0) {
      const Value left = b_.unary(Op::Not, condition(0));
      const Value right = condition(0);
      return b_.binary(below(2) == 0 ? Op::And : Op::Or, left, right);
    }
    const Value left = below(2) == 0 ? b_.read(below(kScalars)) : expression(depth);
    const Value right = below(2) == 0 ? word(below(3)) : expression(0);
    return b_.compare(static_cast<Relation>(below(6)), left, right);
  }

  // Jumps stay among the statements of one list or leave it, so loop indices keep to their ranges.
  void statements(int depth, int count) {
    std::vector<BlockId> own(below(3) == 0 ? count : 0);
    for (BlockId& label : own) label = b_.new_block();
    labels_.insert(labels_.end(), own.begin(), own.end());
    for (int index = 0; index < count; ++index) {
      if (!own.empty()) continue_in(own[index]);
      statement(depth);
    }
    labels_.resize(labels_.size() - own.size());
  }

  void continue_in(BlockId block) {
    b_.jump(block);
    b_.move_to(block);
  }

  void statement(int depth) {
    switch (below(depth == 0 ? 22 : 40)) {
      case 0: b_.emit(Op::Call, kVoid, {expression(0)}); break;
      case 1:
      case 2: common_word(Op::Store, expression(1)); break;
      case 3: go_to(); break;
      case 4: divide(); break;
      case 5: below(2) == 0 ? masked_vectors() : strided_vectors(); break;
      case 6 ... 13: element(Op::Store, kI32, expression(2)); break;
      case 14 ... 21: {
        const Value value = expression(below(3));
        b_.write(below(kScalars), value);
        break;
      }
      case 22 ... 28: branch(depth); break;
      default: loop(depth);
    }
  }

  template <typename Body>
  void when(Value holds, Body body) {
    const BlockId then = b_.new_block();
    const BlockId after = b_.new_block();
    b_.branch(holds, then, after);
    b_.move_to(then);
    body();
    continue_in(after);
  }

  // Loads under narrowing masks, feeding one another, conditions and stores.
  void masked_vectors() {
    const Value address = b_.add(parameters_[0], b_.mul(subscript(), b_.i64(4)));
    std::vector<Value> masks{b_.emit(Op::FirstLanes, kBool.with_lanes(kLanes), {parameters_[2]})};
    std::vector<Value> values{move(Op::Load, kVector, {address}, {kFirst}), element(Op::Load, kVector)};
    const auto any = [&](const std::vector<Value>& list) { return list[below(list.size())]; };
    for (int step = below(8); step > 0; --step) {
      const Operands picked{any(masks), any(values), values.back()};
      switch (below(4)) {
        case 0:
          masks.push_back(b_.binary(Op::And, picked[0], b_.compare(Relation::Less, picked[1], picked[2])));
          break;
        case 1: values.push_back(b_.emit(Op::Select, kVector, picked)); break;
        default: values.push_back(b_.add(picked[1], move(Op::Load, kVector, {address, picked[0]}, {kFirst})));
      }
    }
    move(Op::Store, kVector, {parameters_[1], values.back(), any(masks)}, {kSecond});
    if (below(2) == 0) element(Op::Store, kVector, any(values));
  }

  void strided_vectors() {
    const int stride = 2 + below(2);
    Value value = b_.splat(expression(0), kLanes);
    for (int step = 4 + below(8); step > 0; --step) {
      const int array = below(8) == 0 ? 1 : 0;
      Operands operands{b_.add(parameters_[array], b_.i64(4 * below(stride + 1))), b_.i64(4 * stride)};
      if (below(2) == 0) {
        value = b_.add(value, b_.emit(Op::LoadStrided, kVector, operands, 0, {kFirst + array}));
      } else {
        operands.push_back(value);
        move(Op::StoreStrided, kVector, operands, {kFirst + array});
      }
    }
  }

  void divide() {
    const Value divisor = expression(0);
    when(b_.compare(Relation::NotEqual, divisor, word(0)),
         [&] { b_.write(0, b_.binary(Op::Div, word(99), divisor)); });
  }

  void go_to() {
    if (labels_.empty()) return;
    b_.write(fuel_, b_.add(b_.read(fuel_), word(1)));
    when(b_.binary(Op::And, b_.compare(Relation::Less, b_.read(fuel_), word(6)), condition(1)), [&] {
      const std::vector<BlockId> targets{labels_[below(labels_.size())], labels_[below(labels_.size())]};
      b_.switch_on(below(2) == 0 ? word(0) : expression(0), targets, labels_.back());
    });
  }

  void branch(int depth) {
    const std::array<BlockId, 3> blocks{b_.new_block(), b_.new_block(), b_.new_block()};
    b_.branch(condition(1), blocks[0], blocks[1]);
    for (int side = 0; side < 2; ++side) {
      b_.move_to(blocks[side]);
      statements(below(depth), 1 - side + below(2));
      b_.jump(blocks[2]);
    }
    b_.move_to(blocks[2]);
  }

  void loop(int depth) {
    const bool counted = below(4) == 0;
    const Value last = counted ? b_.i64(1 + below(2 * kLongest)) : parameters_[2];
    const int index = b_.new_variable(kI64);
    const int rider = b_.new_variable(kI32);
    b_.write(index, b_.i64(1));
    b_.write(rider, word(below(3)));
    when(b_.compare(Relation::GreaterEqual, last, b_.i64(1)), [&] {
      const BlockId header = b_.new_block();
      const BlockId after = b_.new_block();
      const bool was_guarded = std::exchange(guarded_, guarded_ || !counted);
      continue_in(header);
      indices_.insert(indices_.end(), {rider, index});
      statements(below(depth), 1 + below(3));
      indices_.resize(indices_.size() - 2);
      guarded_ = was_guarded;
      b_.write(rider,
               b_.add(b_.read(rider), below(2) == 0 ? word(-1) : b_.convert(parameters_[3], Element::I32)));
      b_.write(index, b_.add(b_.read(index), b_.i64(1)));
      b_.branch(b_.compare(Relation::LessEqual, b_.read(index), last), header, after);
      b_.move_to(after);
    });
    if (below(4) == 0) b_.write(1, b_.convert(b_.read(index), Element::I32));
  }

  Builder b_;
  std::mt19937 random_;
  std::vector<Value> parameters_;
  Value stride_ = kNoValue;
  int fuel_ = 0;          // counts GO TOs, to make them end
  bool guarded_ = false;  // the pointer may be followed here
  std::vector<int> indices_;
  std::vector<BlockId> labels_;
};

}  // namespace fortvec::ir::testing
