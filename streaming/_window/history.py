"""The last eight windows, the present one included, as blocks of 1/32 of a window. Memory is 7 KiB."""

from math import ceil, floor

from .._input.values import zeros
from .bins import Bins

BLOCKS = 32  # in a window: the window itself shows the finer scales
WINDOWS = 8  # enough for a dozen blocks of half a window
CAPACITY = BLOCKS * WINDOWS


class History:
    def __init__(self, length: float) -> None:
        """`length` is the window's, in bin widths."""
        self.width = ceil(length / BLOCKS)
        self.reach = WINDOWS * length
        self.position = zeros(CAPACITY)
        self.value = zeros(CAPACITY)
        self.variance = zeros(CAPACITY)  # of the value, in white noise
        self.size = 0
        self.mean_position = self.mean_value = self.mean_variance = 0.0
        self.until = -float("inf")  # the position of the last bin taken in

    def extend(self, bins: Bins, now: float) -> None:
        """Take in the blocks that have ended by `now`."""
        start = bins.first_after(self.until)
        while start < bins.size:
            end = (floor(bins.position[start] / self.width) + 1) * self.width
            if end > now:
                return
            stop, total, variance, position = start, 0.0, 0.0, 0.0
            while stop < bins.size and (stop == start or bins.position[stop] < end):
                total += bins.value[stop] - bins.value[start]
                variance += bins.energy[stop] / bins.count[stop]
                position += bins.position[stop]
                stop += 1
            self._make_room(now)
            count = float(stop - start)
            self.position[self.size] = position / count
            self.value[self.size] = bins.value[start] + total / count
            self.variance[self.size] = variance / (count * count)
            self.size += 1
            self.until, start = bins.position[stop - 1], stop

    def first_after(self, position: float) -> int:
        i = self.size
        while i and self.position[i - 1] > position:
            i -= 1
        return i

    def average(self, start: int, stop: int) -> None:
        """Set `mean_position`, `mean_value`, and `mean_variance`, which is that mean's in white noise."""
        share = 1.0 / (stop - start)
        self.mean_position = self.mean_value = self.mean_variance = 0.0
        for i in range(start, stop):
            self.mean_position += share * self.position[i]
            self.mean_value += share * (self.value[i] - self.value[start])
            self.mean_variance += share * share * self.variance[i]
        self.mean_value += self.value[start]

    def _make_room(self, now: float) -> None:
        if self.size < CAPACITY and not (self.size and self.position[0] < now - self.reach):
            return
        gone = max(self.first_after(now - self.reach), min(self.size, CAPACITY >> 5))  # seldom, since all must move
        self.size -= gone
        for i in range(self.size):
            self.position[i] = self.position[i + gone]
            self.value[i] = self.value[i + gone]
            self.variance[i] = self.variance[i + gone]
