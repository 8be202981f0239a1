"""COMMON blocks."""
from __future__ import annotations

from typing import Any

from ._procedures import Variable


class Common:
    """A COMMON block. Each attribute is a NumPy view of a member, and assigning to one stores into it."""

    _name: str
    _memory: memoryview
    _members: dict[str, Variable]

    def __init__(self, name: str, memory: memoryview, members: list[Variable]) -> None:
        vars(self).update(_name=name, _memory=memory, _members={member.name: member for member in members})

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        from ._arrays import view
        member = self._members.get(name.lower())
        if member is None:
            raise AttributeError(f"/{self._name}/ has no member '{name}'; it has {', '.join(self._members)}")
        return view(self._memory, str(member.dtype), member.shape, member.offset)

    def __setattr__(self, name: str, value: Any) -> None:
        from ._arrays import padded
        array = self.__getattr__(name)
        array[...] = padded(value, array.dtype.str) if array.dtype.kind == "S" else value

    def __dir__(self) -> list[str]:
        return list(self._members)

    def __repr__(self) -> str:
        return f"<COMMON /{self._name}/ {', '.join(member.declaration for member in self._members.values())}>"
