"""Complex arithmetic that mostly stays scalar, with its parts taken out, put together and overwritten."""

import random

from nest import Nest, Statement, simple

LONGEST_LINE = 40


class ComplexScalars:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.pick = self.rng.choice
        self.arrays = self.pick([["Z", "W"], ["ZD"], ["Z", "W", "ZD"]])
        self.scalars = ["ZD1", "ZD2"] if self.arrays == ["ZD"] else ["Z1", "Z2"]

    def variable(self) -> str:
        if self.rng.random() < 0.4:
            return self.pick(self.scalars)
        return f"{self.pick(self.arrays)}({self.pick(['I', 'I', 'I-1', 'I+1', 'IP(I)', 'IP(I)', 'M', '3'])})"

    def part(self, depth: int) -> str:
        return self.pick([f"REAL({self.value(depth)})", f"AIMAG({self.value(depth)})", "T1", "A(I)"])

    def value(self, depth: int) -> str:
        if depth == 0:
            return self.pick([self.variable()] * 5 + [f"CONJG({self.variable()})", "(0.0,-1.0)"])
        left, right = self.value(depth - 1), self.value(self.rng.randrange(depth))
        return self.pick([
            f"({left}+{right})", f"({left}-{right})", f"({left}*{right})", f"({left}*{right})", f"(-{left})",
            f"({left}+{right}*{self.value(0)})", f"CONJG({left})", f"({left}*{self.part(0)})",
            f"({left}/({right}+(9.0,1.0)))", f"CMPLX({self.part(depth - 1)},{self.part(0)})",
            f"CMPLX(-AIMAG({left}),REAL({left}))", f"({left}+{self.part(0)})"])

    def statement(self, depth: int) -> Statement:
        roll, target = self.rng.random(), self.variable()
        value = self.value(self.rng.randint(0, 2))
        if roll < 0.15 and depth > 0:
            return Statement([f"IF ({self.part(0)} > 0) THEN", self.block(depth - 1), "ELSE",
                              self.block(depth - 1), "END IF"])
        if roll < 0.25:
            return simple(f"{self.pick(['T1', 'A(I)'])} = 0.2*{self.part(1)}")
        if roll < 0.5:
            return simple(f"{target} = {target} {self.pick('+-')} {value}*0.01")
        return simple(f"{target} = {value}{self.pick(['*0.1', '*(0.1,0.05)', '/8'])}")

    def block(self, depth: int) -> list[Statement]:
        return [self.statement(depth) for _ in range(self.rng.randint(1, 2 + depth))]


def complex_scalars(seed: int) -> Nest:
    maker = ComplexScalars(seed)
    loop = Statement([f"DO I = {maker.pick(['1, N', 'N, 1, -1'])}", maker.block(2), "END DO"])
    nest = Nest(seed, LONGEST_LINE, has_nan=False, body=[loop, *maker.block(0)])
    nest.live = [name for name in ("T1", *maker.scalars) if maker.rng.random() < 0.6]
    if maker.rng.random() < 0.2:
        nest.overlaps["W"] = ("Z", maker.rng.randint(-2, 2))
    return nest
