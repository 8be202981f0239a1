"""Signatures, and what makes a procedure look like a Python function."""
from __future__ import annotations

import collections
import functools
import keyword
import os
from typing import Any, Callable, Mapping, NamedTuple, Optional, Sequence

from . import _native
from ._errors import ArgumentError


class Variable(NamedTuple):
    """An argument, a result or a member of a COMMON block."""

    name: str
    declaration: str
    dtype: Optional[str]  # None for a procedure
    shape: tuple[Optional[int], ...]  # None for an extent that is not a constant
    written: bool
    offset: int  # bytes into a COMMON block


class Signature(NamedTuple):
    name: str
    file: str
    line: int
    result: Optional[Variable]
    arguments: tuple[Variable, ...]

    def __str__(self) -> str:
        call = f"{self.name}({', '.join(_parameter_names(self))})"
        fields = _outcome_fields(self)
        if fields:
            return f"{call} -> ({', '.join(fields)})"
        return f"{call} -> {self.result.dtype}" if self.result else call


class Callback:
    """A callable with the shapes of those array arguments that the Fortran does not declare.

    Each shape is a function of the arguments, which gets None for the arrays that are still to be shaped:
    Callback(f, shapes={1: lambda n, x: n}).
    """

    def __init__(self, function: Callable[..., Any], shapes: Mapping[int, Callable[..., Any]]) -> None:
        self._function = function
        self._fortvec_shapes = dict(shapes)

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)


def signature_of(native: _native.Instance, name: str) -> Signature:
    file, line, result, arguments = native.signature(name)
    return Signature(name, os.fsdecode(file), line, Variable(*result) if result else None,
                     tuple(Variable(*argument) for argument in arguments))


def describe(native: _native.Instance, name: str) -> _native.Procedure:
    """The procedure, with the attributes that help() looks for. Raises KeyError."""
    signature = signature_of(native, name)
    fields = _outcome_fields(signature)
    procedure = native.procedure(name, _outcome_type(fields) if fields else None)
    lines = [f"    {argument.declaration}{'  ! may be written' if argument.written else ''}"
             for argument in signature.arguments]
    procedure.__dict__.update(
        __name__=name, __qualname__=name, __text_signature__=f"({', '.join(_parameter_names(signature))})",
        __doc__="\n".join([f"{signature}, from {signature.file}:{signature.line}", "", *lines]),
        _signature=signature)
    return procedure


def in_order(procedure: _native.Procedure, given: list[Any], keywords: Sequence[str]) -> tuple[Any, ...]:
    """The arguments of a call by position. The last of those given go by the keywords."""
    signature = procedure.__dict__["_signature"]
    names = _parameter_names(signature)
    positional = len(given) - len(keywords)
    if len(given) > len(names):
        raise ArgumentError(f"{signature} takes {len(names)} arguments, not {len(given)}")
    by_name = dict(zip([*names[:positional], *keywords], given))
    missing = [name for name in names if name not in by_name]
    if missing:
        raise ArgumentError(f"{signature} was not given {', '.join(missing)}")
    return tuple(by_name[name] for name in names)


def restore_outcome(fields: tuple[str, ...], values: tuple[Any, ...]) -> Any:
    return _outcome_type(fields)(*values)


@functools.lru_cache(maxsize=1024)
def _outcome_type(fields: tuple[str, ...]) -> type:
    make: Callable[..., type] = collections.namedtuple
    outcome = make("Outcome", fields, rename=True)
    setattr(outcome, "__reduce__", lambda self: (restore_outcome, (fields, tuple(self))))
    return outcome


def _outcome_fields(signature: Signature) -> tuple[str, ...]:
    """Empty unless a scalar argument may be written."""
    written = [_python_name(it.name) for it in signature.arguments if it.written and not it.shape]
    if written and signature.result:
        written.insert(0, signature.name if "value" in written else "value")
    return tuple(written)


def _parameter_names(signature: Signature) -> list[str]:
    return [_python_name(argument.name) for argument in signature.arguments]


def _python_name(name: str) -> str:
    return name + "_" if keyword.iskeyword(name) else name.replace("$", "_")
