"""Checks random loops that call small procedures, which fortvec inlines, against gfortran -O0.

    run_calls.py FORTVEC [--seed FIRST] [--count N]

Dummy arrays differ from their actuals in shape, run on into later columns, and overlap each other.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from pathlib import Path

RUNNER = Path(__file__).parent.parent / "programs" / "run_programs.py"
CASES_IN_A_PROGRAM = 100
# Each shape, with subscripts that fit it while 1 <= k <= 3 and 1 <= m <= 9.
SHAPES = {
    "(*)": ["1", "k", "m", "k + m", "k*m", "i", "i + 1", "(i - 1)*m + 1", "2*i"],
    "(1)": ["1", "k", "m + 4", "i", "i + m"],
    "(3)": ["1", "2", "3", "k"],
    "(0:4)": ["0", "4", "k + 1"],
    "(4, *)": ["1, 1", "k, m", "k, i", "4, i + 1"],
    "(m, *)": ["1, k", "m, 1", "1, i", "m, i"],
    "(2, 3)": ["1, k", "2, 3", "2, 1"],
}
ELEMENTS = ["a(1, j)", "a(2, j)", "a(l, j)", "a(l, 2)", "a(1, j + 1)", "a(3, 1)", "r(1, j)", "r(2, j)",
            "r(l, j + 1)", "r(1, l)", "v(j)", "v(j + 1)", "v(3*j)", "v(l)"]
NESTS = [["j = 1, n"], ["j = n, 1, -1"], ["l = 1, 3", "j = 1, n"], ["j = 1, n", "l = 1, 3"]]
MAIN = """! skip: f90 8x gfortran
double precision w
common /pool/ w(1500)
do n = 1, 21, 5
{calls}
end do
end

subroutine fill
double precision w
common /pool/ w(1500)
do i = 1, 1500
  w(i) = mod(37*i, 101)/16d0
end do
end

subroutine show(seed)
double precision w, total
integer seed
common /pool/ w(1500)
total = 0
do i = 1, 1500
  total = total + w(i)*(1 + mod(i, 89))
end do
print *, seed, total
end
"""


def callee(choose: random.Random, name: str, is_function: bool) -> str:
    shapes = {array: choose.choice(list(SHAPES)) for array in "xy"}
    trips = choose.choice([None, None, "3", "m", "m + 10"])

    def place(in_loop: bool = bool(trips)) -> str:
        array = choose.choice("xxyys")
        if array == "s":
            return "s"
        subscripts = [each for each in SHAPES[shapes[array]] if in_loop or "i" not in each]
        return f"{array}({choose.choice(subscripts)})"

    body = [f"{place()} = {place()}/2 + {place()}/4 + {choose.randint(1, 9)}"
            for _ in range(choose.randint(1, 2))]
    if choose.random() < 0.2:
        body[-1] = f"if ({place()} > 3) {body[-1]}"
    if trips:
        body = [f"do i = 1, {trips}", *body, "end do"]
    if is_function:
        body.insert(0, f"{name} = {place(False)} + {place(False)}")
    if choose.random() < 0.2:
        body.insert(int(is_function), "if (s > 5) return")
    kind = "double precision function" if is_function else "subroutine"
    return "\n".join([f"{kind} {name}(x, y, s, k, m)", f"double precision x{shapes['x']}, y{shapes['y']}, s",
                      *body, "end\n"])


def case(seed: int) -> tuple[str, str]:
    """The lines that run it, and its procedures."""
    choose = random.Random(seed)
    is_function = choose.random() < 0.3
    arrays = [choose.choice([*ELEMENTS, "a", "r", "v"]) for _ in "xy"]
    scalar = choose.choice(["t", "t", "t/2", choose.choice(ELEMENTS)])
    integers = [choose.choice("l123"), choose.choice(["ld", "4", "9", "l"])]
    call = f"p{seed}({', '.join([*arrays, scalar, *integers])})"
    body = [f"t = {call}" if is_function else f"call {call}"]
    for _ in range(choose.randint(0, 2)):
        target, left, right = (choose.choice([*ELEMENTS, "t"]) for _ in range(3))
        body.insert(choose.randint(0, len(body)), f"{target} = {left}/2 + {right}/4")
    loops = choose.choice(NESTS)
    caller = [f"subroutine c{seed}(n, ld, a, r, v, t)", "double precision a(ld, *), r(4, *), v(*), t",
              *([f"double precision p{seed}"] if is_function else []), "l = 1 + mod(n, 3)",
              *(f"do {loop}" for loop in loops), *body, *["end do"] * len(loops), "end\n"]
    starts = choose.choice([(1, 500, 1000), (1, 500, 1000), (1, 3, 1000), (9, 500, 1)])
    actuals = ", ".join(f"w({start})" for start in (*starts, 1500))
    run = f"call fill\ncall c{seed}(n, 3 + mod(n, 4), {actuals})\ncall show({seed})"
    return run, "\n".join(caller) + callee(choose, f"p{seed}", is_function)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fortvec")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=CASES_IN_A_PROGRAM)
    options = parser.parse_args()
    end = options.seed + options.count
    with tempfile.TemporaryDirectory() as folder:
        for first in range(options.seed, end, CASES_IN_A_PROGRAM):
            runs, procedures = zip(*map(case, range(first, min(first + CASES_IN_A_PROGRAM, end))))
            program = MAIN.format(calls="\n".join(runs)) + "".join(procedures)
            Path(folder, f"calls{first}.f90").write_text(program)
        return subprocess.run([sys.executable, RUNNER, options.fortvec, folder]).returncode


if __name__ == "__main__":
    sys.exit(main())
