"""How rough a series is at each scale, by two measures of its block means. Both ignore a line and a parabola."""

from array import array
from math import fabs, sqrt

from .._input.values import zeros

ROOT_MEAN = 0.822  # the mean of sqrt|z| for a standard normal z


class Roughness:
    """Starts with blocks of one value; `widen` doubles them."""

    def __init__(self, positions: "array[float]", values: "array[float]", size: int) -> None:
        self.block = 1
        self.furthest = self.habit = 0.0
        self.finer = 1e300  # the variance of a block at the last scale
        self.size = size  # of the means, one for each place at which a block can start
        self._start(positions, values)

    def _start(self, positions: "array[float]", values: "array[float]") -> None:
        size, room = self.size, zeros(3 * self.size)
        self.x, self.y, self.squares = room[:size], room[size : 2 * size], room[2 * size :]
        for i in range(size):
            self.x[i] = positions[i] - positions[size - 1]
            self.y[i] = values[i] - values[size - 1]

    def widen(self) -> None:
        self.size -= self.block
        for i in range(self.size):
            self.x[i] = (self.x[i] + self.x[i + self.block]) / 2
            self.y[i] = (self.y[i] + self.y[i + self.block]) / 2
        self.block *= 2

    def find_excursions(self, stop: int, window: int) -> None:
        """Among the values before `stop`, how far a block has strayed from both its neighbours.

        `furthest` is the record. `habit` is how much further it has strayed one way than the other, in each case the
        second furthest, half a `window` of values from the first. So a cycle has no habit, and nor has one outage.
        """
        block, self.furthest, self.habit = self.block, 0.0, 0.0
        if stop < 3 * block:
            return
        trend = (self.y[stop - block] - self.y[0]) / (self.x[stop - block] - self.x[0])
        i = margin = block if stop < 16 * block else 2 * block
        highest = lowest = second_highest = second_lowest = 0.0
        highest_at = lowest_at = -window
        while i <= stop - block - margin:
            height = self._above(i, block, trend)
            if 2 * block <= i <= stop - 3 * block and (height > second_highest or height < second_lowest):
                # The tip of a corner stands twice as high above the blocks twice as far away. That is a turn.
                height *= min(max(2 - self._above(i, 2 * block, trend) / height, 0.0), 1.0)
                if i - highest_at >= window >> 1:
                    second_highest = max(second_highest, min(height, highest))
                if i - lowest_at >= window >> 1:
                    second_lowest = min(second_lowest, max(height, lowest))
            if height > highest:
                highest, highest_at = height, i
            if height < lowest:
                lowest, lowest_at = height, i
            i += max(block >> 2, 1)
        self.furthest = max(highest, -lowest)
        self.habit = fabs(second_highest + second_lowest)

    def _above(self, i: int, distance: int, trend: float) -> float:
        """How far a block lies above both of those at this distance, or below both; 0 if it lies between them."""
        out = self.y[i] - self.y[i - distance] - trend * (self.x[i] - self.x[i - distance])
        back = self.y[i] - self.y[i + distance] - trend * (self.x[i] - self.x[i + distance])
        return max(min(out, back), 0.0) + min(max(out, back), 0.0)

    def variance(self, trim: float) -> float:
        """The variance that independent values would need to give such third differences, but for a few events.

        Those are the squares beyond `trim` variances.
        """
        block, terms, roots = self.block, 0, 0.0
        i = self.size - 1 - 3 * block
        while i >= 0:
            # A divided difference, since the bins of a duration window are unevenly spaced.
            x0, x1, x2, x3 = self.x[i], self.x[i + block], self.x[i + 2 * block], self.x[i + 3 * block]
            c0, c1 = (x2 - x1) * (x3 - x1) * (x3 - x2), (x2 - x0) * (x3 - x0) * (x3 - x2)
            c2, c3 = (x1 - x0) * (x3 - x0) * (x3 - x1), (x1 - x0) * (x2 - x0) * (x2 - x1)
            y = self.y[i]
            bend = c2 * (self.y[i + 2 * block] - y) - c1 * (self.y[i + block] - y) - c3 * (self.y[i + 3 * block] - y)
            self.squares[terms] = bend * (bend / (c0 * c0 + c1 * c1 + c2 * c2 + c3 * c3 + 1e-300))
            roots += sqrt(sqrt(self.squares[terms]))
            terms += 1
            i -= max(block >> 1, 1)
        roots /= terms * ROOT_MEAN
        # Events are told from noise by starting low. But not below the finer scale: sparse noise is mostly zeros.
        variance = max(roots * roots * roots * roots, self.finer / 2)
        kept, before = 0, -1
        while kept != before:  # each pass moves the variance the same way, so this ends
            total, before, kept = 0.0, kept, 0
            for i in range(terms):
                if self.squares[i] <= trim * variance:
                    total += self.squares[i]
                    kept += 1
            variance = total / max(kept, 1)
        self.finer = variance
        return variance * block
