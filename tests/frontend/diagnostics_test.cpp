// Wrong, unsupported and oversized source.
#include <algorithm>

#include "tests/frontend/support.hpp"

namespace fortvec::testing {
namespace {

struct Mistake {
  std::string source;  // without its END
  std::string message;
};

// Each gives that one message, of three lines.
void expect_messages(const std::vector<Mistake>& mistakes) {
  for (const auto& [source, message] : mistakes) {
    const std::string said = messages(source + "\nend\n");
    EXPECT_CONTAINS(said, message) << source.substr(0, 200);
    EXPECT_EQ(std::count(said.begin(), said.end(), '\n'), 3) << said;
  }
}

TEST(Diagnostics, NameTheLineAndTheCause) {
  expect_messages({
      {"x = (1 + 2", "t:1:11: error: expected ')'"},
      {"x = 'abc", "t:1:5: error: this character constant has no closing quote"},
      {"frobnicate x", "t:1:1: error: this is not a statement"},
      {"implicit none\nx = 1\nx = 2", "t:2:1: error: 'x' has no type"},
      {"x = 1 + .true.", "t:1:7: error: this operator cannot join integer and logical"},
      {"if (i) then\nelse\nend if", "t:1:5: error: a condition must be logical, not integer"},
      {"character c\nc = 1", "t:2:5: error: cannot convert integer to character"},
      {"x = sqrt(2)", "t:1:10: error: argument 'x' of 'sqrt' cannot be integer"},
      {"inquire (1, encoding = s)", "t:1:13: error: 'encoding' is not a specifier that fortvec supports"},
      {"real a(2, 2)\na(1) = 0", "t:2:1: error: 'a' needs 2 subscripts, not 1"},
      {"a(1) = 0", "t:1:1: error: 'a' is not an array"},
      {"real a(3), b(4)\na = b", "t:2:3: error: the shapes (3) and (4) do not conform"},
      {"real a(3)\nx = a", "t:2:3: error: an array cannot be assigned to a scalar"},
      {"subroutine s(a)\nreal a(*)\na = 0", "t:3:1: error: the size of 'a' is not known"},
      {"go to 10", "t:1:1: error: no statement has the label 10"},
      {"print 10", "t:1:7: error: no FORMAT has the label 10"},
      {"1 x = 1\n1 x = 2", "t:2:1: error: the label 1 is already in use"},
      {"do 10 i = 1, 2", "t:1:1: error: no statement with the label 10"},
      {"do i = 1, 2\nif (x > 0) then\nend do", "t:3:1: error: the IF on line 2 must end before this END DO"},
      {"do i = 1, 2\ni = 3\nend do", "t:2:1: error: 'i' may not be changed inside the loop"},
      {"exit", "t:1:1: error: this statement is not inside a DO loop"},
      {"x = 1\nreal y", "t:2:1: error: a declaration must come before"},
      {"real x\ninteger x", "t:2:9: error: 'x' already has a type"},
      {"parameter (n = 1)\nn = 2", "t:2:1: error: 'n' is a PARAMETER"},
      {"subroutine s\nreal a(n)", "t:2:8: error: 'n' sizes 'a', so it must be"},
      {"real a(2)\nequivalence (a(1), x), (a(2), x)", "error: this EQUIVALENCE of 'a' and 'x' contradicts"},
      {"real a(2)\ndata a(3) /1.0/", "t:2:6: error: 'a' has no element with the subscript 3"},
      {"data x /1.0, 2.0/", "t:1:6: warning: there are more values than variables"},
      {"subroutine s\nend\nsubroutine s", "t:3:12: error: 's' is already defined, at t:1"},
      {"x = 1\nend\nx = 2", "t:3:1: error: there is already a main program"},
      {"x = f()\nend\ninteger function f()", "t:1:5: warning: 'f' is real here, but integer at t:3"},
  });
}

TEST(Diagnostics, SeveralComeInOneRun) {
  const std::string said = messages("go to 7\nx = *\ny = 1\ncall\nend");
  EXPECT_LT(said.find("t:1:1: error"), said.find("t:2:5: error"));
  EXPECT_CONTAINS(said, "t:4:5: error");
}

TEST(Diagnostics, LaterFortranIsRefusedByName) {
  expect_messages({
      {"use m\nx = y(1:2)", "t:1:1: error: modules are not supported"},
      {"type point\nreal x\nend type", "t:1:1: error: derived types are not supported"},
      {"p%x = 1", "t:1:2: error: derived types are not supported"},
      {"real, pointer :: p", "t:1:7: error: pointers are not supported"},
      {"#define N 3", "t:1:1: error: preprocessor lines are not supported"},
      {"real*16 q", "t:1:6: error: reals of more than 64 bits are not supported"},
      {"subroutine s(a)\nreal a(:)", "t:2:8: error: assumed-shape arrays are not supported"},
  });
}

std::string with_entries(int count) {
  std::string text = "subroutine s\n";
  for (int entry = 0; entry < count; ++entry) text += "entry e" + std::to_string(entry) + "\n";
  return text;
}

std::string jumps_back(int depth) {
  std::string labels;
  std::string jumps;
  for (int label = 1; label <= depth; ++label) {
    labels += std::to_string(label) + " x = x + 1\n";
    jumps += "if (x < 0) go to " + std::to_string(label) + "\n";
  }
  return labels + jumps;
}

TEST(Diagnostics, EachLimitIsNamed) {
  std::string doubling = "f0(x) = x + x\n";
  for (int i = 1; i <= 4; ++i) {
    const std::string last = "f" + std::to_string(i - 1);
    doubling.append("f")
        .append(std::to_string(i))
        .append("(x) = ")
        .append(last)
        .append("(")
        .append(last)
        .append("(x))\n");
  }
  expect_messages({
      {"x = " + repeated("(", 5000) + "1" + repeated(")", 5000), "an expression may nest at most 256 deep"},
      {"x = " + repeated("-", 5000) + "y", "an expression may nest at most 256 deep"},
      {with_entries(1001), "a procedure may have at most 1000 ENTRY statements"},
      {jumps_back(2001), "loops made of jumps may nest at most 2000 deep"},
      {"x = y" + repeated("**y", 5000), "an expression may nest at most 256 deep"},
      {"x = y" + repeated("+y", 5000), "an expression may chain at most 4000 operations"},
      {"x = y" + repeated("+y", 500'000), "a statement may have at most 1000000 characters"},
      {repeated("if (x > 0) then\n", 5000), "t:257:1: error: blocks may nest at most 256 deep"},
      {"if (x > 0) then\n" + repeated("else if (x > 0) then\n", 5000),
       "at most 2000 ELSE IF or CASE branches"},
      {repeated("interface\nsubroutine s\n", 100), "INTERFACE blocks may nest at most 16 deep"},
      {doubling, "expands to more than 100000 operations"},
      {"real a(2000000000, 2000000000, 2000000000)",
       "t:1:6: error: 'a' makes an array or COMMON block of more than"},
      {"real a(1, 1, 1, 1, 1, 1, 1, 1)", "an array may have at most 7 dimensions"},
      {"character*2000000000 c\ndata c /' '/", "initial values may take at most 256 MiB"},
      {"character(*), parameter :: c = repeat('a', 1000000)\ni = 0" + repeated(" + len(c)", 300),
       "character constants may come to at most 256 MiB"},
      {"data x /9000000000000000*1.0/", "a repeat count may be at most"},
      {repeated("x", 64) + " = 1", "a name may have at most 63 characters"},
  });
}

}  // namespace
}  // namespace fortvec::testing
