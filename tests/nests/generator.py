"""One random loop nest from one seed."""

import random
from typing import Callable

from expressions import INTEGERS, REALS, Expressions, Integer
from nest import Nest, Statement, simple
from storage import (ALIAS, ARGUMENTS, BOX, LINE, REAL, SHARED, SQUARE, SUBSCRIPTS, SUMS, TEMPORARIES, Array,
                     Span, exactly)

# For each depth of nest: the shapes of its arrays, and the most iterations of a loop.
SHAPES: dict[int, list[tuple[list[tuple[Span, ...]], int]]] = {
    1: [([LINE], 140), ([LINE], 70), ([LINE], 70), ([LINE, SQUARE], 34)],
    2: [([LINE, SQUARE], 34), ([SQUARE], 34), ([SQUARE], 18), ([LINE], 16)],
    3: [([LINE, SQUARE], 18), ([SQUARE], 18), ([SQUARE], 34), ([BOX, SQUARE], 10)],
}


class Generator:
    def __init__(self, seed: int) -> None:
        self.rng = rng = random.Random(seed)
        self.depth = rng.choice([1, 1, 1, 1, 2, 2, 2, 3])
        shapes, limit = rng.choice(SHAPES[self.depth])
        self.nest = Nest(seed, limit, has_nan=rng.random() < 0.1, alias_offset=rng.randint(-9, 9))
        self.x = Expressions(rng, self.choose_arrays(shapes), limit, self.nest.has_nan,
                             oddness=rng.choice([0.0, 0.05, 0.15, 0.4]))
        if ALIAS in self.x.arrays and rng.random() < 0.3:
            self.x.scalars["FS"] = REAL
        if rng.random() < 0.5:
            self.x.outputs = rng.sample(self.x.arrays, (len(self.x.arrays) + 1) // 2)
            self.x.oddness /= 3
        self.nest.adjustable = rng.random() < 0.4
        # Bare nests around one update are the shapes of linear algebra.
        self.is_bare = self.depth > 1 and rng.random() < 0.3
        self.last_label = 0
        self.exits: list[int] = []

    def choose_arrays(self, shapes: list[tuple[Span, ...]]) -> list[Array]:
        rng = self.rng
        pool = [array for array in ARGUMENTS if array.bounds in shapes]
        if rng.random() < 0.5:
            kind = rng.choice(REALS)
            pool = [array for array in pool if array.type == kind]
        arrays = rng.sample(pool, min(len(pool), rng.randint(2, 6)))
        if LINE in shapes and rng.random() < 0.12:
            arrays += [SHARED, ALIAS]
        pairs = [(one, other) for one in arrays for other in arrays
                 if one.name < other.name and (one.type, one.bounds) == (other.type, other.bounds)
                 and SHARED not in (one, other)]
        if pairs and rng.random() < 0.15:
            one, other = rng.choice(pairs)
            self.nest.overlaps[one.name] = (other.name, rng.randint(-8, 8))
        return arrays

    def generate(self) -> Nest:
        rng, nest = self.rng, self.nest
        nest.body = [self.loop() for _ in range(rng.choice([1, 1, 1, 1, 2]))]
        share = rng.choice([0.0, 0.0, 0.3, 1.0])
        nest.live = [name for name in (*TEMPORARIES, *SUBSCRIPTS) if rng.random() < share] + list(SUMS)
        for name, value in (("N", rng.randint(0, nest.size_limit)), ("INC", 1), ("LAG", rng.randint(-9, 9))):
            if rng.random() < 0.1:
                nest.constants[name] = value
        return nest

    def label(self) -> int:
        self.last_label += 10
        return self.last_label

    def loop_range(self) -> tuple[str, str, str, Span]:
        rng, x = self.rng, self.x
        low = rng.choice([1, 1, 1, 2, 0, 3])
        first, last = Integer(str(low), exactly(low)), x.size().plus(rng.choice([0, 0, 0, -1, 1]))
        if x.chance(0.25):
            count = rng.randint(1, self.nest.size_limit)
            last = Integer(str(count), exactly(count))
        if x.indices and x.chance(0.25):
            outer = rng.choice(x.indices).plus(rng.choice([0, 1, -1]))
            first, last = (outer, last) if x.chance(0.5) else (first, outer)
        span = Span(first.span.low, max(last.span.high, first.span.low))
        step = rng.choice(["1"] * 12 + ["-1", "-1", "-1", "2", "3", "-2", "ISTEP"])
        if step == "ISTEP":
            ends = [f"MERGE({a.text},{b.text},ISTEP.GT.0)" for a, b in ((first, last), (last, first))]
            return ends[0], ends[1], step, span
        return (last.text, first.text, step, span) if step[0] == "-" else (first.text, last.text, step, span)

    def loop(self, total: str | None = None) -> Statement:
        """A loop, or with `total` one that sums products into that scalar."""
        x = self.x
        name = "IJK"[self.depth - 1 - len(x.indices)]
        first, last, step, span = self.loop_range()
        is_innermost = len(x.indices) + 1 == self.depth
        copies = self.rng.choice([2, 3, 4, 5]) if is_innermost and step == "1" and x.chance(0.08) else 1
        x.indices.append(Integer(name, span))
        done, outer_helpers = self.label(), list(x.helpers)
        self.exits.append(done)
        is_plain = copies > 1 or self.is_bare
        before, opening, closing = ([], [], []) if is_plain else self.helpers(name, span)
        work = self.unrolled(copies) if copies > 1 else self.loop_body(is_innermost)
        if total:
            del work[self.rng.randint(0, 1):]
            work.append(simple(f"{total} = {total} + {x.real(0)}*{x.real(0)}*0.01"))
        body = opening + work + closing
        self.exits.pop()
        x.indices.pop()
        x.helpers = outer_helpers
        heading, ending = self.loop_form(name, first, last, str(copies) if copies > 1 else step)
        return Statement([*before, *heading, body, *ending, f"{done} CONTINUE"])

    def loop_form(self, name: str, first: str, last: str, step: str) -> tuple[list[str], list[str]]:
        top, end, roll = self.label(), self.label(), self.rng.random()
        if step == "1" and roll < 0.04:
            return ([f"{name} = {first}", f"{top} IF ({name}.GT.{last}) GO TO {end}"],
                    [f"{name} = {name} + 1", f"GO TO {top}", f"{end} CONTINUE"])
        if step == "1" and roll < 0.07:
            return [f"{name} = {first}", f"DO WHILE ({name}.LE.{last})"], [f"{name} = {name} + 1", "END DO"]
        stride = "" if step == "1" else f", {step}"
        return [f"DO {end} {name} = {first}, {last}{stride}"], [f"{end} CONTINUE"]

    def helpers(self, index: str, span: Span) -> tuple[list[str], list[Statement], list[Statement]]:
        """Scalars for subscripts: what sets them before the loop, and first and last in its body."""
        x = self.x
        taken = {helper.text for helper in x.helpers}
        before: list[str] = []
        opening: list[Statement] = []
        closing: list[Statement] = []
        for name in sorted({"IX", "IY"} - taken):
            if x.chance(0.1):
                step, steps = self.rng.choice([("1", Span(0, 1)), ("2", Span(0, 2)), ("(-1)", Span(-1, 0)),
                                               ("INC", Span(-2, 2))])
                before.append(f"{name} = 1")
                self.rng.choice([opening, closing]).append(simple(f"{name} = {name} + {step}"))
                x.helpers.append(Integer(name, exactly(1) + steps * exactly(span.count)))
        if "IW" not in taken and x.chance(0.05):
            before.append("IW = N")
            closing.append(simple(f"IW = {index}"))
            x.helpers.append(Integer("IW", span | Span(0, self.nest.size_limit)))
        if "J1" not in taken and x.chance(0.08):
            value = x.odd_subscript(x.indices[-1])
            opening.append(simple(f"J1 = {value.text}"))
            before.append("J1 = 1")
            x.helpers.append(Integer("J1", value.span | exactly(1)))
        if len(x.indices) == self.depth and x.chance(0.08):
            before.append("KC = 0")
            closing.append(self.compression(Integer("KC", Span(0, span.count))))
        return before, opening, closing

    def unrolled(self, copies: int) -> list[Statement]:
        """The same statements for several values of the index, as far as the bounds allow."""
        state, body, index = self.rng.getstate(), [], self.x.indices[-1]
        self.x.indices[-1] = Integer(index.text, index.span | index.span + exactly(copies))
        for shift in range(copies):
            self.rng.setstate(state)
            self.x.shift = shift
            body += [self.rng.choice([self.store, self.store, self.update, self.reduction])()
                     for _ in range(self.rng.randint(1, 2))]
        self.x.shift = 0
        return body

    def loop_body(self, is_innermost: bool) -> list[Statement]:
        if is_innermost and self.is_bare:
            return [self.update() for _ in range(self.rng.choice([1, 1, 1, 2]))]
        if is_innermost:
            return self.block(self.rng.choice([1, 1, 2, 2, 3, 4, 6]), 2)
        if self.x.chance(0.15):
            total = self.rng.choice(["T1", "D1"])
            return [simple(f"{total} = 0"), self.loop(total), simple(f"{self.x.target(REALS)} = {total}")]
        if self.is_bare:
            scale = [simple(f"T2 = {self.x.real(1)}")] if self.x.chance(0.3) else []
            nested = Statement([scale, [self.loop()]])
            if self.x.chance(0.15):
                return [Statement([f"IF ({self.x.real(0)}.NE.0) THEN", [nested], "END IF"])]
            return [nested]
        inner = [self.loop() for _ in range(self.rng.choice([1, 1, 1, 1, 2]))]
        if self.x.chance(0.1):
            inner = [Statement([f"IF ({self.x.condition()}) THEN", inner, "END IF"])]
        ahead = self.block(self.rng.choice([0, 0, 0, 1, 2]), 1)
        return ahead + inner + self.block(self.rng.choice([0, 0, 1]), 1)

    def block(self, count: int, nesting: int) -> list[Statement]:
        makers: list[tuple[float, Callable[[], Statement]]] = [
            (10, self.store), (4, self.update), (4, self.temporary), (1, self.scalar), (2, self.reduction),
            (1, self.extremum), (0.4, self.guarded_division), (0.5, self.leave),
            (5 if nesting else 0, lambda: self.branch(nesting - 1))]
        chosen = self.rng.choices([maker for _, maker in makers], [weight for weight, _ in makers], k=count)
        return [maker() for maker in chosen]

    def store(self) -> Statement:
        array = self.rng.choice(self.x.outputs or self.x.arrays)
        return simple(f"{self.x.element(array)} = {self.x.value(array.type)}")

    def update(self) -> Statement:
        x, target = self.x, self.x.target(REALS)
        factor = self.rng.choice(["0.01", "0.01", "(0.01*T2)", "(0.01*X)"])
        term = ("" if self.is_bare and x.outputs else f"{factor}*") + f"{x.real(0)}*{x.real(0)}"
        return simple(f"{target} = {target} {self.rng.choice('+-')} {term}")

    def scalar(self) -> Statement:
        name = self.rng.choice(sorted(self.x.scalars))
        return simple(f"{name} = {self.x.value(self.x.scalars[name])}")

    def temporary(self) -> Statement:
        """A scalar that is read in the iteration that sets it, or in the next."""
        x, name = self.x, self.rng.choice(["T1", "T2", "D1"])
        pair = [simple(f"{name} = {x.real()}"), *self.block(self.rng.choice([0, 0, 1]), 0),
                simple(f"{x.target(REALS)} = ({name}{self.rng.choice('+-*')}{x.real(1)})*0.5")]
        return Statement([pair[::-1] if x.chance(0.15) else pair])

    def reduction(self) -> Statement:
        x = self.x
        forms = [f"S1 = S1 + {x.real()}", f"SD = SD - {x.real(0)}*{x.real(0)}", f"KS = KS + {x.integer()}",
                 "KS = KS + 1", f"KL = KL - ({x.integer()})", f"KT = MAX(KT,INT({x.integer()}))",
                 f"KT = IEOR(KT,INT({x.integer()}))", f"LS = LS .OR. ({x.condition()})",
                 f"S2 = S2*(1.0+0.001*{x.real(0)})", f"S1 = {x.real(0)} + S1"]
        if not self.nest.has_nan:
            forms += [f"S2 = MAX(S2,REAL({x.real(1)})+0.1)", f"SD = MIN(DBLE({x.real(1)})+0.1,SD)"]
        return simple(self.rng.choice(forms))

    def extremum(self) -> Statement:
        x, relation = self.x, self.rng.choice([".GT.", ".GT.", ".LT.", ".GE.", ".LE."])
        value, best = self.rng.choice([(f"REAL({x.real(0)})", "S2"), (f"ABS(DBLE({x.real(0)}))", "SD"),
                                       (f"INT({x.integer_leaf()})", "KT")])
        companions = [simple(f"KS = {x.indices[-1].text}"), simple(f"S1 = {x.real(0)}")]
        body = [simple(f"{best} = {value}"), *companions[:self.rng.randint(0, 2)]]
        return Statement([f"IF ({value}{relation}{best}) THEN", body, "END IF"])

    def compression(self, counter: Integer) -> Statement:
        x = self.x
        lines = [array for array in x.arrays if array.bounds == LINE and array.type in REALS]
        body = [simple("KC = KC + 1")]
        if lines:
            marked = f"{self.rng.choice(lines).name}({counter.text})"
            move = f"{marked} = {x.real(1)}" if x.chance(0.6) else f"{x.target(REALS)} = {marked}"
            body.insert(self.rng.randint(0, 1), simple(move))
        return Statement([f"IF ({x.condition()}) THEN", body, "END IF"])

    def guarded_division(self) -> Statement:
        divisor = self.rng.choice([self.x.integer_leaf(), "INC"])
        return simple(f"IF ({divisor}.NE.0) {self.x.target(INTEGERS)} = {self.x.integer_leaf()}/{divisor}")

    def leave(self) -> Statement:
        jump = simple(f"GO TO {self.rng.choice(self.exits + self.exits[-1:])}")
        rarely = f"{self.x.real(0)}.GT.{self.rng.choice(['1.0', '1.8', '1.9'])}"
        last_acts = [self.store() for _ in range(self.rng.choice([0, 0, 1]))]
        return Statement([f"IF ({rarely}) THEN", last_acts + [jump], "END IF"])

    def branch(self, nesting: int) -> Statement:
        x, roll = self.x, self.rng.random()
        one, two, three = (self.block(self.rng.choice([1, 1, 2]), nesting) for _ in range(3))
        a, b, c, end = (self.label() for _ in range(4))
        test = x.condition()
        if roll < 0.3:
            return Statement([f"IF ({test}) THEN", one, "END IF"])
        if roll < 0.5:
            return Statement([f"IF ({test}) THEN", one, "ELSE", two, "END IF"])
        if roll < 0.58:
            return Statement([f"IF ({test}) THEN", one, f"ELSE IF ({x.condition()}) THEN", two,
                              "ELSE", three, "END IF"])
        if roll < 0.7:
            return Statement([f"IF ({test}) GO TO {end}", one, f"{end} CONTINUE"])
        if roll < 0.8:
            return Statement([f"IF ({test}) GO TO {a}", one, f"IF ({x.condition()}) GO TO {end}", two,
                              f"{a} CONTINUE", three, f"{end} CONTINUE"])
        selector = x.integer_leaf() if self.nest.has_nan or x.chance(0.4) else x.real(0)
        jump = f"IF ({selector}) {a}, {b}, {c}"
        if roll > 0.92:
            jump = f"GO TO ({a}, {b}, {c}), MOD(INT({x.integer_leaf()}),5)"
        skip_third = [f"GO TO {end}"] if x.chance(0.7) else []
        return Statement([jump, f"{a} CONTINUE", one, f"GO TO {end}", f"{b} CONTINUE", two, *skip_third,
                          f"{c} CONTINUE", three, f"{end} CONTINUE"])
