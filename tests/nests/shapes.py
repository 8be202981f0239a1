"""Loops of the shapes that have a rewriting of their own, and near misses of them."""

import random

from nest import Nest, Statement, simple

LARGEST_SQUARE = 34
LONGEST_LINE = 140


class Shapes:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.seed = seed
        self.pick = self.rng.choice
        self.matrix, self.other, self.x, self.y, self.t = self.pick(
            [("P", "Q", "A", "B", "T1"), ("DP", "DQ", "D", "E", "D1")])

    def near(self, index: str, chance: float = 0.2) -> str:
        return index + self.pick(["-1", "-1", "+1", "+1", "-2", "+2"]) * (self.rng.random() < chance)

    def loop(self, index: str, first: str, last: str, body: list[Statement]) -> Statement:
        bounds = f"{first}, {last}" if self.rng.random() < 0.7 else f"{last}, {first}, -1"
        return Statement([f"DO {index} = {bounds}", body, "END DO"])

    def some(self, *lines: str) -> list[Statement]:
        return [simple(line) for line in lines if self.rng.random() < 0.3]

    def test(self) -> str:
        return self.pick([f"{self.y}({self.near('I')}) > {self.pick(['0', '1.5', '1.9', '-1.9'])}",
                          "IB(I) == 3", "LA(I)", "LAG > 0", f"{self.y}(I) < {self.x}({self.near('I')})"])

    def triangle(self) -> list[Statement]:
        m, x, y, t, near = self.matrix, self.x, self.y, self.t, self.near
        first, last = self.pick([("1", "J-1"), ("1", "J"), ("J+1", "N"), ("J", "N"), ("2", "N-J+1"),
                                 ("1", "M"), ("N-J+1", "N"), ("2", "N")])
        entry = f"0.1*{m}({near('I')},{near('J')})"
        update = f"{x}(I) = {x}({near('I', 0.1)}) - {self.pick([t, f'{x}(J)', f'{y}(J)'])}*{entry}"
        total = f"{t} = {t} - {entry}*{self.pick([x, x, y])}({near('I')})"
        column = f"{m}(I,J) = 0.4*{m}({near('I', 0.9)},J) + 0.3*{m}({near('I', 0.4)},{near('J', 0.6)})"
        rows = self.pick([[update], [total], [total], [column], [column],
                          [f"{y}(I) = {y}(I) + {entry}", total]])
        before = [simple(f"{t} = {x}({near('J')})")] * (self.rng.random() < 0.9) + self.some(
            f"{x}(J) = 0.5*{x}(J)", f"IF (LAG > 0) {t} = {t}*{m}(J,J)")
        after = self.some(f"{x}(J) = 0.3*{t}", f"{x}({near('J')}) = 0.2*{t}", f"{y}(J) = {t}")
        inner = self.loop("I", first, last, [simple(row) for row in rows])
        return [self.loop("J", self.pick(["1", "2"]), "N", [*before, inner, *after])]

    def rows(self) -> list[Statement]:
        m, q, x, near = self.matrix, self.other, self.x, self.near
        scratch = [f"{x}(J) = {m}(I,J) - 0.5*{x}({near('J', 0.95)})",
                   f"{m}(I,J) = {x}({near('J')}) + {q}(I,J)"]
        down = [f"{m}(I,J) = 0.5*{m}({near('I', 0.9)},{near('J')}) + {self.pick([f'{q}(I,J)', f'{x}(I)'])}"]
        along = [f"{q}(I,J) = 0.5*{q}({near('I')},J-1) + {self.pick([f'{m}(I,J)', f'{x}(J)'])}"]
        bodies = self.pick([[scratch], [scratch], [down], [along, down], [down, along]])
        inner = [self.loop("J", "1", "N", [simple(line) for line in body]) for body in bodies]
        return [self.loop("I", "1", "M", inner)]

    def off_diagonal(self) -> list[Statement]:
        m, x, y, t, near = self.matrix, self.x, self.y, self.t, self.near
        update = simple(f"{m}(I,J) = {m}(I,J) - 0.3*{t}*{m}({near('M')},{near('J', 0.1)})")
        row = [simple(f"{t} = {m}(I,M)"), self.loop("J", self.pick(["1", "M"]), "N", [update])]
        term = simple(f"IF (J /= {near('I')}) {t} = {t} - 0.1*{m}(I,J)*{self.pick([x, y, y])}(J)")
        total = [simple(f"{t} = {y}(I)"), self.loop("J", "1", "N", [term]), simple(f"{x}(I) = {t}")]
        other_rows = [Statement(["IF (I /= M) THEN", row, "END IF"])]
        return [self.loop("I", "1", "N", self.pick([total, other_rows]))]

    def table_lag(self) -> list[Statement]:
        x, lag = self.x, self.pick(["IB(M)", "IP(M)", "2*IB(3)", "M/IP(2)"])
        guard = self.pick(["", "", "", f"IF ({self.test()}) "])
        return [self.loop("I", "1", "N", [simple(f"{guard}{x}(I) = 0.5*{x}(I{self.pick('+-')}{lag}) + 0.3")])]

    def scan(self) -> list[Statement]:
        x, y, t = self.x, self.y, self.t
        scalar, update = self.pick([
            (t, f"IF ({self.test()}) {t} = {self.pick([f'{y}(I)*X', f'{x}(I-1)', '2', f'0.5*{t}'])}"),
            ("K1", f"K1 = K1 {self.pick('+-')} IB({self.near('I')})"),
            ("K1", f"IF ({self.test()}) K1 = K1 + IP(I)"),
            ("K1", f"IF ({self.test()}) K1 = I"), ("KL", "KL = KL + KA(I)"),
            (t, f"{t} = {t} {self.pick('+-')} {self.pick(['1', '0.25', '0.1', '3.5', '2097152'])}")])
        body = [simple(update), simple(f"{x}(I) = {scalar}*{y}(I)/3"),
                *self.some(f"IA(I) = {scalar}", "KS = KS + IB(I)")]
        self.rng.shuffle(body)
        return [*self.some(f"{t} = X"), self.loop("I", "1", "N", body)]

    def parity(self) -> list[Statement]:
        m, offset = self.matrix, self.pick(["+J", "+J", "-J", "+LAG", "+J+1"])
        test = f"MOD(I{offset},2) {self.pick(['==', '/='])} {self.pick(['0', '1', 'INC', 'MOD(M,2)'])}"
        sweep = simple(f"{m}(I,J) = 0.3*({m}(I-1,J) + {m}({self.near('I', 0.9)},J) + {m}(I,J-1))")
        branch = Statement([f"IF ({test}) THEN", [sweep], "END IF"])
        return [self.loop("J", "1", "M", [self.loop("I", self.pick(["1", "2", "J"]), "N", [branch])])]

    def halves(self) -> list[Statement]:
        half = self.pick(["I/2", "(I+1)/2", "(I-1)/2+1", "I/2+LAG", "(I-3)/2", "N-I/2"])
        source = self.pick([self.y, self.y, self.x, "IB"])
        guard = self.pick(["", "", f"IF ({self.test()}) "])
        return [self.loop("I", self.pick(["1", "2", "0", "LAG"]), "N",
                          [simple(f"{guard}{self.x}(I) = {self.x}(I) + {source}({half})")])]

    def last_match(self) -> list[Statement]:
        notes = [simple("K1 = I"), *self.some(f"{self.t} = {self.x}(I)", "KS = K1", "KT = IB(I)")]
        first = self.pick(["1", "M"])
        return [self.loop("I", first, "N", [Statement([f"IF ({self.test()}) THEN", notes, "END IF"])])]

    def extremum(self) -> list[Statement]:
        value = f"{self.pick(['', '-', '0*'])}{self.y}(I)*{self.pick(['MOD(IB(I),2)', '1'])}"
        also = self.pick(["", "", f" .AND. {self.test()}", f" .AND. {self.t} /= 1"])
        keep = f"IF ({value} {self.pick(['<', '<=', '>', '>='])} {self.t}{also}) {self.t} = {value}"
        return [simple(f"{self.t} = {self.pick(['0', '-9', '9'])}"),
                self.loop("I", "1", "N", [simple(keep), *self.some("KS = KS + IB(I)", "IA(I) = 1")])]

    def store_ahead(self) -> list[Statement]:
        x, y = self.x, self.y
        ahead = [simple(f"{x}(I+{self.pick('123')}) = 0.5*{self.pick([y, 'C'])}(I)")]
        behind = [simple(f"{self.pick([y, 'C'])}(I) = {x}(I) + 1")]
        branch = Statement([f"IF ({self.test()}) THEN", ahead, "ELSE", behind, "END IF"])
        return [self.loop("I", "1", "N", [branch])]

    def sifted(self) -> list[Statement]:
        x, y, t, near = self.x, self.y, self.t, self.near
        setup, test = self.pick([([], self.test()), ([], f"{y}(I) > 0 .AND. {self.test()}"),
                                 ([simple(f"T2 = {y}(I)*C({near('I')})")], "T2 > 0.3"),
                                 ([simple("K1 = IB(I) - LAG")], "K1 > 1")])
        work = [simple(self.pick([f"{t} = {t} + {y}(I)", f"{t} = 0.5*{t} + {x}(I)/3",
                                  f"{x}(I) = 0.5*{x}(I-1) + 0.3", f"{x}(IP(I)) = 0.5*{x}(IP(I)) + 1"])),
                *self.some("KS = 3*MOD(KS,99) + I", f"{y}({near('I', 0.5)}) = {t}", "K1 = K1 + 1")]
        branch = Statement([f"IF ({test}) THEN", work, "END IF"])
        return [self.loop("I", self.pick(["1", "M"]), "N", [*setup, branch])]

    def column_update(self) -> list[Statement]:
        m, q, x, near = self.matrix, self.other, self.x, self.near
        column = self.pick([f"{m}({near('I')},M)", f"{x}({near('I')})", f"{q}(I,1)"])
        factor = self.pick([f"{m}(M,{near('J')})", f"{m}(1,J)", f"{q}(M,J)", f"{x}(J)", self.t])
        update = simple(f"{m}(I,J) = {m}({near('I', 0.1)},J) - 0.1*{column}*{factor}")
        rows = self.loop("I", self.pick(["1", "2", "M+1"]), "N", [update])
        return [self.loop("J", self.pick(["1", "M+1"]), "N", [*self.some(f"{self.t} = {m}(M,J)"), rows])]

    def fixed_element(self) -> list[Statement]:
        x, y = self.x, self.y
        fixed = f"{x}({self.pick(['M', 'N', 'N+1', '1', '0', 'IP(2)'])})"
        body = [simple(f"{x}({self.near('I')}) = 0.5*{fixed} + {y}(I)"),
                *self.some(f"{y}(I) = SQRT(ABS({fixed} + {x}(I)))", f"C(I) = {fixed}")]
        self.rng.shuffle(body)
        return [self.loop("I", self.pick(["1", "2", "M+1"]), self.pick(["N", "N", "M"]), body)]

    def window(self) -> list[Statement]:
        x, y, t, near = self.x, self.y, self.t, self.near
        first = self.pick(["1", "MAX(1,I-3)", "MAX(I-LAG,1)", "MAX(2,I-M+1)", "MAX(1,I-2,LAG)", "I+INC"])
        last = self.pick(["MIN(N,I+3)", "MIN(I+ISTEP,N)", "MIN(I,M)", "MIN(I,9)", "I", "MIN(M,N,I+1)"])
        total = self.pick([t, t, f"{x}(I)"])
        term = self.pick([f"{y}(J)", f"C(J)*{y}(I-J+1)", f"C(J-I)*{y}({near('J')})", f"0.1*{x}(J)", "J"])
        guard = self.pick(["", "", "", "IF (I-J >= LAG) ", "IF (C(J) > 0) "])
        inner = [simple(f"{guard}{total} = {total} + {term}"), *self.some("K1 = K1 + 1", "KT = J")]
        after = [simple(f"{x}({near('I', 0.1)}) = 0.1*{total}"), *self.some("IA(I) = J", "IB(I) = K1")]
        body = [simple(f"{total} = 0"), *self.some("K1 = 0"), self.loop("J", first, last, inner), *after]
        return [self.loop("I", self.pick(["1", "1", "M", "LAG"]), "N", body)]

    def records(self) -> list[Statement]:
        y, t = self.y, self.t
        setup, value = self.pick([([], f"{y}(I)"), ([], f"ABS({y}({self.near('I')}))"),
                                  ([simple(f"S2 = {y}(I)*C(I)")], "S2")])
        bar = self.pick([t, t, f"{self.x}(2)", f"{y}(M)"])
        first = [simple(f"{bar} = {value}"), *self.some(f"T2 = {t}", "K1 = I", "KS = KS + 1", "C(I+1) = 2")]
        second = [simple(f"T2 = {value}"), *self.some("KT = I")]
        test = f"{value} {self.pick(['>', '>='])} {bar}"
        other = f"{self.pick([value, value, 'C(I)'])} {self.pick(['<', '>'])} T2"
        body = self.pick([
            [Statement([f"IF ({test}) THEN", first, f"ELSE IF ({other}) THEN", second, "END IF"])],
            [Statement([f"IF ({test}) THEN", first, "END IF"]),
             Statement([f"IF ({other} .AND. {self.test()}) THEN", second, "END IF"])],
            [Statement([f"IF (.NOT. ({test})) GO TO 10", first, "10 CONTINUE"])]])
        return [self.loop("I", self.pick(["1", "M"]), "N", [*setup, *body])]

    def partition(self) -> list[Statement]:
        x, y = self.x, self.y
        one = [simple("K1 = K1 + 1"), simple(f"{x}(K1) = {y}(I)"), *self.some("IB(K1) = KT")]
        other = [simple("KT = KT + 1"),
                 simple(self.pick(["IA(KT) = I", "C(I) = IA(KT)", f"{x}(KT) = 1", f"C(KT) = {x}(I)"]))]
        between = self.pick([["ELSE"], [f"ELSE IF ({self.test()}) THEN"], ["END IF", "IF (LA(I)) THEN"], []])
        branch = Statement([f"IF ({self.test()}) THEN", one, *between, other, "END IF"])
        return [self.loop("I", "1", "N", [branch])]

    def generate(self) -> Nest:
        squares = [self.triangle] * 5 + [self.rows, self.off_diagonal, self.column_update] * 2
        squares += [self.parity]
        lines = [self.scan] * 3 + [self.halves, self.last_match, self.extremum, self.store_ahead,
                                   self.table_lag]
        lines += [self.sifted, self.window, self.records] * 3 + [self.fixed_element, self.partition] * 2
        make = self.pick(squares + lines)
        largest = LARGEST_SQUARE if make in squares else LONGEST_LINE
        nest = Nest(self.seed, largest, has_nan=False, body=make())
        nest.adjustable = self.rng.random() < 0.3
        nest.live = ["K1", "KS", "KT", "KL"] + [name for name in (self.t, "I", "J")
                                                if self.rng.random() < (0.8 if name == self.t else 0.15)]
        if self.rng.random() < 0.1:
            nest.overlaps[self.y] = (self.x, self.rng.randint(-3, 3))
        return nest


def special_shape(seed: int) -> Nest:
    return Shapes(seed).generate()
