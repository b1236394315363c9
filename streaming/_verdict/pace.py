"""The level and the rate: a line through the newest bins, back to the last clear change of pace."""

from math import fabs, sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.breaks import Break
from .scan import Scan

SURE, UNSEEN = _conventions.SURE, _conventions.UNSEEN
FEWEST_BINS = 3
MOST_NOISE = 15.0  # times white noise. Wander beyond that is, to the eye, the signal.
FURTHEST = 3.0  # deviations that the level may lie from the newest bin, as in a signal that wanders it would
BATCHES = 8  # whose means show noise that the wander has not been measured at


class Pace:
    """The line has `slope` a bin, with `stderr`, and passes through `level` at position `centre`."""

    def __init__(self, bins: Bins, scan: Scan, start: int, stop: int) -> None:
        self._fit(bins, scan, self._straight_from(bins, scan, start, stop), stop)
        self._keep_near(bins, scan, stop)

    def at(self, position: float) -> float:
        """The level there. A slope that may be noise is left out, lest a short stretch swing it about."""
        is_sure = fabs(self.slope) > SURE * self.stderr
        return self.level + self.slope * (position - self.centre) if is_sure else self.level

    def _straight_from(self, bins: Bins, scan: Scan, start: int, stop: int) -> int:
        found, petty = Break(), max(bins.quantum, scan.min_change)
        latest = max(stop - max(FEWEST_BINS, scan.period + 1), 0)  # what is left of a cycle cancels over a period
        start, caution = min(start, latest), 1 + UNSEEN / bins.readings()
        while start < latest:
            found.find(bins, start, stop, 0)
            k = scan.nearest(min(stop - start, 2 * (stop - min(found.at, latest))))
            variance = max(bins.white_variance(start, stop), bins.white_variance(found.at + 1, stop)) + scan.excess[k]
            # Stairs of one size leave a twelfth of its square about their line, and are no change of pace.
            if not found.gain > max(caution * scan.bars[k] * variance, (stop - start) * petty * petty / 12):
                break
            start = min(found.at + 1, latest)
        return start

    def _fit(self, bins: Bins, scan: Scan, start: int, stop: int) -> None:
        variance, length = scan.variance(start, stop), bins.position[stop - 1] - bins.position[start]
        self.start, self.centre, self.level = start, bins.mean_position(start, stop), bins.mean_value(start, stop)
        self.slope = self.stderr = 0.0
        if length <= 0:
            return
        self.slope, batches, scatter = bins.move / length, min(stop - start, BATCHES), 0.0
        for j in range(batches):
            low, high = start + j * (stop - start) // batches, start + (j + 1) * (stop - start) // batches
            off = bins.mean_value(low, high) - self.level - self.slope * (bins.mean_position(low, high) - self.centre)
            scatter += (high - low) * off * off
        variance = max(variance, scatter / max(batches - 2, 1)) * sqrt(1 + UNSEEN / bins.readings())
        self.stderr = sqrt(bins.leverage * variance) / length

    def _keep_near(self, bins: Bins, scan: Scan, stop: int) -> None:
        """Shift the line, if it ends further from the newest bin than noise explains."""
        usual, lately = bins.usual_variance, 0.0
        for j in range(max(stop - FEWEST_BINS, 0), stop):
            lately += bins.energy[j] / bins.count[j]
        if bins.count[stop - 1] >= FEWEST_BINS:  # enough readings to see that the signal has gone quiet
            usual = min(usual, lately)
        excess = scan.excess[0] if scan.period > 1 else min(scan.excess[0], MOST_NOISE * usual)
        room = FURTHEST * sqrt(max(usual, bins.energy[stop - 1] / bins.count[stop - 1]) + excess)
        beyond = bins.value[stop - 1] - self.at(bins.position[stop - 1])
        self.level += max(beyond - room, 0.0) + min(beyond + room, 0.0)
