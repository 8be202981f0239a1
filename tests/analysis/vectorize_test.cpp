// What becomes vector, as the remarks tell it. That the results are right is the other tests' concern.
#include <gtest/gtest.h>

#include <algorithm>

#include "analysis/dependence/dependence.hpp"
#include "analysis/polynomial.hpp"
#include "analysis/reasons.hpp"
#include "analysis/translate.hpp"
#include "frontend/parse.hpp"
#include "frontend/print.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

Program parse_body(const std::string& statements) {
  return parse_text(
      "subroutine work(n, m, k, inc, lda, s, t, loc, a, b, c, d, ip, p, q, u, v)\n"
      "dimension a(*), b(*), c(*), d(*), ip(*), p(lda, *), q(lda, *), u(80, 80, 80), v(80, 80, 80)\n" +
      statements + "\nend\n");
}

struct Translated {
  Program program;
  UnitRemarks remarks;

  explicit Translated(const std::string& statements, Options options = {}) : program(parse_body(statements)) {
    options.assume_no_alias = true;
    remarks = translate(program, {program.units[0].get()}, options, true).remarks.at(0);
  }

  // One digit for each assignment in a loop.
  std::string dimensions() const {
    std::string digits;
    for (const auto& [location, statement] : remarks.statements)
      digits += std::to_string(statement.vector_dims);
    return digits;
  }

  const LoopRemark& first_loop() const { return remarks.loops.begin()->second; }

  bool used(std::string_view transform) const {
    return std::any_of(remarks.loops.begin(), remarks.loops.end(), [&](const auto& entry) {
      return std::count(entry.second.transforms.begin(), entry.second.transforms.end(), transform) > 0;
    });
  }

  int64_t safe_length() const {
    int64_t length = 0;
    for_each_stmt(program.units[0]->body, [&](const Stmt& stmt) {
      if (stmt.is<Do>() && stmt.as<Do>()->vector) length = stmt.as<Do>()->vector->safe_length;
    });
    return length;
  }
};

struct Shape {
  const char* name;
  const char* source;
  const char* dimensions;
  std::string_view transform = {};
};

void expect_shapes(std::initializer_list<Shape> shapes, const Options& options = {}) {
  for (const Shape& shape : shapes) {
    const Translated translated(shape.source, options);
    const std::string code = to_text(translated.program.units[0]->body);
    EXPECT_EQ(translated.dimensions(), shape.dimensions) << shape.name << "\n" << code;
    EXPECT_TRUE(shape.transform.empty() || translated.used(shape.transform)) << shape.name << "\n" << code;
  }
}

TEST(PaperShapes, SingleLoops) {
  expect_shapes({
      {"elementwise", "do i = 1, 64; a(i) = a(i) * b(i); end do", "1"},
      {"a recurrence", "do i = 1, 64; a(i+1) = a(i) * b(i); end do", "0"},
      {"a cycle of three", "do i = 1, 64; c(i) = a(i) - b(i); d(i) = d(i) * c(i); a(i+1) = d(i) - 2; end do",
       "000"},
      {"the index as a value", "do i = 1, 64; a(i) = i; b(i) = 65 - i; end do", "11"},
      {"a backward dependence", "do i = 1, 64; c(i) = sqrt(a(i)); a(i+1) = 2 * b(i); end do", "11",
       transform::kReordering},
      {"an antidependence on itself", "do i = 2, 64; a(i-1) = 3 * a(i); end do", "1"},
      {"an antidependence in a cycle", "do i = 1, n; c(i) = a(i+1) / a(i); a(i+1) = 2 * b(i); end do", "11",
       transform::kNodeSplitting},
      {"a constant threshold", "do i = 1, 64; a(i+6) = a(i) / 2; end do", "1", transform::kConstantThreshold},
      {"a crossing threshold", "do i = 1, 64; a(i) = 2 * a(65-i); end do", "1",
       transform::kCrossingThreshold},
  });
}

TEST(PaperShapes, Nests) {
  expect_shapes({
      {"an induction variable and a strided recurrence",
       "do i = 1, 40; l = i; do j = 1, 120, 4; l = l + 3; a(j) = a(j) + c(l); b(j+4) = b(j) * c(l); end do; "
       "end do",
       "0010"},
      {"a cycle that only the outermost loop carries",
       "do i = 1, 60; do j = 1, 60; do l = 1, 60; u(i,j+1,l) = v(i,j,l) * 2; end do;"
       "do l = 1, 30; v(i+1,j,l) = u(i,j,l) - 1; end do; end do; end do",
       "22"},
      {"two levels between the same statements",
       "do j = 2, 60; do i = 2, 60; p(i,j) = 2 * u(i,j,1); q(i,j) = p(i-1,j) - p(i,j-1); end do; end do",
       "22"},
      {"vector statements at three levels",
       "do i = 1, 60; a(i) = b(i) * 2; do j = 1, 60; c(j) = p(j,n); do l = 1, 30; p(j+1,l) = c(j) - q(j,l); "
       "end do;"
       "b(i+j) = p(j+1,n); end do; end do",
       "1011"},
      {"interchange", "do j = 1, 60; do i = 1, 60; p(i+1,j) = p(i,j) / 3; end do; end do", "1",
       transform::kInterchange},
      {"interchange prevented",
       "do j = 1, 60; do i = 1, 60; p(i+1,j+1) = p(i,j+1) / p(i+2,j); end do; end do", "0"},
      {"stores that overwrite", "do i = 1, 60; do j = 1, 60; a(i+j) = 2 * p(i,j); end do; end do", "2"},
      {"stores that are read and then overwritten",
       "do i = 1, 60; do j = 1, 60; a(i+j) = 2 * p(j,i); q(j,i) = a(i+j) + 1; end do; end do", "22"},
      {"a symbolic term that cancels",
       "do i = 1, 60; p(i,k) = 2 * q(i,k); do j = 1, 60; q(i,j) = p(i,j+k) + 1; end do; end do", "12"},
  });
}

TEST(PaperShapes, Branches) {
  expect_shapes({
      {"a test on a cycle", "do 1 i = 1, n\n if (a(i) < 1) go to 1\n a(i+1) = b(i) / 2\n 1 continue", "0"},
      {"a test on no cycle", "do 1 i = 1, n\n if (a(i) < 1) go to 1\n a(i) = b(i) / 2\n 1 continue", "1"},
      {"jumps that cross",
       "do 3 i = 1, n\n if (a(i) < 2) go to 1\n a(i) = a(i) / 2\n if (b(i) < 2) go to 2\n b(i) = b(i) / 2\n"
       "1 a(i) = a(i) * b(i)\n 2 b(i) = a(i) - 1\n 3 continue",
       "1111"},
  });
}

TEST(Vectorizer, BreaksFalseRecurrences) {
  expect_shapes({
      {"renaming", "do i = 2, n; t = a(i) * 2; a(i) = t - c(i-1); t = c(i) / d(i); c(i) = t; end do", "1111"},
      {"wrap-around", "do i = 1, n; a(i) = b(i) - s - t; t = s; s = b(i) * c(i); end do", "111",
       transform::kWrapAround},
      {"a store that waits", "do i = 1, n; a(i) = b(i) * 2; b(i) = c(i) + 1; a(i+1) = b(i) * a(i+1); end do",
       "111", transform::kNodeSplitting},
      {"branches reordered",
       "do i = 1, n; if (b(i) > 0) then; a(i) = c(i); else; c(i+1) = a(i); end if; end do", "11"},
      {"one element read by all", "do i = 1, n; a(i) = a(i) / a(k); end do", "1", transform::kIndexSplitting},
      {"a reversal in place", "do i = 1, n; a(i) = a(n+1-i); end do", "1", transform::kCrossingThreshold},
      {"a symbolic lag", "do i = 1, n; a(i+k) = a(i) * 2; end do", "1", transform::kVersioning},
      {"an increment", "do i = 1, n; a(i*inc) = a(i*inc) * 2; end do", "1", transform::kVersioning},
      {"a conditional carry", "do i = 1, n; if (a(i) > 0) s = b(i); c(i) = s / d(i); end do", "01",
       transform::kDistribution},
  });
}

TEST(Vectorizer, KnowsIdioms) {
  expect_shapes({
      {"a count", "do i = 1, n; if (a(i) > 0) k = k + 1; end do", "1", transform::kReduction},
      {"a strict sum", "do i = 1, n; s = s + a(i) * b(i); end do", "0", transform::kDistribution},
      {"a maximum", "do i = 1, n; s = max(s, abs(a(i))); end do", "1"},
      {"a maximum that takes NaN", "do 1 i = 1, n\n if (a(i) <= s) go to 1\n s = a(i)\n loc = i\n 1 continue",
       "11"},
      {"the place of a minimum", "do i = 2, n; if (a(i) < a(loc)) loc = i; end do", "1"},
      {"compress", "do i = 1, n; if (a(i) > 0) then; b(k) = a(i); k = k + 1; end if; end do", "11",
       transform::kCompress},
      {"a merge, which is no compress", "do i = 1, n; if (a(k) > b(i)) k = k + 1; end do", "0"},
      {"a scatter", "do i = 1, n; a(ip(i)) = b(i); end do", "1"},
      {"a histogram", "do i = 1, n; a(ip(i)) = a(ip(i)) + 1; end do", "0"},
      {"work before an exit", "do i = 1, n; if (b(i) < 0) return; a(i) = sqrt(b(i)); end do", "1",
       transform::kSearch},
      {"an exit on what is stored", "do i = 1, n; if (a(i) < 0) return; a(i+1) = b(i); end do", "0"},
  });
  expect_shapes(
      {
          {"a sum", "do i = 1, n; s = a(i) + s - b(i); end do", "1", transform::kReduction},
          {"a sum over two loops", "do j = 1, m; do i = 1, n; s = s + p(i,j); end do; end do", "2"},
          {"a sum into an element", "do i = 1, n; a(k) = a(k) + b(i); end do", "1",
           transform::kScalarReplacement},
          {"a real induction variable", "do i = 1, n; s = s + t; a(i) = s; end do", "11"},
          {"a running sum", "do i = 1, n; s = s + b(i); a(i) = s; end do", "01"},
      },
      {.fast_math = true});
}

TEST(Vectorizer, MarksEveryLoopThatCanBeVector) {
  expect_shapes({
      {"columns of a product",
       "do j = 1, n; do l = 1, k; x = q(l,j); do i = 1, m; p(i,j) = p(i,j) + x * u(i,l,1); end do; end do; "
       "end do",
       "12"},
      {"rows around strict sums",
       "do i = 1, n; x = 0; do j = 1, m; x = x + p(i,j) * b(j); end do; a(i) = x; end do", "111"},
      {"a linearised matrix", "do j = 1, m; do i = 1, n; a(i+(j-1)*n) = 2 * a(i+(j-1)*n); end do; end do",
       "2"},
      {"a wavefront", "do j = 2, n; do i = 2, n; p(i,j) = (p(i-1,j) + p(i,j-1)) / 2; end do; end do", "1",
       transform::kSkewing},
      {"a transposed triangle", "do j = 1, n; do i = 1, j - 1; p(i,j) = p(j,i); end do; end do", "1"},
      {"a recurrence in a triangle", "do i = 1, n; do j = 2, i; p(i,j) = p(i,j-1) * 2; end do; end do", "1",
       transform::kInterchange},
  });
  const Translated diagonal("do i = 2, n; do j = 2, n; p(i,j) = p(i-1,j-1); end do; end do");
  EXPECT_EQ(diagonal.first_loop().status, LoopStatus::Vector) << "the loop with unit stride wins";
}

TEST(Vectorizer, TakesTheLongestThresholdOfACycle) {
  const char* source = "do i = 1, n; a(i+3) = b(i); b(i+7) = a(i); end do";
  EXPECT_EQ(Translated(source).safe_length(), 7);
  EXPECT_EQ(Translated(source, {.theta = 8}).dimensions(), "00");
}

TEST(Vectorizer, SeesASubscriptRunPastItsColumn) {
  EXPECT_EQ(Translated("do i = 1, 200; u(i,2,1) = u(i,1,1); end do").safe_length(), 80);
  EXPECT_EQ(Translated("do i = 1, 80; u(i,2,1) = u(i,1,1); end do").safe_length(), 0);
}

TEST(Vectorizer, ObeysDirectives) {
  EXPECT_EQ(Translated("!dir$ ivdep\ndo i = 1, n; a(ip(i)) = a(ip(i)) + 1; end do").dimensions(), "1");
  EXPECT_EQ(Translated("!dir$ ivdep\ndo i = 1, n; a(i+1) = a(i) + 1; end do").dimensions(), "0");
  EXPECT_EQ(Translated("!dir$ novector\ndo i = 1, n; a(i) = 0; end do").first_loop().reason,
            reason::kNoVectorDirective.text);
}

TEST(Vectorizer, NamesTheCycleThatStopsIt) {
  const Translated translated("do i = 1, n\n b(i) = a(i)\n a(i+1) = b(i)\n c(i) = 0\n end do");
  const LoopRemark& loop = translated.first_loop();
  EXPECT_EQ(loop.status, LoopStatus::Partial);
  EXPECT_EQ(loop.reason, "an iteration needs the value of a from an earlier one");
  EXPECT_EQ(loop.pi_blocks.size(), 2U);
  ASSERT_EQ(loop.cycle.size(), 2U);
  EXPECT_EQ(loop.cycle[0].from_reference, "a(i+1)");
  EXPECT_EQ(loop.cycle[0].threshold, 1);
  EXPECT_EQ(loop.cycle[1].level, 0);
  EXPECT_EQ(Translated("do i = 1, n; s = s + a(i); end do").first_loop().advice,
            reason::kOrderedArithmetic.advice);
  const Translated steps(
      "do l = 1, k; do i = 2, n; b(i) = a(i-1); end do; do i = 2, n; a(i) = b(i+1); end do; end do");
  EXPECT_EQ(steps.first_loop().advice, reason::kRecurrence.advice);
}

TEST(Vectorizer, GivesUpOnAHugeBodyWithAReason) {
  std::string source = "do i = 1, n\n";
  for (int line = 0; line < 400; ++line) source += "a(ip(i)) = a(i+" + std::to_string(line) + ")\n";
  EXPECT_EQ(Translated(source + "end do").first_loop().reason, reason::kTooLarge.text);
}

// Each dependence as its kind and directions, such as "T<=".
std::string dependences_of(const std::string& statements) {
  const Program program = parse_body(statements);
  std::vector<std::string> found;
  const std::vector<Dependence> dependences = find_dependences(program.units[0]->body[0]).value();
  for (const Dependence& each : dependences) {
    found.emplace_back(1, "TAO"[static_cast<int>(each.kind)]);
    for (const LoopRelation& loop : each.loops) found.back() += "?<=l>!g*"[loop.directions];
  }
  std::sort(found.begin(), found.end());
  std::string text;
  for (const std::string& each : found) text += (text.empty() ? "" : " ") + each;
  return text;
}

TEST(Directions, AreNotInvented) {
  EXPECT_EQ(dependences_of("do i = 1, n; a(2*i) = a(2*i+1); end do"), "");
  EXPECT_EQ(dependences_of("do i = 1, 10; a(i+10) = a(i); end do"), "");
  EXPECT_EQ(dependences_of("do i = 1, n; a(i+n) = a(i); end do"), "");
  EXPECT_EQ(dependences_of("do i = 1, n/2; a(i) = a(n+1-i); end do"), "");
  EXPECT_EQ(dependences_of("do i = n, 1, -1; a(i+1) = a(i); end do"), "A<");
  EXPECT_EQ(dependences_of("do i = 1, n, inc; a(i+inc) = a(i); end do"), "T<");
  EXPECT_EQ(dependences_of("do j = 1, n; do i = 1, j-1; p(i,j) = p(j,i); end do; end do"), "");
  EXPECT_EQ(dependences_of("do j = 1, m; do i = 1, n; p(i,j+1) = p(i+1,j); end do; end do"), "T<>");
  EXPECT_EQ(dependences_of("do j = 1, m; do i = 0, n; a(i+(n+1)*j) = 0; end do; end do"), "");
}

TEST(Polynomials, SimplifyAndDivide) {
  const auto value_of = [](const Program& program, size_t stmt) {
    return program.units[0]->body[stmt].as<Assign>()->value;
  };
  const Program program =
      parse_body("k = 2*(n+1) - (n+m) - 1; k = n*n - m*m; k = n - m; k = (4*n+6)/2 + ip(n)/2");
  EXPECT_EQ(to_text(simplify(value_of(program, 0))), "n - m + 1");
  const Polynomial squares(value_of(program, 1));
  EXPECT_EQ(to_text(squares.divide_exactly(Polynomial(value_of(program, 2))).value().to_expr()), "m + n");
  EXPECT_FALSE(squares.divide_exactly(2));
  EXPECT_EQ(Polynomial(value_of(program, 3)).constant_term(), 3);
  EXPECT_FALSE((Polynomial(INT64_MAX) + 1).as_constant());
}

}  // namespace
}  // namespace fortvec::analysis
