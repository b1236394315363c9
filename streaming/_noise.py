"""How much more the noise moves a slope than white noise would: the correction for correlated noise.

Roughness is the variance of third differences of block means, which a parabola does not touch. From one block
length to twice that, it stays level in white noise, grows fourfold at most in a random walk, and grows 128-fold in
a smooth signal. The lengths that signal has not reached are compared with each noise shape, and the shapes are
averaged by how well they fit, so that doubt about the noise makes the monitor more careful.
"""

from array import array
from math import exp, log, sqrt

import numpy as np

from monodrift import _noise_shapes
from monodrift._bins import Bins
from monodrift._values import zeros

ROUGHNESS = array("d", _noise_shapes.ROUGHNESS)
LOG_ROUGHNESS = array("d", np.log(_noise_shapes.ROUGHNESS))
INVERSE_ROUGHNESS = array("d", 1 / _noise_shapes.ROUGHNESS)
SLOPE_VARIANCE = array("d", _noise_shapes.SLOPE_VARIANCE)
MEMORY = array("d", _noise_shapes.MEMORY)
SCALE_COUNT = len(_noise_shapes.SCALES)
SPAN_COUNT = len(_noise_shapes.SPANS)

BLOCKS_NEEDED = 12  # fewer say nothing of a scale; so too, what lasts over 1/12 of the window is signal
NEIGHBOURHOOD = 32  # bins that give the local noise level well enough to divide by
TRIM = 10.0  # squares beyond this many variances come from corners and steps
TRIM_LOSS = 0.983  # the share of a normal variance that such trimming keeps
ROOT_MEAN = 0.822  # the mean of sqrt|z| for a standard normal z
LOUDEST = 4.0  # the most that a loud stretch may outweigh a usual one
FREEDOM = 0.55  # degrees of freedom a block: neighbouring differences and neighbouring scales overlap
WINDOWS_KEPT = 8.0  # the kind of noise changes more slowly than its level, so it is learnt over several windows
SURPRISE = 14.0  # a deviance that chance gives once in 5,000 looks
WALK_GROWTH = 4.0
SMOOTH_GROWTH = 128.0
MISFIT = 9.0  # the deviance beyond which no noise shape explains all the scales
CAUTION = 1.0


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


class Noise:
    def __init__(self) -> None:
        self.rough = zeros(SCALE_COUNT)
        self.age = zeros(SCALE_COUNT)  # the windows behind each roughness
        self.factor = array("d", [1.0] * SPAN_COUNT)  # a slope's variance over each span, relative to white noise
        self.freedom = 0.0  # the degrees of freedom behind `factor`
        self.memory = 0.0  # the noise's correlation time, in bins

    def learn(self, bins: Bins, fresh: float) -> None:
        """Measure the window, of which the share `fresh` is new since the last call; 0 forgets earlier windows."""
        squares, weights, freedom = zeros(bins.size), zeros(bins.size), zeros(SCALE_COUNT)
        scales = measured = 0
        for j in range(SCALE_COUNT):
            if j and (BLOCKS_NEEDED << j) > 2 * bins.size:
                self.age[j] = 0.0
                continue
            measured += 1
            if j == 0 or (BLOCKS_NEEDED << j) <= bins.size:
                scales += 1
            freedom[j] = FREEDOM * max(float(bins.size) / (1 << j) - 3, 1.0)
            # Noise that alternates is smoother than white noise; counting on that would gain little.
            found = max(roughness(bins, 1 << j, squares, weights), 0.25)
            if not self._remember(j, found, freedom[j], fresh) and j == 0:
                fresh = 0.0
            freedom[j] *= self.age[j]
        self._fit(bins, scales, measured, freedom)

    def _remember(self, j: int, found: float, freedom: float, fresh: float) -> bool:
        """Fold a roughness into the running one. False if it had to start afresh."""
        if fresh > 0 and self.age[j] > 0:
            ratio = found / self.rough[j]
            surprising = freedom * (ratio - 1 - log(ratio)) > SURPRISE
            # Signal adds roughness at coarse scales only. Any other surprise means that the noise has changed.
            if not surprising or (ratio > 1 and j > 0):
                self.age[j] = min(self.age[j] + fresh, WINDOWS_KEPT)
                ratio = min(ratio, 1 + sqrt(2 * SURPRISE / freedom))
                self.rough[j] *= 1 + (ratio - 1) * fresh / self.age[j]
                return True
        self.rough[j] = found
        self.age[j] = 1.0
        return False

    def _fit(self, bins: Bins, scales: int, measured: int, freedom: "array[float]") -> None:
        shapes = 1
        while shapes < len(MEMORY) and MEMORY[shapes] * BLOCKS_NEEDED <= bins.size:
            shapes += 1
        levels, misfits, rough = zeros(shapes), zeros(shapes), zeros(SCALE_COUNT)
        smooth = measured  # the first scale that grows faster than any walk
        for j in range(measured - 1, -1, -1):
            rough[j] = self.rough[j]
            if j and self.rough[j] > self.rough[j - 1] * WALK_GROWTH * (1 + sqrt(8 / freedom[j])):
                smooth = j
        best = self._compare(rough, freedom, scales, shapes, levels, misfits)
        if smooth < measured and (best > MISFIT or smooth >= scales):
            scales = min(smooth, scales)
            if smooth > 1:
                # The signal has begun to show one scale lower too.
                left = rough[smooth - 1] - rough[smooth] / SMOOTH_GROWTH
                rough[smooth - 1] = max(left, min(rough[smooth - 2], rough[smooth - 1]))
            best = self._compare(rough, freedom, scales, shapes, levels, misfits)
        self.freedom = 0.0
        for j in range(scales):
            self.freedom += freedom[j]
        # Bins of several readings show directly whether the noise is white from one reading to the next.
        white_odds = 1.0
        if bins.readings(0) >= 4 * bins.size:
            white_odds = 10.0 if rough[0] < 1.5 else 0.02
        self._average(shapes, levels, misfits, best, white_odds)

    def _compare(
        self,
        rough: "array[float]",
        freedom: "array[float]",
        scales: int,
        shapes: int,
        levels: "array[float]",
        misfits: "array[float]",
    ) -> float:
        """Fill in each shape's best level and its deviance there, and return the least deviance."""
        total = perfect = 0.0
        for j in range(scales):
            total += freedom[j]
            perfect += freedom[j] * log(rough[j])
        best = float("inf")
        for s in range(shapes):
            level = logs = 0.0
            for j in range(scales):
                level += freedom[j] * rough[j] * INVERSE_ROUGHNESS[s * SCALE_COUNT + j]
                logs += freedom[j] * LOG_ROUGHNESS[s * SCALE_COUNT + j]
            levels[s] = level / total
            misfits[s] = total * log(levels[s]) + logs - perfect
            best = min(best, misfits[s])
        return best

    def _average(
        self, shapes: int, levels: "array[float]", misfits: "array[float]", best: float, white_odds: float
    ) -> None:
        total = self.memory = 0.0
        for k in range(SPAN_COUNT):
            self.factor[k] = 0.0
        for s in range(shapes):
            if misfits[s] - best > 2 * SURPRISE:
                continue
            weight = exp((best - misfits[s]) / 2) * (white_odds if s == 0 else 1.0 / shapes)
            total += weight
            self.memory += weight * MEMORY[s] * (1 - 1 / SLOPE_VARIANCE[(s + 1) * SPAN_COUNT - 1])
            for k in range(SPAN_COUNT):
                self.factor[k] += weight * levels[s] * SLOPE_VARIANCE[s * SPAN_COUNT + k]
        self.memory /= total
        for k in range(SPAN_COUNT):
            self.factor[k] = max(self.factor[k] / total, 1.0)
