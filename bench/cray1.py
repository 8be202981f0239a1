#!/usr/bin/env python3
"""Prints the figures of docs/cray1-validation.md, and how fast the simulator runs.

    bench/cray1.py build/fortvec
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).resolve().parents[1] / "examples/cray1"
SIMPLE_LOOPS = str(EXAMPLES / "simple_loops.f")
KERNELS = str(EXAMPLES / "kernels.f")
RATES = [("hydro", 1001), ("dot", 1001), ("tridi", 1001), ("state", 995), ("predic", 101), ("prefix", 1001),
         ("push", 64), ("axpy", 1000), ("matprd", 64), ("matprd", 100)]
MODES: list[list[str]] = [[], ["--fp", "fast"], ["--scalar"]]


def run(*words: str) -> str:
    return subprocess.run([sys.argv[1], *words], check=True, capture_output=True, text=True).stdout


def simulate(source: str, entry: str, n: int, *options: str) -> Any:
    with tempfile.NamedTemporaryFile() as report:
        run("simulate", "--entry", entry, "--arg", f"n={n}", "--report", report.name, source, *options)
        return json.loads(Path(report.name).read_text())


def sweep(source: str, entry: str, values: str) -> Any:
    return json.loads(run("crossover", "--json", "--entry", entry, "--vary", f"n={values}", source))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def print_simple_loops() -> None:
    print("CP an element at N = 1, 10, 100, 1000; scalar at 1000; crossover; n_half over 1:64")
    for entry in (f"loop{number}" for number in range(1, 16, 2)):
        runs = [(n, simulate(SIMPLE_LOOPS, entry, n)) for n in (1, 10, 100, 1000)]
        runs.append((1000, simulate(SIMPLE_LOOPS, entry, 1000, "--scalar")))
        fitted = sweep(SIMPLE_LOOPS, entry, "1:64")
        clocks = "".join(f"{report['cycles'] / n:8.2f}" for n, report in runs)
        print(f"{entry:8}{clocks}{fitted['crossover']:4}{fitted['n_half']:6.0f}")


def print_kernels() -> None:
    print("\nMFLOPS: strict, fast, scalar")
    for entry, n in RATES:
        reports = [simulate(KERNELS, entry, n, *options) for options in MODES]
        print(f"{entry:8}{n:5}" + "".join(f"{report['mflops']:8.1f}" for report in reports))


def print_speed() -> None:
    start = children_seconds()
    instructions = simulate(KERNELS, "matprd", 200, "--scalar")["instructions"]
    middle = children_seconds()
    sweep(KERNELS, "axpy", "1:512")
    print(f"\n{instructions / (middle - start) / 1e6:.0f} million scalar instructions a second")
    print(f"{children_seconds() - middle:.2f} s for a sweep of 512 points")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print_simple_loops()
    print_kernels()
    print_speed()
