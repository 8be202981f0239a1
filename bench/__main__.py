"""The command line of scripts/bench."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import compile_time, kernels, peers, program
from .catalogue import SIZES

COMMANDS = {"kernels": kernels.run, "program": program.run, "compile": compile_time.run}


def absolute(text: str) -> Path:
    return Path(text).resolve()


def parse_options() -> Namespace:
    parser = ArgumentParser(prog="scripts/bench", description="Measures fortvec against gfortran and flang.")
    parser.add_argument("command", nargs="?", choices=COMMANDS, default="kernels",
                        help="time kernels (the default), a whole program, or the compiler")
    parser.add_argument("files", nargs="*", type=absolute, help="Fortran files; by default bench/kernels/*.f")
    parser.add_argument("--quick", action="store_true", help="fewer samples; only the sizes L1 and L2")
    parser.add_argument("--rounds", type=int, default=1, metavar="N",
                        help="go through the kernels N times, and keep each contestant's least time")
    parser.add_argument("--filter", default="", metavar="REGEX", help="a pattern for family/name")
    parser.add_argument("--sizes", type=lambda text: text.split(","), help="some of " + ",".join(SIZES))
    parser.add_argument("--fp", choices=["strict", "fast"], help="default: both; for a program, strict")
    parser.add_argument("--isa", choices=peers.MACHINES, default="native", help="holds the peers to it too")
    parser.add_argument("--times", action="store_true", help="also list every contestant's times")
    parser.add_argument("--real8", action="store_true", help="build the program with 64-bit REAL")
    parser.add_argument("--stdin", type=Path, metavar="FILE", help="the program's standard input")
    parser.add_argument("--build", type=absolute, default=kernels.HERE.parent / "build",
                        metavar="FOLDER", help="a build made with -DFORTVEC_BENCH=ON")
    options = parser.parse_intermixed_args()
    options.sizes = options.sizes or (["L1", "L2"] if options.quick else SIZES)
    if not set(options.sizes) <= set(SIZES):
        parser.error("the sizes are " + ",".join(SIZES))
    if options.command == "program" and not options.files:
        parser.error("name the files of the program")
    for path in options.files:
        if not path.is_file():
            parser.error(f"no file {path}")
    options.files = options.files or sorted((kernels.HERE / "kernels").glob("*.f"))
    return options


if __name__ == "__main__":
    chosen = parse_options()
    sys.exit(COMMANDS[chosen.command](chosen))
