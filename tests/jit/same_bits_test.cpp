// The vector forms of the commonest functions work most lanes out for themselves, and a fault in them may
// show in one result of a million. FORTVEC_BATCHES sets how many batches each range of arguments gets.
#include <cstdlib>
#include <numbers>

#include "tests/jit/harness.hpp"

namespace fortvec::jit::test {
namespace {

using runtime::Service;

constexpr int kBatch = 1 << 14;

// Spread evenly, or with `by_exponent` evenly in the logarithm to base 2.
struct Range {
  double low = 0;
  double high = 0;
  bool by_exponent = false;
};

template <class Real>
struct Batch {
  Real x[kBatch];
  Real y[kBatch];
  Real result[kBatch];
};

class SameBits : public OnEachIsa {
 protected:
  void check(Service single, std::initializer_list<Range> xs, std::initializer_list<Range> ys = {{}}) {
    for (const Range& x : xs) {
      for (const Range& y : ys) {
        check_range<float>(single, x, y);
        check_range<double>(runtime::widened(single), x, y);
      }
    }
  }

 private:
  template <class Real>
  ir::Module loop_over_batch(Service service) const {
    const int bytes = target_for(isa).vector_bytes;
    const Type type = (sizeof(Real) == 4 ? ir::kF32 : ir::kF64).with_lanes(bytes / sizeof(Real));
    ir::Function function{.name = "tested", .parameters = {ir::kI64}};
    ir::Builder build(function);
    const Value batch = build.emit(Op::Parameter, ir::kI64);
    const int done = build.new_variable(ir::kI64);
    const ir::BlockId top = build.new_block();
    const ir::BlockId after = build.new_block();
    build.jump(top);
    build.move_to(top);
    const Value at = build.add(batch, build.read(done));
    ir::Operands operands;
    for (int index = 0; index < runtime::info(service).parameter_count; ++index)
      operands.push_back(build.emit(Op::Load, type, {at}, index * offsetof(Batch<Real>, y)));
    build.emit(Op::Store, ir::kVoid,
               {at, build.emit(Op::Math, type, operands, static_cast<int64_t>(service))},
               offsetof(Batch<Real>, result));
    build.write(done, build.add(build.read(done), build.i64(bytes)));
    build.branch(build.compare(Relation::Less, build.read(done), build.i64(kBatch * sizeof(Real))), top,
                 after);
    build.move_to(after);
    build.return_values({});
    ir::optimise(function, target_for(isa));
    return {.functions = {function}, .procedures = {{function.name, 0}}};
  }

  double draw(const Range& range) {
    const double value = range.low + (range.high - range.low) * static_cast<double>(engine_()) * 0x1p-64;
    return range.by_exponent ? std::exp2(value) : value;
  }

  template <class Real>
  void check_range(Service service, const Range& x, const Range& y) {
    const ir::Module module = loop_over_batch<Real>(service);
    runtime::Instance instance(0, {});
    const NativeCode code(module, instance, {.isa = isa});
    const auto batch = std::make_unique<Batch<Real>>();
    const uint64_t arguments[] = {reinterpret_cast<uint64_t>(batch.get())};
    const runtime::ServiceInfo& info = runtime::info(service);
    void* const library = const_cast<void*>(info.address);
    const char* const wanted = std::getenv("FORTVEC_BATCHES");
    for (int left = wanted != nullptr ? std::stoi(wanted) : 2; left > 0; --left) {
      for (int at = 0; at < kBatch; ++at) {
        batch->x[at] = static_cast<Real>(draw(x));
        batch->y[at] = static_cast<Real>(draw(y));
      }
      call(code.entry(0), arguments);
      for (int at = 0; at < kBatch; ++at) {
        const Real expected =
            info.parameter_count == 1
                ? reinterpret_cast<Real (*)(Real)>(library)(batch->x[at])
                : reinterpret_cast<Real (*)(Real, Real)>(library)(batch->x[at], batch->y[at]);
        if (batch->result[at] == expected) continue;
        FAIL() << info.name << std::hexfloat << " of " << batch->x[at] << " and " << batch->y[at];
      }
    }
  }

  std::mt19937_64 engine_{1};
};

constexpr double kPi = std::numbers::pi;

TEST_P(SameBits, Exp) { check(Service::ExpF32, {{-0.01, 0.01}, {-2, 2}, {-110, 110}, {-750, 750}}); }

TEST_P(SameBits, Log) {
  for (const Service service : {Service::LogF32, Service::Log10F32})
    check(service, {{0.99, 1.01}, {0.9, 1.1}, {0.5, 2}, {-150, 127, true}, {-1074, 1023, true}});
}

TEST_P(SameBits, Hypot) {
  const std::initializer_list<Range> ranges{
      {}, {-2, 2}, {-60, 0, true}, {-150, 128, true}, {-1074, 1024, true}};
  check(Service::HypotF32, ranges, ranges);
}

TEST_P(SameBits, Pow) {
  check(Service::PowF32, {{0.98, 1.02}, {0.5, 2}, {-100, 100, true}}, {{-2, 2}, {-100, 100}, {-4000, 4000}});
}

TEST_P(SameBits, SinAndCos) {
  for (const Service service : {Service::SinF32, Service::CosF32}) {
    check(service, {{-0.3, 0.3},
                    {-7, 7},
                    {kPi / 2 - 0.02, kPi / 2 + 0.02},
                    {kPi - 0.02, kPi + 0.02},
                    {-1.1e6, 1.1e6},
                    {-60, 0, true}});
  }
}

TEST_P(SameBits, Angles) {
  const std::initializer_list<Range> sides{{}, {-2, 2}, {-12, 12, true}, {-500, 500, true}};
  check(Service::AtanF32, sides);
  check(Service::Atan2F32, sides, sides);
  for (const Service service : {Service::AsinF32, Service::AcosF32})
    check(service, {{-1, 1}, {0.95, 1}, {-1, -1 + 1e-9}, {1 - 1e-14, 1}, {-8, 0, true}, {-500, 0, true}});
}

TEST_P(SameBits, PartsOfComplexExp) {
  for (const Service service : {Service::RealOfExpF32, Service::ImaginaryOfExpF32})
    check(service, {{}, {-2, 2}, {-750, 88}},
          {{}, {-0.3, 0.3}, {-3.2, 3.2}, {-1.1e6, 1.1e6}, {-1074, 0, true}});
}

INSTANTIATE_TEST_SUITE_P(, SameBits, testing::Values(Isa::Avx2, Isa::Avx512), isa_name);

}  // namespace
}  // namespace fortvec::jit::test
