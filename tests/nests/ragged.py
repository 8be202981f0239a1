"""Loops around inner loops that run until their data stop them, spelled in the usual ways."""

import random

from nest import Nest, Statement, simple

LONGEST_LINE = 140


class Ragged:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.pick = self.rng.choice
        self.x, self.y, self.t = self.pick([("A", "B", "T1"), ("A", "B", "T1"), ("D", "E", "D1")])
        self.labels = 0

    def label(self) -> int:
        self.labels += 10
        return self.labels

    def some(self, chance: float, *lines: str) -> list[Statement]:
        return [simple(line) for line in lines if self.rng.random() < chance]

    def work(self) -> list[Statement]:
        x, y, t = self.x, self.y, self.t
        lines = self.some(
            0.22, "IX = K1 + I", f"T2 = {t}*0.5 + {y}(I)", f"{t} = 0.7*{t} - 0.3*T2",
            f"IF ({t} > T2) T2 = T2*0.9",
            f"{x}(I) = 0.5*{x}(I) + {t}", "Z1 = Z1*(0.6,0.7) + Z(I)", f"{t} = {t} + C(IP(I)+K1)/9",
            "K = K + 1", "KS = KS + K1", "IF (K1 /= 0) T2 = 0.1*(IB(I)/K1)", f"L1 = {t} > 0")
        lines += self.some(0.04, f"{x}(I+1) = {t}", f"S1 = S1 + {t}", f"C(IP(I)) = {t}", "IA(I) = K1")
        self.rng.shuffle(lines)
        return lines

    def early_exit(self, end: int, skip: int, is_counted: bool) -> list[Statement]:
        test = self.pick([f"{self.t} > 1.2", "T2 < -0.4", "K1 == 3", "K > 2", f"ABS({self.t}) < 0.3"])
        leave = self.pick([f"GO TO {end}", f"GO TO {skip}", *["EXIT"] * is_counted])
        on_the_way = self.some(0.3, "T2 = 2", f"{self.x}(I) = 0", "K = -K", "IX = 5")
        return [Statement([f"IF ({test}) THEN", on_the_way, leave, "END IF"])] * (self.rng.random() < 0.5)

    def inner_loop(self, skip: int) -> Statement:
        """Its count in K1 cannot be left out, so it always ends."""
        top, end = self.label(), self.label()
        step = self.pick(["K1 = K1/2", "K1 = K1 - 1 - MOD(K1,3)", "K1 = K1*2/3", "K1 = K1 - 2"])
        form = self.pick(["while", "bottom", "top", "counted", "counted"])
        middle = [self.work(), step, self.early_exit(end, skip, form in ("while", "counted")), self.work()]
        if form == "while":
            more = self.pick(["", f" .AND. {self.t} < 1.5"])
            return Statement([f"DO WHILE (K1 > 0{more})", *middle, "END DO", f"{end} CONTINUE"])
        if form == "bottom":
            return Statement([f"{top} CONTINUE", *middle, f"IF (K1 > 0) GO TO {top}", f"{end} CONTINUE"])
        if form == "top":
            return Statement([f"{top} IF (K1 <= 0) GO TO {end}", *middle, f"GO TO {top}", f"{end} CONTINUE"])
        bounds = self.pick(["1, 6", "1, 6", "1, LAG", "5, 0, -1", "INC, 3", "1, IP(I)"])
        return Statement([f"DO J = {bounds}", self.some(0.5, f"{self.t} = {self.t} - C(J)/4"), *middle,
                          f"IF (K1 <= 0) GO TO {end}", "END DO", self.some(0.4, "K = 77"), f"{end} CONTINUE",
                          self.some(0.5, "KA(I) = J")])

    def body(self) -> list[Statement]:
        skip = self.label()
        opening = self.some(0.85, f"{self.t} = {self.y}(I)", "T2 = X", "K = 0", "Z1 = 0")
        loops = [part for _ in range(self.pick([1, 1, 1, 2]))
                 for part in (simple("K1 = ABS(IB(I)) + MOD(I,3)"), self.inner_loop(skip))]
        closing = self.some(0.4, f"{self.x}(I) = {self.t}", "IA(I) = K + K1", "W(I) = Z1", "KT = KT + K",
                            "IB(I) = MOD(IX,9)", f"S2 = S2 + {self.t}", f"{self.y}(I) = T2")
        if self.rng.random() < 0.2:
            loops = [Statement([f"IF ({self.pick(['LA(I)', 'LAG > 0', 'I > M'])}) THEN", loops, "END IF"])]
        return [*opening, Statement([loops, closing, f"{skip} CONTINUE"])]


def ragged_loops(seed: int) -> Nest:
    maker = Ragged(seed)
    bounds = maker.pick(["1, N", "1, N", "N, 1, -1", "1, N, 2"])
    loop = Statement([f"DO I = {bounds}", maker.body(), "END DO"])
    nest = Nest(seed, LONGEST_LINE, has_nan=False, body=[loop])
    nest.live = ["KS", "KT", "S1", "S2"]
    nest.live += [name for name in (maker.t, "T2", "K", "K1", "J", "I", "L1") if maker.rng.random() < 0.2]
    if maker.rng.random() < 0.1:
        nest.overlaps[maker.y] = (maker.x, maker.rng.randint(-2, 2))
    return nest
