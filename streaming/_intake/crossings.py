"""The newest three readings as the sensor gave them, which say whether a limit has been passed."""

from math import floor, isnan

from .. import _build
from .._input.values import zeros


class Crossings:
    """It watches up to three `bounds`. `wrap` is 0 for values that do not go round.

    `is_near` says that the next reading may be the third in a row on a new side of a bound, and `is_due` that this
    reading has come. So the rules are asked at once, however long a bin is.
    """

    def __init__(self, bounds: list[float], wrap: float) -> None:
        if not _build.COMPILED:
            self.bounds = zeros(3)
        self.size, self.wrap = len(bounds), wrap
        for k in range(self.size):
            self.bounds[k] = bounds[k]
        self.clear()

    def clear(self) -> None:
        self.newest = self.second = self.third = float("nan")
        self.is_near = self.is_due = False

    def note(self, x: float) -> None:
        self.third, self.second, self.newest = self.second, self.newest, x
        self.is_due, self.is_near = self.is_due or self.is_near, False
        for k in range(self.size):
            bound = self.bounds[k]
            a, b, c = self._above(x, bound), self._above(self.second, bound), self._above(self.third, bound)
            if (a >= 0 and b >= 0 and not c >= 0) or (a <= 0 and b <= 0 and not c <= 0):
                self.is_near = True

    def end_of_calm(self, values: "memoryview[float]", start: int, stop: int) -> int:
        """How far these values, which do not go round, stay between the same bounds as the newest three readings."""
        if isnan(self.third):
            return start
        lowest, highest = min(self.newest, self.second, self.third), max(self.newest, self.second, self.third)
        low, high = -float("inf"), float("inf")
        for k in range(self.size):
            if self.bounds[k] < lowest:
                low = max(low, self.bounds[k])
            elif self.bounds[k] > highest:
                high = min(high, self.bounds[k])
            else:
                return start
        i = start
        while i < stop and low < values[i] < high:
            i += 1
        return i

    def has_passed(self, bound: float, side: int) -> bool:
        """Whether all three are at the bound or beyond it, on the side with this sign."""
        a, b, c = self._above(self.newest, bound), self._above(self.second, bound), self._above(self.third, bound)
        return side * a >= 0 and side * b >= 0 and side * c >= 0

    def _above(self, x: float, bound: float) -> float:
        """Round a circle, by the shorter way."""
        above = x - bound
        return above - self.wrap * floor(above / self.wrap + 0.5) if self.wrap and not isnan(above) else above
