"""What this sensor usually does at each scale, beyond white noise. docs/method.md gives the whole rule.

A scale is a block length in bins. Its figure is the variance that independent bins would need to be as rough as the
sensor is there: the same at every scale for white noise, doubling with the scale for 1/f noise, and growing fourfold
for a random walk.
"""

from math import exp, log, sqrt

import numpy as np

from .._window.bins import Bins, typical
from .._window.history import History
from .repetition import repeats_itself
from .roughness import Roughness

MOST_SCALES = 12
NOTHING = [0.0] * MOST_SCALES

# Measuring.
SPARED = 3.0  # windows of history, beyond which the present one is left out: a move must not raise its own bar
BLOCKS_NEEDED = 8.0  # fewer say nothing of a scale; twice as many while there is only one window
FREEDOM = 0.55  # degrees of freedom a block, since neighbouring differences overlap
TRIM = 14.0  # squares beyond this many variances come from corners and steps
FINISHED_TRIM = 6.0  # in a finished series whose finest scale is nearly white, where steps may lie close together
NEARLY_WHITE = 4.0  # times white noise
CANCELLED = 8.0  # a fall in roughness towards the coarse scales that only a cycle gives
QUICKEST_CYCLE = 100.0  # blocks in a window at the scale where it shows: about 40 cycles

# Growing from scale to scale. Roughness counts only if it has grown by more than chance, in standard errors.
CHANCE = 0.2
WHITE_CHANCE = 1.5  # more while the finer scales are white, reached as the history grows
FIRST_CHANCE = 4.0  # over the cube of the windows seen, while the finer scales are level: it may be the signal's own
CORRELATED = 1.5  # times a variance
SURPLUS = 3.0  # times what passes chance: a small surplus changes little, and a clear one counts in full

# From scales to spans.
SPAN_SCALE = 0.7  # the scale that a span feels, as a share of it: 0.65 in 1/f noise, 0.87 in a random walk
LONGEST_MEMORY = 28.0  # of which a window holds so many. What moves further than such noise can is signal.
UNSEEN = 200.0  # readings. With far fewer, correlation may hide in the noise, and the scatter about a line stands in.
BURST = 2.3  # times the variance that an excursion implies, since the next may go further
WHITE_BURST = 0.8  # of its variance is what white noise's own excursions imply
BURST_SPAN = 2.2  # blocks in the span that an excursion moves most
SHORT_BURSTS = 13.0  # blocks in a window, at least, for excursions to become a habit
MOST_MUTING = 9.0  # of a variance, so that one wild week cannot more than triple the bars


class Wander:
    def __init__(self, bins: Bins, history: History, is_finished: bool) -> None:
        self.scale, self.found, self.doubt = NOTHING[:], NOTHING[:], NOTHING[:]
        self.variance, self.burst, self.habit = NOTHING[:], NOTHING[:], NOTHING[:]
        self.size = self.bursts = 0
        self.memory = 0.0  # the noise's correlation time, in bins
        self._learn(bins, history, is_finished)

    def _learn(self, bins: Bins, history: History, is_finished: bool) -> None:
        past = history.first_after(bins.position[0] - history.width / 2)
        known = max(past, min(history.size, int(SPARED * (history.size - past))))
        self.white, self.longest = bins.usual_variance, max(bins.size / LONGEST_MEMORY, 2.0)
        self.block = max(float(bins.size) / max(history.size - past, 1), 1.0)  # the history's, in bins
        self.windows = max(known * self.block / bins.size, 1.0)
        self._measure_window(bins, is_finished)
        self._measure_history(history, past, known, bins.size)
        # A cycle too quick to page for is noise to a monitor. In a finished series it is not.
        self._leave_out_cycles(bins.size / QUICKEST_CYCLE)
        if is_finished and repeats_itself(np.asarray(bins.value)[: bins.size]):
            self.size = self.bursts = 0
        self._grow()
        self._heed_scatter(bins)

    def _heed_scatter(self, bins: Bins) -> None:
        """With few readings, their scatter about a line says more of the noise than their differences do."""
        bins.fit_line(0, bins.size)
        slope = bins.move / (bins.position[bins.size - 1] - bins.position[0])
        centre, level, scatter = bins.mean_position(0, bins.size), bins.mean_value(0, bins.size), 0.0
        for i in range(bins.size):
            residual = bins.value[i] - level - slope * (bins.position[i] - centre)
            scatter += residual * residual
        scatter /= bins.size - 2
        few = UNSEEN / (self.windows * bins.readings())
        # Correlation moves a slope by more than it adds to the scatter.
        self.least = min(scatter * sqrt(scatter / (self.white + 1e-300)), self.white * (1 + few))

    def _measure_window(self, bins: Bins, is_finished: bool) -> None:
        """The scales that are finer than the history's blocks."""
        rough, self.trim = Roughness(bins.position, bins.value, bins.size), TRIM
        self._add(1.0, rough.variance(TRIM), float(bins.size))
        if is_finished and self.found[0] < NEARLY_WHITE * self.white:
            self.trim = FINISHED_TRIM
        while 8.0 * rough.block * rough.block < self.block**2 and self._is_enough(bins.size / (2.0 * rough.block)):
            rough.widen()
            self._add(rough.block, rough.variance(self.trim), float(bins.size) / rough.block)

    def _measure_history(self, history: History, past: int, known: int, window: int) -> None:
        """The coarser scales from the first `known` blocks, and excursions from those before the window."""
        # White noise that was louder in the past is no wander.
        gone = max(self.block * typical(history.variance, known) - self.white, 0.0)
        rough = Roughness(history.position, history.value, known)
        while 3 * rough.block <= known:
            scale, blocks = self.block * rough.block, float(known) / rough.block
            if scale * scale > 2 and self._is_enough(blocks):
                self._add(scale, self.block * rough.variance(self.trim), blocks)
                self.found[self.size - 1] -= gone * (1 + self.doubt[self.size - 1])
            rough.find_excursions(past, history.size - past)
            # The largest of m normal deviates is about sqrt(2 log m).
            weight = BURST * scale / (2 * log(2.0 + past // rough.block))
            of_white = BURST * (gone + WHITE_BURST * self.white)
            self.burst[self.bursts] = weight * rough.furthest**2 - of_white
            if scale * SHORT_BURSTS <= window:
                self._add_habit(weight * rough.habit**2 - of_white)
            self.bursts += 1
            rough.widen()

    def _is_enough(self, blocks: float) -> bool:
        return blocks >= BLOCKS_NEEDED * max(2 / self.windows, 1.0)

    def _add(self, scale: float, found: float, blocks: float) -> None:
        self.scale[self.size], self.found[self.size] = scale, found
        self.doubt[self.size] = sqrt(2 / (FREEDOM * max(blocks - 3, 1.0)))
        self.size += 1

    def _add_habit(self, variance: float) -> None:
        """At finer scales a burst's edges are as high as it is, and at coarser ones its area is the same."""
        for j in range(MOST_SCALES):
            self.habit[j] = max(self.habit[j], variance / (1 << max(self.bursts - j, 0)))

    def _leave_out_cycles(self, finest: float) -> None:
        """Unlike noise, a cycle cancels out over longer blocks. Its peaks are no bursts, either."""
        ceiling, too_quick, is_cycle = float("inf"), 0.0, False
        for j in range(self.size):
            too_quick = max(too_quick, self.found[j]) if self.scale[j] < finest else too_quick
        for j in range(self.size - 1, -1, -1):
            is_cycle = is_cycle or self.found[j] > max(CANCELLED * ceiling, too_quick)
            if is_cycle:
                self.found[j], self.bursts = min(self.found[j], ceiling), 0
            ceiling = min(ceiling, max(self.found[j], self.white) * (1 + 2 * self.doubt[j]))

    def _grow(self) -> None:
        """Go on from each scale's variance to the one found at the next, as far as that is sure."""
        before = self.white
        for j in range(self.size):
            found, doubt = self.found[j], self.doubt[j]
            chance = CHANCE
            if before < CORRELATED * (self.variance[0] if j > 1 else self.white):
                chance += FIRST_CHANCE / (self.windows * self.windows * self.windows)
            if before < CORRELATED * self.white:
                chance += WHITE_CHANCE * max(1 - 2 / self.windows, 0.0)
            surplus = found - before * (1 + chance * doubt)
            if surplus > 0:
                variance = min(found * (1 + doubt), before + SURPLUS * surplus)
                if j:  # no noise grows faster than a random walk, but a smooth signal does
                    variance = min(variance, before * (self.scale[j] / self.scale[j - 1]) ** 2)
            else:
                variance = max(min(before, found * (1 + 3 * doubt) ** 2), self.white)
            if j and variance > CORRELATED * before and self.variance[min(j - 1, 1)] > CORRELATED * self.white:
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
            if self.windows < 2:  # one rough scale may be the signal's, or chance: both octaves must have grown
                slower = min(self.variance[j] / self.variance[j - 1], self.variance[j - 1] / self.variance[j - 2])
                growth = max(log(slower), 0.0) / log(2.0)
            return self.variance[j] * exp(growth * log(scale / self.scale[j]))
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
            habit = self.habit[j] * sqrt(max(BURST_SPAN * self.block / span, 1.0))  # a block may dilute a burst
            variance = max(variance, min(self.burst[j], MOST_MUTING * variance), habit)
        return max(variance - self.white, 0.0)
