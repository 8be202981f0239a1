"""The Python package, as its users call it."""
import array
import contextlib
import inspect
import io
import math
import multiprocessing
import os
import pickle
import pydoc
import tempfile
import threading
import time
import types
import unittest
from unittest import mock

import numpy

import fortvec

SOURCE = """
      SUBROUTINE SCALE(M, N, ALPHA, A, B)
      DOUBLE PRECISION ALPHA, A(M, N), B(M, N)
      DO 10 J = 1, N
      DO 10 I = 1, M
   10 B(I, J) = ALPHA * A(I, J)
      END
      FUNCTION PEAK(N, X, WHERE)
      INTEGER WHERE
      REAL X(1)
      WHERE = 1
      DO 10 I = 2, N
   10 IF (X(I) .GT. X(WHERE)) WHERE = I
      PEAK = X(WHERE)
      END
      DOUBLE PRECISION FUNCTION SHIFT(X)
      DOUBLE PRECISION X, BY, TABLE
      CHARACTER*4 UNIT
      COMMON /SETUP/ BY, TABLE(2, 3) /WORDS/ UNIT
      IF (X .LT. 0) STOP 3
      IF (UNIT .EQ. 'M') WRITE (*, '(A)') 'METRES'
      SHIFT = X + BY + TABLE(2, 1)
      END
      DOUBLE PRECISION FUNCTION APPLY(F, X)
      DOUBLE PRECISION F, X
      APPLY = F(X)
      END
"""


def ones(*shape):
    return numpy.ones(shape, order="F")


class Calls(unittest.TestCase):
    module = fortvec.compile(SOURCE)

    def refuses(self, words, *arguments):
        with self.assertRaises(fortvec.ArgumentError) as caught:
            self.module.scale(*arguments)
        for word in words:
            self.assertIn(word, str(caught.exception))

    def test_arrays_are_used_in_place(self):
        b = ones(2, 3)
        self.assertIsNone(self.module.scale(2, 3, 2, [[1, 2, 3], [4, 5, 6]], b))
        self.assertEqual(b.tolist(), [[2, 4, 6], [8, 10, 12]])
        other = array.array("d", [0, 0])
        self.module.scale(numpy.int64(1), b=other, a=b[:, 2], n=2, alpha=numpy.float32(0.5))
        self.assertEqual(list(other), [3, 6])

    def test_wrong_arrays_name_the_argument_and_the_mend(self):
        frozen = ones(2, 3)
        frozen.flags.writeable = False
        # After a good call too, which makes the next take a shorter way.
        self.module.scale(2, 3, 1, frozen, ones(2, 3))
        self.refuses(["'b'", "float32", "dtype='float64'"], 2, 3, 1, frozen, ones(2, 3).astype("f4"))
        self.refuses(["'b'", "dtype"], 2, 3, 1, frozen, ones(2, 3).astype(">f8"))
        self.refuses(["'b'", "asfortranarray"], 2, 3, 1, frozen, numpy.ones((2, 3)))
        self.refuses(["'a'", "contiguous"], 2, 3, 1, ones(12)[::2], ones(6))
        self.refuses(["'b'", "read-only", "writable"], 2, 3, 1, frozen, frozen)
        self.refuses(["'b'", "needs 6", "given 5"], 2, 3, 1, frozen, ones(5))
        self.refuses(["'b'", "written", "list"], 2, 3, 1, frozen, [0.0] * 6)

    def test_wrong_scalars_are_not_rounded_or_wrapped(self):
        self.refuses(["'m'", "2.5"], 2.5, 1, 1, ones(3), ones(3))
        self.refuses(["'n'", "int32"], 1, 2**32 + 1, 1, ones(3), ones(3))
        self.refuses(["'alpha'"], 1, 1, 1j, ones(3), ones(3))
        self.refuses(["not given a, b"], 1, 1, 1)
        self.refuses(["takes 5"], *range(6))

    def test_written_scalars_come_back_in_a_named_tuple(self):
        outcome = self.module.peak(3, numpy.array([1, 7, 2], "f4"), 0)
        self.assertEqual((outcome.value, outcome.where), (7, 2))
        self.assertEqual(pickle.loads(pickle.dumps(outcome)).where, 2)

    def test_texts_logicals_and_complex_numbers(self):
        module = fortvec.compile("""
subroutine mixed(names, text, lambda, z, k)
  character*3 names(2), text*8
  logical lambda
  complex z
  integer*1 k
  text = names(2) // text
  lambda = .not. lambda
  z = conjg(z)
  k = -5
end
character*(*) function echo(s)
  character*(*) s
  echo = s // s
end
""")
        self.assertEqual(module.mixed(["a", "b"], "cd", False, 1 + 2j, None)._asdict(),
                         {"text": "b  cd", "lambda_": True, "z": 1 - 2j, "k": -5})
        self.assertEqual(module.echo("é"), "éé")

    def test_help_shows_signatures(self):
        self.assertEqual(str(inspect.signature(self.module.peak)), "(n, x, where)")
        self.assertIn("real*8 b(m, n)  ! may be written", pydoc.render_doc(self.module.scale))
        self.assertIn("peak(n, x, where) -> (value, where)", pydoc.render_doc(self.module))
        self.assertEqual(dir(self.module), ["apply", "peak", "scale", "shift"])
        self.assertEqual(fortvec.signature(self.module.shift).result.dtype, "float64")
        self.assertFalse(hasattr(self.module, "absent"))

    def test_a_stop_is_an_exception(self):
        with self.assertRaises(fortvec.Stop) as caught:
            self.module.shift(-1)
        stop = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((stop.code, stop.file, stop.line), (3, "text.f", 20))
        self.assertEqual(self.module.shift(1), 1)

    def test_other_threads_run_during_a_call(self):
        module = fortvec.compile("subroutine wait(k)\n k = 1\n do while (k == 1)\n call flush\n end do\n end")
        flag = numpy.zeros(1, "i4")
        thread = threading.Thread(target=module.wait, args=(flag,))
        thread.start()
        while flag[0] == 0:
            time.sleep(0.001)
        flag[0] = 2
        thread.join()
        self.assertEqual(flag[0], 2)


class Callbacks(unittest.TestCase):
    module = fortvec.compile(SOURCE + """
      SUBROUTINE SOLVE(FCN, N, X, WORK, IFLAG)
      DOUBLE PRECISION X(N), WORK(*)
      EXTERNAL FCN
      CALL STEP(FCN, N, X, WORK, IFLAG)
      END
      SUBROUTINE STEP(FCN, N, X, WORK, IFLAG)
      DOUBLE PRECISION X(N), WORK(*)
      CALL FCN(N, X, WORK, IFLAG)
      END
      SUBROUTINE PART(FCN, WORK)
      DOUBLE PRECISION WORK(*)
      CALL FCN(2, WORK(2))
      END
""")

    def test_callables_and_procedures_are_arguments(self):
        self.assertEqual(self.module.apply(math.sqrt, 16).value, 4)
        self.assertEqual(self.module.apply(self.module.shift, 16).value, 16)
        self.assertEqual(self.module.apply(lambda x: self.module.apply(math.sqrt, x).value, 16), (4, 16))
        self.assertRaises(fortvec.Stop, self.module.apply, self.module.shift, -1)

    def test_arrays_are_views_and_a_dict_sets_scalars(self):
        def residual(n, x, work, flag):
            self.assertEqual((n, x.shape, work.shape, flag), (2, (2,), (4,), 1))
            work[:n] = 3 * x
            return {3: -1}
        work = numpy.zeros(4)
        self.assertEqual(self.module.solve(residual, 2, ones(3), work, 1).iflag, -1)
        self.assertEqual(work.tolist(), [3, 3, 0, 0])

    def test_a_shape_can_be_given(self):
        work = numpy.zeros(4)
        self.module.part(fortvec.Callback(lambda n, w: w.fill(1), shapes={1: lambda n, w: n}), work)
        self.assertEqual(work.tolist(), [0, 1, 1, 0])

    def test_an_exception_comes_back_with_the_line(self):
        with self.assertRaises(ZeroDivisionError) as caught:
            self.module.apply(lambda x: 1 / x, 0)
        self.assertEqual(caught.exception.__notes__, ["called from Fortran at text.f:26"])
        self.assertRaisesRegex(fortvec.ArgumentError, "returned None", self.module.apply, lambda x: None, 0)

    def test_a_character_cut_between_two_writes_is_whole(self):
        module = fortvec.compile("subroutine put(k)\nwrite (*, '(a)', advance='no') char(k)\nend")
        with contextlib.redirect_stdout(io.StringIO()) as output:
            for byte in "é".encode():
                module.put(byte)
        self.assertEqual(output.getvalue(), "é")

    def test_a_bound_too_large_for_64_bits_is_not_met(self):
        module = fortvec.compile("subroutine s(n, a)\ndouble precision a(2**n)\nend")
        with self.assertRaisesRegex(fortvec.ArgumentError, "needs"):
            module.s(64, [1.0])

    def test_externals_and_output_keep_their_order(self):
        module = fortvec.compile("do i = 1, 300\nprint '(i0)', i\ncall show(i)\nend do\nend",
                                 externals={"show": print})
        with contextlib.redirect_stdout(io.StringIO()) as output:
            fortvec.run(module)
        self.assertEqual(output.getvalue(), "".join(f"{i}\n{i}\n" for i in range(1, 301)))


class Modules(unittest.TestCase):
    def test_common_blocks_are_views_of_one_instance(self):
        module = fortvec.compile(SOURCE)
        setup = fortvec.common(module, "setup")
        setup.by = 10
        setup.table[1, 0] = 100
        fortvec.common(module, "words").unit = "M"
        with contextlib.redirect_stdout(io.StringIO()) as output:
            self.assertEqual(module.shift(1), 111)
        self.assertEqual(output.getvalue(), "METRES\n")
        self.assertEqual(fortvec.new_instance(module).shift(1), 1)
        table = setup.table
        del module, setup
        self.assertEqual(table.sum(), 100)

    def test_pickles_carry_the_source_and_common(self):
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "kernels.f")
            with open(path, "w") as file:
                file.write(SOURCE)
            module = fortvec.load(path, fp="fast")
        fortvec.common(module, "setup").by = 10
        self.assertEqual(pickle.loads(pickle.dumps(module)).shift(1), 11)
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            self.assertEqual(pool.map(module.shift, [1, 2]), [11, 12])
        with mock.patch("fortvec._module.PICKLE_FORMAT", 99):
            later = pickle.dumps(module)
        self.assertRaisesRegex(fortvec.Error, "format 99", pickle.loads, later)

    def test_the_last_reference_closes_the_files(self):
        module = fortvec.compile("subroutine s\n open (9, status='scratch')\n end")
        before = len(os.listdir("/proc/self/fd"))
        module.s()
        self.assertEqual(len(os.listdir("/proc/self/fd")), before + 1)
        del module
        self.assertEqual(len(os.listdir("/proc/self/fd")), before)

    def test_errors_in_the_source_and_the_options(self):
        with self.assertRaises(fortvec.CompileError) as caught:
            fortvec.compile("x = 1\ny = (\nend", name="bad.f90")
        self.assertEqual([(it.file, it.line) for it in caught.exception.diagnostics], [("bad.f90", 2)])
        with self.assertRaisesRegex(fortvec.ArgumentError, "'speed' is not an option"):
            fortvec.compile(SOURCE, speed=9)

    def test_a_missing_procedure_may_wait_until_it_is_called(self):
        module = fortvec.compile("subroutine s(k)\n if (k > 0) call absent(k)\n end", allow_missing=True)
        module.s(0)
        with self.assertRaisesRegex(fortvec.RunError, "text.f90:2: error: procedure 'absent' is not defined"):
            module.s(1)

    def test_reports_are_data(self):
        module = fortvec.compile(SOURCE)
        self.assertIn("1:m", fortvec.translate(module))
        self.assertEqual(fortvec.explain(module)["units"][0]["statements"][0]["vector_dims"], 2)
        self.assertEqual(fortvec.simulate(module, entry="scale", arg={"m": 10, "n": 10})["flops"], 100)

    def test_the_cell_magic_defines_procedures(self):
        magics, names = [], {}
        fortvec.load_ipython_extension(types.SimpleNamespace(
            register_magic_function=lambda function, **_: magics.append(function), push=names.update))
        magics[0]("--real8", "function third()\n third = 1.0 / 3\n end")
        self.assertEqual(names["third"](), 1 / 3)


if __name__ == "__main__":
    unittest.main()
