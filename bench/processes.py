"""The cost of whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float  # of CPU time, its children's too
    output: bytes
    elapsed: float


def run_once(command: Sequence[str | Path], folder: str, stdin: Path | None = None) -> Cost:
    with open(stdin or os.devnull, "rb") as source, tempfile.TemporaryFile() as sink:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdin=source, stdout=sink)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"bench: {command[0]} ended with status {process.returncode}")
        sink.seek(0)
        return Cost(usage.ru_utime + usage.ru_stime, sink.read(), elapsed)


def quickest(command: Sequence[str | Path], folder: str, runs: int) -> Cost:
    return min(run_once(command, folder) for _ in range(runs))


def peak_megabytes(command: Sequence[str | Path], folder: str) -> float:
    """Through GNU time, since a child of this process would start with its size."""
    run_once(["/usr/bin/time", "--format=%M", "--output=peak", *command], folder)
    return int(Path(folder, "peak").read_text()) / 1024
