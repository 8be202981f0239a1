"""Sources that would cost far more than their size if an analysis had no bound."""

import resource
import unittest

from support import CommandTest


def limit_processor_time():
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))


class LargeSources(CommandTest):
    def total_after(self, statements, command="run"):
        text = f"integer a(100), b(100)\na = 0\nb = 1\n{statements}\nprint *, sum(a)\nend\n"
        return int(self.fortvec(command, self.write("a.f90", text), preexec_fn=limit_processor_time).stdout)

    def test_a_long_product_of_sums_in_a_subscript(self):
        values = "".join(f"k{n} = b({n + 1}) - {n % 2}\n" for n in range(60))
        product = "*".join(f"(k{n} + k{n + 1})" for n in range(59))
        self.assertEqual(self.total_after(f"{values}do i = 1, 99\na(i + {product}) = 1\nend do"), 99)

    def test_a_procedure_so_long_that_it_is_compiled_in_pieces(self):
        def loops(first, last):
            return "".join(f"do i = 2, n\nif (w(i) > {k % 7}) a(i) = a(i) + w(i - 1) + k\nend do\n"
                           f"k = mod(k + a(n), 5)\nodd = .not. odd\n" for k in range(first, last))

        def expected(rounds, leaves_at):
            a, k, count = [0] * 21, 0, 0
            for _ in range(rounds):
                for step in range(leaves_at):
                    a = [it + (i - 1 + k if i > max(step % 7, 1) else 0) for i, it in enumerate(a)]
                    k, count = (k + a[20]) % 5, count + 1
            return f"{sum(a)} {k} {'T' if count % 2 else 'F'}".split()

        start = ("subroutine s(n, a, leaves_at, k, last)\ninteger a(n), w(20)\nlogical odd, last\n"
                 "w = [(i, i = 1, 20)]\nodd = .false.\nround = 0\n1 continue\n")
        body = (f"{loops(0, 251)}if (leaves_at == 251) goto 9\n{loops(251, 400)}"
                f"if (leaves_at == 400) goto 8\n{loops(400, 600)}8 continue\nround = round + 1\n")
        main = ("integer a(20)\nlogical odd\ndo m = 1, 3\nread *, leaves_at\na = 0\nk = 0\n"
                "call s(20, a, leaves_at, k, odd)\nprint *, sum(a), k, odd\nend do\nend\n")
        for rounds, again in (1, ""), (2, "if (round < 2) goto 1\n"):
            path = self.write("a.f90", f"{start}{body}{again}9 last = odd\nend\n{main}")
            lines = self.fortvec("run", path, input="251\n400\n600\n").stdout.splitlines()
            self.assertEqual([line.split() for line in lines],
                             [expected(1, 251), expected(rounds, 400), expected(rounds, 600)])
            pieces = self.fortvec("compile", "--dump", "asm", path).stdout.splitlines().count("s:")
            self.assertEqual(pieces > 1, rounds == 1)

    def test_more_scalars_kept_between_calls_than_are_given_registers(self):
        steps = "".join(f"if (m == 1) k{n} = {n}\ndo i = 1, 20\nk{n} = k{n} + i*m\nend do\n"
                        for n in range(100))
        sums = "".join(f"l = l + k{n}\n" for n in range(100))
        text = f"subroutine s(m, l)\n{steps}l = 0\n{sums}end\ncall s(1, l)\ncall s(2, l)\nprint *, l\nend\n"
        self.assertEqual(int(self.fortvec("run", self.write("a.f90", text)).stdout), 4950 + 100 * 210 * 3)

    def test_an_inlined_call_sets_a_kept_scalar_that_has_no_register(self):
        sets = "".join(f"k{n} = m\n" for n in range(70))
        reads = "".join(f"n = n + k{n}/9\n" for n in range(70))
        text = (f"subroutine s(m)\nn = m + 3\nif (m > 0) then\n{sets}end if\n{reads}l = 0\n"
                "do j = 1, 2\ndo i = 1, n\ncall bump(k69, i)\nl = l + k69\nend do\nend do\nprint *, l\nend\n"
                "subroutine bump(k, n)\ndo i = 1, n\nk = k + i\nend do\nend\ncall s(1)\ncall s(2)\nend\n")
        self.assertEqual(self.fortvec("run", self.write("a.f90", text)).stdout.split(), ["158", "335"])

    def test_a_value_that_passes_through_many_wide_joins(self):
        arms = "".join(f"else if (b({n + 2}) > 1) then\nb({n + 3}) = 0\n" for n in range(30))
        ladders = f"if (b(1) > 1) then\nx = 0\n{arms}end if\n" * 12
        self.assertEqual(self.total_after(f"x = b(1)\n{ladders}k = 1\nif (x > 0.5) k = 2\na(1) = k"), 2)

    def test_a_long_chain_of_elsewheres(self):
        arms = "".join(f"elsewhere (b > {300 - n})\na = a + {n}\n" for n in range(301))
        self.assertEqual(self.total_after(f"where (b > 999)\na = 1\n{arms}end where"), 30000)

    def test_more_constants_in_a_loop_than_the_cray_has_registers(self):
        tests = "".join(f"if (i*0.37 > {n}.1234) a(i) = a(i) + 1\n" for n in range(200))
        expected = sum(i * 0.37 > n + 0.1234 for i in range(1, 101) for n in range(200))
        loop = f"!dir$ novector\ndo i = 1, 100\n{tests}end do"
        self.assertEqual(self.total_after(loop, "simulate"), expected)


if __name__ == "__main__":
    unittest.main()
