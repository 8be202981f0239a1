// Types, constants, storage and linking.
#include <cmath>

#include "frontend/build.hpp"
#include "tests/frontend/support.hpp"

namespace fortvec::testing {
namespace {

// The value of an expression, with the program that keeps its symbols alive.
struct Value {
  explicit Value(const std::string& text, const ParseOptions& options = kFreeForm)
      : program(
            parse_text("double precision d; complex c; integer*2 k2\nprint *, " + text + "\nend", options)),
        expr(program.units[0]->body.back().as<Io>()->items[0]) {}
  const Expr* operator->() const { return expr.get(); }

  Program program;
  ExprRef expr;
};

TEST(Parse, GroupsOperatorsAsGfortranDoes) {
  EXPECT_EQ(Value("-2**2")->integer, -4);
  EXPECT_EQ(Value("2**3**2")->integer, 512);
  EXPECT_EQ(Value("2.0**-1*4")->real, 2.0);
  EXPECT_EQ(Value("12/-2*3")->integer, -18);
  EXPECT_EQ(Value("1.eq.1.and..not.2.gt.3")->integer, 1);
  EXPECT_EQ(Value("-x*y")->op, Op::Negate);
  EXPECT_EQ(Value("(x)")->op, Op::Parentheses);
}

TEST(Parse, MixesTypes) {
  EXPECT_EQ(Value("c*d")->type, (Type{Category::Complex, 8}));
  EXPECT_EQ(Value("k2 + k2")->type, (Type{Category::Integer, 2}));
  EXPECT_EQ(Value("d**k2")->operands[1]->type, (Type{Category::Integer, 2}));
  EXPECT_EQ(Value("real(dcmplx(d))")->type, kDouble);
  EXPECT_EQ(Value("amax0(i, j)")->type, kReal);
  EXPECT_EQ(Value("sngl(d)*0.1", {.form = SourceForm::Free, .real8 = true})->operands[1]->real, 0.1);
}

TEST(Parse, RoundsConstantsOnce) {
  EXPECT_EQ(Value("1.00000005960464478")->real, 1 + 0x1p-23);  // just above a tie, but a tie as a double
  EXPECT_EQ(Value("1.1d0**10")->real, 2.5937424601000023);
  EXPECT_EQ(Value("4*atan(1d0)")->real, M_PI);
  EXPECT_EQ(Value("dble(0.1)")->real, 0.1F);
  EXPECT_EQ(Value("1e-45")->real, 0x1p-149);
  EXPECT_EQ(Value("epsilon(d)")->real, 0x1p-52);
  EXPECT_EQ(Value("exponent(1d-320)")->integer, -1063);
}

TEST(Parse, PassesLeaveLibraryFunctionsToRunTime) {
  EXPECT_EQ(unary(Op::Sin, real_constant(1, kDouble))->op, Op::Sin);
  EXPECT_EQ(unary(Op::Sqrt, real_constant(4, kDouble))->real, 2);
  EXPECT_EQ(binary(Op::Divide, integer_constant(1), integer_constant(0))->op, Op::Divide);
}

TEST(Parse, LaysOutCommonAndEquivalence) {
  const Program program = parse_text(R"(
    common /c/ i, d, a(2); double precision d; real b(5), p(3, 2), q(2)
    equivalence (a(2), b), (p(4), q(2))
    data b(2) /1.0/, q /2*3.0/
    end
    subroutine s; common /c/ x(4); end)");
  EXPECT_EQ(symbol(program, "d").offset, 8);
  EXPECT_EQ(symbol(program, "b").offset, 20);
  EXPECT_EQ(symbol(program, "x", 1).storage, symbol(program, "b").storage);
  EXPECT_EQ(program.commons[0].size, 40);
  EXPECT_EQ(program.commons[0].initial.at(0).offset, 24);
  EXPECT_EQ(symbol(program, "q").offset, 8);
  EXPECT_TRUE(symbol(program, "p").lives_in(Residence::Saved));
  EXPECT_EQ(symbol(program, "p").storage->initial.at(0).repeat, 2);
}

TEST(Parse, AUsersProcedureWinsOverALaterIntrinsic) {
  const Program program =
      parse_text("x = sum(1, 2) + sqrt(y) + second()\nend\nfunction sum(i, j)\nend\nfunction sqrt(x)\nend");
  EXPECT_EQ(symbol(program, "sum").definition, program.units[1].get());
  EXPECT_TRUE(symbol(program, "second").intrinsic);
  EXPECT_THROW(symbol(program, "sqrt"), std::out_of_range);
}

TEST(Parse, ALoopThatIsEnteredFromOutsideBecomesJumps) {
  EXPECT_EQ(statements("do i = 1, 3\ngo to 9\n1 x = i\nend do\nstop\n9 go to 1\nend"), R"(trips_1 = 3
i = 1
1000 continue
if (trips_1 <= 0) go to 1001
go to 9
1 continue
x = i
i = i + 1
trips_1 = trips_1 - 1
go to 1000
1001 continue
stop
9 continue
go to 1
)");
}

TEST(Parse, ParenthesesMayEnclosePartOfAnIoList) {
  EXPECT_EQ(statements("print *, (a, b), ((i, i = 1, 2)), (c), (1, 2)\nend"),
            "write (*, *) a, b, (i, i = 1, 2), (c), (1.0, 2.0)\n");
}

TEST(Parse, KeepsOnlyLabelsThatAreJumpedTo) {
  EXPECT_EQ(parse_text("1 x = 1\ndo 2 i = 1, 2\n2 continue\n3 end").units[0]->body.size(), 2);
}

TEST(Print, RenamesAVariableThatHidesAnIntrinsic) {
  Program program = parse_text("real a(3)\nsum = 0\nend");
  const ExprRef total = operation(Op::Sum, kReal, {variable(&symbol(program, "a")), nullptr, nullptr});
  program.units[0]->body[0].as<Assign>()->value = total;
  EXPECT_CONTAINS(print(program), "sum_ = sum(a)");
}

TEST(Print, MakesEveryTypeAndInitialValueExplicit) {
  const ParseOptions options{.form = SourceForm::Fixed, .real8 = true, .keep_comments = true};
  EXPECT_EQ(print(parse_text(R"(C Above.
      SUBROUTINE S(A, N)
      PARAMETER (M = 3, H = 0.1*M)
      DIMENSION A(0:N, *), K(M, M)
      DATA (K(I, 1), I = 2, 3), (K(I, 2), I = 1, 3) /4*7, 2HAB/
C Before the loop.
      DO 10 I = 1, M - 1
      IF (A(I, 1) .LT. H) GO TO 10
      A(I, 1) = DSQRT(A(I+1, 1))*FLOAT(I)/N
   10 CONTINUE
      END
)",
                             options)),
            R"(! Above.
subroutine s(a, n)
  implicit none
  integer, parameter :: m = 3
  double precision, parameter :: h = 0.1d0*m
  integer :: n
  double precision :: a(0:n, *)
  integer :: k(m, m), i
  save :: k
  data k(2:3, 1), k(:, 2) /4*7, 4hAB  /

  ! Before the loop.
  do i = 1, m - 1
    if (a(i, 1) < h) cycle
    a(i, 1) = sqrt(a(i+1, 1))*dble(i)/n
  end do
end subroutine s
)");
}

TEST(Print, WrapsLongLinesSoThatTheyReadBack) {
  const std::string source = "call s('" + repeated("a b, ", 60) + "', x" + repeated("*y", 90) + ")\nend";
  const std::string printed = print(parse_text(source));
  EXPECT_EQ(statements(printed), statements(source));
  for (size_t at = 0; at < printed.size(); at = printed.find('\n', at) + 1)
    EXPECT_LE(printed.find('\n', at) - at, 100);
}

TEST(Print, WritesSeqInEachDialect) {
  EXPECT_EQ(to_text(Value("seq(1, n)").expr, Dialect::Fortran8x), "seq(1, n)");
  EXPECT_EQ(to_text(Value("seq(1, n, 2)").expr), "(/ (seq_i, seq_i = 1, n, 2) /)");
}

}  // namespace
}  // namespace fortvec::testing
