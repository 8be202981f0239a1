// The facts that the translator finds and the shapes that it leaves. The programs in tests/programs/normalize
// check that the results are right.
#include <gtest/gtest.h>

#include <algorithm>

#include "analysis/reasons.hpp"
#include "analysis/translate.hpp"
#include "frontend/parse.hpp"
#include "frontend/print.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

// A translated program, whose first unit is the one to look at.
struct Normalized {
  Program program;
  Translation translation;

  explicit Normalized(const std::string& text, const Options& options = {}) : program(parse_text(text)) {
    std::vector<Unit*> units;
    units.reserve(program.units.size());
    for (const auto& unit : program.units) units.push_back(unit.get());
    translation = translate(program, units, options, true);
  }

  const Unit& unit() const { return *program.units.front(); }
  std::string text() const { return to_text(unit().body); }
  bool shows(const std::string& part) const { return text().find(part) != std::string::npos; }
  const LoopRemark& loop() const { return translation.remarks.front().loops.begin()->second; }
  size_t overlapping_pairs() const { return translation.effects.at(&unit()).may_overlap.size(); }

  std::vector<const Nest*> nests() const {
    std::vector<const Nest*> found;
    for_each_stmt(unit().body, [&](const Stmt& stmt) {
      if (stmt.is<Nest>()) found.push_back(stmt.as<Nest>());
    });
    return found;
  }

  Residence residence(const std::string& name) const {
    const auto& symbols = unit().symbols;
    return std::find_if(symbols.begin(), symbols.end(), [&](const Symbol& s) { return s.name == name; })
        ->storage->residence;
  }
};

std::string routine(const std::string& body) {
  return "subroutine work(n, m, s, x, y)\ndimension x(*), y(*)\n" + body + "\nend\n";
}

std::string called_as(const std::string& call) {
  return routine("do i = 1, n\ny(i) = y(i) + s*x(i)\nend do") +
         "program main\nreal a(100), b(100)\nexternal work\ncommon /c/ c(50), d(50)\nread *, k\n" + call +
         "\nend\n";
}

int count_operations(const ExprRef& expr, Op op) {
  int count = 0;
  for_each_node(expr, [&](const ExprRef& node) { count += node->op == op ? 1 : 0; });
  return count;
}

TEST(Locals, OnlyThoseReadBeforeBeingSetAreRemembered) {
  const Normalized result(
      routine("character*2 word\nsave kept, scratch\nif (n > 0) maybe = 1\nif (m > 0) word = 'ab'\n"
              "scratch = s\nkept = kept + 1\ncall set(out)\nprint *, maybe, word, out, scratch") +
      "subroutine set(v)\nv = 1\nend\n");
  EXPECT_EQ(result.residence("maybe"), Residence::Remembered);
  EXPECT_EQ(result.residence("word"), Residence::Saved);
  EXPECT_EQ(result.residence("kept"), Residence::Saved);
  EXPECT_EQ(result.residence("out"), Residence::Local);
  EXPECT_EQ(result.residence("scratch"), Residence::Local);
}

TEST(Effects, ReachThroughCalls) {
  const Normalized result(routine("call copy(x, y)") +
                          "subroutine copy(a, b)\ncommon /c/ k\nb = a\nk = 1\nend\n");
  const UnitEffects& effects = result.translation.effects.at(&result.unit());
  const std::vector<const Storage*> written{result.unit().entries[0].dummies[4]->storage,
                                            &result.program.commons[0]};
  EXPECT_EQ(effects.written, written);
  EXPECT_FALSE(effects.calls_unknown);
}

TEST(Constants, ComeFromDataAndFromEveryCall) {
  const std::string text = routine("data k /3/\nx(k + m) = n") +
                           "real a(9)\ncall work(1, 2, 0., a, a)\ncall work(5, 2, 0., a, a)\nend\n";
  EXPECT_EQ(Normalized(text, {.whole_program = true}).text(), "x(5) = n\n");
  EXPECT_EQ(Normalized(text).text(), "x(3+m) = n\n");
}

TEST(Overlaps, CallSitesProveArgumentsApart) {
  const Options whole{.whole_program = true};
  EXPECT_EQ(Normalized(called_as("call work(k, k, 2., a, b)"), whole).overlapping_pairs(), 0U);
  EXPECT_EQ(Normalized(called_as("call work(k, k, 2., c, d)"), whole).overlapping_pairs(), 0U);
  EXPECT_EQ(Normalized(called_as("call work(k, k, a(1), b, a(2))"), whole).overlapping_pairs(), 0U);
  EXPECT_EQ(Normalized(called_as("call work(k, k, 2., a, a(k))"), whole).overlapping_pairs(), 1U);
  EXPECT_EQ(Normalized(called_as("call work(k, k, 2., a, b)\ncall other(work)"), whole).overlapping_pairs(),
            2U);
  EXPECT_EQ(Normalized(called_as("call work(k, k, 2., a, b)")).overlapping_pairs(), 2U);
}

TEST(Overlaps, AnIntegerOverlapsRealsOnlyWhereACallSaysSo) {
  EXPECT_EQ(
      Normalized(called_as("call work(a(3), k, 2., b, a)"), {.whole_program = true}).overlapping_pairs(), 1U);
}

TEST(Overlaps, PrintingWarnsOfPlainOverlapsOnly) {
  const auto warnings = [](const std::string& call) {
    return Normalized(called_as(call), {.for_printing = true}).translation.overlapping_calls;
  };
  ASSERT_EQ(warnings("call work(k, k, 2., a(k), a(k + 1))").size(), 1U);
  EXPECT_EQ(warnings("call work(k, k, a(5), b, a)").at(0).second, "s");
  EXPECT_TRUE(warnings("call work(k, k, 2., a, a(k + 1))").empty());
  EXPECT_TRUE(warnings("call work(k, k, 2., a, b)").empty());
}

TEST(Guard, NeedsNoMinOrMaxWhereSignsAreKnown) {
  const std::string loop = "do i = 1, n\ny(i*m) = x(i) + x(i + 2)\nend do";
  EXPECT_EQ(count_operations(Normalized(routine(loop)).nests().at(0)->disjoint, Op::Min), 1);
  const ExprRef guard = Normalized(routine("if (m <= 0) return\n" + loop)).nests().at(0)->disjoint;
  EXPECT_EQ(count_operations(guard, Op::Min) + count_operations(guard, Op::Max), 0);
  EXPECT_EQ(count_operations(guard, Op::Or), 1);
}

TEST(Guard, IsNotNeededForWhatOnlyTheBoundsRead) {
  const Normalized result("subroutine fill(n, k)\ndimension k(*)\ndo i = 1, n\nk(i) = i\nend do\nend\n");
  EXPECT_EQ(result.overlapping_pairs(), 1U);
  EXPECT_EQ(result.nests().at(0)->disjoint, nullptr);
}

TEST(Guard, MovesInwardsWhereAnOuterRangeIsUnknown) {
  const Normalized result(routine("do j = 1, m\nk = y(j)\ndo i = 1, n\ny(k + i) = x(k + i)\nend do\nend do"));
  EXPECT_TRUE(result.unit().body.front().is<Do>());
  EXPECT_NE(result.nests().at(0)->disjoint, nullptr);
}

TEST(Guard, KeepsAScalarNestInRegistersButNotInPrint) {
  const std::string text = routine("do i = 2, n\ny(i) = y(i - 1)*x(i)\nend do");
  EXPECT_EQ(Normalized(text, {.vectorize = false}).nests().size(), 1U);
  EXPECT_TRUE(Normalized(text, {.vectorize = false, .assume_no_alias = true}).nests().empty());
  EXPECT_TRUE(Normalized(text, {.for_printing = true}).nests().empty());
}

TEST(Subscripts, FinalValuesAreAssignedOnlyIfLive) {
  const std::string loops =
      "do j = 1, 50\nk = j\ndo i = 1, 90, 3\nk = k + 6\nx(i) = x(i)*y(k)\nend do\nend do\n";
  const Normalized dead(routine(loops), {.for_printing = true});
  EXPECT_TRUE(dead.shows("y(2*i+j+4)")) << dead.text();
  EXPECT_FALSE(dead.shows("k")) << dead.text();
  EXPECT_TRUE(Normalized(routine(loops + "m = k"), {.for_printing = true}).shows("k = j + 180"));
}

TEST(Subscripts, AnEarlierTestBoundsALag) {
  const std::string loop = "do i = 1, n\nx(i) = x(i + m)\nend do";
  EXPECT_EQ(Normalized(routine("if (m) 9, 9, 1\n1 " + loop + "\n9 continue")).nests().at(0)->disjoint,
            nullptr);
}

TEST(Branches, GuardsAreSimplified) {
  const Normalized result(
      routine("do 3 i = 1, n\nif (x(i) > 1) go to 1\nif (y(i) > 1) go to 2\ny(i) = 0\n"
              "1 x(i) = y(i)\n2 y(i) = x(i) + y(i)\n3 continue"));
  EXPECT_TRUE(result.shows("if (.not. br_2 .or. br_1) x(i) = y(i)\n  y(i) = x(i) + y(i)")) << result.text();
}

TEST(Branches, ALoopOfJumpsKeepsItsCounterAndItsLine) {
  const Normalized result(routine("i = 0\n1 i = i + 1\nif (i > n) go to 2\nx(i) = 0\ngo to 1\n2 continue"));
  EXPECT_TRUE(result.shows("do i = 1, n\n  x(i) = 0\nend do")) << result.text();
  EXPECT_EQ(result.translation.remarks[0].loops.begin()->first.line, 4U);
  EXPECT_EQ(result.loop().status, LoopStatus::Vector);
}

TEST(Rerolling, AKnownRemainderLeavesTheBoundsAlone) {
  const Normalized result(routine("k = mod(n, 2) + 1\ndo i = k, n, 2\nx(i) = s\nx(i + 1) = s\nend do"),
                          {.for_printing = true});
  EXPECT_TRUE(result.shows("do i = k, n\n  x(i) = s\nend do")) << result.text();
}

TEST(Remarks, SayWhyALoopNeverReachedTheVectorizer) {
  EXPECT_EQ(Normalized(routine("do i = 1, n\ncall far(x(i))\nend do")).loop().reason,
            "it calls far, which cannot be inlined");
  EXPECT_EQ(Normalized(routine("do while (s > 1)\ns = s/2\nend do")).loop().reason, reason::kUncounted.text);
  const Normalized mixed(routine("do i = 1, n\nx(i) = 2*x(i)\nprint *, x(i)\nend do"));
  EXPECT_EQ(mixed.loop().status, LoopStatus::Partial);
  EXPECT_EQ(mixed.loop().reason, reason::kInputOutput.text);
}

}  // namespace
}  // namespace fortvec::analysis
