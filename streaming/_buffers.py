"""Work on buffers that C does by pointer. These serve the plain build; the compiled one has those in the .pxd."""

from array import array
from typing import TypeAlias

from ._input.values import Floats

Numbers: TypeAlias = "array[float] | memoryview[float] | Floats"


def address(numbers: Numbers) -> Numbers:
    """For a function that takes a pointer."""
    return numbers


def column(room: bytearray, start: int, length: int) -> "memoryview[float]":
    """So many of the numbers in `room`."""
    return memoryview(room).cast("d")[start : start + length]


def onward(numbers: Numbers, start: int) -> Numbers:
    return numbers[start:]


def shift(numbers: "memoryview[float]", gone: int, kept: int) -> None:
    """Drop the first numbers, and move the next to their place."""
    numbers[:kept] = numbers[gone : gone + kept]
