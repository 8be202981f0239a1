// Every operation, on every type and instruction set.
#include "tests/jit/harness.hpp"

namespace fortvec::jit::test {
namespace {

using enum Element;
using runtime::Service;

constexpr int kSamples = 9;

class Operations : public OnEachIsa {
 protected:
  // Fresh from memory, a constant, in every lane alike, or kept in a register by another use.
  Value operand(Program& program, Type type, bool nonzero = false) {
    const auto bits = [&](int) {
      const int64_t drawn = random.bits(type.element);
      return nonzero && drawn == 0 ? 7 : drawn;
    };
    if (random.one_in(4)) return program.build.emit(Op::Constant, type, {}, bits(0));
    if (random.one_in(5)) return program.build.splat(program.input(type.scalar(), bits), type.lanes);
    const Value value = program.input(type, bits);
    if (random.one_in(3)) program.result(value);
    return value;
  }

  void sample(const std::vector<Type>& all, const std::function<Value(Program&, Type)>& make) {
    for (Type type : all) {
      Program program(isa);
      for (int count = 0; count < kSamples; ++count) program.result(make(program, type));
      ASSERT_NO_FATAL_FAILURE(program.check());
    }
  }

  Value apply(Program& program, Op op, Type type, int arity) {
    ir::Operands operands;
    for (int index = 0; index < arity; ++index) {
      operands.push_back(
          operand(program, type, type.is_integer() && index == 1 && (op == Op::Div || op == Op::Rem)));
    }
    return program.build.emit(op, type, operands);
  }

  void sample_ops(std::initializer_list<Op> ops, int arity, const std::vector<Type>& all) {
    for (Op op : ops)
      sample(all, [&](Program& program, Type type) { return apply(program, op, type, arity); });
  }

  Value comparison(Program& program, Type type, int relation) {
    const Value first = operand(program, type);
    return program.build.compare(static_cast<Relation>(relation), first, operand(program, type));
  }

  Value mask(Program& program, int lanes) {
    const Type type = Type{random.among({I32, I64, F32, F64})}.with_lanes(lanes);
    if (!fits(type)) return operand(program, type.with_element(Bool));
    return comparison(program, type, random.below(6));
  }

  std::vector<Type> numbers(int fewest_lanes = 1) const { return types({I32, I64, F32, F64}, fewest_lanes); }
};

TEST_P(Operations, Arithmetic) {
  sample_ops({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Min, Op::Max, Op::CopySign}, 2, numbers());
  sample_ops({Op::Neg, Op::Abs}, 1, numbers());
  sample_ops({Op::Sqrt, Op::Truncate, Op::Floor, Op::Ceiling}, 1, types({F32, F64}));
  sample_ops({Op::Rem, Op::Shl, Op::Shr, Op::Sar}, 2, types({I32, I64}));
  sample_ops({Op::And, Op::Or, Op::Xor}, 2, types({Bool, I32, I64}));
  sample_ops({Op::Not}, 1, types({Bool, I32, I64}));
  sample_ops({Op::PopCount, Op::LeadingZeros, Op::TrailingZeros}, 1,
             {ir::kI32, ir::kI64, ir::kI32, ir::kI64});
}

TEST_P(Operations, ArithmeticWithConstants) {
  for (Op op : {Op::Mul, Op::Div, Op::Rem}) {
    for (int64_t constant : {-1, 2, 3, -7, 9, 10, -16, 641, INT32_MAX, INT32_MIN}) {
      sample({ir::kI32, ir::kI64, types({I32}).back(), ir::kI32.with_lanes(2), ir::kI64.with_lanes(2)},
             [&](Program& program, Type type) {
               return program.build.binary(op, operand(program, type), program.build.integer(type, constant));
             });
    }
  }
}

TEST_P(Operations, MultiplyAdd) {
  if (!target_for(isa).fused_multiply_add) GTEST_SKIP() << "not in this instruction set";
  for (size_t negated = 0; negated <= 3; ++negated) {
    sample(types({F32, F64}), [&](Program& program, Type type) {
      ir::Operands terms{operand(program, type), operand(program, type), operand(program, type)};
      if (negated < terms.size()) terms[negated] = program.build.unary(Op::Neg, terms[negated]);
      return program.build.emit(Op::MulAdd, type, terms);
    });
  }
}

TEST_P(Operations, Comparisons) {
  for (int relation = 0; relation < 8; ++relation) {
    sample(relation < 2   ? types({Bool, I32, I64, F32, F64})
           : relation < 6 ? numbers()
                          : types({I32, I64}),
           [&](Program& program, Type type) { return comparison(program, type, relation); });
  }
}

TEST_P(Operations, Selections) {
  for (int round = 0; round < 4; ++round) {
    sample(types({Bool, I32, I64, F32, F64}), [&](Program& program, Type type) {
      Value condition = mask(program, type.lanes);
      if (random.one_in(3)) condition = program.build.binary(Op::And, condition, mask(program, type.lanes));
      if (random.one_in(4)) condition = program.build.unary(Op::Not, condition);
      const Value otherwise = random.one_in(4) ? program.build.integer(type, 0) : operand(program, type);
      Value chosen = operand(program, type);
      if (type.element != Bool && round % 2 == 1) {
        chosen = program.build.binary(random.among({Op::Add, Op::Mul, Op::Max, Op::Sub}), otherwise, chosen);
      }
      return program.build.select(condition, chosen, otherwise);
    });
  }
}

TEST_P(Operations, Conversions) {
  for (Element to : {Bool, I32, I64, F32, F64}) {
    std::vector<Type> sources = to == Bool ? types({I32, I64}) : types({Bool, I32, I64, F32, F64});
    std::erase_if(sources, [&](Type type) { return !fits(type.with_element(to)); });
    sample(sources,
           [&](Program& program, Type type) { return program.build.convert(operand(program, type), to); });
  }
  sample(types({I32, I64}), [&](Program& program, Type type) {
    const Type real = type.with_element(type.element == I32 ? F32 : F64);
    const Value flipped =
        program.build.unary(Op::Neg, program.build.emit(Op::Bitcast, real, {operand(program, type)}));
    return program.build.emit(Op::Bitcast, type, {flipped});
  });
}

TEST_P(Operations, Lanes) {
  const auto lane_number = [&](Program& program, int limit) {
    const int number = random.below(limit);
    return random.one_in(2) ? program.build.i64(number)
                            : program.input(ir::kI64, [&](int) { return number; });
  };
  sample(types({I32, I64}, 2),
         [](Program& program, Type type) { return program.build.emit(Op::Iota, type); });
  sample(types({Bool}, 2), [&](Program& program, Type type) {
    const Value count = lane_number(program, random.one_in(4) ? 65 : type.lanes + 1);
    return program.build.emit(Op::MaskBits, ir::kI64, {program.build.emit(Op::FirstLanes, type, {count})});
  });
  sample(types({Bool}, 2), [&](Program& program, Type type) {
    const Value bits =
        program.build.emit(Op::MaskBits, ir::kI64, {program.build.unary(Op::Not, mask(program, type.lanes))});
    return random.one_in(2) ? bits : program.build.compare(Relation::Equal, bits, program.build.i64(0));
  });
  sample(types({Bool, I32, I64, F32, F64}, 2), [&](Program& program, Type type) {
    return program.build.emit(Op::Extract, type.scalar(),
                              {operand(program, type), lane_number(program, type.lanes)});
  });
}

TEST_P(Operations, Reductions) {
  for (Op op : {Op::Add, Op::Mul, Op::Min, Op::Max, Op::And, Op::Or, Op::Xor}) {
    sample(op >= Op::And ? types({Bool, I32, I64}, 2) : numbers(2), [&](Program& program, Type type) {
      // Reals whose sums and products are exact in any order.
      const auto exact = [&](int) {
        return ir::bits_of(type.element, random.among({0.5, -1.0, 2.0, 3.0, -4.0}));
      };
      const Value lanes = type.is_real() ? program.input(type, exact) : operand(program, type);
      return program.build.emit(Op::Reduce, type.scalar(), {lanes}, static_cast<int64_t>(op));
    });
  }
}

TEST_P(Operations, Shuffles) {
  using Source = std::function<int(int lane, int lanes, int choice)>;
  const Source sources[] = {
      [](int lane, int lanes, int) { return lanes - 1 - lane; },
      [](int lane, int, int choice) { return lane + choice; },
      [](int lane, int, int choice) { return 2 * lane + choice % 2; },
      [](int lane, int lanes, int choice) { return lane / 2 + lane % 2 * lanes + choice % 2 * lanes / 2; },
      [](int lane, int, int choice) { return lane ^ choice; },
      [](int lane, int lanes, int choice) {
        return (lane & ~3) + (lane % 4 / 2 + choice % 2 * 2) % lanes + lane % 2 * lanes;
      },
      [&](int lane, int lanes, int) { return lane + random.below(2) * lanes; },
      [&](int, int lanes, int) { return random.below(lanes); },
      [&](int, int lanes, int) { return random.below(2 * lanes); },
  };
  for (const Source& source : sources) {
    sample(types({Bool, I32, F64}, 2), [&](Program& program, Type type) {
      std::vector<uint8_t> pattern(type.lanes);
      const int choice = random.below(type.lanes);
      for (int lane = 0; lane < type.lanes; ++lane) pattern[lane] = source(lane, type.lanes, choice);
      const Value first = operand(program, type);
      return program.build.shuffle(first, operand(program, type), pattern);
    });
  }
}

TEST_P(Operations, MathCallsTheScalarFunctionForEachLane) {
  for (Service single : {Service::SinF32, Service::Atan2F32, Service::PowF32I32}) {
    sample(types({F32, F64}), [&](Program& program, Type type) {
      ir::Operands operands{operand(program, type)};
      if (single != Service::SinF32)
        operands.push_back(operand(program, single == Service::Atan2F32 ? type : type.with_element(I32)));
      const Service service = type.element == F32 ? single : runtime::widened(single);
      return program.build.emit(Op::Math, type, operands, static_cast<int64_t>(service));
    });
  }
}

// The vector forms of these work most lanes out for themselves.
TEST_P(Operations, StrictMathHasTheBitsOfTheLibrary) {
  for (Service single :
       {Service::ExpF32, Service::LogF32, Service::PowF32, Service::SinF32, Service::CosF32}) {
    for (Type element : {ir::kF32, ir::kF64}) {
      const Type type = element.with_lanes(target_for(isa).vector_bytes / element.element_bytes());
      const auto service = static_cast<int64_t>(type.element == F32 ? single : runtime::widened(single));
      const auto argument = [&](int) {
        const double spread = random.among({0.1, 1.0, 8.0, 700.0}) * (random.below(1 << 30) / 0x1p30 - 0.2);
        return random.one_in(20) ? random.bits(type.element)
                                 : ir::bits_of(type.element, random.below(2) + spread);
      };
      Program program(isa);
      for (int count = 0; count < 60; ++count) {
        ir::Operands operands{program.input(type, argument)};
        if (single == Service::PowF32) operands.push_back(program.input(type, argument));
        program.result(program.build.emit(Op::Math, type, operands, service));
      }
      program.check();
    }
  }
}

TEST_P(Operations, FastMathIsCloseToTheScalarFunction) {
  for (Service single : {Service::ExpF32, Service::LogF32, Service::PowF32, Service::GammaF32}) {
    for (Type type : types({F32, F64}, 2)) {
      Program program(isa);
      ir::Builder& build = program.build;
      program.function.fast_math = true;
      const auto service = static_cast<int64_t>(type.element == F32 ? single : runtime::widened(single));
      const auto math = [&](Value x) {
        return build.emit(Op::Math, build.type_of(x),
                          single == Service::PowF32 ? ir::Operands{x, x} : ir::Operands{x}, service);
      };
      const Value x =
          program.input(type, [&](int lane) { return ir::bits_of(type.element, 1.5 + lane / 7.0); });
      const Value all = math(x);
      for (int lane = 0; lane < type.lanes; ++lane) {
        const auto at = [&](Value lanes) {
          return build.emit(Op::Extract, type.scalar(), {lanes, build.i64(lane)});
        };
        const Value error =
            build.sub(build.binary(Op::Div, at(all), math(at(x))), build.real(type.scalar(), 1));
        const Value limit = build.real(type.scalar(), type.element == F32 ? 0x1p-21 : 0x1p-50);
        program.result(build.compare(Relation::Less, build.unary(Op::Abs, error), limit));
      }
      program.check();
    }
  }
}

TEST_P(Operations, FastDivisionByARootIsCloseAndKeepsZeroAndInfinity) {
  for (Type type : types({F32, F64}, 2)) {
    Program program(isa);
    ir::Builder& build = program.build;
    program.function.fast_math = true;
    for (int count = 0; count < 30; ++count) {
      std::vector<double> radicands(type.lanes);
      for (double& radicand : radicands)
        radicand = std::abs(ir::real_of(type.element, random.bits(type.element)));
      const auto lanes = [&](auto function) {
        return program.input(type,
                             [&](int lane) { return ir::bits_of(type.element, function(radicands[lane])); });
      };
      const Value root = build.unary(Op::Sqrt, lanes([](double x) { return x; }));
      const Value quotient = build.binary(Op::Div, build.real(type, 3), root);
      const double slack = type.element == F32 ? 0x1p-21 : 0x1p-50;
      program.result(build.compare(Relation::GreaterEqual, quotient,
                                   lanes([&](double x) { return 3 / std::sqrt(x) * (1 - slack); })));
      program.result(build.compare(Relation::LessEqual, quotient,
                                   lanes([&](double x) { return 3 / std::sqrt(x) * (1 + slack); })));
    }
    program.check();
  }
}

// Each access lies against a page that faults, where its inactive lanes point.
class Accesses : public Operations {
 protected:
  struct Plan {
    Op load;
    Type type;
    int step = 1;  // in elements
    bool masked = false;
    bool hardware_gather = false;
  };

  void check_at_edge(const Plan& plan, bool at_top) {
    Program program(isa);
    ir::Builder& build = program.build;
    const Type type = plan.type;
    const int width = type.element_bytes();
    // The lanes that may be active are the `reach` furthest from the edge.
    const int reach = plan.masked ? random.below(type.lanes + 1) : type.lanes;
    const bool leading = plan.load == Op::LoadExpand || at_top == (plan.step >= 0);
    const int last = leading ? reach - 1 : type.lanes - reach;
    const bool packed_at_bottom = plan.load == Op::LoadExpand && !at_top;
    const int offset = packed_at_bottom ? 0 : (at_top ? Arena::kSize - width : 0) - last * plan.step * width;
    for (int byte = 0; byte < Arena::kPage; ++byte) {
      program.arena.data()[at_top ? Arena::kSize - 1 - byte : byte] = static_cast<char>(byte * 7 % 101);
    }
    program.skip_inputs(Arena::kPage);

    ir::Operands operands{program.memory};
    if (plan.load == Op::LoadStrided) {
      const int stride = plan.step * width;
      operands.push_back(random.one_in(3) ? program.input(ir::kI64, [&](int) { return stride; })
                                          : build.i64(stride));
    } else if (plan.load == Op::Gather) {
      const Type wide = type.with_element(I64);
      operands.push_back(program.input(fits(wide) && random.one_in(2) ? wide : type.with_element(I32),
                                       [&](int lane) { return lane * plan.step; }));
    }
    ir::Operands stored = operands;
    stored.push_back(program.input(type, [](int lane) { return lane + 1; }));
    if (plan.masked) {
      operands.push_back(program.input(type.with_element(Bool), [&](int lane) {
        return (leading ? lane < reach : lane >= last) && !random.one_in(4) ? 1 : 0;
      }));
      stored.push_back(operands.back());
    }
    program.result(build.emit(plan.load, type, operands, offset));
    build.emit(static_cast<Op>(static_cast<int>(plan.load) + 1), ir::kVoid, stored, offset);
    program.check({.hardware_gather = plan.hardware_gather});
  }

  void check_all(Op load, std::initializer_list<int> steps) {
    for (Type type : types({I32, F64}, 2)) {
      for (int step : steps) {
        for (int variant = load == Op::LoadExpand ? 4 : 0; variant < 8; ++variant) {
          ASSERT_NO_FATAL_FAILURE(
              check_at_edge({load, type, step, variant >= 4, variant % 4 >= 2}, variant % 2 == 0));
        }
      }
    }
  }
};

TEST_P(Accesses, Consecutive) { check_all(Op::Load, {1}); }
TEST_P(Accesses, Strided) { check_all(Op::LoadStrided, {-3, -2, -1, 0, 1, 2, 3, 4, 11}); }
TEST_P(Accesses, Indexed) { check_all(Op::Gather, {-5, 0, 3}); }
TEST_P(Accesses, Packed) { check_all(Op::LoadExpand, {1}); }

INSTANTIATE_TEST_SUITE_P(, Operations, testing::ValuesIn(kAllIsas), isa_name);
INSTANTIATE_TEST_SUITE_P(, Accesses, testing::ValuesIn(kAllIsas), isa_name);

}  // namespace
}  // namespace fortvec::jit::test
