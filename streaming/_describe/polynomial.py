"""The least-squares line and parabola through a span of points."""

from .._window.table import Table


class Polynomial:
    """In orthogonal form, so the line is the same with the parabola's term or without it:

        mean + slope·x + bow·q(x),  where x = position − centre and q(x) = x² − skew·x − spread / count

    For points of variance 1, `slope` has variance 1 / `spread`, and `bow` has 1 / `bow_spread`.
    """

    def fit(self, points: Table, start: int, stop: int) -> None:
        self.count = count = float(stop - start)
        position, value = points.position[stop - 1], points.value[stop - 1]  # sums about these keep their precision
        x1 = y1 = 0.0
        for i in range(start, stop):
            x1, y1 = x1 + (points.position[i] - position), y1 + (points.value[i] - value)
        self.centre, self.mean = position + x1 / count, value + y1 / count
        x2 = x3 = x4 = xy = x2y = 0.0
        for i in range(start, stop):
            x, y = points.position[i] - self.centre, points.value[i] - self.mean
            x2, x3, x4 = x2 + x * x, x3 + x * x * x, x4 + x * x * x * x
            xy, x2y = xy + x * y, x2y + x * x * y
        self.spread = x2 + 1e-300
        self.slope, self.skew = xy / self.spread, x3 / self.spread
        self.bow_spread = max(x4 - self.skew * x3 - x2 * x2 / count, 1e-12 * x4) + 1e-300
        self.bow = (x2y - self.skew * xy) / self.bow_spread

    def quadratic(self, position: float) -> float:
        """q at this position."""
        x = position - self.centre
        return x * x - self.skew * x - self.spread / self.count

    def quadratic_slope(self, position: float) -> float:
        """The derivative of q at this position."""
        return 2 * (position - self.centre) - self.skew

    def bow_gain(self) -> float:
        """How much less squared error the parabola leaves than the line."""
        return self.bow * self.bow * self.bow_spread
