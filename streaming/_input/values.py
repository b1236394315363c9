"""What counts as a reading: numbers are accepted, gaps become NaN, anything else is a TypeError."""

import math
import numbers
import operator
import reprlib
from array import array
from collections.abc import Callable
from decimal import Decimal
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Sums of squared differences must not overflow. Anything larger is a logger's stand-in for infinity.
LARGEST_READING = 1e120


def as_number(x: object) -> float:
    """One reading as a float; NaN if it is missing."""
    if isinstance(x, numbers.Real | Decimal | np.bool_) and not isinstance(x, np.timedelta64):
        try:
            return float(x)
        except (OverflowError, ValueError):  # an int beyond floats, or a signalling NaN
            return math.nan
    if x is None or type(x).__name__ in ("NAType", "MaskedConstant"):
        return math.nan
    if isinstance(x, np.ndarray) and x.ndim == 0:
        return as_number(x[()])
    raise TypeError(f"a reading must be a number or None, not {type(x).__name__} {reprlib.repr(x)}")


def as_array(items: Any, name: str) -> NDArray[Any]:
    """Any one-dimensional array-like or iterable as an array, its elements not yet checked."""
    if isinstance(items, str | bytes | dict | set) or not (hasattr(items, "__iter__") or hasattr(items, "__array__")):
        raise TypeError(f"{name} must be a sequence, not {type(items).__name__}")
    if not hasattr(items, "__array__") and not isinstance(items, list | tuple):
        items = list(items)
    try:
        found = np.asarray(items)
    except ValueError:
        raise TypeError(f"{name} must be one-dimensional, not nested") from None
    if found.ndim != 1:
        raise TypeError(f"{name} must be one-dimensional, not of shape {found.shape}")
    if found.dtype.kind in "USc" and isinstance(items, list | tuple):
        return np.array(items, dtype=object)  # numpy converted every item; the error should name the real one
    return found


def as_floats(values: Any) -> Floats:
    """Many readings as a contiguous array, with NaN for the missing ones."""
    found = as_array(values, "values")
    if hasattr(values, "recordmask"):  # a masked array; asking numpy.ma would import it
        found = np.where(np.ma.getmaskarray(values), math.nan, found)
    if found.dtype.kind in "fiub":
        return np.require(found, np.float64, ["C", "A"])
    if found.dtype.kind in "mM" and len(found):
        raise TypeError(f"readings must be numbers, not {found.dtype}")
    return np.array([as_number(x) for x in found.tolist()], dtype=np.float64)


def usable(values: Floats) -> NDArray[np.bool_]:
    return (values <= LARGEST_READING) & (values >= -LARGEST_READING)


def whole_number(name: str, value: Any, least: int, most: int = 10**15) -> int:
    """Check a count given as an option. A whole float such as 1e6 is welcome."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    count = operator.index(value)
    if not least <= count <= most:
        raise ValueError(f"{name} must be from {least} to {most:,}, not {count}")
    return count


def number_between(name: str, value: Any, low: float, high: float, *, ends: str = "()") -> float:
    """Check a real option against an interval whose `ends` are written as in mathematics."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}")
    number = float(value)
    if not (low < number < high or (ends[0] == "[" and number == low) or (ends[1] == "]" and number == high)):
        raise ValueError(f"{name} must be in {ends[0]}{low:g}, {high:g}{ends[1]}, not {number:g}")
    return number


# A buffer of so many zeros that C indexes directly, and that gives Python floats rather than slow numpy scalars.
zeros: "Callable[[int], array[float]]" = array("d", [0.0]).__mul__


def float_view(values: Floats) -> "memoryview[float]":
    """An existing array as such a buffer."""
    return cast("memoryview[float]", values.data)


def median(values: Floats) -> float:
    """The lower median. numpy's own imports numpy.ma, which takes longer than a whole estimate does."""
    return float(np.sort(values)[(len(values) - 1) // 2])
