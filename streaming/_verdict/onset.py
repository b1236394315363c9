"""Where a change began: the knot of the broken line that fits best."""

import numpy as np

from .._input.values import Floats
from .._window.bins import Bins


def _from_end(terms: Floats) -> Floats:
    return np.cumsum(terms[::-1])[::-1]


def find_onset(bins: Bins, start: int, stop: int, sign: int, after: float) -> int:
    """The bin at which the slope bent towards `sign`, given a significant span of bins from `start` to `stop`.

    As much again before the span shows the old slope, but nothing before position `after`, the previous change.
    """
    first = min(max(start - max(stop - start, 8), bins.first_after(after)), start)
    x = np.asarray(bins.position)[first:stop] - bins.position[stop - 1]
    y = np.asarray(bins.value)[first:stop] - bins.value[stop - 1]
    x = x - x.mean()
    spread = float((x * x).sum())
    residual = y - y.mean() - x * float((x * y).sum()) / spread
    # For every knot at once, the sums of the hinge max(x - knot, 0) against 1, x, itself and the residual.
    count, sum_x, sum_xx = np.arange(len(x), 0, -1), _from_end(x), _from_end(x * x)
    plain = sum_x - x * count
    with_x = sum_xx - x * sum_x
    own = with_x - x * plain - plain * plain / len(x) - with_x * with_x / spread
    gain = sign * (_from_end(x * residual) - x * _from_end(residual))[1:-1] / np.sqrt(np.maximum(own[1:-1], 1e-12))
    return first + 1 + int(gain.argmax()) if gain.max() > 0 else start
