"""simulate, crossover and theta."""

import json
import unittest

from support import ROOT, CommandTest

SIMPLE_LOOPS = ROOT / "examples/cray1/simple_loops.f"
KERNELS = ROOT / "examples/cray1/kernels.f"

PROGRAM = """
    real a(200)
    do i = 1, 200
      a(i) = i
    end do
    call halve(200, a)
    print *, a(200)
    end
    subroutine halve(n, a)
    real a(*)
    do i = 1, n
      a(i) = a(i) / 2
    end do
    end
"""

SOLVER = """
    subroutine solve(job, n, lda, a, x, order, scale, info)
    character job
    double precision a(lda, *), x(n), scale
    integer order(n)
    call clear(info)
    if (job /= 'N') info = 1
    print '(a, 3i3, f20.17, l2)', job, n, lda, order(n), scale, x(n) >= 0.5 .and. x(n) < 1.5
    do i = 1, n
      a(i, n) = x(order(i))
    end do
    end
    subroutine clear(flag)
    integer flag
    flag = 0
    end
"""


class CrayTest(CommandTest):
    def report(self, *words):
        self.fortvec("simulate", "--report", "report.json", *words)
        return json.loads((self.folder / "report.json").read_text())

    def entry(self, source, name, n, *words):
        return self.report("--entry", name, "--arg", f"n={n}", source, *words)

    def sweep(self, *words):
        return json.loads(self.fortvec("crossover", "--json", *words).stdout)


class Simulate(CrayTest):
    def test_standard_output_is_the_programs_alone(self):
        source = self.write("p.f90", PROGRAM)
        result = self.fortvec("simulate", "--listing", "--trace", source)
        self.assertEqual(result.stdout, self.fortvec("run", source).stdout)
        for words in ["MFLOPS", "* p.f90:11:   a(i) = a(i) / 2", ",A0,1", "chained", "no_chain"]:
            self.assertIn(words, result.stderr)

    def test_the_report_adds_up(self):
        report = self.report(self.write("p.f90", PROGRAM))
        self.assertEqual((report["schema"], report["flops"]), (1, 200))
        self.assertEqual({loop["line"]: loop["flops"] for loop in report["loops"]}, {2: 0, 10: 200})
        self.assertEqual(sum(line["cycles"] for line in report["lines"]), report["cycles"])
        self.assertAlmostEqual(report["mflops"], 200 * 80 / report["cycles"])
        self.assertLess(sum(report["stalls"].values()), report["cycles"])

    def test_timers_read_the_simulated_clock(self):
        source = self.write("p.f90", """
            real a(64000)
            call cpu_time(before)
            a = 1
            call cpu_time(after)
            print *, (after - before) / 12.5e-9 / 64000, a(7)
            end
        """)
        per_element = float(self.fortvec("simulate", source).stdout.split()[0])
        self.assertTrue(1 < per_element < 3, per_element)

    def test_recursion_and_procedure_arguments(self):
        source = self.write("p.f90", """
            external twice
            print *, apply(twice, 10)
            end
            recursive function apply(f, n) result(x)
            external f
            x = 1
            if (n > 0) x = f(apply(f, n - 1)) + n
            end
            function twice(x)
            twice = 2 * x
            end
        """)
        self.assertEqual(self.fortvec("simulate", source).stdout, self.fortvec("run", source).stdout)

    def test_a_cycle_limit_ends_an_endless_loop(self):
        source = self.write("p.f90", "k = 0\n1 k = k + 1\nif (k /= -1) goto 1\nprint *, k\nend\n")
        result = self.fortvec("simulate", "--max-cycles", 5000, source, status=2)
        self.assertRegex(result.stderr, r"p\.f90:\d: error: the limit of 5000")

    def test_what_if(self):
        usual = self.entry(KERNELS, "hydro", 640)["cycles"]
        self.assertGreater(self.entry(KERNELS, "hydro", 640, "--no-chaining")["cycles"], 1.3 * usual)
        self.assertGreater(self.entry(KERNELS, "hydro", 640, "--banks", 2)["cycles"], 1.3 * usual)
        self.assertIn("power of two", self.fortvec("simulate", "--banks", 12, "--entry", "hydro", KERNELS,
                                                   status=1).stderr)


class Entry(CrayTest):
    def solve(self, words, status):
        source = self.write("s.f90", SOLVER)
        return self.fortvec("simulate", "--entry", "SOLVE", *words.split(), source, status=status)

    def test_arguments_are_set_sized_and_filled(self):
        result = self.solve("--arg job=N --arg lda=n+1 --arg N=4 --arg scale=0.1 --size a=lda*n", 0)
        self.assertEqual(result.stdout.split(), ["N", "4", "5", "4", "0.10000000000000001", "T"])

    def test_what_is_missing_is_shown_as_options_to_add(self):
        self.assertIn("add --arg job=VALUE --arg n=VALUE --arg lda=VALUE --size a=EXPR\n",
                      self.solve("", 1).stderr)

    def test_mistakes(self):
        for words, message in [("--arg m=1", "no argument named 'm'"), ("--arg n", "NAME=VALUE"),
                               ("--arg n=1.5", "not a value"), ("--arg n=9999999999", "not a value"),
                               ("--size n=3", "not an array"), ("--size a=k", "not an integer expression"),
                               ("--size a=10**17", "not enough memory"), ("--entry none", "no procedure")]:
            with self.subTest(words):
                self.assertIn(message, self.solve("--arg job=N --arg n=4 --arg lda=4 --size a=16 " + words,
                                                  1).stderr)

    def test_a_subscript_that_leaves_its_array_is_named(self):
        given = "--arg job=N --arg n=4 --arg lda=4 "
        self.assertIn("s.f90:9: error: a subscript is out of range: element 16 of 'a', which has 15",
                      self.solve(given + "--size a=15", 2).stderr)
        self.assertIn("out of range", self.solve(given + "--size a=16 --arg order=2000000000", 2).stderr)

    def test_so_is_one_that_the_runtime_would_follow(self):
        for statement in ["print *, a(5)", "print *, (a(i), i = 1, 5)", "read (*, *, iostat=k(5)) x",
                          "print c(5), n", "write (c(5), '(i4)') n", "write (c, '(i4)') k(1:4), n",
                          "inquire (file=c(5), number=i)", "write (*, nml=group)", "call cpu_time(a(5))",
                          "call random_number(a)", "print *, repeat(c(5), n)"]:
            with self.subTest(statement):
                source = self.write("s.f90", f"""
                    subroutine s(n, a, k, c)
                    real a(n)
                    integer k(n)
                    character*8 c(n)
                    namelist /group/ a
                    {statement}
                    end
                """)
                result = self.fortvec("simulate", "--entry", "s", "--arg", "n=5", "--size", "a=4", "--size",
                                      "k=4", "--size", "c=4", source, input="1\n", status=2)
                self.assertRegex(result.stderr, "s.f90:6: error: .* element 5 of '.', which has 4")

    def test_the_host_is_spared_a_stray_subscript(self):
        result = self.fortvec("crossover", "--target", "host", "--entry", "axpy", "--vary", "n=1:9",
                              "--size", "x=5", KERNELS, status=2)
        self.assertIn("element 6 of 'x', which has 5", result.stderr)


class Crossover(CrayTest):
    def test_simple_loops_cross_over_at_two_to_four_elements(self):
        for loop in range(1, 16, 2):
            with self.subTest(loop):
                sweep = self.sweep("--entry", f"loop{loop}", "--vary", "n=1:8", SIMPLE_LOOPS)
                self.assertIn(sweep["crossover"], [2, 3, 4])

    def test_the_fit_describes_long_vectors(self):
        sweep = self.sweep("--entry", "axpy", "--vary", "n=64:640:64", KERNELS)
        for point in sweep["points"]:
            fitted = 2 * (point["n"] + sweep["n_half"]) / sweep["r_inf"] * 80
            self.assertAlmostEqual(fitted / point["vector"], 1, delta=0.03)
        self.assertIsNone(self.sweep("--entry", "axpy", "--vary", "n=5:6", KERNELS)["r_inf"])

    def test_a_loop_without_flops_is_fitted_even_where_it_is_too_long_to_check(self):
        sweep = self.sweep("--target", "host", "--entry", "loop1", "--vary", "n=1:2000001:1000000",
                           SIMPLE_LOOPS)
        self.assertEqual((sweep["points"][-1]["flops"], sweep["r_inf_unit"]),
                         (None, "million elements a second"))

    def test_a_lag_can_vary(self):
        sweep = self.sweep("--entry", "lagged", "--vary", "lag=1:8", "--arg", "n=120", KERNELS)
        self.assertIn(sweep["crossover"], [2, 3, 4])
        self.assertTrue(sweep["compiled_for_each"])

    def test_a_true_recurrence_has_none(self):
        self.assertIsNone(self.sweep("--entry", "prefix", "--vary", "n=2:20", KERNELS)["crossover"])

    def test_the_terminal_form_has_a_plot_and_no_colour_in_a_pipe(self):
        text = self.fortvec("crossover", "--entry", "axpy", "--vary", "n=1:70", KERNELS).stdout
        for words in ["sss", "vvv", "<- crossover", "r_inf"]:
            self.assertIn(words, text)
        self.assertNotIn("\033", text)

    def test_the_host_is_timed_at_each_point(self):
        sweep = self.sweep("--target", "host", "--entry", "axpy", "--vary", "n=1:9:4", KERNELS)
        self.assertEqual([(point["n"], point["flops"]) for point in sweep["points"]],
                         [(1, 2), (5, 10), (9, 18)])

    def test_mistakes(self):
        for vary in ["n", "n=1", "n=5:1", "n=1:5:0", "n=1:x", "n=1:999999999", "a=1:5", "k=1:5"]:
            with self.subTest(vary):
                self.assertIn("error", self.fortvec("crossover", "--entry", "axpy", "--vary", vary, KERNELS,
                                                    status=1).stderr)


class Theta(CrayTest):
    def test_the_default_is_the_measured_one(self):
        study = json.loads(self.fortvec("theta", "--json").stdout)
        self.assertEqual(study["default"], study["best"])


class Validation(CrayTest):
    """Against docs/cray1-validation.md: the port moves a word a clock, and CFT took the published time."""

    def test_simple_loops_lie_between_the_port_and_the_published_time(self):
        for loop, passes, published in [(1, 1, 2.5), (3, 2, 2.6), (5, 2, 2.6), (7, 2, 3.7), (9, 2, 31.4),
                                        (11, 2, 2.6), (13, 5, 5.8), (15, 5, 6.0)]:
            with self.subTest(loop):
                clocks = self.entry(SIMPLE_LOOPS, f"loop{loop}", 1000)["cycles"] / 1000
                self.assertTrue(passes <= clocks <= 1.1 * published, clocks)

    def test_vector_kernels_do_too(self):
        kernels = [("hydro", 1001, 5, 4, 68.4), ("dot", 1001, 2, 2, 63.1),
                   ("state", 995, 16, 10, 82.1), ("predic", 101, 17, 11, 80.4)]
        for name, n, flops, passes, published in kernels:
            with self.subTest(name):
                rate = self.entry(KERNELS, name, n, "--fp", "fast" if name == "dot" else "strict")["mflops"]
                self.assertTrue(published / 1.1 <= rate <= 80 * flops / passes, rate)

    def test_plain_matrix_multiply_passes_100_mflops(self):
        for n in [64, 100]:
            with self.subTest(n):
                self.assertGreater(self.entry(KERNELS, "matprd", n)["mflops"], 100)


if __name__ == "__main__":
    unittest.main()
