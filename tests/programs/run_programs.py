"""Runs Fortran programs in every way that fortvec can, and checks what each way prints.

    run_programs.py FORTVEC FILE_OR_FOLDER... [--only WAY...]

The expected output is NAME.out if there is one, and otherwise that of gfortran -O0. NAME.in is the standard
input. A comment in the program may hold:

    options: --real8            for fortvec
    gfortran: -fdefault-real-8  for the oracle
    status: 2                   the exit status, if not 0
    stderr: some words          found in fortvec's messages
    skip: cray1 f90             ways that do not apply; see WAYS
    simd: 12 20                 lines of DO loops that must use vector instructions on the best ISA
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ISAS = ["sse2", "avx2", "avx512"]
# `f90` and `8x` run the translation in fortvec; `gfortran` gives the f90 translation to gfortran.
WAYS = ["scalar", *ISAS, "cray1", "f90", "8x", "gfortran", "simd"]
SUFFIXES = {".f", ".for", ".f90", ".f8x"}
DIRECTIVE = re.compile(r"^(?:[cC*]|\s*!)\s*(options|gfortran|status|stderr|skip|simd):(.*)$", re.MULTILINE)


class Program:
    def __init__(self, fortvec, path):
        self.fortvec = fortvec
        self.path = path
        self.said = {key: value.strip() for key, value in DIRECTIVE.findall(path.read_text("latin-1"))}
        self.options = shlex.split(self.said.get("options", ""))
        self.status = int(self.said.get("status", 0))
        given = path.with_suffix(".in")
        self.input = given.read_bytes() if given.exists() else b""

    def execute(self, command):
        with tempfile.TemporaryDirectory() as folder:
            return subprocess.run(command, input=self.input, capture_output=True, cwd=folder, timeout=600,
                                  env={**os.environ, "FORTVEC_VERIFY": "1"})

    def with_gfortran(self, source, flags):
        with tempfile.TemporaryDirectory() as folder:
            binary = f"{folder}/a.out"
            built = self.execute(["gfortran", "-O0", "-w", "-std=legacy", *flags, source, "-o", binary])
            return built if built.returncode else self.execute([binary])

    def expected(self):
        recorded = self.path.with_suffix(".out")
        if recorded.exists():
            return recorded.read_bytes()
        if self.status == 1:
            return b""
        oracle = self.with_gfortran(self.path, shlex.split(self.said.get("gfortran", "")))
        assert oracle.returncode == self.status, f"gfortran: {oracle.stderr.decode('latin-1')}"
        assert oracle.stdout, "the program prints nothing"
        return oracle.stdout

    def command(self, name, *more):
        return self.execute([self.fortvec, name, *more, *self.options, self.path])

    def translated(self, way):
        with tempfile.TemporaryDirectory() as folder:
            text = f"{folder}/translated.f90"
            made = self.command("translate", "--dialect", "8x" if way == "8x" else "f90", "-o", text)
            if made.returncode:
                return made
            if way == "gfortran":
                return self.with_gfortran(text, [])
            return self.execute([self.fortvec, "run", text])

    def run(self, way):
        if way == "scalar":
            return self.command("run", "--scalar")
        if way in ISAS:
            return self.command("run", "--isa", way)
        return self.command("simulate") if way == "cray1" else self.translated(way)

    def ways(self, available):
        skipped = self.said.get("skip", "").split()
        # A failure names the user's file and line, which a translation no longer has.
        if self.status in (1, 2) and "stderr" in self.said:
            skipped += ["f90", "8x", "gfortran"]
        return [way for way in available if way not in skipped and (way != "simd" or "simd" in self.said)]

    def simd_fault(self):
        units = json.loads(self.command("explain", "--json").stdout)["units"]
        found = {loop["line"] for unit in units for loop in unit["loops"] if loop["simd"]}
        missed = sorted({int(line) for line in self.said["simd"].split()} - found)
        return f"no vector instructions for the loops at lines {missed}" if missed else None

    def fault(self, way, expected):
        if way == "simd":
            return self.simd_fault()
        result = self.run(way)
        messages = result.stderr.decode("latin-1")
        if result.returncode != self.status:
            return f"exit status {result.returncode}\n{messages[:1000]}"
        if self.said.get("stderr", "") not in messages and way in ["scalar", *ISAS, "cray1"]:
            return f"'{self.said['stderr']}' is not in: {messages[:1000]}"
        wanted, got = expected.split(b"\n"), result.stdout.split(b"\n")
        for number, (left, right) in enumerate(zip(wanted + [None], got + [None]), 1):
            if left != right:
                return f"output line {number}\n  expected {left}\n  found    {right}"
        return None


def available_ways(fortvec):
    version = subprocess.run([fortvec, "--version"], capture_output=True, text=True, check=True).stdout
    best = next(at for at, isa in enumerate(ISAS) if f"({isa})" in version)
    lacking = ISAS[best + 1:] + (["simd"] if ISAS[best] != "avx512" else [])
    return [way for way in WAYS if way not in lacking]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("fortvec", type=lambda text: Path(text).resolve())
    parser.add_argument("paths", nargs="+", type=lambda text: Path(text).resolve())
    parser.add_argument("--only", nargs="+", choices=WAYS, default=WAYS)
    arguments = parser.parse_args()
    ways = [way for way in available_ways(arguments.fortvec) if way in arguments.only]
    files = [file for path in arguments.paths
             for file in (sorted(path.iterdir()) if path.is_dir() else [path])
             if file.suffix.lower() in SUFFIXES]
    passed = failed = 0
    for file in files:
        program = Program(arguments.fortvec, file)
        expected = program.expected()
        for way in program.ways(ways):
            fault = program.fault(way, expected)
            if fault:
                print(f"FAILED {file.name} ({way}): {fault}")
            passed, failed = passed + (not fault), failed + bool(fault)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
