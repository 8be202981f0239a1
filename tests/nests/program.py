"""A whole fixed-form program that runs some nests and prints a checksum for each trial of each."""

import re
from pathlib import Path

from nest import Nest
from storage import (ALIAS, ARGUMENTS, COMPLEX, DOUBLE, DOUBLE_COMPLEX, INDIRECT, INDIRECT_VALUES, INTEGER,
                     LEADING, LOGICAL, LONG, MORE_COMPLEXES, REAL, SHARED, SUBSCRIPTS, SUMS, TEMPORARIES,
                     WORK, Array)

TRIALS = 4
MARGIN = 8  # elements on either side of an argument, for overlapping calls and stray stores
SCALAR_ARGUMENTS = ("N", "M", "INC", "LAG", "ISTEP", "X", "LD")
LOCALS = {**TEMPORARIES, **MORE_COMPLEXES, **SUMS, **{name: INTEGER for name in SUBSCRIPTS}}
INITIAL = {REAL: "0.25", DOUBLE: "0.5D0", INTEGER: "1", LONG: "2", COMPLEX: "(0.5,0.25)",
           DOUBLE_COMPLEX: "(0.3D0,-0.7D0)", LOGICAL: ".FALSE."}
# For each type: how to fill and how to sum {0}, which has {1} elements.
HANDLING = {
    REAL: ("FILLR({0},{1})", "SUMF({0},{1},1)"),
    DOUBLE: ("FILLD({0},{1})", "SUMF({0},{1},2)"),
    INTEGER: ("FILLI({0},{1},-20,41)", "SUMI({0},{1})"),
    LONG: ("FILLK({0},{1})", "SUMI({0},2*{1})"),
    COMPLEX: ("FILLR({0},2*{1})", "SUMF({0},2*{1},1)"),
    DOUBLE_COMPLEX: ("FILLD({0},2*{1})", "SUMF({0},2*{1},2)"),
    LOGICAL: ("FILLI({0},{1},0,2)", "SUMI({0},{1})"),
}
POOL = [*ARGUMENTS, INDIRECT, SHARED]


def cards(line: str) -> list[str]:
    match = re.match(r"(\d+) (.*)", line)
    label, text = match.groups() if match else ("", line)
    return [f"{label:>5} {text[:66]}"] + [f"     &{text[at:at + 66]}" for at in range(66, len(text), 66)]


def names_in(nest: Nest) -> set[str]:
    return set(re.findall(r"\b[A-Z]\w*", " ".join(line for stmt in nest.body for line in stmt.lines())))


def arguments_of(names: set[str]) -> list[Array]:
    return [array for array in (*ARGUMENTS, INDIRECT) if array.name in names]


def uses_common(names: set[str]) -> bool:
    return bool(names & {SHARED.name, ALIAS.name, "FS"})


def subroutine(nest: Nest, names: set[str]) -> list[str]:
    arrays = arguments_of(names)
    scalars = {name: kind for name, kind in LOCALS.items() if name in names}
    live = [name for name in scalars if name in nest.live]
    dummies = [array.name for array in arrays] + list(SCALAR_ARGUMENTS)
    lines = [f"SUBROUTINE N{nest.seed}({','.join(dummies)})"]
    lines += [f"{array.type} {array.declarator(nest.adjustable)}" for array in arrays]
    lines += [f"{kind} {name}" for name, kind in scalars.items()]
    work = [array for array in WORK if array.name in names]
    lines += [f"{array.type} {array.declarator()}" for array in work]
    if uses_common(names):
        lines += [f"COMMON /POOLF/ BELOW({MARGIN}), {SHARED.declarator()}, ABOVE({MARGIN})",
                  f"REAL {ALIAS.declarator()}", f"EQUIVALENCE (G(0),F({nest.alias_offset})), (FS,F(5))"]
    if live or work:
        lines += ["COMMON /LIVE/ OUT(64)", "DOUBLE PRECISION OUT"]
    if "BLEND" in names:
        lines.append("BLEND(Y1,Y2) = 0.75*Y1 - Y2*0.25")
    lines += [f"{name} = {INITIAL[kind]}" for name, kind in scalars.items()]
    lines += [f"{array.name} = 0.5" for array in work]
    lines += [line for stmt in nest.body for line in stmt.lines()]
    lines += [f"OUT({8 * at + 41}:{8 * at + 40 + array.size}) = {array.name}"
              for at, array in enumerate(work)]
    for place, name in enumerate(live, 1):
        parts = f"REAL({name})-AIMAG({name})"
        as_number = {LOGICAL: f"MERGE(1,0,{name})", COMPLEX: parts, DOUBLE_COMPLEX: parts}
        lines.append(f"OUT({place}) = {as_number.get(scalars[name], name)}")
    return lines + ["END"]


def pool_declarations(arrays: list[Array]) -> list[str]:
    types = [f"{array.type} {array.name}({array.size + 2 * MARGIN})" for array in arrays]
    return types + [f"COMMON /POOL{array.name}/ {array.name}" for array in arrays]


def calls(nest: Nest, names: set[str], label: int) -> list[str]:
    places = [nest.overlaps.get(array.name, (array.name, 0)) for array in arguments_of(names)]
    used = {name for name, _ in places} | ({SHARED.name} if uses_common(names) else set())
    chosen = sum(1 << bit for bit, array in enumerate(POOL) if array.name in used)
    actuals = [f"{name}({MARGIN + 1 + offset})" for name, offset in places]
    actuals += [str(nest.constants.get(name, name)) for name in SCALAR_ARGUMENTS]
    return [f"DO {label} ITRIAL = 1, {TRIALS}",
            f"CALL FILL({nest.seed},ITRIAL,{nest.size_limit},{int(nest.has_nan)},{chosen})",
            f"CALL N{nest.seed}({','.join(actuals)})",
            f"{label} CALL SHOW({nest.seed},ITRIAL,{chosen})"]


def fill_and_show() -> list[str]:
    def for_each_array(which: int) -> list[str]:
        lines = []
        for bit, array in enumerate(POOL):
            call = HANDLING[array.type][which]
            if array is INDIRECT and which == 0:
                call = f"FILLI({{0}},{{1}},{INDIRECT_VALUES.low},{INDIRECT_VALUES.count})"
            lines.append(f"IF (BTEST(MASK,{bit})) CALL {call.format(array.name, array.size + 2 * MARGIN)}")
        return lines

    declarations = pool_declarations(POOL) + ["COMMON /LIVE/ OUT(64)", "DOUBLE PRECISION OUT"]
    return ["SUBROUTINE FILL(ISEED,ITRIAL,LIMIT,NANS,MASK)", *declarations, "CALL FILLI(OUT,128,0,1)",
            "CALL START(ISEED,ITRIAL,LIMIT,NANS)", *for_each_array(0), "END",
            "SUBROUTINE SHOW(ISEED,ITRIAL,MASK)", *declarations, *for_each_array(1), "CALL SUMF(OUT,64,2)",
            "CALL FINISH(ISEED,ITRIAL)", "END"]


def program_text(nests: list[Nest]) -> str:
    names = [names_in(nest) for nest in nests]
    lines = [line for nest, used in zip(nests, names) for line in subroutine(nest, used)]
    lines += ["PROGRAM NESTS", *pool_declarations(POOL), f"COMMON /ARGS/ {','.join(SCALAR_ARGUMENTS)}"]
    lines.append(f"LD = {LEADING}")
    for label, (nest, used) in enumerate(zip(nests, names), 1):
        lines += calls(nest, used, label)
    lines += ["END", *fill_and_show()]
    text = "".join(card + "\n" for line in lines for card in cards(line))
    return text + Path(__file__).with_name("harness.f").read_text()
