"""What this sensor usually does at each scale, beyond white noise. docs/method.md gives the whole rule.

A scale is a block length in bins. Its figure is the variance that independent bins would need to be as rough as the
sensor is there: the same at every scale for white noise, doubling with the scale for 1/f noise, and growing fourfold
for a random walk.
"""

from math import sqrt

from .. import _conventions
from .._window import bins as _bins
from .._window.bins import Bins, typical
from .._window.history import History
from .roughness import Roughness
from .scatter import about_best_shape

SURE, OUTLYING, LOUDER, UNSEEN = _conventions.SURE, _conventions.OUTLYING, _conventions.LOUDER, _conventions.UNSEEN
SHORTEST_SPAN = _bins.SHORTEST_SPAN
MOST_SCALES = 12
NOTHING = [0.0] * MOST_SCALES

RANDOM_WALK = 4.0  # its growth in an octave. No noise grows faster, or falls as far: only a signal does.
SPARED = 3.0  # windows of history, beyond which the present one is left out: a move must not raise its own bar
FEWEST_BLOCKS = 16.0  # over the windows known, since with few of those a rough scale may be the signal's own
NEARLY_WHITE = 4.0  # times white noise. Such a finest scale leaves little doubt that a few rough places are steps
STEP_TRIM = 7.0  # or turns. So where blocks are too few to dilute those, squares are trimmed at this many variances.
FIRST_ERRORS = 3.0  # for a scale of a first, white window to be rough. With fewer, chance now and then hides a move.
BURST = 2.5  # times the variance that the furthest excursion adds, since the next may go further


class Wander:
    def __init__(self, bins: Bins, history: History) -> None:
        self.scale, self.variance, self.doubt, self.burst = NOTHING[:], NOTHING[:], NOTHING[:], NOTHING[:]
        self.size = 0
        self.white = bins.usual_variance
        self._learn(bins, history)

    def _learn(self, bins: Bins, history: History) -> None:
        past = history.first_after(bins.position[0] - history.width / 2)
        present = max(history.size - past, 1)
        known = max(past, min(history.size, int(SPARED * present)))
        self.block = max(float(bins.size) / present, 1.0)  # the history's, in bins
        self.windows = max(float(known) / present, 1.0)
        self.is_first = past == 0
        finer = self._measure_window(bins)
        self._measure_history(history, known, past, present, finer if self.is_first else 0.0)
        self._leave_out_cycles()
        self._grow(self._errors())
        # Few readings hide correlation from the scales, but not from their scatter. Its square over the white variance
        # is about what AR(1) noise would give a long span.
        scatter, few = about_best_shape(bins), UNSEEN / (self.windows * bins.readings())
        self.least = min(scatter * (scatter / (self.white + 1e-300)), self.white * (1 + few))
        # What outlasts the coarsest scale that a first window can measure is movement.
        self.most = scatter * bins.size / FEWEST_BLOCKS if self.is_first else float("inf")

    def _is_measurable(self, blocks: float) -> bool:
        return blocks * min(self.windows, SPARED) >= FEWEST_BLOCKS

    def _measure_window(self, bins: Bins) -> float:
        """The scales an octave or more finer than the history's blocks. Returns a block's variance at the last."""
        rough = Roughness(bins.position, bins.value, bins.size)
        self._add(1.0, rough.variance(OUTLYING), float(bins.size))
        while 2 * rough.block * sqrt(2.0) < self.block and self._is_measurable(0.5 * bins.size / rough.block):
            rough.widen()
            blocks = float(bins.size) / rough.block
            self._add(float(rough.block), rough.variance(self._trim(blocks)), blocks)
        return rough.finer

    def _measure_history(self, history: History, known: int, past: int, present: int, finer: float) -> None:
        """The coarser scales from the first `known` blocks, and bursts from those before the window."""
        rough, octave = Roughness(history.position, history.value, known), 0
        rough.finer = finer
        # White noise that was clearly louder in the past is no wander, and nor is what chance made of it.
        gone = LOUDER * max(self.block * typical(history.variance, known) - LOUDER * self.white, 0.0)
        while 3 * rough.block <= known:
            scale, blocks = self.block * rough.block, float(known) / rough.block
            if scale > sqrt(2.0) and self._is_measurable(blocks):
                self._add(scale, self.block * rough.variance(self._trim(blocks)) - gone, blocks)
            self.burst[octave] = self.block * rough.burst(past, present >> 1) - gone
            rough.widen()
            octave += 1
        # The edges of a burst two blocks long are as high as it is, and would pass in a shorter span.
        self.burst[0] = max(self.burst[0], self.burst[1] / 2)

    def _trim(self, blocks: float) -> float:
        is_short = self.is_first or blocks < FEWEST_BLOCKS
        return STEP_TRIM if is_short and self.variance[0] < NEARLY_WHITE * self.white else OUTLYING

    def _add(self, scale: float, variance: float, blocks: float) -> None:
        self.scale[self.size], self.variance[self.size] = scale, variance
        self.doubt[self.size] = 2 / sqrt(blocks - 3)  # relative: as they overlap, two differences make one freedom
        self.size += 1

    def _by_chance(self, j: int, errors: float) -> float:
        """The figure as a share of the truth, if it is off by so many standard errors: χ², by Wilson and Hilferty."""
        third = self.doubt[j] / 3
        root = max(1 - third * third + errors * third, 1e-9)
        return root * root * root

    def _leave_out_cycles(self) -> None:
        """Unlike noise, a cycle cancels out over longer blocks. One too quick for any span stays in, as noise."""
        ceiling = float("inf")
        for j in range(self.size - 1, -1, -1):
            if self.scale[j] >= SHORTEST_SPAN - 1:
                if self.variance[j] > RANDOM_WALK * ceiling:
                    self.burst = NOTHING[:]  # they are its peaks
                self.variance[j] = min(self.variance[j], ceiling)
            ceiling = min(ceiling, max(self.variance[j], self.white) / self._by_chance(j, -SURE))

    def _errors(self) -> float:
        """Roughness in the first window may be the signal's own, and more so if no correlation shows between bins."""
        if not self.is_first:
            return 1.0
        return SURE if self.variance[0] > self.white * self._by_chance(0, FIRST_ERRORS) else FIRST_ERRORS

    def _grow(self, errors: float) -> None:
        """A scale is as rough as the last, unless it is surely smoother, or rougher than the finest by `errors`."""
        before = finest = self.white
        for j in range(self.size):
            found = self.variance[j]
            variance = max(min(before, found / self._by_chance(j, -SURE)), self.white)
            if found > finest * self._by_chance(j, errors):
                variance = max(variance, found)
            self.variance[j] = before = min(variance, RANDOM_WALK * before) if j else variance
            finest = self.variance[0]

    def _slope(self, i: int, j: int) -> float:
        return (self.variance[j] - self.variance[i]) / (self.scale[j] - self.scale[i]) if 0 <= i < j else 0.0

    def _at(self, scale: float) -> float:
        """Straight lines join the measured scales, and one goes on from the last, as 1/f noise would."""
        j = 0
        while j < self.size - 1 and self.scale[j + 1] < scale:
            j += 1
        if j < self.size - 1:
            slope = self._slope(j, j + 1)
        else:  # one rough scale may be chance, or the signal's: it takes history, or two octaves of growth
            overall = (1 - 1 / self.windows) * self._slope(0, j)
            slope = max(overall, min(self._slope(j - 2, j - 1), self._slope(j - 1, j)), 0.0)
        return self.variance[j] + slope * (scale - self.scale[j])

    def excess(self, span: float) -> float:
        """The variance that a bin has beyond white noise's, as a move over `span` bins feels it."""
        knee, octave = max(self.block, 2.0), 0
        # Beyond the history's blocks, whatever grows faster than 1/f noise is movement.
        variance = self._at(span) if span <= knee else min(self._at(span), self._at(knee) * span / knee)
        while 2 * self.block * (1 << octave) * sqrt(2.0) < span:  # a burst moves the span of twice its length most
            octave += 1
        variance = max(min(variance, self.most), BURST * (self.burst[octave] - self.white), self.least)
        return max(variance - self.white, 0.0)

    def disregard(self) -> None:
        """Take all that is not white noise for signal."""
        self.size, self.variance[0] = 1, self.white
