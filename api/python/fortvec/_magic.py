"""The %%fortvec cell magic."""
from __future__ import annotations

import shlex
from typing import Any

import fortvec


def register(shell: Any) -> None:
    def cell_magic(line: str, cell: str) -> None:
        """Compile the cell, and define its procedures. A cell with only a main program is run.

        %%fortvec [NAME] [--OPTION[=VALUE]]...

        NAME is given the module, and then the procedures are only its attributes.
        """
        names, options = _parse(line)
        module = fortvec.compile(cell, **options)
        if names:
            shell.push({name: module for name in names})
        elif dir(module):
            shell.push({name: getattr(module, name) for name in dir(module)})
        else:
            fortvec.run(module)

    shell.register_magic_function(cell_magic, magic_kind="cell", magic_name="fortvec")


def _parse(line: str) -> tuple[list[str], dict[str, Any]]:
    names = []
    options: dict[str, Any] = {}
    for word in shlex.split(line):
        if word.startswith("--"):
            option, equals, value = word[2:].partition("=")
            options.setdefault(option, []).append(value if equals else "1")
        else:
            names.append(word)
    return names, options
