// What whole programs cannot show: failures of the host, the guard's clean-up, and limits.
#include <gtest/gtest.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <thread>

#include "runtime/instance.hpp"
#include "runtime/io/protocol.hpp"
#include "runtime/library.hpp"
#include "runtime/services.hpp"

namespace fortvec::runtime {
namespace {

using io::Keyword;
using io::Verb;
using Status = Outcome::Status;

constexpr Site kSite = make_site(1, 7);

class Runtime : public testing::Test {
 protected:
  Runtime() {
    instance_.set_output([this](std::string_view bytes) {
      output_ += bytes;
      return 0;
    });
  }

  // As generated code calls it.
  template <class Result = void, class... Arguments>
  Result call(Service service, Arguments... arguments) {
    using Function = Result (*)(Instance*, Arguments...);
    return reinterpret_cast<Function>(const_cast<void*>(info(service).address))(&instance_, arguments...);
  }

  void begin(Verb verb, int64_t unit, const char* format = nullptr, int32_t flags = 0) {
    call(Service::IoBegin, kSite, static_cast<int32_t>(verb) | flags, unit, format,
         format != nullptr ? std::strlen(format) : 0);
  }
  void transfer(int32_t& value) {
    call<int32_t>(Service::IoTransfer, io::ItemType::Integer, &value, sizeof value, int64_t{1});
  }
  void write(int64_t unit, const char* format, int32_t value) {
    begin(Verb::Write, unit, format);
    transfer(value);
    call<int32_t>(Service::IoEnd);
  }
  void open(int64_t unit, const char* path) {
    begin(Verb::Open, unit);
    call(Service::IoSpecify, Keyword::File, path, std::strlen(path));
    call<int32_t>(Service::IoEnd);
  }
  std::string format_error(const std::string& format) {
    return guard(instance_, [&] { write(io::kOutputUnit, format.c_str(), 1); }).message;
  }

  std::string output_;
  Instance instance_{64, {"first.f", "second.f"}};
};

TEST_F(Runtime, StopGivesItsCodeAndPlace) {
  const Outcome outcome = guard(instance_, [&] { call(Service::StopWithCode, kSite, 0, int64_t{3}); });
  EXPECT_EQ(outcome.status, Status::Stopped);
  EXPECT_EQ(outcome.code, 3);
  EXPECT_EQ(outcome.message, "STOP 3");
  EXPECT_EQ(outcome.file, "second.f");
  EXPECT_EQ(outcome.line, 7U);
}

TEST_F(Runtime, AFailureEndsOnlyTheInnermostGuard) {
  Status inner = Status::Finished;
  const Outcome outer = guard(instance_, [&] { inner = guard(instance_, [] { fail_call("no"); }).status; });
  EXPECT_EQ(inner, Status::Failed);
  EXPECT_EQ(outer.status, Status::Finished);
  EXPECT_EQ(current_instance(), nullptr);
}

TEST_F(Runtime, AnIoErrorNamesTheUnitAndKeepsEarlierOutput) {
  const Outcome outcome = guard(instance_, [&] {
    for (int line = 0; line < 1000; ++line) write(io::kOutputUnit, "(i1)", 1);
    write(io::kOutputUnit, "('x=', f5.1)", 2);
  });
  EXPECT_EQ(outcome.message,
            "Expected REAL for item 1 in formatted transfer, got INTEGER (unit 6, file 'stdout')");
  EXPECT_EQ(outcome.line, 7U);
  EXPECT_EQ(output_.size(), 2002U);
  // The failed statement no longer holds the instance.
  std::thread([&] { guard(instance_, [&] { write(io::kOutputUnit, "(i1)", 3); }); }).join();
  EXPECT_TRUE(output_.ends_with("1\nx=3\n"));
}

TEST_F(Runtime, AClosedPipeFailsTheCall) {
  instance_.set_output([](std::string_view) { return EPIPE; });
  EXPECT_EQ(format_error("(i1)"), "Broken pipe (unit 6, file 'stdout')");
}

TEST_F(Runtime, ASinkMayThrow) {
  instance_.set_output([](std::string_view) -> int { throw std::runtime_error("from the host"); });
  EXPECT_EQ(format_error("(i1)"), "from the host");
}

TEST_F(Runtime, AFullDiskFailsTheCall) {
  const Outcome outcome = guard(instance_, [&] {
    open(9, "/dev/full");
    write(9, "(i1)", 1);
  });
  EXPECT_EQ(outcome.message, "No space left on device (unit 9, file '/dev/full')");
}

TEST_F(Runtime, InputMayHaveAByteOrderMarkAndCarriageReturns) {
  std::string_view rest =
      "\xEF\xBB\xBF"
      "12\r\n34\r\n56";
  instance_.set_input([&](char* buffer, size_t /*capacity*/) {
    const size_t bytes = rest.copy(buffer, 1);
    rest.remove_prefix(bytes);
    return static_cast<int64_t>(bytes);
  });
  std::vector<int32_t> values(3);
  const Outcome outcome = guard(instance_, [&] {
    begin(Verb::Read, io::kInputUnit, "(i5)");
    for (int32_t& value : values) transfer(value);
    transfer(values[0]);
  });
  EXPECT_EQ(values, (std::vector<int32_t>{12, 34, 56}));
  EXPECT_EQ(outcome.message, "End of file (unit 5, file 'stdin')");
}

TEST_F(Runtime, BadFormatsAreRefusedQuickly) {
  const std::pair<std::string, const char*> cases[] = {
      {"i5", "Missing initial left parenthesis"},
      {"(i5", "Missing closing parenthesis"},
      {"(i5,q)", "Unexpected element 'Q'"},
      {"(9hshort)", "Unterminated Hollerith"},
      {"('text')", "Insufficient data descriptors"},
      {"(i99999999999)", "above the limit of 16777216"},
      {std::string(100, '('), "Nesting above the limit of 64"},
      {"(99999(99999(99999(sp))),i1)", "descriptors between two items"},
      {"(*(ss))", "descriptors between two items"},
  };
  for (const auto& [format, expected] : cases) {
    EXPECT_NE(format_error(format).find(expected), std::string::npos) << format;
  }
}

TEST_F(Runtime, TemporariesAreAlignedAndFreedByAFailure) {
  const auto allocate = [&](int64_t bytes) { return call<char*>(Service::AllocateTemporary, kSite, bytes); };
  char* first = nullptr;
  const Outcome outcome = guard(instance_, [&] {
    first = allocate(3);
    const auto mark = call<int64_t>(Service::MarkTemporaries);
    EXPECT_EQ(allocate(1), first + 64);
    allocate(5 << 20)[(5 << 20) - 1] = 1;
    call(Service::ReleaseTemporaries, mark);
    EXPECT_EQ(allocate(1), first + 64);
    call<char*>(Service::AllocateHeap, kSite, int64_t{100});
    allocate(INT64_MAX);
  });
  EXPECT_EQ(reinterpret_cast<uintptr_t>(first) % 64, 0U);
  EXPECT_EQ(outcome.message, "cannot allocate 9223372036854775807 bytes");
  guard(instance_, [&] { EXPECT_EQ(allocate(8), first); });
}

TEST_F(Runtime, EachThreadKeepsItsOwnBlock) {
  const auto count = [&] {
    int value = 0;
    guard(instance_, [&] { value = ++*call<int*>(Service::ThreadBlock, int64_t{2}, int64_t{4}); });
    return value;
  };
  EXPECT_EQ(count(), 1);
  std::thread([&] { EXPECT_EQ(count(), 1); }).join();
  EXPECT_EQ(count(), 2);
}

TEST_F(Runtime, TimersFollowTheClockOfTheInstance) {
  instance_.set_clock([] { return 1.5; });
  const auto second =
      reinterpret_cast<float (*)()>(const_cast<void*>(find_library_procedure("second")->address));
  guard(instance_, [&] { EXPECT_EQ(second(), 1.5F); });
  EXPECT_EQ(find_library_procedure("dgemm"), nullptr);
}

}  // namespace
}  // namespace fortvec::runtime
