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
FIRST_CHANCE = 3.5  # more, divided by the square of the windows seen, while the finer scales are white
CORRELATED = 1.5  # times the variance
SAFETY = 1.0
SPAN_SCALE = 0.7
WHITE_BURST = 1.0
TRIM = 14.0
FIRST_TRIM = 7.0
SPARED = 3.0
SURPLUS = 3.0  # times what passes that: a small surplus changes little, and a clear one counts in full
LONGEST_MEMORY = 24.0  # of which a window holds so many. What moves further than that allows is signal.
BURST = 1.75  # times the variance that the furthest excursion implies; in white noise that about evens out
BURST_SPAN = 2.5  # blocks in the span that an excursion moves most
MOST_MUTING = 9.0  # of a variance, so that one wild week cannot triple the bars
UNSEEN = 100.0  # readings. With far fewer, correlation may hide in the noise, and the scatter about a line stands in.
CANCELLED = 8.0  # a fall in roughness towards the coarse scales that only a cycle gives
QUICKEST_CYCLE = 100.0  # blocks in a window at the scale where it shows: about 40 cycles


class Wander:
    def __init__(self, bins: Bins, history: History, is_finished: bool) -> None:
        """A cycle too quick to page for is noise to a monitor. In a finished series it is not."""
        self.scale, self.found, self.doubt = zeros(MOST_SCALES), zeros(MOST_SCALES), zeros(MOST_SCALES)
        self.variance, self.burst = zeros(MOST_SCALES), zeros(MOST_SCALES)
        self.size = self.bursts = 0
        self.white = bins.usual_variance
        self.longest = max(bins.size / LONGEST_MEMORY, 2.0)
        self.memory = 0.0  # the noise's correlation time, in bins
        self._measure(bins, history)
        self._leave_out_cycles(0.0 if is_finished else bins.size / QUICKEST_CYCLE)
        if is_finished and self.found[0] > self.white * max(bins.readings() / bins.size, CANCELLED) ** 2:
            self.size = self.bursts = 0  # smoother within a bin than any walk: a cycle shorter than the bins
        self._grow()

    def _measure(self, bins: Bins, history: History) -> None:
        """The window gives the scales that are finer than the history's blocks, and the history the rest."""
        past = history.first_after(bins.position[0] - history.width / 2)
        self.block = max(float(bins.size) / max(history.size - past, 1), 1.0)
        # A move must not raise its own bar, so the present window is left out as soon as it can be spared.
        known = max(past, min(history.size, int(SPARED * (history.size - past))))
        self.windows = max(known * self.block / bins.size, 1.0)
        needed = BLOCKS_NEEDED * max(2 / self.windows, 1.0)
        trim = TRIM if self.windows > 1.5 else FIRST_TRIM
        self.least = min(self._scatter(bins), self.white * (1 + UNSEEN / (self.windows * bins.readings())))
        rough = Roughness(bins.position, bins.value, bins.size)
        while rough.block == 1 or (2.0 * rough.block * rough.block < self.block**2 and rough.block * needed <= bins.size):
            self._add(rough.block, rough.variance(trim if self.size else TRIM), float(bins.size) / rough.block)
            rough.widen()
        # White noise that was louder in the past is no wander.
        gone = max(self.block * typical(history.variance, known) - self.white, 0.0)
        rough = Roughness(history.position, history.value, known)
        while 3 * rough.block <= known:
            scale = self.block * rough.block
            if scale * scale > 2 and rough.block * needed <= known:
                self._add(scale, self.block * rough.variance(trim), float(known) / rough.block)
                self.found[self.size - 1] -= gone * (1 + self.doubt[self.size - 1])
            # The largest of m normal deviates is about sqrt(2 log m). The window's own excursions do not count.
            largest = scale * rough.excursion(past) ** 2 / (2 * log(2.0 + past // rough.block))
            self.burst[self.bursts] = BURST * (largest - gone) - WHITE_BURST * self.white
            self.bursts += 1
            rough.widen()

    def _scatter(self, bins: Bins) -> float:
        bins.fit_line(0, bins.size)
        slope = bins.move / (bins.position[bins.size - 1] - bins.position[0])
        centre, level, total = bins.mean_position(0, bins.size), bins.mean_value(0, bins.size), 0.0
        for i in range(bins.size):
            total += (bins.value[i] - level - slope * (bins.position[i] - centre)) ** 2
        return total / (bins.size - 2)

    def _add(self, scale: float, found: float, blocks: float) -> None:
        self.scale[self.size], self.found[self.size] = scale, found
        self.doubt[self.size] = sqrt(2 / (FREEDOM * max(blocks - 3, 1.0)))
        self.size += 1

    def _leave_out_cycles(self, finest: float) -> None:
        """Unlike noise, a cycle cancels out over longer blocks. Its peaks are no bursts, either."""
        ceiling, too_quick = float("inf"), 0.0
        for j in range(self.size):
            too_quick = max(too_quick, self.found[j]) if self.scale[j] < finest else too_quick
        for j in range(self.size - 1, -1, -1):
            if self.found[j] > CANCELLED * ceiling and (self.found[j] > too_quick or self.bursts == 0):
                self.found[j], self.bursts = ceiling, 0
            ceiling = min(ceiling, max(self.found[j], self.white) * (1 + 2 * self.doubt[j]))

    def _grow(self) -> None:
        """Go on from each scale's variance to the one found at the next, as far as that is sure."""
        before = self.white
        for j in range(self.size):
            found, doubt = self.found[j], self.doubt[j]
            chance = CHANCE + (FIRST_CHANCE / self.windows**2 if before < CORRELATED * self.white else 0.0)
            surplus = found - before * (1 + chance * doubt)
            if surplus > 0:
                variance = min(found * (1 + SAFETY * doubt), before + SURPLUS * surplus)
                if j:  # no noise grows faster than a random walk, but a smooth signal does
                    variance = min(variance, before * (self.scale[j] / self.scale[j - 1]) ** 2)
            else:
                variance = max(min(before, found * (1 + 3 * doubt) ** 2), self.white)
            if j and variance > CORRELATED * before:
                self.memory = self.scale[j] / 2
            self.variance[j] = before = variance

    def _at(self, scale: float) -> float:
        """Between the measured scales by interpolation; beyond them, growing as over the last two octaves."""
        if self.size == 0:
            return self.white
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
        scale = SPAN_SCALE * span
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
        if j < self.bursts:
            variance = max(variance, min(self.burst[j], MOST_MUTING * variance))
        return max(variance - self.white, 0.0)
