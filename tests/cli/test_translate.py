"""The text that translate prints. That it means the same is checked by tests/programs and tests/nests."""

import re
import unittest

from support import ROOT, CommandTest

LOOPS = ROOT / "tests/programs/arrays/loops.f"
# For each subroutine of that program, lines that its translation must hold.
FORTRAN_90 = {
    "plain": ["b(2:n+1) = 2.0*c(2:2*n:2)", "a(1:n) = b(1:n) + c(n:1:-1)", "c(i) = c(i-1) + b(i)",
              "forall (i = 2:n) a(i) = a(i) + i"],
    "stride": ["if (inc /= 0) then", "a(20:20+(n-1)*inc:inc) = b(1:n)"],
    "masked": ["where (a(1:n) < 0.0)", "elsewhere", "b(1:n) = sqrt(a(1:n))",
               "forall (i = 1:n, ip(i) /= 0) a(i) = b(ip(i)) + 60/ip(i)", "b(ip(i)+1) = a(i)"],
    "scalar": ["a(1:n) = b(1:n)", "t = a(n) + b(n)", "c(1:n) = (a(1:n) + b(1:n))*0.5", "i = max(1, n + 1)"],
    "matrix": ["p(1:n, 1:n) = p(1:n, 1:n) + transpose(q(1:n, 1:n))", "forall (i = 1:n) p(i, i) = 1.0",
               "forall (i = 1:n, j = 1:n) q(i, j) = x(i)*x(j)", "q(i, 1:n) = q(i-1, 1:n) + p(i, 1:n)"],
    "idioms": ["ksum = ksum + sum(ip(1:n))", "npos = npos + count(a(1:n) > 0.0)",
               "i = maxloc(abs(a(1:n)), dim=1)", "b(k+1:k+selected_1) = pack(a(1:n), ip(1:n) > 2)"],
    "lagged": ["do i_1 = 1, n, 5", "a(i_1+5:last_1+5) = a(i_1:last_1) + b(i_1:last_1)"],
}
FORTRAN_8X = {
    "plain": ["a(2:n) = a(2:n) + seq(2, n)"],
    "masked": ["b(ip(1:n)+1) = a(1:n)"],
    "matrix": ["identify /1:n/ p_1(i) = p(i, i)", "q(1:n, 1:n) = spread(x(1:n), 2, n)*spread(x(1:n), 1, n)"],
}


class TranslateTest(CommandTest):
    def lines_by_subroutine(self, dialect):
        text = self.fortvec("translate", "--dialect", dialect, LOOPS).stdout
        found = re.findall(r"^subroutine (\w+)(.*?)^end subroutine", text, re.MULTILINE | re.DOTALL)
        return {name: [line.strip() for line in body.splitlines()] for name, body in found}

    def test_forms(self):
        for dialect, expected in (("f90", FORTRAN_90), ("8x", FORTRAN_8X)):
            printed = self.lines_by_subroutine(dialect)
            for name, lines in expected.items():
                for line in lines:
                    with self.subTest(dialect=dialect, subroutine=name):
                        self.assertIn(line, printed[name])

    def test_latin_1_comments_keep_their_letters(self):
        (self.folder / "a.f").write_bytes("C Bézout, Grüße\x9b\n      END\n".encode("latin-1"))
        self.assertIn("Bézout, Grüße?", self.fortvec("translate", "a.f", encoding="utf-8").stdout)

    def test_temporaries_are_declared_only_where_needed(self):
        printed = self.lines_by_subroutine("f90")
        self.assertEqual([name for name in printed if any("allocatable" in line for line in printed[name])],
                         ["scalar"])

    def test_a_real_sum_is_reordered_only_when_allowed(self):
        source = self.write("dot.f90", """
            function dot(n, x, y)
              real x(n), y(n)
              dot = 0.0
              do i = 1, n
                dot = dot + x(i)*y(i)
              end do
            end
            """)
        self.assertIn("dot = dot + x(i)*y(i)", self.fortvec("translate", source).stdout)
        self.assertIn("dot_product(x(1:n), y(1:n))", self.fortvec("translate", "--fp", "fast", source).stdout)


if __name__ == "__main__":
    unittest.main()
