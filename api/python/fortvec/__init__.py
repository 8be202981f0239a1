"""Compile FORTRAN and call it, in this process.

    blas = fortvec.load("daxpy.f")
    blas.daxpy(len(x), 2.0, x, 1, y, 1)

A module's attributes are its procedures alone, so all else that can be done with one is a function here.
"""
from __future__ import annotations

import os
import warnings
from typing import Any, Union

from . import _native
from ._common import Common
from ._errors import ArgumentError, CompileError, Diagnostic, Error, FortranWarning, RunError, Stop
from ._module import Instance, Module
from ._native import Procedure
from ._procedures import Callback, Signature, Variable
from ._recipe import Recipe

__all__ = [
    "ArgumentError", "Callback", "Common", "CompileError", "Diagnostic", "Error", "FortranWarning", "Module",
    "Procedure", "RunError", "Signature", "Stop", "Variable", "common", "compile", "diagnostics",
    "explain", "load", "new_instance", "run", "signature", "simulate", "translate",
]
__version__ = _native.version

_Path = Union[str, "os.PathLike[str]"]


def load(*paths: _Path, **options: Any) -> Module:
    """Compile source files as one program.

    The options are those of the command line, with underscores: fp="fast", check_bounds=True.
    externals={"name": callable} supplies procedures that the source does not define.
    """
    return _compile(Recipe.of_files(paths).with_options(options))


def compile(text: str | bytes, *, name: str = "", **options: Any) -> Module:
    """The same from text. The suffix of the name gives the source form, or else the layout does."""
    source = text.encode("utf-8", "surrogateescape") if isinstance(text, str) else text
    return _compile(Recipe(((name, source),), {}).with_options(options))


def new_instance(module: Module) -> Module:
    """The same procedures with their own COMMON, SAVE variables and units, as when the program starts."""
    return Module(Instance(module._instance.recipe, module._instance.native.new_instance()))


def run(module: Module) -> None:
    """Run the main program. A STOP with code 0 raises nothing."""
    module._instance.native.run()


def common(module: Module, name: str = "") -> Common:
    """A COMMON block, whose attributes are NumPy views of its members. The name of blank COMMON is empty."""
    blocks = module._instance.native.commons()
    if name.lower() not in blocks:
        raise ArgumentError(f"there is no COMMON block /{name}/; there are {sorted(blocks)}")
    memory, members = blocks[name.lower()]
    return Common(name.lower(), memory, [Variable(*member) for member in members])


def signature(procedure: Procedure) -> Signature:
    """The declarations of a procedure's arguments and result."""
    found: Signature = procedure.__dict__["_signature"]
    return found


def diagnostics(module: Module) -> list[Diagnostic]:
    """The warnings that compiling gave."""
    return [Diagnostic.from_native(*fields) for fields in module._instance.native.warnings()]


def translate(source: Module | _Path, **options: Any) -> str:
    """The vectorized program as Fortran text."""
    return _program(source, options).translate().decode("utf-8", "replace")


def explain(source: Module | _Path, **options: Any) -> dict[str, Any]:
    """What became of each loop: the document of `fortvec explain --json`."""
    return _from_json(_program(source, options).explain())


def simulate(source: Module | _Path, **options: Any) -> dict[str, Any]:
    """Run on the Cray-1, and give the report, with what the program printed under "output".

    To drive one procedure: entry="daxpy", arg={"n": 100, "incx": 1, "incy": 1}, size={"dx": "n", "dy": "n"}.
    """
    report, output = _program(source, options).simulate()
    return {**_from_json(report), "output": output.decode("utf-8", "replace")}


def load_ipython_extension(shell: Any) -> None:
    """For `%load_ext fortvec`, which adds the %%fortvec cell magic."""
    from ._magic import register
    register(shell)


def _compile(recipe: Recipe) -> Module:
    module = Module(Instance(recipe, recipe.program().compile()))
    for warning in diagnostics(module):
        warnings.warn(str(warning), FortranWarning, stacklevel=3)
    return module


def _program(source: Module | _Path, options: dict[str, Any]) -> _native.Program:
    recipe = source._instance.recipe if isinstance(source, Module) else Recipe.of_files([source])
    return recipe.with_options(options).program()


def _from_json(text: bytes) -> dict[str, Any]:
    import json
    document: dict[str, Any] = json.loads(text)
    return document
