"""The signal behind the bins: a cubic smoothing spline (Whittaker's), as stiff as its marginal likelihood says."""

from array import array
from math import exp, fabs, log, sqrt

from .. import _conventions
from .._input.values import zeros
from .._window.bins import Bins

OUTLYING = _conventions.OUTLYING
REACH_RATIO = 2.0  # between the reaches tried; a parabola through the best three finds the optimum
SHORTEST_REACH = 0.25  # bins: the spline then passes through every value
HOPELESS = 1.0 / 8  # deviance for each bin. A looser spline that is this far behind ends the search.
WIDEST_GAP = 3.0  # in mean spacings. The index ignores the pace of time, so a gap may be closed up.
BEST_PRECISION = 1e-4  # of the signal's range: the likelihood loses its digits beyond this


class Spline:
    """`value` and `error` are the fit and its standard error at each bin from `first` on.

    It minimises Σ weight·(y − fit)² + reach⁴·Σ (second difference of the fit)², so `reach` is in bins. A bin's
    variance is taken to be its white noise's plus `excess`.
    """

    def __init__(self, bins: Bins, first: int, excess: float) -> None:
        self.size = bins.size - first
        self._room, self._used = zeros(11 * self.size), 0  # one allocation, which is quicker than eleven
        self.value, self.error, self._y, self._weight = self._row(), self._row(), self._row(), self._row()
        self._p0, self._p1, self._p2 = self._row(), self._row(), self._row()
        self._inverse, self._l1, self._l2, self._z = self._row(), self._row(), self._row(), self._row()
        self._fit(bins, first, excess)

    def end(self, at: int, overhang: float) -> float:
        """The fit `overhang` bins beyond the first or the last bin's centre, where its readings reach to."""
        return self.value[at] + overhang * (self.value[at] - self.value[at - 1 if at else 1])

    def change(self, overhang: float) -> float:
        return self.end(self.size - 1, overhang) - self.end(0, overhang)

    def _row(self) -> "array[float]":
        self._used += self.size
        return self._room[self._used - self.size : self._used]

    def _fit(self, bins: Bins, first: int, excess: float) -> None:
        unit = self._weigh(bins, first, excess)
        self._penalise(bins, first)
        self.reach = self._best_reach()
        self._factor(self.reach)
        self._solve(unit)

    def _weigh(self, bins: Bins, first: int, excess: float) -> float:
        """Set the weights, and the values around their mean, both in terms of a usual bin's noise. Return that."""
        size, lowest, highest = self.size, float("inf"), -float("inf")
        for i in range(size):
            at = first + i
            variance = bins.usual_energy / bins.count[at]
            own = bins.energy[at] / bins.count[at]
            is_loud = own > OUTLYING * (variance + excess)  # it holds a spike or a step
            self._weight[i] = (own if is_loud else variance) + excess
            if not is_loud:
                lowest, highest = min(lowest, bins.value[at]), max(highest, bins.value[at])
        extent = max(highest - lowest, 0.0) * BEST_PRECISION
        floor = max(extent * extent, bins.rounding * bins.rounding, 1e-300)
        usual = bins.usual_variance + excess + floor
        total = level = 0.0
        for i in range(size):
            self._weight[i] = max(usual / (self._weight[i] + floor), 1e-60)
            total += self._weight[i]
            level += self._weight[i] * bins.value[first + i]
        level /= total
        unit = sqrt(usual)
        for i in range(size):
            self.value[i] = level
            self._y[i] = (bins.value[first + i] - level) / unit
        return unit

    def _penalise(self, bins: Bins, first: int) -> None:
        """Set the diagonal and the two bands of the penalty's matrix."""
        widest = WIDEST_GAP * (bins.position[bins.size - 1] - bins.position[first]) / (self.size - 1)
        spacing = 0.0
        for i in range(first, bins.size - 1):
            spacing += min(bins.position[i + 1] - bins.position[i], widest) / (self.size - 1)
        for i in range(self.size - 2):
            at = first + i
            a = 1 / min(max((bins.position[at + 1] - bins.position[at]) / spacing, 1 / WIDEST_GAP), WIDEST_GAP)
            c = 1 / min(max((bins.position[at + 2] - bins.position[at + 1]) / spacing, 1 / WIDEST_GAP), WIDEST_GAP)
            b = -a - c
            self._p0[i] += a * a
            self._p0[i + 1] += b * b
            self._p0[i + 2] += c * c
            self._p1[i] += a * b
            self._p1[i + 1] += b * c
            self._p2[i] += a * c

    def _best_reach(self) -> float:
        reach, best_reach = self.size / 2.0, 0.0
        best = last = stiffer = looser = float("inf")
        while reach >= SHORTEST_REACH:
            deviance = self._factor(reach)
            if deviance < best:
                best, best_reach, stiffer, looser = deviance, reach, last, float("inf")
            elif last == best:
                looser = deviance
            elif deviance > best + self.size * HOPELESS:
                break
            last = deviance
            reach /= REACH_RATIO
        curvature = stiffer + looser - 2 * best
        if not 0 < curvature < float("inf"):
            return max(best_reach, SHORTEST_REACH)
        return best_reach * exp(log(REACH_RATIO) * (looser - stiffer) / (2 * curvature))

    def _factor(self, reach: float) -> float:
        """Factor the band matrix as L·D·Lᵀ and solve with L. Return the deviance, but for a constant."""
        stiffness = reach * reach * reach * reach
        deviance, product = -(self.size - 2) * log(stiffness), 1.0
        # What the two rows above take from this row's diagonal, band and right side.
        from_d1 = from_d2 = from_band = from_z1 = from_z2 = 0.0
        for i in range(self.size):
            d = max(self._weight[i] + stiffness * self._p0[i] - from_d1, 1e-12)
            band, far = stiffness * self._p1[i] - from_band, stiffness * self._p2[i]
            z, inverse = self._weight[i] * self._y[i] - from_z1, 1 / d
            l1, l2 = band * inverse, far * inverse
            from_d1, from_d2, from_band = from_d2 + band * l1, far * l2, band * l2
            from_z1, from_z2 = from_z2 + z * l1, z * l2
            self._inverse[i], self._l1[i], self._l2[i], self._z[i] = inverse, l1, l2, z
            deviance -= z * z * inverse
            product *= d
            if i & 15 == 15:
                deviance, product = deviance + log(product), 1.0
        return deviance + log(product)

    def _solve(self, unit: float) -> None:
        """Solve with D·Lᵀ, and find the inverse's diagonal by Takahashi's recursion."""
        fit1 = fit2 = s11 = s12 = s22 = 0.0
        for i in range(self.size - 1, -1, -1):
            l1, l2 = self._l1[i], self._l2[i]
            fit1, fit2 = self._z[i] * self._inverse[i] - l1 * fit1 - l2 * fit2, fit1
            near, far = -l1 * s11 - l2 * s12, -l1 * s12 - l2 * s22
            s11, s12, s22 = self._inverse[i] - l1 * near - l2 * far, near, s11
            self.value[i] += unit * fit1
            self.error[i] = unit * sqrt(fabs(s11))
