"""A bin that lacks readings has seen only a part of its stretch of a declared cycle, which would pass for a move."""

from itertools import pairwise

from .._conventions import CLEAR, FEWEST_BINS
from .bins import Bins


def mend_if_short(bins: Bins, i: int) -> bool:
    """Give such a bin the value before it, if it jumps. True if it did. A real step shows in the next bin."""
    start = max(i - FEWEST_BINS, 0)
    stop, count = min(start + FEWEST_BINS, bins.size), bins.count
    lack = sorted(count[start:stop])[(stop - start) // 2] - count[i]
    # Whole bins differ by a reading where their width is a fraction.
    if i == 0 or lack <= 1 or lack <= _furthest_usual_step(count[start:stop]):
        return False
    value = bins.value
    if abs(value[i] - value[i - 1]) <= _furthest_usual_step(value[start:stop]):
        return False
    value[i] = value[i - 1]
    return True


def _furthest_usual_step(values: "memoryview[float]") -> float:
    steps = sorted(abs(after - before) for before, after in pairwise(values))
    return CLEAR * steps[len(steps) // 2]
