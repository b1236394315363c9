"""The level and the rate: a line through the newest bins, back to the last clear change of pace."""

from math import sqrt

from .._window.bins import Bins
from .._window.breaks import Break
from .scan import Scan

FEWEST_BINS = 3
BATCHES = 8  # whose means show noise that the wander has not been measured at


class Pace:
    """The line has `slope` a bin, with `stderr`, and passes through `level` at position `centre`."""

    def __init__(self, bins: Bins, scan: Scan, start: int, stop: int) -> None:
        self._fit(bins, scan, self._straight_from(bins, scan, max(min(start, stop - FEWEST_BINS), 0), stop), stop)

    def at(self, position: float) -> float:
        return self.level + self.slope * (position - self.centre)

    def _straight_from(self, bins: Bins, scan: Scan, start: int, stop: int) -> int:
        found, petty = Break(), max(bins.quantum, scan.min_change)
        while stop - start > FEWEST_BINS:
            found.find(bins, start, stop, 0)
            k = scan.nearest(min(stop - start, 2 * (stop - found.at)))
            variance = max(bins.white_variance(start, stop), bins.white_variance(found.at + 1, stop)) + scan.excess[k]
            # Stairs of one size leave a twelfth of its square about their line, and are no change of pace.
            if not found.gain > max(scan.bars[k] * variance, (stop - start) * petty * petty / 12):
                break
            start = min(found.at + 1, stop - FEWEST_BINS)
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
            scatter += (high - low) * (bins.mean_value(low, high) - self.at(bins.mean_position(low, high))) ** 2
        self.stderr = sqrt(bins.leverage * max(variance, scatter / max(batches - 2, 1))) / length
