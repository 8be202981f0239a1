"""How long the compiler takes as a whole process, and how that grows with the input."""

import tempfile
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from . import peers
from .processes import peak_megabytes, quickest
from .tables import duration, print_table

GFORTRAN = peers.Peer("gfortran -O3 -march=native", "gfortran", ("-O3", "-march=native"))
FLANG = peers.Peer("flang -O3 -march=native", "flang-new-19", ("-O3", "-march=native"))


def loop(index: int) -> str:
    return f"do i = 2, n\n  if (b(i) > {index}) a(i) = b(i-1)*a(i) + {index}\n  b(i) = b(i)/2\nend do\n"


def procedure(index: int, body: str) -> str:
    return f"subroutine s{index}(n, a, b)\ndouble precision a(n), b(n)\n{body}end\n"


GROWTHS: dict[str, Callable[[int], str]] = {
    "procedures": lambda count: "".join(procedure(index, loop(index)) for index in range(count)),
    "loops in one procedure": lambda count: procedure(0, "".join(map(loop, range(count)))),
}


def print_comparison(files: list[Path], fortvec: Path, folder: str, runs: int) -> None:
    commands: dict[str, list[str | Path]] = {"fortvec compile": [fortvec, "compile", *files]}
    commands |= {peer.name: [*peer.command(), "-c", *files] for peer in (GFORTRAN, FLANG)}
    costs = {name: quickest(command, folder, runs if command[0] == fortvec else 1)
             for name, command in commands.items()}
    ours = costs["fortvec compile"]
    rows = [[name, duration(costs[name].seconds), f"{costs[name].seconds / ours.seconds:.0f}",
             duration(costs[name].elapsed), f"{costs[name].elapsed / ours.elapsed:.0f}",
             f"{peak_megabytes(command, folder):.0f} MB"] for name, command in commands.items()]
    lines = sum(len(path.read_bytes().splitlines()) for path in files)
    head = ["Compiler", "Processor time", "Times ours", "Elapsed", "Times ours", "Peak memory"]
    print_table(f"Compiling {lines} lines in {len(files)} files", head, rows)


def print_growth(fortvec: Path, folder: str, runs: int) -> None:
    source = Path(folder, "grown.f90")

    def cost_of(verb: str) -> list[str]:
        command: list[str | Path] = [fortvec, verb, source]
        seconds = quickest(command, folder, runs).seconds
        return [duration(seconds), f"{peak_megabytes(command, folder):.0f} MB"]

    source.write_text("print *, 1\nend\n")
    rows = [["running a program of one line", "", *cost_of("run")]]
    for name, write in GROWTHS.items():
        for count in (20, 200, 2000):
            source.write_text(write(count))
            rows.append([name, str(count), *cost_of("compile")])
    print_table("Growth with the input", ["Input", "Count", "Time", "Peak memory"], rows)


def run(options: Namespace) -> int:
    runs = 2 if options.quick else 7
    with tempfile.TemporaryDirectory() as folder:
        print_comparison(options.files, options.build / "fortvec", folder, runs)
        print_growth(options.build / "fortvec", folder, runs)
    return 0
