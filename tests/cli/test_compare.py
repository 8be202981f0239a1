"""compare. Nothing here depends on how long anything takes."""

import json
import unittest

from support import ROOT, CommandTest

KERNELS = ROOT / "examples/cray1/kernels.f"

SUM = """
    real a(1000)
    do i = 1, 1000
      a(i) = 1.0 / i
    end do
    total = 0
    do i = 1, 1000
      total = total + a(i)
    end do
    print '(es20.10)', total
    end
"""


class Compare(CommandTest):
    def compare(self, *words, **options):
        return json.loads(self.fortvec("compare", "--json", "--repeat", 2, *words, **options).stdout)

    def test_each_nest_has_its_verdict(self):
        result = self.compare("--cray1", self.write("p.f90", """
            real a(1000), b(1000)
            do i = 1, 1000
              a(i) = i
              b(i) = 1
            end do
            do k = 1, 3
              do i = 2, 1000
                b(i) = b(i-1) * 0.5 + b(i)
              end do
              print *, a(k), b(1000)
            end do
            end
        """))
        self.assertEqual((result["schema"], result["same_results"], result["runs"]), (1, True, 2))
        self.assertAlmostEqual(result["speedup"], result["scalar_seconds"] / result["vector_seconds"])
        loops = {loop["line"]: loop for loop in result["loops"]}
        self.assertEqual({line: loop["status"] for line, loop in loops.items()}, {2: "vector", 6: "scalar"})
        self.assertNotEqual(loops[6]["reason"], "")
        self.assertGreater(loops[2]["cray1_speedup"], 3)
        self.assertAlmostEqual(loops[6]["cray1_speedup"], 1, delta=0.05)

    def test_an_included_loop_is_a_nest_of_its_own(self):
        self.write("inner.inc", "do j = 1, 100\n  a(j) = j + k\nend do\n")
        result = self.compare(self.write("p.f90", """
            real a(100)
            do k = 1, 3
              include 'inner.inc'
              print *, a(k)
            end do
            end
        """))
        self.assertEqual({loop["file"]: loop["status"] for loop in result["loops"]},
                         {"p.f90": "scalar", "inner.inc": "vector"})

    def test_every_timed_call_gets_the_same_scalars(self):
        source = self.write("p.f90", """
            subroutine step(k, x, done)
            logical done
            if (k /= 1 .or. x /= 1 .or. done) stop
            k = 2
            x = 2
            done = .true.
            end
        """)
        self.compare("--entry", "step", "--arg", "k=1", "--arg", "x=1", "--arg", "done=F", source)

    def test_input_and_timers_are_replayed(self):
        source = self.write("p.f90", """
            integer values(8), ticks
            read *, n
            call cpu_time(start)
            call date_and_time(values=values)
            call system_clock(ticks)
            print *, n, start, values, ticks, second()
            if (n /= 7) stop 5
            end
        """)
        self.assertTrue(self.compare(source, input="7\n")["identical_results"])

    def test_the_users_files_are_read_but_never_changed(self):
        self.write("log.txt", "41\n")
        self.write("gone.txt", "x\n")
        source = self.write("p.f90", """
            open (10, file='log.txt', status='old')
            read (10, *) n
            if (n /= 41) stop 5
            rewind 10
            write (10, *) n + 1
            close (10)
            open (10, file='./log.txt')
            read (10, *) n
            if (n /= 42) stop 6
            open (11, file='new.txt', status='new')
            write (11, *) n
            open (12, file='gone.txt')
            close (12, status='delete')
            end
        """)
        self.assertTrue(self.compare("--cray1", source)["same_results"])
        self.assertEqual({path.name: path.read_text() for path in self.folder.glob("*.txt")},
                         {"log.txt": "41\n", "gone.txt": "x\n"})

    def test_a_reordered_sum_is_told_with_its_difference(self):
        source = self.write("p.f90", SUM)
        self.assertIn("agree bit for bit", self.fortvec("compare", "--repeat", 1, source).stdout)
        for words in [[source], ["--entry", "dot", "--arg", "n=1000", KERNELS]]:
            result = self.compare("--fp", "fast", *words)
            self.assertEqual((result["same_results"], result["identical_results"]), (True, False))
            self.assertTrue(0 < result["largest_difference"] < 1e-5)

    def test_a_disagreement_fails(self):
        source = self.write("p.f90", """
            real a(100)
            read *, n
            a = 1
            call shift(n, a(2), a)
            print *, a(n)
            end
            subroutine shift(n, to, from)
            real to(n), from(n)
            !dir$ ivdep
            do i = 1, n
              to(i) = from(i) + 1
            end do
            end
        """)
        result = self.fortvec("compare", "--repeat", 1, "--assume-no-alias", source, input="90\n", status=2)
        self.assertIn("DIFFER: standard output, line 1", result.stdout)

    def test_failures_name_their_line(self):
        source = self.write("p.f90", "read *, n\nprint *, 1 / n\nend\n")
        self.assertIn("p.f90:2: error", self.fortvec("compare", source, input="0\n", status=2).stderr)
        self.assertIn("element 6 of 'x'", self.fortvec("compare", "--entry", "axpy", "--arg", "n=9", "--size",
                                                       "x=5", KERNELS, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
