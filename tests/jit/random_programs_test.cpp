// Random control flow over more variables than there are registers, with calls: a test of the allocator.
#include <cstdlib>

#include "tests/jit/harness.hpp"

namespace fortvec::jit::test {
namespace {

using enum Element;

constexpr int kIntegerArguments = 9;
constexpr int kRealArguments = 10;

// Takes some of each kind of argument on the stack.
int64_t mix(int64_t a, int64_t b, int64_t c, int64_t d, int64_t e, int64_t f, int64_t g, int64_t h, int64_t i,
            double p, double q, double r, double s, double t, double u, double v, double w, double x,
            double y) {
  uint64_t sum = 0;
  for (int64_t integer : {a, b, c, d, e, f, g, h, i}) sum = sum * 31 + integer;
  for (double real : {p, q, r, s, t, u, v, w, x, y})
    sum = sum * 31 + (std::isnan(real) ? 0 : std::bit_cast<int64_t>(real));
  // Whatever a callee may destroy, this one does.
  asm volatile(
      ".irp r, rcx, rdx, rsi, rdi, r8, r9, r10, r11\n mov $-1, %%\\r\n .endr\n"
      ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n pcmpeqd %%xmm\\n, %%xmm\\n\n .endr" ::
          : "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4",
            "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
  if (host_supports(Isa::Avx512)) {
    asm volatile(
        ".irp n, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31\n"
        "vpxord %xmm\\n, %xmm\\n, %xmm\\n\n .endr\n"
        ".irp n, 1, 2, 3, 4, 5, 6, 7\n kxnorw %k0, %k0, %k\\n\n .endr");
  }
  return static_cast<int64_t>(sum);
}

int64_t interpret_mix(int64_t, const std::vector<int64_t>& a) {
  const auto real = [&](int index) { return std::bit_cast<double>(a[kIntegerArguments + index]); };
  return mix(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], real(0), real(1), real(2), real(3),
             real(4), real(5), real(6), real(7), real(8), real(9));
}

class Generator {
 public:
  Generator(Program& program, uint64_t seed)
      : program_(program), build_(program.build), random_(seed), calls_(random_.one_in(2)) {
    const int lanes = target_for(program.isa).vector_bytes / 8;
    types_ = {ir::kI32, ir::kI64, ir::kF32, ir::kF64, ir::kBool};
    for (size_t index = 0, scalars = random_.one_in(3) ? 0 : types_.size(); index < scalars; ++index) {
      types_.push_back(types_[index].with_lanes(lanes));
    }
    program.module.procedures = {{"mix"}};
    program.function.frame_slots = {{kArrayBytes, random_.among({8, 64})}};
    for (int offset = 0; offset < kArrayBytes; offset += 8) {
      build_.emit(Op::Store, ir::kVoid, {build_.emit(Op::FrameAddress, ir::kI64), build_.i64(offset)},
                  offset);
    }
    const int most = random_.among({2, 5, 14});
    for (Type type : types_) {
      variables_.emplace_back();
      for (int count = 1 + random_.below(most); count > 0; --count) {
        variables_.back().push_back(build_.new_variable(type));
        build_.write(variables_.back().back(),
                     program.input(type, [&](int) { return random_.bits(type.element); }));
      }
    }
  }

  // A long program has values that are used far from where they are made.
  void generate(bool is_long) {
    for (int stretch = 0; is_long && stretch < kLongStretches; ++stretch) {
      const Type type = types_[random_.below(types_.size())];
      const Value early = expression(type, 1);
      variables_.push_back({build_.new_variable(type)});
      build_.write(variables_.back()[0], early);
      random_.one_in(2) ? loop(0) : choice(0);
    }
    random_.one_in(3) ? tangle() : statements(3);
    for (const std::vector<int>& variables : variables_) {
      for (int variable : variables) program_.result(build_.read(variable));
    }
  }

 private:
  static constexpr int kArrayBytes = 128;
  static constexpr int kLongStretches = 200;

  int variable(Type type) {
    const std::vector<int>& of_type =
        variables_[std::find(types_.begin(), types_.end(), type) - types_.begin()];
    return of_type[random_.below(of_type.size())];
  }

  Type number(int lanes) { return Type{random_.among({I32, I64, F32, F64})}.with_lanes(lanes); }

  Value address() {
    const Value base = random_.one_in(3) ? build_.emit(Op::FrameAddress, ir::kI64)
                       : random_.one_in(2)
                           ? build_.emit(Op::StaticAddress, ir::kI64, {}, 64)
                           : build_.add(program_.memory, build_.i64(Arena::kSize - kArrayBytes));
    const Value index = build_.binary(Op::And, build_.read(variable(ir::kI64)), build_.i64(7));
    return random_.one_in(3) ? base
                             : build_.add(base, build_.mul(index, build_.i64(random_.among({1, 4, 8}))));
  }

  Value leaf(Type type) {
    if (random_.one_in(6)) return build_.emit(Op::Constant, type, {}, random_.bits(type.element));
    if (!type.is_integer() || !random_.one_in(5)) return build_.read(variable(type));
    const auto narrow = static_cast<uint8_t>(type == ir::kI32 ? random_.below(3) : 0);
    return build_.emit(Op::Load, type, {address()}, 0, {.narrow_bytes = narrow});
  }

  Value expression(Type type, int depth) {
    if (depth == 0 || random_.one_in(6)) return leaf(type);
    const auto deeper = [&](Type wanted) { return expression(wanted, depth - 1); };
    const auto binary = [&](Op op) { return build_.emit(op, type, {deeper(type), deeper(type)}); };
    if (random_.one_in(8))
      return build_.emit(Op::Select, type, {deeper(type.with_element(Bool)), deeper(type), deeper(type)});
    if (type.is_vector() && random_.one_in(10)) return build_.splat(deeper(type.scalar()), type.lanes);
    if (types_.back().is_vector() && !type.is_vector() && random_.one_in(12)) {
      const int lanes = types_.back().lanes;
      return build_.emit(Op::Extract, type,
                         {deeper(type.with_lanes(lanes)), build_.i64(random_.below(lanes))});
    }
    if (type.element == Bool) {
      if (random_.one_in(3)) return binary(random_.among({Op::And, Op::Or, Op::Xor}));
      const Type compared = number(type.lanes);
      return build_.emit(Op::Compare, type, {deeper(compared), deeper(compared)}, random_.below(6));
    }
    if (random_.one_in(8)) return build_.convert(deeper(number(type.lanes)), type.element);
    if (type.is_real()) {
      if (program_.isa != Isa::Sse2 && random_.one_in(4))
        return build_.emit(Op::MulAdd, type, {deeper(type), deeper(type), deeper(type)});
      return binary(random_.among({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Min, Op::Max}));
    }
    if (random_.one_in(12)) {
      const Value divisor = build_.binary(Op::Or, deeper(type), build_.integer(type, 1));
      return build_.binary(random_.among({Op::Div, Op::Rem}), deeper(type), divisor);
    }
    return binary(
        random_.among({Op::Add, Op::Add, Op::Sub, Op::Mul, Op::Xor, Op::And, Op::Max, Op::Shl, Op::Sar}));
  }

  void simple_statement() {
    const Type type = types_[random_.below(types_.size())];
    if (calls_ && random_.one_in(8)) {
      ir::Operands arguments;
      for (int index = 0; index < kIntegerArguments + kRealArguments; ++index) {
        arguments.push_back(leaf(index < kIntegerArguments ? ir::kI64 : ir::kF64));
      }
      build_.write(variable(ir::kI64), build_.emit(Op::Call, ir::kI64, arguments));
    } else if (type.is_integer() && random_.one_in(3)) {
      const Value place = address();
      Value value = expression(type, 2);
      if (random_.one_in(2))
        value = build_.binary(random_.among({Op::Add, Op::Sub, Op::Or}), build_.emit(Op::Load, type, {place}),
                              value);
      const auto narrow = static_cast<uint8_t>(type == ir::kI32 ? random_.below(3) : 0);
      build_.emit(Op::Store, ir::kVoid, {place, value}, 0, {.narrow_bytes = narrow});
    } else if (random_.one_in(4)) {
      // Exchanges make cycles among the moves on edges.
      const int first = variable(type);
      const int second = variable(type);
      const Value held = build_.read(first);
      build_.write(first, build_.read(second));
      build_.write(second, held);
    } else {
      const Value value = expression(type, 2);
      build_.write(variable(type), value);
    }
  }

  void statements(int depth) {
    for (int count = 1 + random_.below(6); count > 0; --count) {
      const int kind = depth == 0 ? 2 : random_.below(5);
      kind == 0 ? loop(depth - 1) : kind == 1 ? choice(depth - 1) : simple_statement();
    }
  }

  // Whether the variable is still above zero.
  Value count_down(int counter) {
    build_.write(counter, build_.sub(build_.read(counter), build_.i64(1)));
    return build_.compare(Relation::Greater, build_.read(counter), build_.i64(0));
  }

  void loop(int depth) {
    const int counter = build_.new_variable(ir::kI64);
    build_.write(counter, build_.binary(Op::And, leaf(ir::kI64), build_.i64(3)));
    const ir::BlockId head = build_.new_block();
    const ir::BlockId after = build_.new_block();
    build_.jump(head);
    build_.move_to(head);
    statements(depth);
    if (random_.one_in(4)) {
      const ir::BlockId rest = build_.new_block();
      build_.branch(expression(ir::kBool, 1), after, rest);
      build_.move_to(rest);
      statements(0);
    }
    build_.branch(count_down(counter), head, after);
    build_.move_to(after);
  }

  void choice(int depth) {
    const bool cold = build_.cold;
    const ir::BlockId after = build_.new_block();
    std::vector<ir::BlockId> arms(random_.among({1, 2, 2, 4}));
    for (ir::BlockId& arm : arms) {
      build_.cold = cold || random_.one_in(5);
      arm = build_.new_block();
    }
    if (arms.size() > 2) {
      build_.switch_on(build_.binary(Op::Rem, leaf(ir::kI32), build_.integer(ir::kI32, 6)), arms, after);
    } else {
      build_.branch(expression(ir::kBool, 2), arms[0], arms.size() == 2 ? arms[1] : after);
    }
    for (ir::BlockId arm : arms) {
      build_.cold = program_.function.blocks[arm].cold;
      build_.move_to(arm);
      statements(depth);
      build_.jump(after);
    }
    build_.cold = cold;
    build_.move_to(after);
  }

  // Jumps from anywhere to anywhere, so loops have several entries.
  void tangle() {
    const int fuel = build_.new_variable(ir::kI64);
    build_.write(fuel, build_.i64(30));
    std::vector<ir::BlockId> labels(2 + random_.below(8));
    for (ir::BlockId& label : labels) label = build_.new_block();
    const ir::BlockId after = build_.new_block();
    const auto jump_anywhere = [&] {
      const Value condition = expression(ir::kBool, 1);
      const ir::BlockId first = labels[random_.below(labels.size())];
      build_.branch(condition, first, labels[random_.below(labels.size())]);
    };
    jump_anywhere();
    for (ir::BlockId label : labels) {
      build_.move_to(label);
      statements(random_.below(2));
      const ir::BlockId onward = build_.new_block();
      build_.branch(count_down(fuel), onward, after);
      build_.move_to(onward);
      jump_anywhere();
    }
    build_.move_to(after);
  }

  Program& program_;
  ir::Builder& build_;
  Random random_;
  const bool calls_;
  std::vector<Type> types_;
  std::vector<std::vector<int>> variables_;  // as types_
};

class RandomPrograms : public OnEachIsa {};

// FORTVEC_PROGRAMS asks for a longer run.
TEST_P(RandomPrograms, DoWhatTheInterpreterDoes) {
  const char* const wanted = std::getenv("FORTVEC_PROGRAMS");
  const int count = wanted != nullptr ? std::stoi(wanted) : 80;
  for (int seed = 0; seed < count; ++seed) {
    SCOPED_TRACE(seed);
    Program program(isa);
    Generator(program, 3 * seed + static_cast<int>(isa)).generate(seed % 100 == 1);
    const auto resolve = [](const ir::Procedure&) { return reinterpret_cast<const void*>(mix); };
    ASSERT_NO_FATAL_FAILURE(program.check({.resolve = resolve}, interpret_mix));
  }
}

INSTANTIATE_TEST_SUITE_P(, RandomPrograms, testing::ValuesIn(kAllIsas), isa_name);

}  // namespace
}  // namespace fortvec::jit::test
