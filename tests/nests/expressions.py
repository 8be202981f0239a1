"""Random subscripts, values and conditions that stay in bounds and in range."""

import random
from dataclasses import dataclass, field

from storage import (COMPLEX, DOUBLE, DOUBLE_COMPLEX, INDIRECT, INDIRECT_VALUES, INTEGER, LOGICAL, LONG,
                     PARAMETERS, REAL, TEMPORARIES, Array, Span, exactly)

# Stored reals stay about this small, so that recurrences do not overflow; integers stay below 100.
REAL_BOUND = 2.0
INTEGERS = (INTEGER, LONG)
REALS = (REAL, DOUBLE)
COMPLEXES = (COMPLEX, DOUBLE_COMPLEX)


@dataclass(frozen=True)
class Integer:
    text: str
    span: Span

    def plus(self, offset: int) -> "Integer":
        return Integer(f"{self.text}{offset:+d}", self.span + exactly(offset)) if offset else self


@dataclass
class Expressions:
    rng: random.Random
    arrays: list[Array]
    size_limit: int
    # With NaN in the data, nothing is used whose result the language then leaves open: MAX, SIGN, INT.
    has_nan: bool
    # How often a subscript is more than an index and an offset.
    oddness: float
    # Arrays that are mostly stored and seldom read. With some, dependences are few and more loops vectorize.
    outputs: list[Array] = field(default_factory=list)
    scalars: dict[str, str] = field(default_factory=lambda: dict(TEMPORARIES))
    indices: list[Integer] = field(default_factory=list)
    # Induction variables and other scalars that may stand in subscripts.
    helpers: list[Integer] = field(default_factory=list)
    # Added to the innermost index, in the copies of an unrolled body.
    shift: int = 0

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def offset(self) -> int:
        zeros = [0] * (60 if self.outputs else 9)
        return self.rng.choice(zeros + [1, 1, -1, -1, 2, -2, 3, -4, 5, -8, 16, -17])

    def size(self) -> Integer:
        return Integer(self.rng.choice("NNM"), Span(0, self.size_limit))

    def shifted(self, index: Integer) -> Integer:
        return index.plus(self.shift) if index is self.indices[-1] else index

    def odd_subscript(self, index: Integer) -> Integer:
        rng = self.rng
        other, size = rng.choice(self.indices), self.size()
        factor, constant = rng.choice([2, 2, 3, 4]), rng.randint(1, 40)
        text, span, negative = f"({index.text})" if self.shift else index.text, index.span, exactly(-1)
        forms = [
            Integer(f"{factor}*{text}", span * exactly(factor)),
            Integer(f"{size.text}-{text}", size.span + span * negative),
            Integer(f"{constant}-{text}", exactly(constant) + span * negative),
            Integer(f"{text}+LAG", span + PARAMETERS["LAG"]),
            Integer(f"{text}+{size.text}", span + size.span),
            Integer(f"1+({text}-1)*INC", exactly(1) + (span + negative) * PARAMETERS["INC"]),
            Integer(f"{text}+{other.text}", span + other.span),
            Integer(f"{text}-{other.text}", span + other.span * negative),
            Integer(f"{text}+{factor * 4}*{other.text}", span + other.span * exactly(factor * 4)),
            Integer(f"{text}+{size.text}*({other.text}-1)", span + size.span * (other.span + negative)),
            Integer(f"{text}/2", span | exactly(0)),
            Integer(f"MOD({text},{factor})", Span(-3 if span.low < 0 else 0, 3)),
            Integer(f"{INDIRECT.name}({text})", INDIRECT_VALUES),
            Integer(f"{INDIRECT.name}({text})", INDIRECT_VALUES),
            Integer(str(constant), exactly(constant)),
            size,
            other,
        ]
        return rng.choice(forms)

    def subscript(self, bound: Span, index: Integer | None) -> str:
        for _ in range(6 if index else 0):
            assert index
            choice = self.shifted(index)
            if self.helpers and self.chance(0.35):
                choice = self.rng.choice(self.helpers)
            elif self.chance(self.oddness):
                choice = self.odd_subscript(choice)
            choice = choice.plus(self.offset())
            if choice.span.within(bound):
                return choice.text
        return str(self.rng.randint(1, 9))

    def element(self, array: Array) -> str:
        order: list[Integer | None] = list(reversed(self.indices))
        if self.chance(0.25 * len(order)):
            self.rng.shuffle(order)
        while len(order) < len(array.bounds):
            order.insert(self.rng.randint(0, len(order)), order[0] if order and self.chance(0.3) else None)
        return f"{array.name}({','.join(self.subscript(*pair) for pair in zip(array.bounds, order))})"

    def variable(self, types: tuple[str, ...], scalar_share: float = 0.25) -> str | None:
        arrays = [array for array in self.arrays if array.type in types]
        if self.outputs and self.chance(0.9):
            arrays = [array for array in arrays if array not in self.outputs] or arrays
            scalar_share /= 3
        scalars = [name for name, kind in self.scalars.items() if kind in types]
        if scalars and (not arrays or self.chance(scalar_share)):
            return self.rng.choice(scalars)
        return self.element(self.rng.choice(arrays)) if arrays else None

    def target(self, types: tuple[str, ...]) -> str | None:
        outputs = [array for array in self.outputs if array.type in types]
        return self.element(self.rng.choice(outputs)) if outputs else self.variable(types, 0)

    def index_value(self) -> str:
        return f"({self.shifted(self.rng.choice(self.indices)).text})" if self.indices else "N"

    def real_leaf(self) -> tuple[str, float]:
        roll = self.rng.random()
        if roll < 0.05:
            return f"REAL({self.index_value()})", 150.0
        if roll < 0.10 and (integer := self.variable(INTEGERS, 0.1)):
            return f"{self.rng.choice(['REAL', 'DBLE'])}({integer})", 100.0
        if roll < 0.25 and any(array.type in COMPLEXES for array in self.arrays):
            return f"{self.rng.choice(['REAL', 'AIMAG', 'ABS'])}({self.variable(COMPLEXES)})", REAL_BOUND
        return self.variable(REALS) or "X", REAL_BOUND

    def real_term(self, depth: int) -> tuple[str, float]:
        """An expression, and a bound on its magnitude."""
        if depth <= 0 or self.chance(0.15):
            return self.real_leaf()
        (left, a), (right, b) = self.real_term(depth - 1), self.real_term(depth - 2)
        if self.chance(0.7):
            return self.rng.choice([(f"({left}+{right})", a + b), (f"({left}-{right})", a + b),
                                    (f"{left}*{right}", a * b), (f"({left}+0.3)", a + 1),
                                    (f"X*{left}", 2 * a)])
        forms = [(f"ABS({left})", a), (f"(-{left})", a), (f"({left}/(1.5+ABS({right})))", a),
                 (f"SQRT(ABS({left}))", a + 1), (f"({left})**2", a * a), (f"SIN({left})", 1.0),
                 (f"EXP(-ABS({left}))", 1.0), (f"BLEND(REAL({left}),REAL({right}))", a + b),
                 (f"HALVE(REAL({left}))", a)]
        if not self.has_nan:
            forms += [(f"(MAX(REAL({left}),REAL({right}))+0.1)", a + b), (f"MIN(DBLE({left}),0.7D0)", a + 1),
                      (f"SIGN(0.6,REAL({left}))", 1.0), (f"AINT({left})", a)]
        return self.rng.choice(forms)

    def real(self, depth: int = 2) -> str:
        text, bound = self.real_term(depth)
        return text if bound <= REAL_BOUND else f"{text}*{REAL_BOUND / bound:.3E}"

    def integer_leaf(self) -> str:
        roll = self.rng.random()
        if roll < 0.2:
            return self.index_value()
        if roll < 0.3 and not self.has_nan:
            return f"{self.rng.choice(['INT', 'NINT'])}(MAX(-9.0,MIN(9.0,REAL({self.real_leaf()[0]}))))"
        return self.variable(INTEGERS) or "LAG"

    def integer(self) -> str:
        left, right, small = self.integer_leaf(), self.integer_leaf(), self.rng.randint(2, 7)
        return self.rng.choice([
            left, f"MOD(INT({left}+{right}),97)", f"MOD(INT({left}*{right},8),89_8)", f"({left}-{right})/2",
            f"IAND(INT({left})*{small},63)", f"MAX(INT({left}),INT({right}))", f"ABS({left})/{small}",
            f"-{left}", f"IEOR(INT({left}),{small})", f"MIN(INT({left})+1,50)", f"{left}/(1+ABS({right}))"])

    def complex(self) -> str:
        left, right = self.variable(COMPLEXES), self.variable(COMPLEXES)
        return self.rng.choice([
            f"{left}", f"({left}+{right})*0.5", f"{left}*{right}*0.3", f"CONJG({left})", f"{left}*(0.6,-0.7)",
            f"CMPLX({self.real(1)},{self.real(0)})", f"({left}-{self.real(0)}*{right})*0.3",
            f"{left}/({right}+(9.0,1.0))"])

    def condition(self, depth: int = 1) -> str:
        relation = self.rng.choice([".LT.", ".LE.", ".GT.", ".GE.", ".GT.", ".LT.", ".NE.", ".EQ."])
        roll = self.rng.random()
        if depth > 0 and roll < 0.2:
            joint = self.rng.choice([".AND.", ".OR.", ".AND..NOT.", ".NEQV."])
            return f"({self.condition(depth - 1)}){joint}({self.condition(depth - 1)})"
        if roll < 0.3:
            return f"{self.index_value()}{relation}{self.rng.choice(['M', 'N/2', '3', self.index_value()])}"
        if roll < 0.37:
            return f"{self.rng.choice(['LAG', 'INC', 'X'])}{relation}0"
        if roll < 0.45:
            return self.variable((LOGICAL,)) or "L1"
        if roll < 0.55:
            return f"{self.integer_leaf()}{relation}{self.rng.choice(['0', '7', self.integer_leaf()])}"
        return f"{self.real(1)}{relation}{self.rng.choice(['0.0', '0.5', self.real(0)])}"

    def value(self, kind: str) -> str:
        if kind in REALS:
            return self.real(self.rng.choice([0, 1, 1, 2, 2, 3]))
        if kind in INTEGERS:
            return self.integer()
        return self.complex() if kind in COMPLEXES else self.condition()
