#!/usr/bin/env python3
"""Runs seeded random loop nests every way that fortvec can, and compares their bits with gfortran -O0.

    tests/nests/run_nests.py build/fortvec --first 1 --count 50000 --keep failures

A nest that differs is cut down to the statements that matter and saved as a program of its own.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

from array_syntax import array_statements
from complex_scalars import complex_scalars
from components import component_loops
from generator import Generator
from nest import Nest, Statement
from program import TRIALS, program_text
from ragged import ragged_loops
from shapes import special_shape

GFORTRAN = ["gfortran", "-O0", "-w", "-std=legacy", "-ffp-contract=off"]
CPU_FLAGS = {"sse2": "sse2", "avx2": "avx2", "avx512": "avx512vl"}
# A translation may assume that arguments do not overlap.
TRANSLATED = ("f90-gfortran", "f90", "8x")
WAYS = ("scalar", *CPU_FLAGS, *TRANSLATED, "cray1")
SECONDS_ALLOWED = 300

Results = dict[int, list[str]]


def generate(seed: int) -> Nest:
    """Of sixteen seeds, one gives array statements, one complex scalars, one ragged loops, two loops over
    components, and two special shapes."""
    if seed % 16 == 2:
        return ragged_loops(seed)
    if seed % 16 == 8:
        return complex_scalars(seed)
    if seed % 8 == 6:
        return special_shape(seed)
    if seed % 8 == 4:
        return component_loops(seed)
    return array_statements(seed) if seed % 16 == 0 else Generator(seed).generate()


class Failure(Exception):
    """A command failed, so no nest of the program can be judged."""


class Runner:
    def __init__(self, fortvec: Path, folder: Path, oracle: str) -> None:
        self.fortvec = str(fortvec.resolve())
        self.folder = folder
        self.oracle = oracle

    def command(self, *words: str) -> str:
        try:
            done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, errors="replace",
                                  stdin=subprocess.DEVNULL, timeout=SECONDS_ALLOWED)
        except subprocess.TimeoutExpired as error:
            raise Failure(str(error)) from error
        if done.returncode != 0:
            raise Failure(f"exit status {done.returncode}: {done.stderr.strip()[-400:]}")
        return done.stdout

    def with_gfortran(self, source: str) -> str:
        self.command(*GFORTRAN, source, "-o", "nests")
        return self.command("./nests")

    def output(self, way: str) -> str:
        if way == "gfortran":
            return self.with_gfortran("nests.f")
        if way in TRANSLATED:
            dialect = way.split("-")[0]
            self.command(self.fortvec, "translate", "--dialect", dialect, "nests.f", "-o", "out.f90")
            if way == "f90-gfortran":
                return self.with_gfortran("out.f90")
            return self.command(self.fortvec, "run", "out.f90")
        words = {"scalar": ["run", "--scalar"], "cray1": ["simulate"]}.get(way, ["run", "--isa", way])
        return self.command(self.fortvec, *words, "nests.f")

    def load(self, nests: list[Nest]) -> None:
        (self.folder / "nests.f").write_text(program_text(nests))

    def results(self, way: str) -> Results:
        results: Results = {}
        for line in self.output(way).splitlines():
            if line[:10].strip().isdigit():
                results.setdefault(int(line[:10]), []).append(line)
        return results

    def wrong(self, nests: list[Nest], way: str, expected: Results) -> list[tuple[Nest, str]]:
        """Of a loaded program. Where it fails as a whole, finds one nest that is enough to make it fail."""
        try:
            results = self.results(way)
        except Failure as failure:
            for half in (nests[:len(nests) // 2], nests[len(nests) // 2:]) if len(nests) > 1 else ():
                self.load(half)
                if found := self.wrong(half, way, expected):
                    return found
            return [(nests[0], str(failure))]
        return [(nest, "other bits") for nest in nests
                if not agrees(nest, way, expected[nest.seed], results.get(nest.seed, []))]

    def still_wrong(self, nest: Nest, way: str) -> bool:
        self.load([nest])
        return bool(self.wrong([nest], way, self.results(self.oracle)))

    def reduce(self, nest: Nest, way: str) -> None:
        for block in blocks(nest.body):
            for place in reversed(range(len(block))):
                removed = block.pop(place)
                if not self.still_wrong(nest, way):
                    block.insert(place, removed)


def agrees(nest: Nest, way: str, expected: list[str], got: list[str]) -> bool:
    if nest.overlaps and way in TRANSLATED:
        return True
    # MAX and SIGN of a NaN are the compiler's choice, so a trial that overflows by accident proves nothing.
    return len(got) == TRIALS and all(
        want == line or (not nest.has_nan and int(want.split()[-1]) > 0) for want, line in zip(expected, got))


def blocks(block: list[Statement]) -> Iterator[list[Statement]]:
    """Outer blocks first, so that the caller may shorten each before its statements are visited."""
    yield block
    for stmt in block:
        for part in stmt.parts:
            if isinstance(part, list):
                yield from blocks(part)


def check_batch(runner: Runner, seeds: range, options: argparse.Namespace) -> int:
    nests = [generate(seed) for seed in seeds]
    runner.load(nests)
    expected = runner.results(runner.oracle)
    faults: dict[int, list[tuple[str, str]]] = {}
    for way in options.ways:
        for nest, why in runner.wrong(nests, way, expected):
            faults.setdefault(nest.seed, []).append((way, why))
        if faults:
            runner.load(nests)
    for count, (seed, ways) in enumerate(faults.items()):
        print(f"nest {seed} ({', '.join(way for way, _ in ways)}): {ways[0][1]}", flush=True)
        if options.keep and count < options.reduce:
            nest = generate(seed)
            runner.reduce(nest, ways[0][0])
            options.keep.mkdir(parents=True, exist_ok=True)
            (options.keep / f"nest{seed}-{ways[0][0]}.f").write_text(program_text([nest]))
    return len(faults)


def main() -> int:
    flags = Path("/proc/cpuinfo").read_text().split()
    available = [way for way in WAYS if way not in CPU_FLAGS or CPU_FLAGS[way] in flags]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("fortvec", type=Path)
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="how many nests")
    parser.add_argument("--batch", type=int, default=200, help="nests in one program")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=available)
    parser.add_argument("--against", choices=("gfortran", "scalar"), default="gfortran",
                        help="what counts as right; scalar is much quicker")
    parser.add_argument("--keep", type=Path, help="the folder for reduced failures")
    parser.add_argument("--reduce", type=int, default=3, help="the most failures to reduce in one batch")
    options = parser.parse_args()
    end, failures = options.first + options.count, 0
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(options.fortvec, Path(folder), options.against)
        for first in range(options.first, end, options.batch):
            last = min(first + options.batch, end)
            failures += check_batch(runner, range(first, last), options)
            print(f"{last - options.first} nests, {failures} wrong", file=sys.stderr, flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
