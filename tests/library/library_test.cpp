// The C and C++ interfaces, as a host uses them.
#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <fortvec.hpp>
#include <fstream>
#include <thread>

namespace {

using fortvec::Error;
using fortvec::Module;
using fortvec::Program;

constexpr const char* kKernels = R"(
subroutine scale(n, a, x, y)
  double precision a, x(n), y(0:2*n-1)
  do i = 1, n
    y(2*i-1) = a * x(i)
  end do
end
integer function next()
  common /state/ total, steps(3)
  integer total, steps
  save calls
  data calls /0/
  total = total + steps(2)
  calls = calls + 1
  next = calls
end
double precision function apply(f, x)
  double precision f, x
  apply = f(x)
end
double precision function root(x)
  double precision x
  if (x < 0) stop 4
  root = sqrt(x)
end
)";

template <class Action>
Error error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error;
  }
  ADD_FAILURE() << "nothing was thrown";
  return {FORTVEC_FAILED, ""};
}

testing::AssertionResult says(const Error& error, std::string_view part) {
  if (std::string_view(error.what()).find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << error.what();
}

TEST(Library, DescribesSignatures) {
  const Module module = fortvec::compile(kKernels);
  const fortvec_procedure& scale = module["SCALE"].signature();
  ASSERT_EQ(scale.argument_count, 4U);
  EXPECT_EQ(scale.result, nullptr);
  EXPECT_STREQ(scale.arguments[2]->declaration, "real*8 x(n)");
  EXPECT_FALSE(scale.arguments[2]->written);
  EXPECT_TRUE(scale.arguments[3]->written);
  const fortvec_procedure& called = *module["apply"].signature().arguments[0]->signature;
  EXPECT_EQ(called.argument_count, 1U);
  EXPECT_EQ(called.result->type, FORTVEC_REAL);
  EXPECT_EQ(fortvec_find_procedure(module.handle(), "absent"), nullptr);
}

TEST(Library, ChecksArgumentsBeforeTheCall) {
  const fortvec::Procedure scale = fortvec::compile(kKernels)["scale"];
  const std::array<double, 2> x{1, 2};
  std::vector<double> y(4);
  scale(2, 3.0, x, y);
  EXPECT_EQ(y, (std::vector<double>{0, 3, 0, 6}));
  EXPECT_TRUE(
      says(error_of([&] { scale(2, 3.0F, x, y); }), "'a' is declared real*8 a, but it was given real*4"));
  EXPECT_TRUE(
      says(error_of([&] { scale(2, 3.0, x, std::span(y).first(3)); }), "needs 4 elements and was given 3"));
  EXPECT_TRUE(says(error_of([&] { scale(1, 3.0, x, x); }), "read-only"));
  EXPECT_EQ(error_of([&] { scale(2, 3.0, x); }).status, FORTVEC_BAD_USE);
}

TEST(Library, PassesEveryKindOfValue) {
  const Module module = fortvec::compile(R"(
complex function turned(z)
  complex z
  turned = z * (0, 1)
end
complex*16 function halved(z)
  complex*16 z
  halved = z / 2
end
character*6 function joined(a, b)
  character*(*) a, b
  joined = a // b
end
logical function flip(l)
  logical l
  flip = l
  l = .not. l
end
subroutine choose(k, *, *)
  return k
end
)");
  EXPECT_EQ(module["turned"].call<std::complex<float>>(std::complex<float>(1, 2)),
            std::complex<float>(-2, 1));
  EXPECT_EQ(module["halved"].call<std::complex<double>>(std::complex<double>(2, 4)),
            std::complex<double>(1, 2));
  EXPECT_EQ(module["joined"].call<std::string>("ab", std::string("cd")), "abcd  ");
  bool flag = true;
  EXPECT_TRUE(module["flip"].call<bool>(flag));
  EXPECT_FALSE(flag);
  EXPECT_EQ(module["choose"].call<int>(2), 2);

  const std::complex<double> z(6, 8);
  EXPECT_EQ(module["halved"].pointer<std::complex<double>(const std::complex<double>*)>()(&z), z / 2.0);
  std::string text(6, '?');
  module["joined"].pointer<void(char*, size_t, const char*, const char*, size_t, size_t)>()(text.data(), 6,
                                                                                            "x", "yz", 1, 2);
  EXPECT_EQ(text, "xyz   ");
}

TEST(Library, PointersTakeAnyNumberOfArguments) {
  const Module module = fortvec::compile(R"(
integer function wide(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, text)
  implicit integer (a-z)
  character*(*) text
  wide = a + 10 * r + 100 * len(text)
end
)");
  int one = 1;
  int two = 2;
  int* const p = &one;
  const auto call = [&](auto... arguments) {
    return module["wide"].pointer<int(decltype(arguments)...)>()(arguments...);
  };
  EXPECT_EQ(call(p, p, p, p, p, p, p, p, p, p, p, p, p, p, p, p, p, &two, "abc", size_t{3}), 321);
}

TEST(Library, AStopBehindAPointerIsKeptForLater) {
  Module module = fortvec::compile(kKernels);
  std::string shown;
  module.set_error_output([&](std::string_view text) { shown += text; });
  const double negative = -1;
  EXPECT_EQ(module["root"].pointer<double(const double*)>()(&negative), 0);
  EXPECT_EQ(shown, "text.f90:23: STOP 4\n");
  EXPECT_EQ(error_of([&] { module.throw_pending_error(); }).code, 4);
  EXPECT_NO_THROW(module.throw_pending_error());
}

TEST(Library, EveryFailureLeavesTheModuleUsable) {
  const Module module = Program()
                            .add_text(R"(integer function risky(k, n)
  integer*8 n
  real a(3)
  if (k == 1) stop 'enough'
  if (k == 2) read ('x', *) i
  if (k == 3) risky = k / n
  if (k == 4) a(k) = 1
  if (k == 5) call automatic(n)
  if (k == 6) call host
  if (k == 7) risky = 42
end
subroutine automatic(n)
  integer*8 n
  real work(n)
  read (*, *) work
end)",
                                      "risky.f90")
                            .set_option("check-bounds")
                            .define("host", [] { throw std::out_of_range("from the host"); })
                            .compile();
  const char* const causes[] = {"STOP enough",        "Bad integer",     "division by zero",
                                "outside its bounds", "cannot allocate", "from the host"};
  for (int k = 1; k <= 6; ++k) {
    const Error error = error_of([&] { module["risky"].call<int>(k, k == 5 ? int64_t{1} << 50 : 0); });
    EXPECT_TRUE(says(error, causes[k - 1]));
    EXPECT_EQ(error.file, "risky.f90");
    EXPECT_TRUE(k == 5 ? error.line >= 12 : error.line == k + 3) << error.what();
    EXPECT_EQ(module["risky"].call<int>(7, int64_t{0}), 42);
  }
  try {
    module["risky"](6, int64_t{0});
  } catch (const Error& error) {
    EXPECT_THROW(std::rethrow_if_nested(error), std::out_of_range);
  }
}

TEST(Library, ProceduresAreArguments) {
  const Module module = fortvec::compile(kKernels);
  const fortvec::Procedure apply = module["apply"];
  int calls = 0;
  auto counting = [&](double x) { return x + ++calls; };
  EXPECT_EQ(apply.call<double>(counting, 1.0), 2);
  EXPECT_EQ(apply.call<double>(module["root"], 9.0), 3);
  EXPECT_EQ(apply.call<double>([&](double x) { return module["root"].call<double>(x) + 1; }, 9.0), 4);
  EXPECT_EQ(error_of([&] { apply(module["root"], -9.0); }).status, FORTVEC_STOPPED);
  EXPECT_TRUE(says(error_of([&] { apply([](float x) { return x; }, 1.0); }), "types of a callback"));
}

TEST(Library, CallbacksGetArraysAndTexts) {
  std::string seen;
  const auto fill = [&](int n, std::span<float> x, std::string_view name, int& status) {
    seen = name;
    x.back() = static_cast<float>(n);
    status = static_cast<int>(x.size());
  };
  const Module module = Program()
                            .add_text("function last(n, x)\n real x(n)\n call fill(n, x, 'abc', last)\n end")
                            .define("FILL", fill)
                            .compile();
  std::vector<float> x(5);
  EXPECT_EQ(module["last"].call<int>(3, x), 3);
  EXPECT_EQ(x, (std::vector<float>{0, 0, 3, 0, 0}));
  EXPECT_EQ(seen, "abc");
}

TEST(Library, ReportsWhatIsWrongWithTheSource) {
  const Error error = error_of([] { Program().add_text("      X = 1\n      Y = (\n      END\n").compile(); });
  EXPECT_EQ(error.status, FORTVEC_BAD_SOURCE);
  ASSERT_EQ(error.diagnostics.size(), 1U);
  EXPECT_EQ(error.diagnostics[0].file, "text.f");
  EXPECT_EQ(error.diagnostics[0].line, 2);
  EXPECT_TRUE(says(error_of([] { fortvec::compile("subroutine s\n call absent\n end"); }), "'absent'"));
  EXPECT_TRUE(says(error_of([] { fortvec::load({"no/such/file.f"}); }), "no/such/file.f"));
  EXPECT_TRUE(says(error_of([] { Program().set_option("fp", "quick"); }), "'strict' or 'fast'"));
}

TEST(Library, GivesTheTranslationTheExplanationAndTheCycles) {
  Program program;
  program.add_text("subroutine twice(n, x)\n real x(n)\n do i = 1, n\n x(i) = 2 * x(i)\n end do\n end");
  EXPECT_NE(program.translate().find("x(1:n)"), std::string::npos);
  EXPECT_NE(program.explain().find("\"vector\""), std::string::npos);
  program.set_option("entry", "twice").set_option("arg", "n=100");
  EXPECT_NE(program.simulate().report.find("\"cycles\""), std::string::npos);
}

TEST(Library, RunsAMainProgramOnTheHostsStreams) {
  Module module = fortvec::compile("read *, n\nprint '(i0)', 2 * n\nstop\nend");
  std::string printed;
  module.set_output([&](std::string_view text) { printed += text; });
  module.set_input([](std::span<char> buffer) { return std::string_view("21\n").copy(buffer.data(), 3); });
  module.run();
  EXPECT_EQ(printed, "42\n");
}

TEST(LibraryThreads, InstancesKeepTheirOwnState) {
  const Module first = fortvec::compile(kKernels);
  std::vector<std::jthread> threads;
  threads.reserve(4);
  for (int step = 1; step <= 4; ++step) {
    threads.emplace_back([&first, step] {
      const Module module = step % 2 == 0 ? first.new_instance() : fortvec::compile(kKernels);
      module.common<int>("state", "steps")[1] = step;
      for (int call = 1; call <= 1000; ++call) ASSERT_EQ(module["next"].call<int>(), call);
      EXPECT_EQ(module.common<int>("state", "TOTAL")[0], 1000 * step);
    });
  }
  threads.clear();
  EXPECT_EQ(first["next"].call<int>(), 1);
}

TEST(LibraryThreads, OneProcedureServesManyThreads) {
  Module module = fortvec::compile(R"(
function total(f, n)
  real automatic(n), large(100000)
  character*12 text
  automatic = f(n)
  large(1:n) = automatic
  write (text, '(f12.0)') sum(large(1:n))
  read (text, *) total
  print '(a)', 'done'
  if (n == 7) stop
end
)");
  std::string printed;
  module.set_output([&](std::string_view text) { printed += text; });
  std::vector<std::jthread> threads;
  threads.reserve(4);
  for (int n = 4; n <= 7; ++n) {
    threads.emplace_back([n, total = module["total"]] {
      const auto call = [&] { return total.call<float>([](int k) { return static_cast<float>(k); }, n); };
      for (int repeat = 0; repeat < 200; ++repeat) {
        ASSERT_EQ(n == 7 ? error_of(call).line : call(), n == 7 ? 10 : n * n);
      }
    });
  }
  threads.clear();
  EXPECT_EQ(printed.size(), 4 * 200 * 5U);
}

TEST(LibraryThreads, TextThatIsSetInPartsIsNotShared) {
  Module module = fortvec::compile(R"(
integer function mark(interrupt, k)
  character*2 text
  text(1:1) = char(k)
  mark = interrupt(k)
  mark = ichar(text(1:1))
end
)");
  const auto mark = module["mark"];
  const auto call_from_another_thread = [&](int) {
    const std::jthread other([&] { EXPECT_EQ(mark.call<int>([](int k) { return k; }, 66), 66); });
    return 0;
  };
  EXPECT_EQ(mark.call<int>(call_from_another_thread, 65), 65);
}

TEST(Library, ReleasingAModuleClosesItsFiles) {
  const auto next_descriptor = [] {
    const int descriptor = dup(STDOUT_FILENO);
    close(descriptor);
    return descriptor;
  };
  const int before = next_descriptor();
  {
    const Module module = fortvec::compile("subroutine s\n open (9, status='scratch')\n end");
    module["s"]();
    EXPECT_NE(next_descriptor(), before);
  }
  EXPECT_EQ(next_descriptor(), before);
}

TEST(LibraryMemory, LoadingAndReleasingDoesNotGrowMemory) {
  const auto cycle = [](int count) {
    for (; count > 0; --count) {
      const Module module = fortvec::compile("function f(g, n)\n real w(n)\n w = g()\n f = w(n)\n end");
      module["f"]([] { return 1.0F; }, 10);
    }
    int64_t mapped = 0;
    int64_t resident = 0;
    std::ifstream("/proc/self/statm") >> mapped >> resident;
    return std::pair(mapped, resident);
  };
  const auto before = cycle(200);
  const auto after = cycle(10'000);
  EXPECT_LE(after.first, before.first + 64);
  EXPECT_LE(after.second, before.second + 64);
}

}  // namespace
