"""Random array statements whose sides overlap in every way, in place of a nest."""

import random

from nest import Nest, Statement, simple
from storage import ARGUMENTS, LINE, REAL, SQUARE, Array

LONGEST = 12


class ArraySyntax:
    def __init__(self, seed: int) -> None:
        self.rng = rng = random.Random(seed)
        self.extents = rng.sample(["N", "M", str(rng.randint(1, LONGEST))], rng.choice([1, 1, 2]))
        shapes = (SQUARE,) if len(self.extents) == 2 else (LINE, SQUARE)
        pool = [array for array in ARGUMENTS if array.type == REAL and array.bounds in shapes]
        self.arrays = rng.sample(pool, rng.randint(1, 3))
        self.steps = rng.choice([[1], [1], [1, 1, 1, -1, 2], [-1], [2]])
        self.starts = rng.choice([["11"], ["10", "11", "11", "12"], ["9", "11", "12", "11+INC", "N"]])
        # Inside a FORALL, its indices stand for positions.
        self.indices: list[str] = []

    def subscript(self, dimension: int | None) -> str:
        start, step = self.rng.choice(self.starts), self.rng.choice(self.steps)
        if dimension is None:
            return start
        start += "+12" if step < 0 else ""
        if self.indices:
            return f"{start}{step:+d}*({self.indices[dimension]}-1)"
        return f"{start}:{start}{step:+d}*({self.extents[dimension]}-1):{step}"

    def section(self, array: Array, dimensions: list[int]) -> str:
        places: list[int | None] = list(dimensions)
        while len(places) < len(array.bounds):
            places.insert(self.rng.randint(0, len(places)), None)
        return f"{array.name}({','.join(self.subscript(place) for place in places)})"

    def whole(self) -> str:
        return self.section(self.rng.choice(self.arrays), list(range(len(self.extents))))

    def operand(self) -> str:
        rng, array = self.rng, self.rng.choice(self.arrays)
        if rng.random() < 0.7:
            return self.whole()
        forms = [self.section(array, []), "X"]
        if not self.indices:
            forms += [f"0.01*SUM({self.whole()})", f"CSHIFT({self.whole()},LAG)",
                      f"EOSHIFT({self.whole()},INC,DIM={len(self.extents)})"]
        if len(self.extents) == 2:
            swapped, column = self.section(array, [1, 0]), self.section(array, [0])
            forms += [swapped, column] if self.indices else [
                f"TRANSPOSE({swapped})", f"SPREAD({column},2,{self.extents[1]})"]
        return rng.choice(forms)

    def assignment(self) -> Statement:
        # Under WHERE, gfortran 12 fetches a wholly scalar right side anew for each element.
        return simple(f"{self.whole()} = ({self.whole()}{self.rng.choice('+-*')}{self.operand()})*0.5")

    def mask(self) -> str:
        return f"{self.whole()}.GT.{self.rng.choice(['0.0', self.operand()])}"

    def masked(self, nesting: int) -> list[Statement]:
        return [self.where(nesting - 1) if nesting and self.rng.random() < 0.2 else self.assignment()
                for _ in range(self.rng.choice([1, 1, 2]))]

    def where(self, nesting: int = 1) -> Statement:
        otherwise: list[str | list[Statement]] = ["ELSEWHERE", self.masked(nesting)]
        return Statement([f"WHERE ({self.mask()})", self.masked(nesting),
                          *otherwise[:self.rng.choice([0, 2])], "END WHERE"])

    def forall(self) -> Statement:
        self.indices = ["I", "J"][:len(self.extents)]
        heading = [f"{index}=1:{extent}" for index, extent in zip(self.indices, self.extents)]
        heading += [self.mask()] * self.rng.randint(0, 1)
        body = self.masked(0)
        self.indices = []
        return Statement([f"FORALL ({','.join(heading)})", body, "END FORALL"])


def array_statements(seed: int) -> Nest:
    syntax = ArraySyntax(seed)
    makers = [syntax.assignment] * 4 + [syntax.where, syntax.forall]
    body = [syntax.rng.choice(makers)() for _ in range(syntax.rng.randint(1, 4))]
    return Nest(seed, LONGEST, has_nan=False, body=body)
