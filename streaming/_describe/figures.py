"""The level, the rate and the change of a window, each of which can be checked against its readings."""

from math import fabs, isnan, sqrt

from .. import _conventions
from .._options import Options
from .._window.bins import Bins
from .._window.table import Table
from .noise import Noise
from .outliers import HampelFilter
from .trend import POINT, Trend

OUTLYING, QUANTA, UNIFORM_VARIANCE = _conventions.OUTLYING, _conventions.QUANTA, _conventions.UNIFORM_VARIANCE
NEWEST = 16  # a person takes one such part of the window for "now"
FEWEST_NEWEST = 6  # points. Noise puts the true level outside the range of so many once in 32 times.
LONGEST_OUTLIER = 1.0 / 8  # of a window, however long `sustain` is. A longer median would flatten curves, and is slow.
FURTHEST = 2.0  # bin widths that the level is carried on from the last point: as far as the end of the open bin
STEP = 12.0  # deviations of a reading. One so far from the level, which is no spike, is a step and not a heavy tail.
PLAIN_SLOPE = 6.0  # standard errors. So few points say little of their noise, so this is twice the usual number.
DUST = 2.0**-40  # of a value. A smaller move is only the rounding of sums.


class Figures:
    """Of the bins from `first` on, and of a newer `reading` at this `position`, unless that is NaN.

    `points` are those without their outliers, and `trend` is fitted to them. `misfit` is the residual variance of a
    declared cycle. Lengths are in bin widths.
    """

    def __init__(
        self, bins: Bins, first: int, position: float, reading: float, misfit: float, options: Options
    ) -> None:
        self.points = Table(POINT, bins.size - first + 1)
        self.quantum, self.min_change, self.period = bins.quantum, options.min_change, options.slots
        self.reading_variance, self.misfit = max(bins.usual_energy, bins.energy[bins.size - 1]), misfit
        self._has_opening = False
        longest_outlier = min((options.sustain or 0.0) / options.window, LONGEST_OUTLIER) * (bins.size - first)
        hampel = HampelFilter(self.points, bins.quantum, bins.rounding, int(longest_outlier))
        self._take_points(hampel, bins, first, position, reading, options.period is not None)
        self._fit(hampel, options.horizon_bins)

    def _take_points(
        self, hampel: HampelFilter, bins: Bins, first: int, position: float, reading: float, has_cycle: bool
    ) -> None:
        points = self.points
        points.size = bins.size - first
        for i in range(points.size):
            points.position[i], points.value[i] = bins.position[first + i], bins.value[first + i]
            hampel.median[i] = points.value[i] + bins.offset[first + i]
            # The spike filter holds a real move back for two readings, so take a single reading as it came.
            if bins.count[first + i] == 1:
                points.value[i] = hampel.median[i]
        if not isnan(reading):
            points.position[points.size] = position
            points.value[points.size] = hampel.median[points.size] = reading
            points.size += 1
        self._measure_newest(hampel, bins)
        if not has_cycle:  # what is left of a cycle would pass for outliers
            hampel.apply()

    def _measure_newest(self, hampel: HampelFilter, bins: Bins) -> None:
        """The range of the newest readings, outliers included, as far as the bins show it."""
        points, last = self.points, bins.size - 1
        self.lowest, self.highest = float("inf"), -float("inf")
        for i in range(max(points.size - max(points.size // NEWEST, FEWEST_NEWEST, self.period), 0), points.size):
            self.lowest = min(self.lowest, points.value[i], hampel.median[i])
            self.highest = max(self.highest, points.value[i], hampel.median[i])
        # A bin's readings lie at least this far to each side of its mean.
        spread = sqrt(bins.energy[last]) * (1 - 1 / bins.count[last]) / 2
        self.lowest, self.highest = self.lowest - spread, self.highest + spread

    def _fit(self, hampel: HampelFilter, horizon: float) -> None:
        points, last = self.points, self.points.size - 1
        self.has_frequent_outliers = hampel.are_frequent
        self.dust = DUST * max(fabs(points.value[0]), fabs(points.value[last >> 1]), fabs(points.value[last]))
        self.horizon = horizon * last / (points.position[last] - points.position[0])  # in points
        # A coarse sensor's own steps must not be outlying.
        guess = max(hampel.variance, UNIFORM_VARIANCE * self.quantum * self.quantum) if hampel.variance else 0.0
        self.noise = Noise(points, self.horizon, guess, self.dust * self.dust)
        self.trend = Trend(points, self.noise, self.horizon, self.quantum, self.min_change, self.period)

    def slope(self) -> float:
        """The trend's, in a bin width."""
        return self.trend.slope if fabs(self.trend.slope) * self.trend.span > self.dust else 0.0

    def level(self, position: float, reading: float, may_be_spike: bool) -> float:
        """At the newest `reading`, which has this position, and is NaN if it holds a declared cycle."""
        points = self.points
        level = self.trend.level if may_be_spike else self._near_last_point(points, self.trend.level)
        level = min(max(level, self.lowest), self.highest)
        level += self.slope() * min(position - points.position[points.size - 1], FURTHEST)
        if not isnan(reading):  # the slope must not carry the level to where no reading has been
            # On a steep ramp the newest reading is the furthest, and its noise would cut the level short.
            room = min(sqrt(self.reading_variance), fabs(self.slope()) / 2)
            level = min(max(level, min(self.lowest, reading - room)), max(self.highest, reading + room))
        has_stepped = fabs(reading - level) > STEP * sqrt(self.reading_variance)  # which no bin may show yet
        return reading if has_stepped and not (may_be_spike or self.has_frequent_outliers) else level

    def opening(self, overhang: float) -> float:
        """The level at the window's oldest reading, which lies `overhang` before the first bin's position."""
        if not self._has_opening:
            points, mirrored = self.points, Table(POINT, self.points.size)
            mirrored.size = size = points.size
            for i in range(size):
                mirrored.position[i], mirrored.value[i] = -points.position[size - 1 - i], points.value[size - 1 - i]
            trend = Trend(mirrored, self.noise, self.horizon, self.quantum, self.min_change, self.period)
            # Unless the trend has settled, the oldest readings may be a spike.
            level = self._near_last_point(mirrored, trend.level) if trend.is_settled else trend.level
            lowest, highest = _last_range(mirrored)
            self._opening, self._opening_slope = min(max(level, lowest), highest), trend.slope
            self._has_opening = True
        return self._opening + self._opening_slope * overhang

    def plain_way(self) -> int:
        """The sign of a trend that is far beyond its noise and `min_change`, with every point in order; or 0."""
        points, trend = self.points, self.trend
        way = 1 if trend.slope > 0 else -1
        for i in range(1, points.size):
            if way * (points.value[i] - points.value[i - 1]) <= self.dust:
                return 0
        is_large = way * (points.value[points.size - 1] - points.value[0]) > self.min_change
        return way if is_large and way * trend.slope > PLAIN_SLOPE * trend.slope_error else 0

    def move(self, before: float, after: float) -> float:
        """From one level to another."""
        return after - before if fabs(after - before) > self.dust else 0.0

    def _near_last_point(self, points: Table, level: float) -> float:
        """The level, kept within the last point's noise. A random walk has none: it is where it was last seen."""
        room = sqrt(OUTLYING * self.misfit)
        if not self.noise.is_walk:
            by_noise = sqrt(OUTLYING * self.noise.variance(1))
            if not self.has_frequent_outliers:  # whose replacements would pass for a calm stretch
                lowest, highest = _last_range(points)
                by_noise = min(by_noise, highest - lowest)
            room = max(room, by_noise, QUANTA * self.quantum)
        return min(max(level, points.value[points.size - 1] - room), points.value[points.size - 1] + room)


def _last_range(points: Table) -> tuple[float, float]:
    lowest, highest = float("inf"), -float("inf")
    for i in range(max(points.size - FEWEST_NEWEST, 0), points.size):
        lowest, highest = min(lowest, points.value[i]), max(highest, points.value[i])
    return lowest, highest
