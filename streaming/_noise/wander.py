"""What this sensor usually does at each scale, beyond white noise. docs/method.md gives the whole rule.

A scale is a block length in bins. Its figure is the variance that independent bins would need to be as rough as the
sensor is there: the same at every scale for white noise, doubling with the scale for 1/f noise, and growing fourfold
for a random walk.
"""

from math import log, sqrt

from .._input.values import zeros
from .._window.bins import Bins, typical
from .._window.history import History
from .roughness import Roughness

MOST_SCALES = 12
FREEDOM = 0.55  # degrees of freedom a block, since neighbouring differences overlap
BLOCKS_NEEDED = 8.0  # fewer say nothing of a scale; twice as many while there is only one window
# Roughness must grow by more than chance, in standard errors, to count. Without history it may be the signal's own.
CHANCE = 0.5
FIRST_CHANCE = 2.0
SURPLUS = 3.0  # times what passes that: a small surplus changes little, and a clear one counts in full
LONGEST_MEMORY = 24.0  # of which a window holds so many. What moves further than that allows is signal.
BURST = 1.5  # times the variance that the furthest excursion implies; in white noise that about evens out
BURST_SPAN = 2.5  # blocks in the span that an excursion moves most
MOST_MUTING = 9.0  # of a variance, so that one wild week cannot triple the bars
UNSEEN = 100.0  # readings. With far fewer, correlation may hide in the noise, and the scatter about a line stands in.
CANCELLED = 8.0  # a fall in roughness towards the coarse scales that only a cycle gives


class Wander:
    def __init__(self, bins: Bins, history: History) -> None:
        self.scale, self.variance, self.burst = zeros(MOST_SCALES), zeros(MOST_SCALES), zeros(MOST_SCALES)
        self.size = self.bursts = 0
        self.white = bins.usual_variance
        self.longest = max(bins.size / LONGEST_MEMORY, 2.0)
        self.memory = 0.0  # the noise's correlation time, in bins
        self.is_cycle = False
        self._learn(bins, history)

    def _learn(self, bins: Bins, history: History) -> None:
        """The window gives the scales that are finer than the history's blocks, and the history the rest."""
        past = history.first_after(bins.position[0] - history.width / 2)
        self.block = max(float(bins.size) / max(history.size - past, 1), 1.0)
        windows = max(history.size * self.block / bins.size, 1.0)
        needed, self.chance = BLOCKS_NEEDED * max(2 / windows, 1.0), CHANCE + FIRST_CHANCE / windows
        self.least = min(self._scatter(bins), self.white * (1 + UNSEEN / (windows * bins.readings())))
        rough = Roughness(bins.position, bins.value, bins.size)
        while rough.block == 1 or (2 * rough.block**2 < self.block**2 and rough.block * needed <= bins.size):
            self._add(rough.block, rough.variance(), self.white, float(bins.size) / rough.block)
            rough.widen()
        white_then = self.block * typical(history.variance, history.size)
        rough = Roughness(history.position, history.value, history.size)
        while 3 * rough.block <= history.size:
            scale = self.block * rough.block
            if scale * scale > 2 and rough.block * needed <= history.size:
                self._add(scale, self.block * rough.variance(), white_then, float(history.size) / rough.block)
            # The largest of m normal deviates is about sqrt(2 log m). The window's own excursions do not count.
            self.burst[self.bursts] = BURST * scale * rough.excursion(past) ** 2 / (2 * log(2.0 + past // rough.block))
            self.bursts += 1
            rough.widen()

    def _scatter(self, bins: Bins) -> float:
        bins.fit_line(0, bins.size)
        slope = bins.move / (bins.position[bins.size - 1] - bins.position[0])
        centre, level, total = bins.mean_position(0, bins.size), bins.mean_value(0, bins.size), 0.0
        for i in range(bins.size):
            total += (bins.value[i] - level - slope * (bins.position[i] - centre)) ** 2
        return total / (bins.size - 2)

    def _add(self, scale: float, found: float, white_then: float, blocks: float) -> None:
        """Go on from the last scale's variance to the one `found` at this scale, as far as that is sure."""
        j = self.size
        before = self.variance[j - 1] if j else self.white
        doubt = sqrt(2 / (FREEDOM * max(blocks - 3, 1.0)))
        gone = max(white_then - self.white, 0.0)  # white noise that was louder in the past is no wander
        surplus = found - (before + gone) * (1 + self.chance * doubt)
        if surplus > 0:
            variance = min(found * (1 + doubt) - gone, before + SURPLUS * surplus)
            if j:  # no noise grows faster than a random walk, but a smooth signal does
                variance = min(variance, before * (scale / self.scale[j - 1]) ** 2)
        else:
            variance = max(min(before, found * (1 + 3 * doubt) ** 2), self.white)
        self.scale[j], self.variance[j] = scale, variance
        self.size += 1
        if j and variance > 1.5 * before:
            self.memory = scale / 2
        for i in range(j):
            self.is_cycle = self.is_cycle or self.variance[i] > CANCELLED * max(found, self.white)

    def _at(self, scale: float) -> float:
        """Between the measured scales by interpolation; beyond them, growing as over the last two octaves."""
        j = 0
        while j < self.size - 1 and self.scale[j] < scale:
            j += 1
        if scale > self.scale[j] and j >= 2 and self.variance[j] > self.variance[j - 2] > 0:
            growth = log(self.variance[j] / self.variance[j - 2]) / log(self.scale[j] / self.scale[j - 2])
            return self.variance[j] * (scale / self.scale[j]) ** growth
        if j == 0 or scale >= self.scale[j]:
            return self.variance[j]
        share = (scale - self.scale[j - 1]) / (self.scale[j] - self.scale[j - 1])
        return self.variance[j - 1] + share * (self.variance[j] - self.variance[j - 1])

    def excess(self, span: float) -> float:
        """The variance that a bin has beyond white noise's, as a move over `span` bins feels it."""
        scale = span / 2
        variance = self._at(scale)
        if scale > self.longest:
            steepest = self._at(self.longest) / self.longest
            for j in range(self.size):
                if self.scale[j] < self.longest:
                    steepest = max(steepest, self.variance[j] / max(self.scale[j], 2.0))
            variance = min(variance, steepest * scale)
        variance = max(variance, self.least)
        j = 0
        while j < self.bursts and 2 * (BURST_SPAN * self.block * (1 << j)) ** 2 < span * span:
            j += 1
        return max(max(variance, min(self.burst[j], MOST_MUTING * variance)) - self.white, 0.0)
