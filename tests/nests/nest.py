"""A random nest, as a tree that can be cut down."""

from dataclasses import dataclass, field


@dataclass
class Statement:
    """Lines with blocks between them. The nest stays valid if any statement is left out of its block."""

    parts: list["str | list[Statement]"]

    def lines(self) -> list[str]:
        lines = []
        for part in self.parts:
            lines += [part] if isinstance(part, str) else [line for inner in part for line in inner.lines()]
        return lines


@dataclass
class Nest:
    seed: int
    size_limit: int
    has_nan: bool
    body: list[Statement] = field(default_factory=list)
    # Scalars that are read after the nest.
    live: list[str] = field(default_factory=list)
    # For an argument that is passed inside another's array: that one's name, and the offset.
    overlaps: dict[str, tuple[str, int]] = field(default_factory=dict)
    # Arguments that the caller gives as constants.
    constants: dict[str, int] = field(default_factory=dict)
    alias_offset: int = 0
    # Arguments are declared with an adjustable first bound and an assumed size.
    adjustable: bool = False


def simple(*lines: str) -> Statement:
    return Statement(list(lines))
