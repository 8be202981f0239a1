"""The arrays and scalars that a random nest may use."""

from dataclasses import dataclass

# The value of the argument LD, on which adjustable bounds depend.
LEADING = 37


@dataclass(frozen=True)
class Span:
    """The values that an integer expression can take."""

    low: int
    high: int

    def __add__(self, other: "Span") -> "Span":
        return Span(self.low + other.low, self.high + other.high)

    def __mul__(self, other: "Span") -> "Span":
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return Span(min(corners), max(corners))

    def __or__(self, other: "Span") -> "Span":
        return Span(min(self.low, other.low), max(self.high, other.high))

    def within(self, other: "Span") -> bool:
        return other.low <= self.low and self.high <= other.high

    @property
    def count(self) -> int:
        return self.high - self.low + 1


def exactly(value: int) -> Span:
    return Span(value, value)


@dataclass(frozen=True)
class Array:
    name: str
    type: str
    bounds: tuple[Span, ...]

    @property
    def size(self) -> int:
        size = 1
        for bound in self.bounds:
            size *= bound.count
        return size

    def declarator(self, adjustable: bool = False) -> str:
        highs = [f"LD{bound.high - LEADING:+d}" if adjustable else str(bound.high) for bound in self.bounds]
        highs[-1] = "*" if adjustable else highs[-1]
        return f"{self.name}({','.join(f'{bound.low}:{high}' for bound, high in zip(self.bounds, highs))})"


REAL, DOUBLE, INTEGER, LONG = "REAL", "DOUBLE PRECISION", "INTEGER", "INTEGER*8"
COMPLEX, DOUBLE_COMPLEX, LOGICAL = "COMPLEX", "COMPLEX*16", "LOGICAL"

LINE = (Span(-150, 300),)
SQUARE = (Span(-2, 37), Span(-2, 37))
BOX = (Span(-1, 19), Span(0, 11), Span(0, 11))

# Arguments. Those of one type and shape may be passed overlapping.
ARGUMENTS = [
    *(Array(name, REAL, LINE) for name in ("A", "B", "C")),
    *(Array(name, DOUBLE, LINE) for name in ("D", "E")),
    *(Array(name, INTEGER, LINE) for name in ("IA", "IB")),
    Array("KA", LONG, LINE),
    *(Array(name, COMPLEX, LINE) for name in ("Z", "W")),
    Array("ZD", DOUBLE_COMPLEX, LINE),
    Array("LA", LOGICAL, LINE),
    *(Array(name, REAL, SQUARE) for name in ("P", "Q", "R")),
    *(Array(name, DOUBLE, SQUARE) for name in ("DP", "DQ")),
    Array("IM", INTEGER, SQUARE),
    *(Array(name, REAL, BOX) for name in ("U", "V")),
    *(Array(f"{name}{width}", kind, (Span(1, width), Span(-20, 110)))
      for width, kind in ((2, REAL), (3, DOUBLE), (4, REAL), (6, DOUBLE)) for name in "GH"),
]
# Locals, set on entry and read after the nest.
WORK = [Array("WR", REAL, (Span(1, 6),)), Array("WD", DOUBLE, (Span(1, 4),))]
# Never assigned. Its values repeat.
INDIRECT = Array("IP", INTEGER, LINE)
INDIRECT_VALUES = Span(1, 11)
# F is in COMMON; G and the scalar FS are equivalenced to parts of it.
SHARED = Array("F", REAL, LINE)
ALIAS = Array("G", REAL, (Span(-140, 290),))

# Locals, set on entry. Sums may grow, so no expression reads them.
TEMPORARIES = {"T1": REAL, "T2": REAL, "D1": DOUBLE, "K1": INTEGER, "Z1": COMPLEX, "L1": LOGICAL}
# Locals that only complex_scalars.py uses.
MORE_COMPLEXES = {"Z2": COMPLEX, "ZD1": DOUBLE_COMPLEX, "ZD2": DOUBLE_COMPLEX}
SUMS = {"S1": REAL, "S2": REAL, "SD": DOUBLE, "KS": INTEGER, "KT": INTEGER, "KL": LONG, "LS": LOGICAL}
SUBSCRIPTS = ("I", "J", "K", "IX", "IY", "IW", "J1", "KC")

# Integer arguments besides the sizes N and M. ISTEP is never zero.
PARAMETERS = {"INC": Span(-2, 2), "LAG": Span(-9, 9), "ISTEP": Span(-3, 3)}
