"""Whether a series keeps to the day, the week or the year, however faintly beside its wander and its bursts."""

import numpy as np
from numpy.typing import NDArray

from .._input.values import Floats
from .lengths import DAY

WEEK, YEAR = 7 * DAY, 365.25 * DAY
_SLOTS = {DAY: 24, WEEK: 7, YEAR: 12}  # a week's are whole days, so that a daily cycle is not taken for it
_FEWEST_SLOTS = 6
_LEAST_FILLED = 0.75  # of a round's slots
_SURE = 5.0  # deviations. Wander has about two free shapes a round, so chance passes it once in 400 series.
_LEAST_LIKENESS = 0.1  # the mean correlation of two rounds. Less is not worth a window of three periods.
_ROUNDING = 1e-9  # of the range of the values


def keeps_to(period: float, times: Floats, values: Floats) -> bool:
    """Whether its rounds are more alike in shape than if each were as likely upside down. Times are in order."""
    pace = float(np.quantile(np.diff(times), 0.75, method="lower"))
    slots = min(_SLOTS[period], round(period / pace)) if pace else _SLOTS[period]
    if slots < _FEWEST_SLOTS or not 3 < (times[-1] - times[0]) / period < len(times):
        return False
    shapes = _shapes(np.floor((times - times[0]) * slots / period + 1e-6).astype(np.intp), values, slots)
    rounds = len(shapes)
    # Of the correlations between all pairs of rounds, without a table of them.
    total = (np.sum(shapes.sum(axis=0) ** 2) - rounds) / 2
    squares = (np.sum((shapes.T @ shapes) ** 2) - rounds) / 2
    return bool(total > max(_SURE * np.sqrt(max(squares, 1.0)), _LEAST_LIKENESS * rounds * (rounds - 1) / 2))


def _shapes(places: NDArray[np.intp], values: Floats, slots: int) -> Floats:
    """A row for each round, without its trend, and of length 1 so that no burst outweighs the others."""
    counts = np.bincount(places)
    filled = np.flatnonzero(counts)
    means = np.interp(np.arange(len(counts)), filled, np.bincount(places, values)[filled] / counts[filled])
    trend = np.convolve(means, np.full(slots, 1 / slots), "valid")
    kept = slice(slots // 2, slots // 2 + len(trend) // slots * slots)
    rows = (means[kept] - trend[: len(means[kept])]).reshape(-1, slots)
    rows = rows[(counts[kept] > 0).reshape(-1, slots).mean(axis=1) >= _LEAST_FILLED]
    rows -= rows.mean(axis=1, keepdims=True)
    sizes = np.linalg.norm(rows, axis=1)
    shapes: Floats = rows[sizes > _ROUNDING] / sizes[sizes > _ROUNDING, None]
    return shapes
