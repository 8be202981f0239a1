"""All that needs NumPy, which is imported only once an array has to be made."""
from __future__ import annotations

from typing import Any, Sequence

import numpy


def view(memory: memoryview, dtype: str, shape: Any, offset: int = 0) -> Any:
    return numpy.ndarray(shape, dtype, memory, offset, order="F")


def size_of(shape: Any) -> int:
    return int(numpy.prod(shape))


def padded(texts: Any, dtype: str) -> Any:
    """Texts filled out with blanks, as Fortran has them, where NumPy would use zeros."""
    array = numpy.array(texts, dtype)
    return numpy.char.ljust(array, array.itemsize)


def from_sequence(items: Sequence[Any], dtype: str) -> Any:
    """A new array, or None if the items do not suit the type."""
    try:
        array = numpy.array(items)
        if dtype.startswith("S"):
            return numpy.asfortranarray(padded(array, dtype)) if array.dtype.kind in "SU" else None
    except ValueError:
        return None
    if array.size and not numpy.can_cast(array.dtype, dtype, "same_kind"):
        return None
    converted = numpy.asfortranarray(array, dtype)
    return None if dtype.startswith("int") and (converted != array).any() else converted
