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
