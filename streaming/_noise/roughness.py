"""How rough a series is at each scale, by two measures of its block means. Both ignore a line and a parabola."""

from array import array
from math import log

from .._input.values import zeros
from .._window.bins import trimmed_mean

ONE_OFF = 4.0  # times the next furthest, at most, is what an excursion counts for: one outage must not hide another


class Roughness:
    """Starts with blocks of one value; `widen` doubles them.

    Each measure is the variance that independent values would need to be as rough.
    """

    def __init__(self, positions: "array[float]", values: "array[float]", size: int) -> None:
        self.block = 1
        self.finer = 0.0  # the variance of a block at the last scale
        self.size = size  # of the means, one for each place at which a block can start
        self._start(positions, values)

    def _start(self, positions: "array[float]", values: "array[float]") -> None:
        size, room = self.size, zeros(3 * self.size)
        self.x, self.y, self.terms = room[:size], room[size : 2 * size], room[2 * size :]
        for i in range(size):
            self.x[i] = positions[i] - positions[size - 1]
            self.y[i] = values[i] - values[size - 1]

    def widen(self) -> None:
        self.size -= self.block
        for i in range(self.size):
            self.x[i] = (self.x[i] + self.x[i + self.block]) / 2
            self.y[i] = (self.y[i] + self.y[i + self.block]) / 2
        self.block *= 2

    def variance(self, trim: float) -> float:
        """By third differences, without those beyond `trim` variances, which come from corners and steps."""
        block, count = self.block, 0
        i = self.size - 1 - 3 * block
        while i >= 0:
            # A divided difference, since the bins of a duration window are unevenly spaced.
            x0, x1, x2, x3 = self.x[i], self.x[i + block], self.x[i + 2 * block], self.x[i + 3 * block]
            c0, c1 = (x2 - x1) * (x3 - x1) * (x3 - x2), (x2 - x0) * (x3 - x0) * (x3 - x2)
            c2, c3 = (x1 - x0) * (x3 - x0) * (x3 - x1), (x1 - x0) * (x2 - x0) * (x2 - x1)
            y = self.y[i]
            bend = c2 * (self.y[i + 2 * block] - y) - c1 * (self.y[i + block] - y) - c3 * (self.y[i + 3 * block] - y)
            self.terms[count] = bend * (bend / (c0 * c0 + c1 * c1 + c2 * c2 + c3 * c3 + 1e-300))
            count += 1
            i -= max(block >> 1, 1)
        # Coarse blocks are few and many hold an event, so the finer scale says what is outlying at first.
        self.finer = trimmed_mean(self.terms, count, trim, self.finer or float("inf"))
        return self.finer * block

    def burst(self, stop: int, apart: int) -> float:
        """By the furthest excursion among the values before `stop`. The next furthest lies `apart` values from it."""
        block, stride, count, top = self.block, max(self.block >> 2, 1), 0, 0
        if stop < 5 * block:
            return 0.0
        trend = (self.y[stop - block] - self.y[0]) / (self.x[stop - block] - self.x[0])
        while count * stride <= stop - 5 * block:
            self.terms[count] = self._excursion(2 * block + count * stride, trend)
            top = count if self.terms[count] > self.terms[top] else top
            count += 1
        second = 0.0
        for i in range(count):
            if max(i - top, top - i) * stride >= apart:
                second = max(second, self.terms[i])
        height = min(self.terms[top], ONE_OFF * second)
        # The furthest of m normal deviates, up or down, is about sqrt(2·log 2m).
        return block * height * height / (2 * log(2.0 * stop / block))

    def _excursion(self, i: int, trend: float) -> float:
        """The tip of a corner stands twice as high above the blocks twice as far away. It is a turn, and gives 0."""
        near, far = self._above(i, self.block, trend), self._above(i, 2 * self.block, trend)
        return max(min(2 * near - far, near), min(far - 2 * near, -near), 0.0)

    def _above(self, i: int, distance: int, trend: float) -> float:
        """How far a block lies above both of those at this distance, or below both; 0 if it lies between them."""
        out = self.y[i] - self.y[i - distance] - trend * (self.x[i] - self.x[i - distance])
        back = self.y[i] - self.y[i + distance] - trend * (self.x[i] - self.x[i + distance])
        return max(min(out, back), 0.0) + min(max(out, back), 0.0)
