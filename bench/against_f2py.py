"""Python's way in, against f2py's: the time from source to a first result, and the cost of a call.

Needs gfortran and NumPy, and the package on the path:

    PYTHONPATH=build/python /usr/bin/python3 bench/against_f2py.py
"""
import importlib
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any

import numpy

import fortvec

SOURCE = """
      DOUBLE PRECISION FUNCTION TWICE(X)
      DOUBLE PRECISION X
      TWICE = 2 * X
      END
      SUBROUTINE AXPY(N, A, X, INCX, Y, INCY)
      DOUBLE PRECISION A, X(*), Y(*)
      DO 10 I = 0, N - 1
   10 Y(1 + I * INCY) = Y(1 + I * INCY) + A * X(1 + I * INCX)
      END
      SUBROUTINE ADD(M, N, A, B, C)
Cf2py intent(in) m, n
Cf2py required m, n
      DOUBLE PRECISION A(M, N), B(M, N), C(M, N)
      DO 10 J = 1, N
      DO 10 I = 1, M
   10 C(I, J) = A(I, J) + B(I, J)
      END
"""
CALLS = {
    "one scalar": "twice(1.5)",
    "two vectors of 4": "axpy(4, 0.0, x, 1, y, 1)",
    "three 2 by 2 matrices": "add(2, 2, a, b, c)",
}
CALLS_IN_SAMPLE = 20_000
SAMPLES = 100

# Each runs in a new interpreter that has imported NumPy, and prints its seconds.
FIRST_RESULT = """
import subprocess, sys, time, numpy
start = time.perf_counter()
{load}
assert module.twice(2.0) == 4.0
print(time.perf_counter() - start)
"""
LOAD_WITH_FORTVEC = "import fortvec; module = fortvec.load('kernels.f')"
LOAD_WITH_F2PY = """
subprocess.run([sys.executable, '-m', 'numpy.f2py', '-c', 'kernels.f', '-m', 'wrapped'],
               check=True, capture_output=True)
import wrapped as module
"""


def seconds_to_first_result(load: str, folder: Path) -> float:
    script = f"import sys; sys.path[:0] = {[str(folder), *sys.path]!r}" + FIRST_RESULT.format(load=load)
    seconds = []
    for _ in range(2):
        # f2py may skip the build of a module that is already there.
        for built in folder.glob("*.so"):
            built.unlink()
        seconds.append(float(subprocess.check_output([sys.executable, "-c", script], cwd=folder)))
    return min(seconds)


def nanoseconds_a_call(call: str, modules: list[Any]) -> list[float]:
    """The modules take turns, and the quickest sample of each counts."""
    arrays = {name: numpy.ones(4) for name in "xy"} | {name: numpy.ones((2, 2), order="F") for name in "abc"}
    name = call.partition("(")[0]
    timers = [timeit.Timer(call, timer=time.thread_time, globals={**arrays, name: getattr(module, name)})
              for module in modules]
    samples = [[timer.timeit(CALLS_IN_SAMPLE) for timer in timers] for _ in range(SAMPLES)]
    return [1e9 * min(column) / CALLS_IN_SAMPLE for column in zip(*samples)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "kernels.f").write_text(SOURCE)
        ours, theirs = (seconds_to_first_result(load, folder) for load in (LOAD_WITH_FORTVEC, LOAD_WITH_F2PY))
        print("| | fortvec | f2py | ratio |\n|---|---|---|---|")
        print(f"| source to first result | {1e3 * ours:.1f} ms | {1e3 * theirs:.0f} ms "
              f"| {theirs / ours:.0f} times sooner |")
        sys.path.insert(0, name)
        modules = [fortvec.load(folder / "kernels.f"), importlib.import_module("wrapped")]
        for what, call in CALLS.items():
            ours, theirs = nanoseconds_a_call(call, modules)
            print(f"| a call with {what} | {ours:.0f} ns | {theirs:.0f} ns | {ours / theirs:.2f} |")


if __name__ == "__main__":
    main()
