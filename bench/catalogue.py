"""The kernels of a Fortran file, and the sizes at which they run.

A comment `C>` before a subroutine lists its arguments: `n` is the size, `i=7`, `s=0.5` and `d=0.5` are
scalars, and `D`, `D*2` or `D*n` is an array of n, 2n or n*n elements, and `D64` one of 64 (see
stopwatch/workspace.hpp for the letters). `upto=500` limits n.
"""

import math
import re
from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path

FIXED_LENGTHS = {"tiny": 3, "short": 12}
FOOTPRINTS = {"L1": 24 << 10, "unaligned": 24 << 10, "L2": 384 << 10, "large": 192 << 20}
SIZES = [*FIXED_LENGTHS, *FOOTPRINTS]
IN_CACHE = ["L1", "unaligned", "L2"]
DIRECTIVE = re.compile(r"^C>(.*)\n +SUBROUTINE (\w+)", re.MULTILINE | re.IGNORECASE)


def elements(array: str, n: int) -> int:
    if array[1:].isdigit():
        return int(array[1:])
    return n * math.prod(n if factor == "n" else int(factor) for factor in array.split("*")[1:])


@dataclass(frozen=True)
class Kernel:
    name: str
    family: str
    parameters: tuple[str, ...]
    longest: int

    def footprint(self, n: int) -> int:
        arrays = [word for word in self.parameters if word[0].isupper()]
        return sum(elements(array, n) * (8 if array[0] in "DU" else 4) for array in arrays)

    def length(self, size: str) -> int:
        if size in FIXED_LENGTHS:
            return FIXED_LENGTHS[size]
        n = bisect_right(range(self.longest + 1), FOOTPRINTS[size], key=self.footprint) - 1
        n -= n % 10 ** max(len(str(n)) - 2, 0)
        return n | 1 if size == "unaligned" else n

    def arguments(self, n: int) -> list[str]:
        def spell(word: str) -> str:
            if word == "n":
                return f"i={n}"
            return f"{word[0]}{elements(word, n)}" if word[0].isupper() else word

        return [spell(word) for word in self.parameters]


def kernels_of(source: Path) -> list[Kernel]:
    kernels = []
    for directive, name in DIRECTIVE.findall(source.read_text()):
        parameters, _, limit = directive.partition("upto=")
        kernels.append(Kernel(name.lower(), source.stem, tuple(parameters.split()), int(limit or 1 << 30)))
    return kernels
