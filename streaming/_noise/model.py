"""How much more the noise moves a slope than white noise would: the correction for correlated noise.

From one block length to twice that, roughness stays level in white noise, grows fourfold in a random walk, and grows
128-fold in a smooth signal. The lengths that signal has not reached are compared with each noise shape, and the
shapes are averaged by how well they fit, so that doubt about the noise makes the monitor more careful.
"""

from array import array
from math import exp, log, sqrt

import numpy as np

from .._input.values import Floats, zeros
from .._window.bins import Bins
from . import shapes as _shapes
from .roughness import roughness

ROUGHNESS = array("d", _shapes.ROUGHNESS)
LOG_ROUGHNESS = array("d", np.log(_shapes.ROUGHNESS))
INVERSE_ROUGHNESS = array("d", 1 / _shapes.ROUGHNESS)
SLOPE_VARIANCE = array("d", _shapes.SLOPE_VARIANCE)
MEMORY = array("d", _shapes.MEMORY)
PRIOR = array("d", _shapes.PRIOR)
SCALE_COUNT = len(_shapes.SCALES)
SPAN_COUNT = len(_shapes.SPANS)

BLOCKS_NEEDED = 12  # fewer say nothing of a scale; so too, what lasts over 1/12 of the window is signal
FREEDOM = 0.55  # degrees of freedom a block: neighbouring differences and neighbouring scales overlap
WINDOWS_KEPT = 8.0  # the kind of noise changes more slowly than its level, so it is learnt over several windows
SURPRISE = 14.0  # a deviance that chance gives once in 5,000 looks
WALK_GROWTH = 4.0
TAINTED = 1.5  # growth that, just below a scale full of signal, is likely to be that signal too
CANCELLED = 16.0  # a fall from one scale to the next that only a cycle gives
MOST_FREEDOM = 100.0  # no shape is exactly right, so no scale is trusted to better than about 15%
MISFIT = 9.0  # the deviance beyond which no noise shape explains all the scales
SMOOTHEST = 0.25  # noise that alternates is smoother than white noise, but counting on that would gain little


def freedom_at(size: int, j: int) -> float:
    """The degrees of freedom in one window's roughness at the j-th scale."""
    return FREEDOM * max(float(size) / (1 << j) - 3, 1.0)


class Noise:
    def __init__(self) -> None:
        self.rough = zeros(SCALE_COUNT)
        self.age = zeros(SCALE_COUNT)  # the windows behind each roughness
        self.factor = array("d", [1.0] * SPAN_COUNT)  # a slope's variance over each span, relative to white noise
        self.freedom = 0.0  # the degrees of freedom behind `factor`
        self.memory = 0.0  # the noise's correlation time, in bins

    def learn(self, bins: Bins, fresh: float) -> None:
        """Measure the window, of which the share `fresh` is new since the last call; 0 forgets earlier windows."""
        squares, weights = zeros(bins.size), zeros(bins.size)
        for j in range(SCALE_COUNT):
            # One scale more is measured than is fitted, to show whether roughness goes on growing.
            if j and (BLOCKS_NEEDED << j) > 2 * bins.size:
                self.age[j] = 0.0
                continue
            found = max(roughness(bins, 1 << j, squares, weights), SMOOTHEST)
            if not self._remember(j, found, freedom_at(bins.size, j), fresh) and j == 0:
                fresh = 0.0
        self._fit(bins, BLOCKS_NEEDED)

    def for_estimates(self, bins: Bins) -> Floats:
        """`factor`, but roughness that shows only at the coarsest scale is taken for signal.

        An alert should give such a ripple the benefit of the doubt; an index that ignored it would be too sure.
        """
        twin = Noise()
        twin.rough, twin.age = self.rough, self.age
        if self.age[0] > 0:
            twin._fit(bins, 2 * BLOCKS_NEEDED)
        return np.minimum(self.factor, twin.factor)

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

    def _fit(self, bins: Bins, blocks: int) -> None:
        """Set `factor` from the scales of which the window holds at least so many `blocks`."""
        shapes = scales = measured = 1
        while shapes < len(MEMORY) and MEMORY[shapes] * blocks <= bins.size:
            shapes += 1
        while measured < SCALE_COUNT and self.age[measured] > 0:
            scales += (blocks << measured) <= bins.size
            measured += 1
        levels, misfits, freedom = zeros(shapes), zeros(shapes), zeros(SCALE_COUNT)
        self.freedom = 0.0
        smooth = measured  # the first scale that grows faster than any walk
        still_growing = False
        for j in range(measured - 1, -1, -1):
            gathered = freedom_at(bins.size, j) * self.age[j]
            self.freedom += gathered
            freedom[j] = 1 / (1 / gathered + 1 / MOST_FREEDOM)
            if j and self.rough[j] > self.rough[j - 1] * WALK_GROWTH * (1 + sqrt(8 / freedom[j])):
                smooth = j
                still_growing = still_growing or j >= measured - 2
            if (
                blocks > BLOCKS_NEEDED
                and 0 < j < measured - 1
                and self.rough[j] > CANCELLED * max(self.rough[j + 1], 0.5)
            ):
                smooth, still_growing = j, True
        best = self._compare(freedom, scales, shapes, levels, misfits)
        # Filtered noise grows steeply too, but levels off; if no shape fits it all, its coarse scales still do.
        if smooth < scales - 1 and not still_growing and best > MISFIT and self._levels_off(measured):
            for j in range(smooth):
                freedom[j] = 0.0
            best = self._compare(freedom, scales, shapes, levels, misfits)
        elif smooth < measured and (still_growing or best > MISFIT):
            if smooth > 1 and self.rough[smooth - 1] > TAINTED * self.rough[smooth - 2]:
                smooth -= 1
            best = self._compare(freedom, min(smooth, scales), shapes, levels, misfits)
        # Bins of several readings show directly whether the noise is white from one reading to the next.
        white_odds = 1.0
        if bins.readings() >= 4 * bins.size:
            white_odds = 10.0 if self.rough[0] < 1.5 else 0.02
        self._average(shapes, levels, misfits, best, white_odds)

    def _levels_off(self, measured: int) -> bool:
        a, b, c = self.rough[measured - 3], self.rough[measured - 2], self.rough[measured - 1]
        return max(a, b, c) < WALK_GROWTH * min(a, b, c)

    def _compare(
        self,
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
            perfect += freedom[j] * log(self.rough[j])
        best = float("inf")
        for s in range(shapes):
            level = logs = 0.0
            for j in range(scales):
                level += freedom[j] * self.rough[j] * INVERSE_ROUGHNESS[s * SCALE_COUNT + j]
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
            weight = exp((best - misfits[s]) / 2) * (white_odds if s == 0 else PRIOR[s])
            total += weight
            self.memory += weight * MEMORY[s] * (1 - 1 / SLOPE_VARIANCE[(s + 1) * SPAN_COUNT - 1])
            for k in range(SPAN_COUNT):
                self.factor[k] += weight * levels[s] * SLOPE_VARIANCE[s * SPAN_COUNT + k]
        self.memory /= total
        for k in range(SPAN_COUNT):
            self.factor[k] = max(self.factor[k] / total, 1.0)
