"""The window's noise variance by scale, as a fitted trend feels it.

The detector's noise model needs a history, and counts every usual move as noise. This one needs five points, and
counts a move as signal if it is slow enough to matter within the horizon.
"""

from .. import _build, _conventions
from .._input.values import zeros
from .._noise.roughness import Roughness
from .._window.table import Table

OUTLYING, GROWTH = _conventions.OUTLYING, _conventions.GROWTH
OCTAVES = 6  # more than a window has
BLOCKS_AT_COARSEST = 12.0  # of the measured scales. With fewer, one bend would spoil most third differences.
BLOCKS_A_SPAN = 4.0  # a third difference takes four blocks, so its blocks are a quarter of the span that it speaks for
# Noise that has grown threefold in each of three octaves or more is a random walk, as a counter's is.
WALK_GROWTH, WALK_OCTAVES = 3.0, 3
SMALL_SAMPLE = 10.0  # a variance from n blocks is raised by 10/n, about as Student's t would at three deviations


class Noise:
    """The variance that independent points would need to be as rough as the window is, in blocks of 1, 2, 4, … points.

    `horizon` is in points. `least` is a floor. `guess`, unless it is 0, says what is outlying at first.
    """

    def __init__(self, points: Table, horizon: float, guess: float, least: float) -> None:
        if not _build.COMPILED:
            self.variances = zeros(OCTAVES)
        self.longest_block = horizon / BLOCKS_A_SPAN
        self._measure(points, guess, least)

    def _measure(self, points: Table, guess: float, least: float) -> None:
        rough = Roughness()
        rough.start(points, 0, points.size)
        rough.finer = guess
        finest = variance = max(rough.variance(OUTLYING), least)
        self.variances[0], self.octaves = variance * (1 + SMALL_SAMPLE / points.size), 1
        while 2 * rough.block <= min(points.size / BLOCKS_AT_COARSEST, self.longest_block) and self.octaves < OCTAVES:
            rough.widen()
            variance = min(max(rough.variance(OUTLYING), variance), GROWTH * variance)
            self.variances[self.octaves] = variance * (1 + SMALL_SAMPLE * rough.block / points.size)
            self.octaves += 1
        self.is_walk = self.octaves > WALK_OCTAVES and variance > WALK_GROWTH ** (self.octaves - 1.0) * finest

    def variance(self, span: float) -> float:
        """For a shape that spans so many points.

        Past the measured scales, the excess over white noise grows as 1/f noise's does, or as a random walk's.
        """
        octave, block = 0, span / BLOCKS_A_SPAN
        while octave + 1 < self.octaves and (2 << octave) <= block:
            octave += 1
        variance, further = self.variances[octave], max(block / (1 << octave), 1.0)
        if octave + 1 < self.octaves:
            return variance
        return self.variances[0] + (variance - self.variances[0]) * (further * further if self.is_walk else further)
