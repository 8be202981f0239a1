"""Modules, and how they and their procedures pickle."""
from __future__ import annotations

import copyreg
import zlib
from typing import Any

from . import _native
from ._errors import Error
from ._procedures import describe, signature_of
from ._recipe import Recipe

PICKLE_FORMAT = 1


class Instance:
    """What a module and its procedures share. It refers to neither, so the last to go frees it."""

    def __init__(self, recipe: Recipe, native: _native.Instance) -> None:
        self.recipe = recipe
        self.native = native

    def __reduce__(self) -> tuple[Any, ...]:
        commons = {name: zlib.compress(memory, 1) for name, (memory, _) in self.native.commons().items()}
        return restore_instance, (PICKLE_FORMAT, self.recipe.sources, self.recipe.options, commons)


class Module:
    """Compiled Fortran with its own COMMON, SAVE variables and units. Its attributes are its procedures."""

    # A Fortran name cannot begin with an underscore.
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        signatures = [signature_of(instance.native, name) for name in instance.native.procedure_names()]
        self.__doc__ = "Fortran procedures:\n\n" + "\n".join(f"    {signature}" for signature in signatures)

    def __getattr__(self, name: str) -> _native.Procedure:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            procedure = restore_procedure(self._instance, name.lower())
        except KeyError:
            raise AttributeError(f"the Fortran defines no procedure '{name}'") from None
        vars(self)[name] = procedure
        return procedure

    def __dir__(self) -> list[str]:
        return self._instance.native.procedure_names()

    def __repr__(self) -> str:
        names = ", ".join(name or "text" for name, _ in self._instance.recipe.sources[:3])
        return f"<Fortran module from {names}{', ...' if len(self._instance.recipe.sources) > 3 else ''}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Module, (self._instance,)


# Pickles name these two functions and Module.

def restore_instance(version: int, *fields: Any) -> Instance:
    if version != PICKLE_FORMAT:
        raise Error(f"this pickle has format {version}, but fortvec {_native.version} reads {PICKLE_FORMAT}")
    sources, options, commons = fields
    recipe = Recipe(sources, options)
    native = recipe.program().compile()
    for name, (memory, _) in native.commons().items():
        memory[:] = zlib.decompress(commons[name])
    return Instance(recipe, native)


def restore_procedure(instance: Instance, name: str) -> _native.Procedure:
    procedure = describe(instance.native, name)
    procedure.__dict__["_instance"] = instance
    return procedure


def _reduce_procedure(procedure: _native.Procedure) -> Any:
    return restore_procedure, (procedure.__dict__["_instance"], procedure.__name__)


copyreg.pickle(_native.Procedure, _reduce_procedure)
