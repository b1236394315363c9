"""Finds the few readings of a finished series whose times lie absurdly far from the others', as those of 1970 do."""

import numpy as np

from .values import Floats

FEW = 0.1  # of the readings, at each end, may have wild times
WILD = 10.0  # times the span of all the others. Stamps from 1970 lie that far before five years of readings.


def without_wild(times: Floats, counts: Floats | None = None, width: float = 0.0) -> slice:
    """The part of these sorted times to keep. With `counts`, each is a stretch of `width` with so many readings."""
    n = len(times) if counts is None else int(counts.sum())
    few = max(int(FEW * n), 1)
    first, last = (few, n - few - 1) if counts is None else np.searchsorted(np.cumsum(counts), [few + 1, n - few])
    if first >= last or (span := times[last] + width - times[first]) == 0:
        return slice(0, len(times))
    gaps = np.flatnonzero(np.diff(times) > WILD * span) + 1
    return slice(int(gaps[gaps <= first].max(initial=0)), int(gaps[gaps > last].min(initial=len(times))))
