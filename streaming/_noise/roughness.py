"""How rough the bins are at one scale: the variance of third differences of block means, which ignore a parabola."""

from array import array
from math import sqrt

from .._window.bins import Bins

NEIGHBOURHOOD = 32  # bins that give the local noise level well enough to divide by
TRIM = 10.0  # squares beyond this many variances come from corners and steps
TRIM_LOSS = 0.983  # the share of a normal variance that such trimming keeps
ROOT_MEAN = 0.822  # the mean of sqrt|z| for a standard normal z
LOUDEST = 4.0  # the most that a loud stretch may outweigh a usual one


def roughness(bins: Bins, scale: int, squares: "array[float]", weights: "array[float]") -> float:
    """The trimmed variance of third differences of means of `scale` bins, relative to white noise's."""
    margin = max(NEIGHBOURHOOD // 2 - 2 * scale, 0)
    terms = 0
    total = roots = 0.0
    start = bins.size - 4 * scale
    while start >= 0:
        # A divided difference, since the bins of a duration window are unevenly spaced.
        x0, x1 = bins.x[start + scale] - bins.x[start], bins.x[start + 2 * scale] - bins.x[start + scale]
        x2 = bins.x[start + 3 * scale] - bins.x[start + 2 * scale]
        x3 = bins.x[start + 4 * scale] - bins.x[start + 3 * scale]
        c0, c1 = (x2 - x1) * (x3 - x1) * (x3 - x2), (x2 - x0) * (x3 - x0) * (x3 - x2)
        c2, c3 = (x1 - x0) * (x3 - x0) * (x3 - x1), (x1 - x0) * (x2 - x0) * (x2 - x1)
        difference = c0 * (bins.y[start + scale] - bins.y[start])
        difference -= c1 * (bins.y[start + 2 * scale] - bins.y[start + scale])
        difference += c2 * (bins.y[start + 3 * scale] - bins.y[start + 2 * scale])
        difference -= c3 * (bins.y[start + 4 * scale] - bins.y[start + 3 * scale])
        low, high = max(start - margin, 0), min(start + 4 * scale + margin, bins.size)
        local = (bins.u[high] - bins.u[low]) / (high - low)
        expected = scale * local * (c0 * c0 + c1 * c1 + c2 * c2 + c3 * c3)
        if expected > 0:
            squares[terms] = min(difference * (difference / expected), 1e100)
            weights[terms] = min(local, LOUDEST * bins.usual_variance)
            total += weights[terms]
            roots += weights[terms] * sqrt(sqrt(squares[terms]))
            terms += 1
        start -= max(scale // 2, 1)
    if total <= 0:
        return 1.0
    roots /= total * ROOT_MEAN
    variance = roots * roots * roots * roots
    for _ in range(3):
        kept = total = 0.0
        for i in range(terms):
            if squares[i] <= TRIM * variance:
                kept += weights[i] * squares[i]
                total += weights[i]
        if total > 0:
            variance = kept / total / TRIM_LOSS
    return variance
