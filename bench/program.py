"""Times a whole Fortran program under fortvec and as each peer builds it."""

import tempfile
from argparse import Namespace
from pathlib import Path

from . import peers
from .processes import Cost, run_once
from .tables import duration, print_table


def run(options: Namespace) -> int:
    files: list[Path] = options.files
    fp = options.fp or "strict"
    flags = ["--fp", fp, *(["--real8"] if options.real8 else [])]
    flags += [] if options.isa == "native" else ["--isa", options.isa]
    fortvec = options.build / "fortvec"
    with tempfile.TemporaryDirectory() as folder:
        commands: dict[str, list[str | Path]] = {}
        compile_seconds = {}
        for index, peer in enumerate([peers.REFERENCE, peers.SCALAR, *peers.rivals(fp, options.isa)]):
            built = Path(folder, f"program{index}")
            build: list[str | Path] = [*peer.command(options.real8), *files, "-o", built]
            compile_seconds[peer.name] = run_once(build, folder).seconds
            commands[peer.name] = [built]
        for name in ("fortvec --scalar", "fortvec"):
            extra = name.split()[1:]
            compile_seconds[name] = run_once([fortvec, "compile", *flags, *extra, *files], folder).seconds
            commands[name] = [fortvec, "run", *flags, *extra, *files]
        costs: dict[str, Cost] = {}
        for _ in range(1 if options.quick else 5):
            for name, command in commands.items():
                cost = run_once(command, folder, options.stdin)
                costs[name] = min(cost, costs.get(name, cost))
    rows = [[name, duration(compile_seconds[name]), duration(cost.seconds),
             f"{cost.seconds / costs['fortvec'].seconds:.2f}",
             "same" if cost.output == costs[peers.REFERENCE.name].output else "differs"]
            for name, cost in costs.items()]
    head = ["Build", "Compile", "Run", "Our lead", "Output against -O0"]
    print_table(f"{files[0].name}, {fp}; fortvec's run includes compiling", head, rows)
    return 0
