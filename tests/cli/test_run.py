"""run and compile: exit status, messages and what is generated."""

import re
import subprocess
import unittest

from support import FORTVEC, CommandTest

AXPY = """
    subroutine axpy(n, a, x, y)
      double precision a, x(*), y(*)
      do i = 1, n
        y(i) = y(i) + a*x(i)
      end do
    end
"""


class Run(CommandTest):
    def test_a_small_procedure_with_a_named_constant_is_inlined(self):
        path = self.write("a.f90", """
            subroutine sweep(n, a)
            real a(n, n)
            do k = 1, 3
            do j = 1, n
            call halve(n, a(1, j))
            end do
            end do
            end
            subroutine halve(n, x)
            parameter (half = 0.5)
            real x(n)
            do i = 1, n
            x(i) = half*x(i)
            end do
            end
            """)
        listing = self.fortvec("compile", "--dump", "asm", path).stdout
        self.assertNotRegex(listing, r"(?m)^ +call halve")
        self.assertRegex(listing.partition("\nhalve:")[0], r"mulps")

    def test_missing_procedure_stops_the_program_before_it_starts(self):
        result = self.fortvec("run", self.write("a.f90", "print *, 1\ncall absent(2)\nend\n"), status=1)
        self.assertEqual(result.stdout, "")
        self.assertRegex(result.stderr, r"^a\.f90:2:\d+: error: .*'absent'")

    def test_missing_procedure_that_nothing_reaches_is_no_error(self):
        source = self.write("a.f90", "print '(a)', 'ok'\nend\nsubroutine unused\ncall absent\nend\n")
        self.assertEqual(self.fortvec("run", source).stdout, "ok\n")

    def test_source_without_a_main_program(self):
        self.assertIn("no main program", self.fortvec("run", self.write("a.f90", AXPY), status=1).stderr)

    def test_stop_code_is_the_exit_status(self):
        source = self.write("a.f90", "stop 7\nend\n")
        self.assertEqual(self.fortvec("run", source, status=7).stderr, "STOP 7\n")

    def test_division_by_zero_in_one_lane_names_the_line_after_flushing(self):
        source = self.write("a.f90", """
            integer k(40)
            read *, n
            print '(a)', 'before'
            do i = 1, 40
              k(i) = 100/(i - n)
            end do
            print *, k
            end
        """)
        result = self.fortvec("run", source, status=2, input="33\n")
        self.assertEqual(result.stdout, "before\n")
        self.assertRegex(result.stderr, r"^a\.f90:5: error: .*division by zero")

    def test_bounds_check_knows_dummies_declared_with_one_element(self):
        source = self.write("a.f90", """
            real a(4)
            call set(a, 4)
            read *, k
            a(k) = 1
            end
            subroutine set(x, n)
              real x(1)
              x(n) = 0
            end
        """)
        self.fortvec("run", "--check-bounds", source, input="4\n")
        result = self.fortvec("run", source, "--check-bounds", status=2, input="5\n")
        self.assertRegex(result.stderr, r"^a\.f90:4: ")

    def test_externals_come_from_a_library(self):
        self.write("twice.f90", "function twice(x)\ntwice = 2*x\nend\n")
        subprocess.run(["gfortran", "-shared", "-fPIC", "twice.f90", "-o", "twice.so"], cwd=self.folder,
                       check=True)
        source = self.write("a.f90", "print '(f3.1)', twice(2.5)\nend\n")
        self.assertEqual(self.fortvec("run", "--library", "twice.so", source).stdout, "5.0\n")

    def test_a_library_that_will_not_load_says_why(self):
        result = self.fortvec("run", "--library", self.write("bad.so", "text\n"),
                              self.write("a.f90", "end\n"), status=1)
        self.assertIn("bad.so: file too short", result.stderr)

    def test_words_after_two_dashes_reach_the_program(self):
        source = self.write("a.f90", "character*8 word\ncall getarg(2, word)\nprint '(a)', trim(word)\nend\n")
        self.assertEqual(self.fortvec("run", source, "--", "one", "--two").stdout, "--two\n")

    def test_mistakes_in_options(self):
        source = self.write("a.f90", "end\n")
        for words in (["walk", source], ["run"], ["run", "--isa", "neon", source], ["run", "absent.f"]):
            with self.subTest(words):
                self.assertIn("error:", self.fortvec(*words, status=1).stderr)


class Compile(CommandTest):
    def test_each_instruction_set_gives_packed_arithmetic_and_scalar_gives_none(self):
        source = self.write("a.f90", AXPY)
        version = subprocess.run([FORTVEC, "--version"], capture_output=True, text=True).stdout
        for isa, register in (("sse2", "xmm"), ("avx2", "ymm"), ("avx512", "zmm")):
            listing = self.fortvec("compile", "--dump", "asm", "--isa", isa, source).stdout
            self.assertRegex(listing, f"mulpd {register}")
            if isa in version:
                break
        self.assertNotIn("mulpd", self.fortvec("compile", "--dump", "asm", "--scalar", source).stdout)

    def test_only_fast_arithmetic_fuses(self):
        source = self.write("a.f90", AXPY)
        words = ["compile", "--dump", "ir", "--isa", "avx2", source]
        self.assertNotIn("MulAdd", self.fortvec(*words).stdout)
        self.assertIn("MulAdd", self.fortvec(*words, "--fp", "fast").stdout)

    def test_matrix_product_keeps_a_tile_in_registers(self):
        source = self.write("a.f90", """
            subroutine product(n, a, b, c)
              double precision a(n, n), b(n, n), c(n, n)
              do j = 1, n
                do k = 1, n
                  do i = 1, n
                    c(i, j) = c(i, j) + a(i, k)*b(k, j)
                  end do
                end do
              end do
            end
        """)
        listing = re.sub(";.*", "", self.fortvec("compile", "--dump", "asm", "--isa", "avx2", source).stdout)
        tile = max(re.split(r"\n\.L\d+:", listing), key=lambda block: block.count("vmulpd")).split(" j")[0]
        self.assertEqual(tile.count("vmulpd"), 8)
        self.assertNotRegex(tile, r"vmov\w+ ymmword")


if __name__ == "__main__":
    unittest.main()
