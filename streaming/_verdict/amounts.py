"""The level, the rate and the change, as a person would read them off the plot. None waits for significance."""

from math import fabs, sqrt

from .. import _conventions
from .._index.noise import bin_variance
from .._window.dips import Dips
from .pace import Pace
from .scan import Scan

CLEAR, OUTLYING = _conventions.CLEAR, _conventions.OUTLYING
NEWEST = 16  # the share of the window that is "now" to the eye is one in so many
FEWEST_NEWEST = 6  # bins. Noise puts the truth outside the range of so many once in 32 times.


class Amounts:
    """Of a window whose own noise has `variance`, and whose newest move began at bin `start`.

    `reading` is the newest, or NaN if that is of no use.
    """

    def __init__(self, dips: Dips, start: int, scan: Scan, variance: float, reading: float) -> None:
        self.dips, self.scan, self.variance, self.share = dips, scan, variance, 1.0
        self.bins = mended = self.dips.mended(False)
        self.reading = float("nan") if self.dips.is_habitual else reading
        if self.dips.is_habitual:  # they were part of the noise that was learnt
            self.variance = bin_variance(mended, 0, mended.size, mended.usual_variance)
            self.share = min(self.variance / (variance + 1e-300), 1.0)
        self.pace = self.latest = Pace(mended, scan, self.share, start, mended.size, scan.period)
        if self.pace.start < start and scan.period > 1:  # a move too young for a rate has changed the level already
            self.latest = Pace(mended, scan, self.share, start, mended.size, 1)

    def level(self, position: float) -> float:
        """At the newest reading, which has this position. A smooth signal may have moved on within a bin."""
        level, bins = self._at_end(self.latest, position), self.bins
        energy = max(bins.usual_energy, bins.energy[bins.size - 1])
        return self.reading if fabs(self.reading - level) > CLEAR * sqrt(OUTLYING * energy) else level

    def opening(self, overhang: float) -> float:
        """The level at the window's oldest reading, which lies `overhang` before the first bin's position."""
        mirrored = self.dips.mended(True)
        pace = Pace(mirrored, self.scan, self.share, 0, mirrored.size, self.scan.period)
        return self._at_end(pace, mirrored.position[mirrored.size - 1] + overhang)

    def _at_end(self, pace: Pace, position: float) -> float:
        """The line's end, moved as little as will keep it among the last bins."""
        bins, stop, period = pace.bins, pace.stop, self.scan.period
        variance = min(self.variance, OUTLYING * bins.usual_variance)  # wander beyond that is, to the eye, the signal
        variance, shift = max(variance, bins.energy[stop - 1] / bins.count[stop - 1]), 0.0
        span = max(stop // NEWEST, 1) if period == 1 else 0  # part of a period holds what is left of the cycle
        while span:
            if span <= stop - pace.start:
                beyond = bins.mean_value(stop - span, stop) - pace.at(bins.mean_position(stop - span, stop)) - shift
                room = CLEAR * sqrt(variance / span)
                shift += max(beyond - room, 0.0) + min(beyond + room, 0.0)
            span >>= 2
        lowest, highest = float("inf"), -float("inf")
        for i in range(max(stop - max(stop // NEWEST, FEWEST_NEWEST, period), 0), stop):
            beyond = bins.value[i] - pace.at(bins.position[i])
            lowest, highest = min(lowest, beyond), max(highest, beyond)
        return pace.at(position) + min(max(shift, lowest), highest)
