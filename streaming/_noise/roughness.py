"""How rough a series is at each scale, by two measures of its block means. Both ignore a line and a parabola."""

from math import log

from .. import _build
from .._input.values import zeros
from .._window.bins import CAPACITY, trimmed_mean
from .._window.table import Table

ONE_OFF = 4.0  # times the next furthest, at most, is what an excursion counts for: one outage must not hide another


class Roughness:
    """`start` lays blocks of one value; `widen` doubles them.

    Each measure is the variance that independent values would need to be as rough.
    """

    def __init__(self) -> None:
        if not _build.COMPILED:
            self.x = zeros(CAPACITY)
            self.y = zeros(CAPACITY)
            self.terms = zeros(CAPACITY)

    def start(self, table: Table, first: int, stop: int) -> None:
        self.block = self.lag = 1  # a block's length in values, and in means: the means of longer blocks half overlap
        self.finer = 0.0  # the variance of a block at the last scale
        self.size, self.length = stop - first, stop - first  # of the means, and of the values
        position, value = table.position[max(stop - 1, 0)], table.value[max(stop - 1, 0)]
        for i in range(self.size):
            self.x[i] = table.position[first + i] - position
            self.y[i] = table.value[first + i] - value
        i = self.size - 1
        while i > 0 and self.x[i] - self.x[i - 1] == self.x[1] - self.x[0]:
            i -= 1
        self.is_even = i == 0

    def widen(self) -> None:
        """The newest block still ends with the newest value."""
        lag, first = self.lag, (self.size - 1) % self.lag
        self.size = (self.size - 1) // lag
        for i in range(self.size):
            self.x[i] = (self.x[first + i * lag] + self.x[first + (i + 1) * lag]) / 2
            self.y[i] = (self.y[first + i * lag] + self.y[first + (i + 1) * lag]) / 2
        self.block, self.lag = 2 * self.block, 2

    def variance(self, trim: float) -> float:
        """By third differences, without those beyond `trim` variances, which come from corners and steps."""
        lag, count = self.lag, max(self.size - 3 * self.lag, 0)
        if self.is_even:
            for i in range(count):
                bend = self.y[i + 3 * lag] - self.y[i] - 3 * (self.y[i + 2 * lag] - self.y[i + lag])
                self.terms[i] = bend * (bend * (1.0 / 20))  # the weights' squares sum to 20
        else:
            self._divide_differences(lag, count)
        # Coarse blocks are few and many hold an event, so the finer scale says what is outlying at first.
        self.finer = trimmed_mean(self.terms, count, trim, self.finer or float("inf"))
        return self.finer * self.block

    def _divide_differences(self, lag: int, count: int) -> None:
        """The same terms, where the values are unevenly spaced."""
        for i in range(count):
            x0, x1, x2, x3 = self.x[i], self.x[i + lag], self.x[i + 2 * lag], self.x[i + 3 * lag]
            c0, c1 = (x2 - x1) * (x3 - x1) * (x3 - x2), (x2 - x0) * (x3 - x0) * (x3 - x2)
            c2, c3 = (x1 - x0) * (x3 - x0) * (x3 - x1), (x1 - x0) * (x2 - x0) * (x2 - x1)
            y = self.y[i]
            bend = c2 * (self.y[i + 2 * lag] - y) - c1 * (self.y[i + lag] - y) - c3 * (self.y[i + 3 * lag] - y)
            self.terms[i] = bend * (bend / (c0 * c0 + c1 * c1 + c2 * c2 + c3 * c3 + 1e-300))

    def burst(self, stop: int, apart: int) -> float:
        """By the furthest excursion among the values before `stop`. The next furthest lies `apart` values from it."""
        lag, stride = self.lag, self.block // self.lag
        size = self.size - (self.length - stop + stride - 1) // stride
        count, near = size - 4 * lag, (apart + stride - 1) // stride
        if count <= 0:
            return 0.0
        trend = (self.y[size - 1] - self.y[0]) / (self.x[size - 1] - self.x[0])
        for i in range(size):
            self.terms[i] = self.y[i] - trend * self.x[i]
        for i in range(count):  # each takes the place of a mean that is no longer needed
            self.terms[i] = self._excursion(i + 2 * lag, lag)
        top, furthest = 0, 0.0
        for i in range(count):
            if self.terms[i] > furthest:
                top, furthest = i, self.terms[i]
        second = 0.0
        for i in range(count):
            if self.terms[i] > second and max(i - top, top - i) >= near:
                second = self.terms[i]
        height = min(furthest, ONE_OFF * second)
        # The furthest of m normal deviates, up or down, is about sqrt(2·log 2m).
        return self.block * height * height / (2 * log(2.0 * stop / self.block))

    def _excursion(self, i: int, lag: int) -> float:
        """The tip of a corner stands twice as high above the blocks twice as far away. It is a turn, and gives 0."""
        near, far = self._above(i, lag), self._above(i, 2 * lag)
        return max(min(2 * near - far, near), min(far - 2 * near, -near))

    def _above(self, i: int, distance: int) -> float:
        """How far a block lies above both of those at this distance, or below both; 0 if it lies between them."""
        here, before, after = self.terms[i], self.terms[i - distance], self.terms[i + distance]
        return here - min(max(here, min(before, after)), max(before, after))
