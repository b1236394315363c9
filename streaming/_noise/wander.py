"""What this sensor usually does at each scale, and how well that is known.

A scale is a block length in bins. Its roughness is the variance that independent bins would need to be as rough as
the sensor is there: the same at every scale for white noise, doubling with the scale for 1/f noise, and growing
fourfold for a random walk. A Kalman filter follows it up the scales. A scale with few blocks leans on the finer ones,
and each figure is raised by its doubt: that is all the care that a young monitor needs.

`scale` and `level`, the roughness over white noise's, are logarithms to base 2. `doubt` is a level's variance.
"""

from math import log, log2, sqrt

from .. import _build, _conventions
from .._input.values import zeros
from .._window.bins import Bins, typical
from .._window.history import History
from .roughness import Roughness

SURE, OUTLYING, LOUDER, SPARED = _conventions.SURE, _conventions.OUTLYING, _conventions.LOUDER, _conventions.SPARED
WORSE, FEWEST_BINS, RANDOM_WALK = _conventions.WORSE, _conventions.FEWEST_BINS, _conventions.RANDOM_WALK
SCALES = 12  # more than a window's bins can double
BENDING = 0.18  # the variance of a level about the course of the finer ones: a deviation of about a third
FLICKERING = 1.0  # the doublings of roughness in an octave of 1/f noise


class Wander:
    """Third differences beyond `trim` variances are events, and no part of the noise."""

    def __init__(self, bins: Bins, history: History, trim: float) -> None:
        if not _build.COMPILED:
            self.scale = zeros(SCALES)
            self.level = zeros(SCALES)
            self.doubt = zeros(SCALES)
            self.burst = zeros(SCALES)
        self.white, self.readings, self.size = bins.usual_variance + 1e-300, bins.readings, 0
        self._measure(bins, history, trim)
        self._leave_out_cycles()
        self._filter()

    def excess(self, span: float) -> float:
        """The variance that a bin has beyond white noise's, as a move over `span` bins feels it."""
        scale, j = log2(span), 0
        while j < SCALES - 2 and self.scale[j + 1] < scale:
            j += 1
        share = (scale - self.scale[j]) / (self.scale[j + 1] - self.scale[j])
        roughness = 2.0 ** (self.level[j] + share * (self.level[j + 1] - self.level[j]))
        caution = 2.0 ** sqrt(self.doubt[j] + share * (self.doubt[j + 1] - self.doubt[j]))
        return self.white * self._with_doubt(roughness, caution)

    def _with_doubt(self, roughness: float, caution: float) -> float:
        """The wander, a deviation higher. White noise is in doubt too: that term is Student's, at four deviations."""
        return (roughness - 1) * caution + OUTLYING / self.readings

    def of_bursts(self, span: float) -> float:
        """The excess at which only a burst clearly worse than those of the history would pass."""
        octave = 0
        while 2 * self.block * (1 << octave) * sqrt(2.0) < span:  # a burst moves the span of twice its length most
            octave += 1
        return WORSE * WORSE * (self.burst[octave] - self.white) - self.white

    def _measure(self, bins: Bins, history: History, trim: float) -> None:
        """The fine scales from the window, the others from the history, and bursts from before the window."""
        past = history.first_after(bins.position[0] - history.width / 2)
        present = max(history.size - past, 1)
        known = max(past, min(history.size, int(SPARED * present)))
        self.block = max(float(bins.size) / present, 1.0)  # the history's, in bins
        rough, octave = Roughness(), 0
        rough.start(bins, 0, bins.size)
        self._add(1.0, rough.variance(trim), float(bins.size))
        while 2 * rough.block * sqrt(2.0) < self.block and FEWEST_BINS * rough.block <= bins.size:
            rough.widen()
            self._add(float(rough.block), rough.variance(trim), float(bins.size) / rough.block)
        rough.start(history, 0, known)
        # White noise that was clearly louder in the past is no wander, and nor is what chance made of it.
        gone = max(self.block * typical(history.variance, known) - LOUDER * self.white, 0.0)
        while 4 * rough.block <= known and self.block * rough.block < bins.size:  # a third difference takes four
            if self.block * rough.block > sqrt(2.0):
                found = self.block * rough.variance(trim) - gone
                self._add(self.block * rough.block, found, float(known) / rough.block)
            self.burst[octave] = self.block * rough.burst(past, present >> 1) - gone
            rough.widen()
            octave += 1
        # The edges of a burst two blocks long are as high as it is, and would pass in a shorter span.
        self.burst[0] = max(self.burst[0], self.burst[1] / 2)

    def _add(self, scale: float, variance: float, blocks: float) -> None:
        j, self.size = self.size, self.size + 1
        self.scale[j], self.level[j] = log2(scale), log2(max(variance / self.white, 1 / LOUDER))
        freedom = (blocks - 3) / 2  # third differences overlap, so two of them make one
        self.doubt[j] = 2 / freedom / (log(2.0) * log(2.0))  # that of χ²'s logarithm

    def _leave_out_cycles(self) -> None:
        """Unlike noise, a cycle cancels out over longer blocks. One too quick for any span stays in, as noise."""
        ceiling, is_cycle = float("inf"), False
        for j in range(self.size - 1, 1, -1):
            is_cycle = is_cycle or self.level[j] > ceiling + RANDOM_WALK
            self.level[j] = min(self.level[j], ceiling)
            ceiling = min(ceiling, max(self.level[j], 0.0) + SURE * sqrt(self.doubt[j]))
        for j in range(SCALES if is_cycle else 0):  # the bursts are its peaks
            self.burst[j] = 0.0

    def _filter(self) -> None:
        """Roughness never falls. It may grow as a random walk's does up to the history's blocks, and beyond those as
        1/f noise's does: what grows faster is movement."""
        self.level[0] = max(self.level[0], 0.0)
        growth, knee = 0.0, max(log2(self.block), 1.0)
        for j in range(1, SCALES):
            if j >= self.size:
                self.scale[j], self.doubt[j] = self.scale[j - 1] + 1, float("inf")
            octaves, before = self.scale[j] - self.scale[j - 1], self.level[j - 1]
            doubt = self.doubt[j - 1] + BENDING * octaves
            gain = doubt / (doubt + self.doubt[j])
            growth += gain * ((self.level[j] - before) / octaves - growth)
            growth = min(max(growth, 0.0), RANDOM_WALK if self.scale[j] <= knee else FLICKERING)
            self.level[j], self.doubt[j] = before + growth * octaves, (1 - gain) * doubt
