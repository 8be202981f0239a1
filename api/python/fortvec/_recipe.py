"""Source and options: all that it takes to compile a module again, here or in another process."""
from __future__ import annotations

import os
from typing import Any, Iterable, Iterator, Mapping, NamedTuple

from . import _native


class Recipe(NamedTuple):
    sources: tuple[tuple[str, bytes], ...]
    options: dict[str, Any]

    @staticmethod
    def of_files(paths: Iterable[str | os.PathLike[str]]) -> Recipe:
        sources = []
        for path in paths:
            with open(path, "rb") as file:
                sources.append((os.fspath(path), file.read()))
        return Recipe(tuple(sources), {})

    def with_options(self, options: Mapping[str, Any]) -> Recipe:
        return Recipe(self.sources, {**self.options, **options})

    def program(self) -> _native.Program:
        program = _native.Program()
        for name, text in self.sources:
            program.add_text(os.fsencode(name), text)
        for option, value in self.options.items():
            if option == "externals":
                for name, function in value.items():
                    program.define(name, function)
            else:
                for word in _words(value):
                    program.set_option(option.replace("_", "-"), os.fsencode(word))
        return program


def _words(value: Any) -> Iterator[str]:
    """An option's value as the command line has it, once for each time that it would be given."""
    if isinstance(value, Mapping):
        yield from (f"{name}={item}" for name, item in value.items())
    elif isinstance(value, (list, tuple)):
        yield from map(str, value)
    elif value is not None:
        yield str(int(value) if isinstance(value, bool) else value)
