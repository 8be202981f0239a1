// Builds a function of one address, and checks that its machine code does to memory what the interpreter
// does.
#pragma once

#include <gtest/gtest.h>
#include <sys/mman.h>

#include <cmath>
#include <random>

#include "ir/builder.hpp"
#include "ir/optimise/optimise.hpp"
#include "ir/print.hpp"
#include "ir/verify.hpp"
#include "jit/native_code.hpp"
#include "runtime/instance.hpp"
#include "tests/jit/interpreter.hpp"

namespace fortvec::jit::test {

using ir::Element;
using ir::Op;
using ir::Relation;
using ir::Type;
using ir::Value;

// Memory between two pages that fault.
class Arena {
 public:
  static constexpr int kPage = 4096;
  static constexpr int kSize = 8 * kPage;
  // Inputs lie below it, and results from it upwards.
  static constexpr int kResults = 2 * kPage;

  Arena()
      : pages_(static_cast<char*>(
            mmap(nullptr, kSize + 2 * kPage, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    mprotect(data(), kSize, PROT_READ | PROT_WRITE);
  }
  Arena(const Arena&) = delete;
  ~Arena() { munmap(pages_, kSize + 2 * kPage); }

  char* data() const { return pages_ + kPage; }
  std::string contents() const { return {data(), kSize}; }
  void restore(const std::string& bytes) const { bytes.copy(data(), kSize); }

 private:
  char* pages_;
};

class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  int below(size_t limit) { return static_cast<int>(engine_() % limit); }
  bool one_in(int chances) { return below(chances) == 0; }
  template <class Item>
  Item among(std::initializer_list<Item> items) {
    return items.begin()[below(items.size())];
  }

  // Often small or at an edge of the type.
  int64_t bits(Element element) {
    if (Type{element}.is_real()) {
      const double edge =
          among({0.0, -0.0, 1.0, -1.0, 0.5, -2.5, 0x1p23 + 1, -0x1p31, 0x1p31, 0x1p52 + 1, -0x1p63, 1e300,
                 std::numeric_limits<double>::infinity(), std::numeric_limits<double>::quiet_NaN()});
      return ir::bits_of(element, one_in(3) ? edge : (below(20001) - 10000) / 97.0);
    }
    const auto edge =
        among<int64_t>({0, -1, 1, 2, 8, -4, 9, INT32_MIN, INT32_MAX, INT64_MIN, INT64_MAX, 0x100000000});
    return ir::wrap(element, one_in(3) ? edge : one_in(2) ? below(41) - 20 : static_cast<int64_t>(engine_()));
  }

 private:
  std::mt19937_64 engine_;
};

class Program {
 public:
  explicit Program(Isa instruction_set) : isa(instruction_set), build(function) {
    function.name = "tested";
    function.parameters = {ir::kI64};
    memory = build.emit(Op::Parameter, ir::kI64);
  }

  // Loads the lanes from the arena. A Bool is a test of an integer.
  Value input(Type type, const std::function<int64_t(int lane)>& bits) {
    const Type held = type.element == Element::Bool ? type.with_element(Element::I32) : type;
    const int start = inputs_;
    for (int lane = 0; lane < type.lanes; ++lane, inputs_ += held.element_bytes()) {
      const int64_t word = bits(lane);
      std::memcpy(arena.data() + inputs_, &word, held.element_bytes());
    }
    const Value value = build.emit(Op::Load, held, {memory}, start);
    return held == type ? value : build.compare(Relation::NotEqual, value, build.integer(held, 0));
  }

  void skip_inputs(int bytes) { inputs_ += bytes; }

  // Stores it in the arena. The bits of a NaN are not defined, so one stands for all.
  void result(Value value) {
    const Type type = build.type_of(value);
    if (type.element == Element::Bool) value = build.convert(value, Element::I32);
    if (type.is_real()) real_results_.emplace_back(results_, type);
    build.emit(Op::Store, ir::kVoid, {memory, value}, results_);
    results_ += type.element_bytes() * type.lanes;
  }

  void check(const CodeOptions& options = {}, const Callee& callee = {}) {
    build.return_values({});
    const std::string before = arena.contents();
    runtime::Instance reference(kStaticSize, {});
    Interpreter(function, arena.data(), reference.static_storage(), callee).run();
    const std::string expected = outcome();
    arena.restore(before);

    ir::optimise(function, target_for(isa));
    ir::verify(function);
    module.functions = {function};
    module.procedures.push_back({function.name, 0});
    runtime::Instance instance(kStaticSize, {});
    CodeOptions chosen = options;
    chosen.isa = isa;
    const NativeCode code(module, instance, chosen);
    const uint64_t arguments[] = {reinterpret_cast<uint64_t>(arena.data())};
    call(code.entry(module.procedures.size() - 1), arguments);
    const std::string actual = outcome();
    if (actual == expected) return;
    chosen.listing = true;
    FAIL() << "byte " << std::mismatch(actual.begin(), actual.end(), expected.begin()).first - actual.begin()
           << " differs\n"
           << ir::to_string(function) << NativeCode(module, instance, chosen).listing();
  }

  static constexpr int kStaticSize = 1024;
  const Isa isa;
  Arena arena;
  ir::Module module;  // for externals
  ir::Function function;
  ir::Builder build;
  Value memory = ir::kNoValue;

 private:
  std::string outcome() const {
    std::string bytes = arena.contents();
    for (const auto& [start, type] : real_results_) {
      const int width = type.element_bytes();
      for (int lane = 0; lane < type.lanes; ++lane) {
        int64_t bits = 0;
        bytes.copy(reinterpret_cast<char*>(&bits), width, start + lane * width);
        if (std::isnan(ir::real_of(type.element, bits)))
          bytes.replace(start + lane * width, width, width, '\xff');
      }
    }
    return bytes;
  }

  int inputs_ = 4;  // nothing is aligned
  int results_ = Arena::kResults + 4;
  std::vector<std::pair<int, Type>> real_results_;
};

// Runs its tests on each instruction set that the host has.
class OnEachIsa : public testing::TestWithParam<Isa> {
 protected:
  void SetUp() override {
    if (!host_supports(isa)) GTEST_SKIP() << "the host lacks " << name_of(isa);
  }

  // With every number of lanes that fits a register, from `fewest_lanes`.
  std::vector<Type> types(std::initializer_list<Element> elements, int fewest_lanes = 1) const {
    std::vector<Type> all;
    for (Element element : elements) {
      for (Type type = Type{element}.with_lanes(fewest_lanes); fits(type); type.lanes *= 2)
        all.push_back(type);
    }
    return all;
  }
  bool fits(Type type) const { return type.lanes * type.element_bytes() <= target_for(isa).vector_bytes; }

  const Isa isa = GetParam();
  Random random{1};
};

inline std::string isa_name(const testing::TestParamInfo<Isa>& info) {
  return std::string(name_of(info.param));
}

}  // namespace fortvec::jit::test
