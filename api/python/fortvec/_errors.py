"""What can go wrong."""
from __future__ import annotations

import os
from typing import NamedTuple, Sequence


class Diagnostic(NamedTuple):
    is_error: bool
    message: str
    file: str
    line: int
    column: int

    @staticmethod
    def from_native(is_error: bool, message: bytes, file: bytes, line: int, column: int) -> Diagnostic:
        return Diagnostic(is_error, message.decode("utf-8", "replace"), os.fsdecode(file), line, column)

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}: " if self.line else ""
        return f"{place}{'error' if self.is_error else 'warning'}: {self.message}"


class Error(Exception):
    """Any failure. The file is empty and the line 0 where there is no place in the source."""

    file = ""
    line = 0


class CompileError(Error):
    """The Fortran does not compile."""

    diagnostics: Sequence[Diagnostic] = ()


class ArgumentError(Error, TypeError, ValueError):
    """A wrong option or argument."""


class Stop(Error):
    """The Fortran reached a STOP."""

    code = 0


class RunError(Error, RuntimeError):
    """An error at run time, such as in I/O or in a division of integers."""


class FortranWarning(UserWarning):
    """A warning about the source."""


_BY_STATUS = {1: CompileError, 2: ArgumentError, 3: Stop, 4: RunError}


def from_native(status: int, code: int, message: bytes, file: bytes, line: int,
                diagnostics: list[tuple[bool, bytes, bytes, int, int]],
                cause: BaseException | None) -> BaseException:
    """What to raise for a fortvec_error. The exception of a callback stays itself, and gains the place."""
    error = _BY_STATUS[status](message.decode("utf-8", "replace"))
    error.file, error.line = os.fsdecode(file), line
    if cause is not None and isinstance(error, RunError):
        if line:
            notes = [*getattr(cause, "__notes__", ()), f"called from Fortran at {error.file}:{line}"]
            vars(cause)["__notes__"] = notes
        return cause
    if isinstance(error, Stop):
        error.code = code
    if isinstance(error, CompileError):
        error.diagnostics = [Diagnostic.from_native(*fields) for fields in diagnostics]
    return error
