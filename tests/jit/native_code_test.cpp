// The calling convention, the frame, the code map, and the shape of the code in loops.
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "tests/jit/harness.hpp"

namespace fortvec::jit::test {
namespace {

using ir::kF64;
using ir::kI64;

class Native : public OnEachIsa {
 protected:
  using Body = std::function<void(ir::Builder&, const std::vector<Value>& parameters)>;

  // The procedure has the function's index.
  void define(const std::string& name, const std::vector<Type>& parameters, const Body& body) {
    ir::Function function{.name = name, .parameters = parameters};
    ir::Builder build(function);
    std::vector<Value> values;
    values.reserve(parameters.size());
    for (Type type : parameters) values.push_back(build.emit(Op::Parameter, type, {}, values.size()));
    body(build, values);
    ir::optimise(function, target_for(isa));
    module.procedures.push_back({name, static_cast<int>(module.functions.size())});
    module.functions.push_back(std::move(function));
  }

  NativeCode compile(CodeOptions options = {}) {
    options.isa = isa;
    options.listing = true;
    return {module, instance, options};
  }

  // Runs the body `count` times, at least once.
  static void repeat(ir::Builder& build, Value count, const std::function<void(Value index)>& body) {
    const int index = build.new_variable(kI64);
    const ir::BlockId head = build.new_block();
    const ir::BlockId after = build.new_block();
    build.jump(head);
    build.move_to(head);
    body(build.read(index));
    build.write(index, build.add(build.read(index), build.i64(1)));
    build.branch(build.compare(Relation::Less, build.read(index), count), head, after);
    build.move_to(after);
  }

  // The lines of the first loop in a listing that holds the text.
  static std::string loop_with(const std::string& listing, const std::string& text) {
    const size_t label = listing.rfind("\n.L", listing.find(text));
    return listing.substr(label, listing.find("\n    j", label) - label);
  }

  Type widest() const { return kF64.with_lanes(target_for(isa).vector_bytes / 8); }

  ir::Module module;
  runtime::Instance instance{64, {}};
};

TEST_P(Native, TakesAnyNumberOfParametersWhateverTheFrame) {
  for (int count : {0, 1, 6, 7, 8, 40}) {
    for (const ir::FrameSlot slot : {ir::FrameSlot{8, 8}, {64, 64}, {100'000, 32}}) {
      module = {};
      define("weigh", std::vector(count, kI64),
             [&](ir::Builder& build, const std::vector<Value>& parameters) {
               build.function().frame_slots = {slot};
               Value sum =
                   build.binary(Op::And, build.emit(Op::FrameAddress, kI64), build.i64(slot.alignment - 1));
               for (Value parameter : parameters) sum = build.add(build.mul(sum, build.i64(3)), parameter);
               build.return_values({sum});
             });
      std::vector<uint64_t> arguments;
      uint64_t expected = 0;
      for (int index = 0; index < count; ++index)
        expected = 3 * expected + arguments.emplace_back(1000 + index);
      EXPECT_EQ(call(compile().entry(0), arguments).integer, expected) << count << " " << slot.size;
    }
  }
}

TEST_P(Native, CallsItsOwnProceduresAndPassesTwoResults) {
  define("pair", {kI64}, [](ir::Builder& build, const std::vector<Value>& parameters) {
    const Value real = build.convert(parameters[0], Element::F64);
    build.return_values({real, build.unary(Op::Sqrt, real)});
  });
  define("swap", {kI64}, [](ir::Builder& build, const std::vector<Value>& parameters) {
    const Value direct = build.emit(Op::Call, kF64, {build.i64(100)}, 0);
    const Value first =
        build.emit(Op::CallIndirect, kF64, {build.emit(Op::ProcedureAddress, kI64), parameters[0]});
    const Value second = build.emit(Op::SecondResult, kF64, {first});
    build.return_values({build.add(second, direct), first});
  });
  const uint64_t arguments[] = {49};
  const CallResult result = call(compile().entry(1), arguments);
  EXPECT_EQ(std::bit_cast<double>(result.xmm0), 107);
  EXPECT_EQ(std::bit_cast<double>(result.xmm1), 49);
}

TEST_P(Native, ALargeModuleIsCompiledInPartsThatCallEachOther) {
  constexpr int kFunctions = 12;
  constexpr int kSteps = 500;
  double expected = 0;
  for (int index = 0; index < kFunctions; ++index) {
    define("link" + std::to_string(index), {}, [&](ir::Builder& build, const std::vector<Value>&) {
      Value sum = index == 0 ? build.real(kF64, 0) : build.emit(Op::Call, kF64, {}, index - 1);
      for (int step = 0; step < kSteps; ++step) {
        expected += index * kSteps + step;
        sum = build.add(sum, build.real(kF64, index * kSteps + step));
      }
      build.return_values({sum});
    });
  }
  const NativeCode code(module, instance, {.isa = isa});
  EXPECT_EQ(std::bit_cast<double>(call(code.entry(kFunctions - 1), {}).xmm0), expected);
  EXPECT_EQ(code.place_of(code.entry(kFunctions - 1))->procedure, "link11");
}

uint64_t return_address() { return reinterpret_cast<uint64_t>(__builtin_return_address(0)); }

TEST_P(Native, KnowsTheProcedureAndLineOfAnAddress) {
  module.procedures.push_back({"return_address"});
  define("first", {}, [](ir::Builder& build, const std::vector<Value>&) { build.return_values({}); });
  define("second", {}, [](ir::Builder& build, const std::vector<Value>&) {
    build.location = {.file = 3, .line = 17};
    const Value address = build.emit(Op::Call, kI64, {}, 0);
    build.location.line = 18;
    build.return_values({build.sub(address, build.i64(1))});
  });
  const NativeCode code = compile(
      {.resolve = [](const ir::Procedure&) { return reinterpret_cast<const void*>(return_address); }});
  const auto place = code.place_of(reinterpret_cast<const void*>(call(code.entry(2), {}).integer));
  ASSERT_TRUE(place);
  EXPECT_EQ(place->procedure, "second");
  EXPECT_EQ(place->location, (Location{.file = 3, .line = 17}));
  EXPECT_FALSE(code.contains(code.entry(0)));
  EXPECT_NE(code.listing().find("call return_address\n  ; line 18"), std::string::npos) << code.listing();
}

TEST_P(Native, CodeIsNotWritableAndPerfCanNameIt) {
  define("named", {}, [](ir::Builder& build, const std::vector<Value>&) { build.return_values({}); });
  const NativeCode code = compile({.perf_map = true, .debugger_symbols = true});
  const auto entry = reinterpret_cast<uintptr_t>(code.entry(0));
  const std::string path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  uintptr_t start = 0;
  uintptr_t end = 0;
  std::string word;
  std::ifstream(path) >> std::hex >> start >> end >> word;
  std::filesystem::remove(path);
  EXPECT_EQ(start, entry);
  EXPECT_EQ(word, "named");

  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    char dash = 0;
    std::istringstream(line) >> std::hex >> start >> dash >> end >> word;
    if (start <= entry && entry < end) break;
  }
  EXPECT_EQ(word, "r-xp");
}

TEST_P(Native, AMatrixTileStaysInRegisters) {
  const int rows = 3;
  const int columns = isa == Isa::Avx512 ? 8 : 3;
  define("tile", {kI64, kI64, kI64, kI64}, [&](ir::Builder& build, const std::vector<Value>& parameters) {
    std::vector<int> sums(rows * columns);
    for (int& sum : sums) sum = build.new_variable(widest());
    repeat(build, parameters[3], [&](Value step) {
      const Value offset = build.mul(step, build.i64(256));
      for (int cell = 0; cell < rows * columns; ++cell) {
        const Value a =
            build.emit(Op::Load, widest(), {build.add(parameters[0], offset)}, 64 * (cell % rows));
        const Value b = build.emit(Op::Load, kF64, {build.add(parameters[1], offset)}, 8 * (cell / rows));
        build.write(sums[cell],
                    build.add(build.read(sums[cell]), build.mul(a, build.splat(b, widest().lanes))));
      }
    });
    for (int sum : sums) build.emit(Op::Store, ir::kVoid, {parameters[2], build.read(sum)}, 64 * sum);
    build.return_values({});
  });
  const std::string listing = compile().listing();
  EXPECT_EQ(listing.find("rsp"), std::string::npos) << listing;
  EXPECT_EQ(loop_with(listing, "mulpd").find("vmovaps"), std::string::npos) << listing;
  // Wide values go first to the registers that vzeroupper does not concern.
  EXPECT_EQ(listing.find("vzeroupper\n    ret") != std::string::npos, isa != Isa::Sse2) << listing;
}

TEST_P(Native, SpillsStayOutOfALoopAndAnEarlyReturnBuildsNoFrame) {
  module.procedures.push_back({"elsewhere"});
  define("crowded", {kI64, kI64}, [&](ir::Builder& build, const std::vector<Value>& parameters) {
    const ir::BlockId early = build.new_block();
    const ir::BlockId work = build.new_block();
    build.branch(build.compare(Relation::Less, parameters[1], build.i64(1)), early, work);
    build.move_to(early);
    build.return_values({});
    build.move_to(work);
    ir::Operands waiting;
    for (int index = 0; index < 30; ++index)
      waiting.push_back(build.emit(Op::Load, kI64, {parameters[0]}, 8 * index));
    repeat(build, parameters[1], [&](Value index) {
      const Value address = build.add(parameters[0], build.mul(index, build.i64(8)));
      build.emit(Op::Store, ir::kVoid,
                 {address, build.unary(Op::Sqrt, build.emit(Op::Load, kF64, {address}))});
    });
    build.emit(Op::Call, ir::kVoid, waiting, 0);
    build.return_values({});
  });
  const std::string listing = compile().listing();
  EXPECT_EQ(loop_with(listing, "sqrtsd").find("rsp"), std::string::npos) << listing;
  EXPECT_LT(listing.find("    j"), listing.find("push")) << listing;
}

INSTANTIATE_TEST_SUITE_P(, Native, testing::ValuesIn(kAllIsas), isa_name);

}  // namespace
}  // namespace fortvec::jit::test
