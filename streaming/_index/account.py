"""The size of each leg on the fitted signal, and so the index of increase."""

from math import sqrt

from .._input.values import zeros
from .spline import Spline

HIDDEN = 1.5  # standard errors that smoothing may hide: of a move within the spline's reach, or of a sharp peak


class Account:
    """The legs go up and down by turns, the first with `sign`. Between them lie the fit's extremes, the knots."""

    def __init__(self, spline: Spline, sign: int, anchors: list[int], least: list[float], overhang: float) -> None:
        """Each leg had not ended at its anchor, a bin, and has its `least` size even if the spline smooths it away.

        `overhang` is how far the readings reach beyond the centres of the first and last bins.
        """
        self.spline, self.sign, self.count = spline, sign, len(anchors)
        self.least, self.size = least, zeros(self.count)
        self.knot, self.level, self.error = zeros(self.count + 1), zeros(self.count + 1), zeros(self.count + 1)
        self.hidden = self.cut = self.outer_rise = self.outer_fall = 0.0
        self._place_knots(anchors, overhang)
        self._share_out()

    def _place_knots(self, anchors: list[int], overhang: float) -> None:
        spline, last = self.spline, self.spline.size - 1
        sign, at = -self.sign, 0
        for j in range(self.count + 1):
            at = min(max(at, int(anchors[j - 1])), last) if j else 0
            for i in range(at + 1, min(int(anchors[j]) + 1, last) + 1 if j < self.count else last + 1):
                if sign * spline.value[i] > sign * spline.value[at]:
                    at = i
            self.knot[j], self.level[j], self.error[j] = at, spline.value[at], spline.error[at]
            if at == 0 or at == last:
                self.level[j] = spline.end(at, overhang)
            sign = -sign

    def _share_out(self) -> None:
        """Set `index`, and `stderr` by the delta method. `extent` is from the lowest knot to the highest."""
        sign, rise, total = self.sign, 0.0, 0.0
        lowest = highest = self.level[0]
        for j in range(self.count):
            self.size[j] = max(sign * (self.level[j + 1] - self.level[j]), float(self.least[j]), 1e-6 * self.error[j])
            total += self.size[j]
            rise += self.size[j] if sign > 0 else 0.0
            lowest, highest = min(lowest, self.level[j + 1]), max(highest, self.level[j + 1])
            sign = -sign
        self.extent, self.index = highest - lowest, rise / total
        sign, variance = self.sign, 0.0
        for j in range(self.count + 1):
            before = 0.0 if j == 0 else self.index if sign > 0 else 1 - self.index
            after = 0.0 if j == self.count else 1 - self.index if sign > 0 else self.index
            shift = (before - after) * self.error[j] / total
            variance += shift * shift
            sign = -sign
        self.stderr = sqrt(variance)

    def find_hidden(self, min_change: float) -> None:
        """The most that moves which are no legs may add: those in the fit, and those that its doubt has room for.

        `hidden` is what goes out and comes back, and `cut` is off the peaks. The others lie beyond the legs.
        """
        self.hidden = self.cut = self.outer_rise = self.outer_fall = 0.0
        for j in range(1, self.count):
            self.cut += HIDDEN * self.error[j]
        sign = -self.sign
        for j in range(self.count + 2):
            start = int(self.knot[j - 1]) if j else 0
            stop = int(self.knot[j]) if j <= self.count else self.spline.size - 1
            self.hidden += self._against(start, stop, sign, min_change)
            if j == 0 or j > self.count:
                net = sign * (self.spline.value[stop] - self.spline.value[start])
                net = net if net > min_change else 0.0
                self.outer_rise += net if sign > 0 else 0.0
                self.outer_fall += net if sign < 0 else 0.0
            sign = -sign

    def _against(self, start: int, stop: int, sign: int, min_change: float) -> float:
        spline, total, run, fitted = self.spline, 0.0, 0.0, 0.0
        stretch = max(int(spline.reach), 1)
        while start < stop:
            end = min(start + stretch, stop)
            doubt = HIDDEN * (spline.error[start] + spline.error[end]) / 2 * (end - start) / stretch
            move = doubt - sign * (spline.value[end] - spline.value[start])
            if move > 0:
                run, fitted = run + move, fitted + move - doubt
            if move <= 0 or end == stop:
                total += run if min_change == 0 or fitted > min_change else 0.0
                run = fitted = 0.0
            start = end
        return total
