"""The paper's estimator on a window of bins: group them, and share out the steps between the groups' means.

These equal groups select α, and give the index when α is fixed or no move stands out. Otherwise `turns.py` does.

It departs from the paper in two ways. The groups tile the whole window, so that none of it is dropped. And the first
and last means are carried on to the window's ends, since losing those half groups is most of the paper's bias.
"""

from math import fabs, log, sqrt

from .. import _build
from .._buffers import Numbers
from .._input.values import zeros
from .._window import bins as _bins
from .._window.table import Table

RESOLUTION = _bins.RESOLUTION
ROOM = 3 * _bins.MOST_BINS // 2 + 2  # for a window that slides
SUMMING = 2.0**-40  # of the means' range: what running sums can lose
FEWEST_GROUPS = 4  # about n^(1/5), the paper's best for a smooth signal, at the windows that people use
FINER = 1.2  # between the group lengths tried
# Mallows' Cp has 2, for the best fit. A group's noise costs an index more, since both of its steps count as movement.
PENALTY = 8.0
NOISE_RANGE = 8.0  # 19 times in 20, m means of noise span under sqrt(this·log m) deviations


class Groups:
    def __init__(self) -> None:
        if not _build.COMPILED:
            self.sums = zeros(ROOM + 1)
            self.means = zeros(ROOM)

    def take(self, table: Table, first: int, stop: int, readings: float, variance: float) -> None:
        """The bins from `first` to `stop`, each the mean of `readings`, with noise of `variance`."""
        self.first, self.stop, self.readings, self.variance = first, stop, readings, variance
        self.count, self.stands_out = 0, False
        self.extent = self.upward = self.total = self.deviation = 0.0
        # Summed from the newest, so that a huge old value costs the others no precision.
        self.level = level = table.value[stop - 1] if stop else 0.0
        self.sums[stop] = total = 0.0
        for i in range(stop - 1, first - 1, -1):
            self.sums[i] = total = total - (table.value[i] - level)

    def slide(self, value: float, most: int) -> None:
        """Take in another bin, and keep `most`."""
        self.sums[self.stop + 1] = self.sums[self.stop] + (value - self.level)
        self.stop += 1
        self.first = max(self.first, self.stop - most)

    def perturb(self, source: "Groups", noise: Numbers, sign: int) -> None:
        """Become the bins of `source`, with this noise added or taken away."""
        self.first, self.stop, self.level = 0, source.stop - source.first, source.level
        self.readings, self.variance = source.readings, source.variance
        self.sums[0], total = source.sums[source.first], 0.0
        for i in range(self.stop):
            total += sign * noise[i]
            self.sums[i + 1] = source.sums[source.first + i + 1] + total

    def count_for(self, group: int) -> int:
        """How many groups of about so many bins tile the window."""
        size = self.stop - self.first
        return min(max((2 * size + group) // (2 * group), 2), size)

    def lay(self, count: int) -> None:
        """Set `means` to those of `count` equal groups, less `level`. A bin on a border is shared."""
        size = self.stop - self.first
        width, share, before = float(size) / count, float(count) / size, self.sums[self.first]
        lowest, highest = float("inf"), -float("inf")
        first, last = self.first, self.stop - 1
        for k in range(count):
            edge = first + (k + 1) * width
            i = int(edge)
            i = min(i, last)
            total = self.sums[i] + (edge - i) * (self.sums[i + 1] - self.sums[i])
            self.means[k] = mean = (total - before) * share
            lowest, highest, before = min(lowest, mean), max(highest, mean), total
        self.count, self.extent, self.deviation = count, highest - lowest, sqrt(self.variance * share)

    def explained(self, count: int) -> float:
        """The variance of that many group means."""
        self.lay(count)
        centre, total = (self.sums[self.stop] - self.sums[self.first]) / (self.stop - self.first), 0.0
        for k in range(count):
            total += (self.means[k] - centre) * (self.means[k] - centre)
        return total / count

    def coarsest(self) -> int:
        return max((self.stop - self.first) // FEWEST_GROUPS, 1)

    def finer(self, group: int) -> int:
        """The next group length to try; 0 after single bins."""
        return int(group / FINER)

    def risk(self, group: int) -> float:
        """Mallows' Cp for each bin, less the bins' own variance."""
        count = self.count_for(group)
        return PENALTY * self.variance * count / (self.stop - self.first) - self.explained(count)

    def select(self) -> int:
        """The bins in a group that have the least risk."""
        size, group = self.stop - self.first, self.coarsest()
        best, least, most_explained = group, float("inf"), self.explained(size)
        while group and PENALTY * self.variance * self.count_for(group) / size - most_explained < least:
            risk = self.risk(group)
            if risk < least:
                best, least = group, risk
            group = self.finer(group)
        return best

    def noise_range(self, count: int) -> float:
        return sqrt(self.variance * (float(count) / (self.stop - self.first))) * sqrt(NOISE_RANGE * log(float(count)))

    def index(self, count: int, least: float) -> float:
        """The estimate from `count` groups; NaN if they are all the same. If no move exceeds `least`, all count."""
        self.lay(count)
        self.share_out(self.means, least)
        self.stands_out = self.total > 0
        if not self.stands_out:
            self.share_out(self.means, 0.0)
        return self.upward / self.total if self.total > 0 else float("nan")

    def share_out(self, means: Numbers, least: float) -> None:
        """Sum the rises and the falls from one extreme of the means to the next. A reversal must exceed `least`."""
        count, least = self.count, max(least, self.rounding())
        overhang = self.overhang()
        lowest = highest = means[0] + overhang * (means[0] - means[1])
        last = means[count - 1] + overhang * (means[count - 1] - means[count - 2])
        upward = downward = 0.0
        sign = 0
        for k in range(count + 1):
            mean = means[k] if k < count else last
            if sign <= 0 and mean - lowest > least:
                downward += highest - lowest if sign else 0.0
                sign, highest = 1, mean
            elif sign >= 0 and highest - mean > least:
                upward += highest - lowest if sign else 0.0
                sign, lowest = -1, mean
            else:
                lowest, highest = min(lowest, mean), max(highest, mean)
        self.upward = upward + (highest - lowest if sign > 0 else 0.0)
        self.total = self.upward + downward + (highest - lowest if sign < 0 else 0.0)

    def rounding(self) -> float:
        """The largest difference of two means that may be no more than that."""
        return RESOLUTION * fabs(self.level) + SUMMING * self.extent

    def overhang(self) -> float:
        """From the middle of the first or last group to its outermost reading, in groups."""
        return max(1 - self.count / ((self.stop - self.first) * self.readings), 0.0) / 2

    def leeway(self) -> float:
        """How far the last index would move, with one reversal that noise could make, and one bin more or less."""
        return self.noise_range(self.count) / self.total + 1.0 / (self.stop - self.first) if self.total else 0.0

    def strength(self, count: int, energy: float) -> float:
        """The share of the readings' variance that so many groups explain. `energy` is a reading's in white noise."""
        size = self.stop - self.first
        of_bins, of_groups = self.explained(size), self.explained(count)
        if self.extent <= RESOLUTION * fabs(self.level):
            return 0.0
        steps = 0.0
        for k in range(1, count):
            steps += (self.means[k] - self.means[k - 1]) * (self.means[k] - self.means[k - 1])
        # A line leaves a twelfth of its step's square within a group. Noise gives a step two variances.
        within = (steps / (count - 1) - 2 * self.deviation * self.deviation) / 12
        of_groups += max(min(within, of_bins - of_groups), 0.0)
        # Correlated noise hides within the bins. As AR(1) noise, its variance follows from its finest and coarsest.
        noise = max(of_bins - of_groups, 0.0) + energy * (1 - 1 / self.readings)
        noise = max(noise, sqrt(0.75 * energy * self.readings) * sqrt(self.variance))
        signal = max(of_groups - self.variance * (count - 1) / size, 0.0)
        return signal / (signal + noise) if signal > 0 else 0.0
