"""Loops over arrays such as X(3,N), with short loops over the components and small work arrays."""

from typing import Callable

from expressions import COMPLEXES, Expressions, Integer
from generator import Generator
from nest import Nest, Statement, simple
from storage import ARGUMENTS, LINE, WORK, Array, Span

MOST_ITERATIONS = 70


def width_of(array: Array) -> int:
    return array.bounds[0].high if array in WORK or array.bounds[0].low == 1 else 0


class ComponentExpressions(Expressions):
    # The index of a short loop, or a constant in one of several like statements.
    component: Integer | None = None

    def element(self, array: Array) -> str:
        if not width_of(array):
            return super().element(array)
        first, other = self.component, self.rng.randint(1, width_of(array))
        fits = first is not None and first.span.within(array.bounds[0])
        subscripts = [first.text if self.chance(0.85) and first and fits else str(other)]
        subscripts += [self.subscript(bound, self.indices[-1]) for bound in array.bounds[1:]]
        return f"{array.name}({','.join(subscripts)})"

    def index_value(self) -> str:
        return f"({self.component.text})" if self.chance(0.5) and self.component else super().index_value()


class ComponentGenerator(Generator):
    x: ComponentExpressions

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        rng = self.rng
        self.depth, self.is_bare = 1, False
        self.nest = Nest(seed, MOST_ITERATIONS, has_nan=False, adjustable=rng.random() < 0.15)
        grouped = [array for array in ARGUMENTS if len(array.bounds) == 2 and width_of(array)]
        self.width = width_of(rng.choice(grouped))
        arrays = [array for array in grouped if width_of(array) == self.width or rng.random() < 0.1]
        lines = [array for array in ARGUMENTS if array.bounds == LINE and array.type not in COMPLEXES]
        arrays += rng.sample(lines, rng.randint(0, 2)) + rng.sample(WORK, rng.choice([0, 0, 1, 2]))
        self.x = ComponentExpressions(rng, arrays, MOST_ITERATIONS, False, oddness=rng.choice([0, 0, 0, 0.2]))
        self.x.outputs = arrays[:1] + [array for array in arrays[2:] if rng.random() < 0.4]

    def block(self, count: int, nesting: int) -> list[Statement]:
        plain = super().block
        if self.x.component:
            return plain(count, nesting)
        makers: list[Callable[[], list[Statement]]] = [lambda: plain(1, nesting), self.short_loop, self.alike]
        return [stmt for _ in range(min(count, 3)) for stmt in self.rng.choice(makers)()]

    def short_loop(self) -> list[Statement]:
        self.x.component = Integer("K", Span(1, self.width))
        bounds = self.rng.choice([f"1, {self.width}"] * 4 + [f"{self.width}, 1, -1", f"2, {self.width}, 2"])
        body = self.block(self.rng.choice([1, 1, 2, 3]), self.rng.choice([0, 0, 1]))
        self.x.component = None
        return [Statement([f"DO K = {bounds}", body, "END DO"])]

    def alike(self) -> list[Statement]:
        """One statement, written out for each component."""
        self.x.component = Integer("@", Span(1, self.width))
        line = self.rng.choice([self.store, self.update])().lines()[0]
        self.x.component = None
        return [simple(line.replace("@", str(component))) for component in range(1, self.width + 1)]


def component_loops(seed: int) -> Nest:
    return ComponentGenerator(seed).generate()
