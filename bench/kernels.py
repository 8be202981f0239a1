"""Times the kernels as built by fortvec and by its peers, in one process, and checks every result."""

import os
import re
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import peers
from .catalogue import FOOTPRINTS, IN_CACHE, Kernel, kernels_of
from .tables import duration, mean_ratio, print_table

HERE = Path(__file__).resolve().parent
OURS, OURS_SCALAR, OPENBLAS = "fortvec", "fortvec --scalar", "OpenBLAS"
# In units of the type's epsilon. It allows for a reordered sum of millions of REAL terms.
ROUNDING_ALLOWED = 1e6


class Stopwatch:
    """The process that does the timing; see stopwatch/main.cpp."""

    def __init__(self, options: Namespace) -> None:
        # OpenBLAS 0.3.21 does not know the newer processors, and would fall back to SSE.
        # A narrower kernel named in the environment would flatter us too.
        core = {"OPENBLAS_CORETYPE": "SkylakeX"} if peers.has_avx512() else {}
        self.process = subprocess.Popen(
            [options.build / "bench" / "fortvec_stopwatch"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            text=True, env={**os.environ, **core, "OPENBLAS_NUM_THREADS": "1"})
        self.ask("sampling", *((7, 0.0005) if options.quick else (15, 0.002)))

    def ask(self, *words: object) -> list[str]:
        assert self.process.stdin and self.process.stdout
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        answer: str = self.process.stdout.readline()
        if not answer:
            sys.exit(f"bench: the stopwatch ended with status {self.process.wait()} at {words}")
        return answer.rstrip().split("\t")


@dataclass
class Result:
    kernel: Kernel
    size: str
    seconds: dict[str, float]
    rivals: list[str]
    wrong: list[str]

    @property
    def best_peer(self) -> str:
        return min(self.rivals, key=self.seconds.__getitem__)

    def keep_least(self, again: "Result") -> None:
        self.seconds = {name: min(seconds, again.seconds[name]) for name, seconds in self.seconds.items()}
        self.wrong += [name for name in again.wrong if name not in self.wrong]

    def lead_over(self, other: str) -> float:
        return self.seconds[other] / self.seconds[OURS]

    @property
    def lead(self) -> float:
        return self.lead_over(self.best_peer)

    @property
    def scalar_lead(self) -> float:
        return self.seconds[peers.SCALAR.name] / self.seconds[OURS_SCALAR]


def enter_contestants(stopwatch: Stopwatch, source: Path, fp: str, options: Namespace) -> None:
    cache = options.build / "bench" / "peers"
    stopwatch.ask("clear")
    for peer in [peers.REFERENCE, peers.SCALAR, *peers.rivals(fp, options.isa)]:
        stopwatch.ask("library", peer.name, peers.shared_library(peer, source, cache))
    stopwatch.ask("source", OURS, source, options.isa, fp, "vector")
    stopwatch.ask("source", OURS_SCALAR, source, options.isa, fp, "scalar")
    tuned = peers.shared_library(peers.SCALAR, HERE / "openblas.f", cache, ("-lopenblas",))
    stopwatch.ask("library", OPENBLAS, tuned)


def time_kernel(stopwatch: Stopwatch, kernel: Kernel, size: str, fp: str, isa: str) -> Result:
    alignment = "unaligned" if size == "unaligned" else "aligned"
    answer = stopwatch.ask("time", kernel.name, alignment, *kernel.arguments(kernel.length(size)))
    names = answer[0::3]
    seconds = dict(zip(names, map(float, answer[1::3])))
    exact = [OURS, OURS_SCALAR] if fp == "strict" else []
    wrong = [name for name, error in zip(names, map(float, answer[2::3]))
             if error > (0 if name in exact else ROUNDING_ALLOWED)]
    return Result(kernel, size, seconds, [peer.name for peer in peers.rivals(fp, isa)], wrong)


def measure(stopwatch: Stopwatch, fp: str, options: Namespace) -> Iterator[Result]:
    for source in options.files:
        chosen = [kernel for kernel in kernels_of(source)
                  if re.search(options.filter, f"{kernel.family}/{kernel.name}")]
        if chosen:
            print(f"bench: {source.name}, {fp}", file=sys.stderr)
            enter_contestants(stopwatch, source, fp, options)
        for kernel in chosen:
            for size in options.sizes:
                yield time_kernel(stopwatch, kernel, size, fp, options.isa)


def measure_rounds(stopwatch: Stopwatch, fp: str, options: Namespace) -> list[Result]:
    """A neighbour on a shared core can slow every sample of a kernel, but seldom in each round."""
    results = list(measure(stopwatch, fp, options))
    for _ in range(options.rounds - 1):
        for result, again in zip(results, measure(stopwatch, fp, options)):
            result.keep_least(again)
    return results


def print_kernels(results: list[Result], fp: str, sizes: list[str]) -> None:
    """The columns after the ratios describe the first size in cache, or else the first size."""
    shown = next((size for size in sizes if size in IN_CACHE), sizes[0])
    leads = {(result.kernel, result.size): f"{result.lead:.2f}" for result in results}
    rows = [
        [f"{result.kernel.family}/{result.kernel.name}", *(leads[result.kernel, size] for size in sizes),
         str(result.kernel.length(shown)), duration(result.seconds[OURS]), result.best_peer,
         f"{result.lead_over(OURS_SCALAR):.2f}", f"{result.scalar_lead:.2f}"]
        for result in results if result.size == shown
    ]
    head = ["Kernel", *sizes, f"n ({shown})", "Our time", "Best peer", "Over --scalar", "--scalar over -O2"]
    print_table(f"Speed relative to the best peer, {fp}", head, rows)


def print_means(results: list[Result], fp: str, sizes: list[str]) -> None:
    def row(label: str, members: list[Result]) -> list[str]:
        cached = [result for result in members if result.size in IN_CACHE]
        return [label,
                *(mean_ratio(result.lead for result in members if result.size == size) for size in sizes),
                mean_ratio(result.lead for result in cached),
                mean_ratio(result.lead_over(OURS_SCALAR) for result in cached),
                mean_ratio(result.scalar_lead for result in cached)]

    families = dict.fromkeys(result.kernel.family for result in results)
    rows = [row(family, [result for result in results if result.kernel.family == family])
            for family in families]
    head = ["Family", *sizes, "In cache", "Over --scalar", "--scalar over -O2"]
    print_table(f"Geometric means, {fp}", head, [*rows, row("all", results)])


def print_openblas(results: list[Result], fp: str, sizes: list[str]) -> None:
    rows: dict[str, list[str]] = {}
    for result in results:
        if OPENBLAS in result.seconds:
            rows.setdefault(result.kernel.name, []).append(f"{result.lead_over(OPENBLAS):.2f}")
    if rows:
        title = f"Speed relative to OpenBLAS on one thread, {fp}"
        print_table(title, ["Kernel", *sizes], ([name, *ratios] for name, ratios in rows.items()))


def print_times(results: list[Result], fp: str) -> None:
    names = list(dict.fromkeys(name for result in results for name in result.seconds))
    rows = ([result.kernel.name, result.size, str(result.kernel.length(result.size)),
             *(duration(result.seconds[name]) if name in result.seconds else "" for name in names)]
            for result in results)
    print_table(f"Time of one call, {fp}", ["Kernel", "Size", "n", *names], rows)


def print_peaks(stopwatch: Stopwatch) -> None:
    def giga(*words: object) -> str:
        return f"{float(stopwatch.ask(*words)[0]) / 1e9:.0f}"

    rows = [["Fused multiply-add", giga("flops", "fused") + " GFLOP/s"],
            ["Multiply and add apart", giga("flops", "apart") + " GFLOP/s"]]
    rows += [[f"Reading, {size}", giga("bandwidth", FOOTPRINTS[size]) + " GB/s"]
             for size in ("L1", "L2", "large")]
    print_table("Peak rates of one core", ["Probe", "Rate"], rows)


def run(options: Namespace) -> int:
    stopwatch = Stopwatch(options)
    if not options.quick:
        print_peaks(stopwatch)
    status = 0
    for fp in [options.fp] if options.fp else ["strict", "fast"]:
        results = measure_rounds(stopwatch, fp, options)
        if not results:
            sys.exit("bench: no kernel matches")
        print_kernels(results, fp, options.sizes)
        print_means(results, fp, options.sizes)
        print_openblas(results, fp, options.sizes)
        if options.times:
            print_times(results, fp)
        for result in results:
            for name in result.wrong:
                print(f"WRONG RESULT: {name} on {result.kernel.name}, {result.size}, {fp}")
                status = 1
    return status
