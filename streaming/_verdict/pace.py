"""A line through the newest bins, back to the last clear change of pace."""

from math import fabs, sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.breaks import Break
from .scan import Scan

SURE, SHORTEST_SPAN, FEWEST_BINS = _conventions.SURE, _conventions.SHORTEST_SPAN, _conventions.FEWEST_BINS
UNSEEN = 200.0  # readings. With far fewer, correlation can hide in the noise.
SLOW_NOISE = 5.0  # times the variance that the batches show, at most: 1/f noise gives a slope about that


class Pace:
    """The line begins at bin `start`, has `slope` a bin with `stderr`, and passes through `level` at `centre`.

    The bins have this `share` of the wander that the scan has learnt. `doubt` is `stderr` for the slope now.
    What is left of a cycle cancels over `period` bins.
    """

    def __init__(self, bins: Bins, scan: Scan, share: float, start: int, stop: int, period: int) -> None:
        self.bins, self.scan, self.share, self.stop, self.period = bins, scan, share, stop, period
        self._find(start)

    def at(self, position: float) -> float:
        """The level there. A slope that may be noise is left out, lest a short stretch swing it about."""
        is_sure = fabs(self.slope) > SURE * self.stderr
        return self.level + self.slope * (position - self.centre) if is_sure else self.level

    def _find(self, start: int) -> None:
        stop = self.stop
        latest = max(stop - SHORTEST_SPAN, 0)
        start = max(min(start, latest, stop - self.period - 1), 0)
        while (cut := self._next_cut(start, latest)) > start:
            start = min(cut, latest)
            if cut > latest:
                break
        self._fit(start)
        if cut > latest and stop - start == SHORTEST_SPAN:
            self._pass_over_step()

    def _next_cut(self, start: int, latest: int) -> int:
        """The first bin after the best break from `start` on, if that is clear."""
        bins, stop, found = self.bins, self.stop, Break()
        if stop - start < SHORTEST_SPAN:
            return start
        found.find(bins, start, stop, 0)
        k = self.scan.nearest(min(stop - start, 2 * (stop - min(found.at, latest))))
        variance = max(bins.white_variance(start, stop), bins.white_variance(found.at + 1, stop))
        bar = self.scan.bars[k] * (1 + UNSEEN / bins.readings) * (variance + self.share * self.scan.excess[k])
        # Stairs of one size leave a twelfth of its square about their line, and are no change of pace. Nor is one of
        # several moves under `min_change`.
        share, petty = (stop - start) / 12.0, self.scan.min_change
        bar = max(bar, share * bins.quantum * bins.quantum, min(share * petty * petty, found.misfit / 2))
        return found.at + 1 if found.gain > bar else start

    def _fit(self, start: int) -> None:
        bins, stop = self.bins, self.stop
        length = bins.position[stop - 1] - bins.position[start]
        self.start, self.centre, self.level = start, bins.mean_position(start, stop), bins.mean_value(start, stop)
        self.slope = self.stderr = self.doubt = 0.0
        if length <= 0:
            return
        bins.fit_line(start, stop)
        white, learnt = bins.variance, self.share * self.scan.excess[self.scan.nearest(stop - start)]
        self.slope, batches, scatter = bins.move / length, min(stop - start, FEWEST_BINS), 0.0
        for j in range(batches):  # their means show noise that the wander has not been measured at
            low, high = start + j * (stop - start) // batches, start + (j + 1) * (stop - start) // batches
            off = bins.mean_value(low, high) - self.level - self.slope * (bins.mean_position(low, high) - self.centre)
            scatter += (high - low) * off * off
        shown = max(white, scatter / max(batches - 2, 1))
        variance = min(max(white + learnt, shown) * sqrt(1 + UNSEEN / bins.readings), SLOW_NOISE * shown)
        self.stderr = sqrt(bins.leverage * variance) / length
        # A bias needs less room in an interval than a deviation does.
        self.doubt = sqrt(self.stderr * self.stderr + self._unseen_turn(variance) / 2)

    def _unseen_turn(self, variance: float) -> float:
        """The square of how far the newer half's slope differs beyond its noise, as in a turn not yet clear."""
        bins, half = self.bins, (self.start + self.stop) >> 1
        if self.stop - half < max(SHORTEST_SPAN, self.period + 1):
            return 0.0
        bins.fit_line(half, self.stop)
        length = bins.position[self.stop - 1] - bins.position[half]
        difference = bins.move / length - self.slope
        return max(difference * difference - bins.leverage * variance / (length * length), 0.0)

    def _pass_over_step(self) -> None:
        """The break is too new to show whether it is a step, which is no pace: take what all increments share."""
        bins, lowest, highest = self.bins, float("inf"), -float("inf")
        for i in range(self.start + 1, self.stop):
            slope = (bins.value[i] - bins.value[i - 1]) / (bins.position[i] - bins.position[i - 1])
            lowest, highest = min(lowest, slope), max(highest, slope)
        self.slope = max(lowest, 0.0) + min(highest, 0.0)
        self.centre, self.level = bins.position[self.stop - 1], bins.value[self.stop - 1]
