"""Where a run of bins stops following one line: the bend, or the step, that fits best."""

from .table import Table


class Break:
    """`at` is the last bin of the old line, and `gain` the sum of squares that breaking it there saves of `misfit`."""

    def find(self, bins: Table, start: int, stop: int, sign: int) -> None:
        """Only a break towards `sign` counts, unless that is 0."""
        count, centre, level = stop - start, 0.0, 0.0
        for i in range(start, stop):
            centre += bins.position[i] - bins.position[start]
            level += bins.value[i] - bins.value[start]
        centre, level = bins.position[start] + centre / count, bins.value[start] + level / count
        spread = covariance = 0.0
        for i in range(start, stop):
            x = bins.position[i] - centre
            spread += x * x
            covariance += x * (bins.value[i] - level)
        self.at, self.gain, self.misfit = start, 0.0, 0.0
        per_bin, per_spread = 1.0 / count, 1 / spread if spread else 0.0
        # Sums over the bins after the break, of 1, x, x², the line's residual, and x times that.
        later = sum_x = sum_xx = sum_r = sum_xr = 0.0
        for i in range(stop - 1, start, -1):
            x = bins.position[i] - centre
            residual = bins.value[i] - level - x * (covariance * per_spread)
            self.misfit += residual * residual
            later += 1
            sum_x += x
            sum_xx += x * x
            sum_r += residual
            sum_xr += x * residual
            knot = bins.position[i - 1] - centre
            plain, with_x = sum_x - knot * later, sum_xx - knot * sum_x
            bend = with_x - knot * plain - plain * plain * per_bin - with_x * with_x * per_spread
            self._try(i - 1, sum_xr - knot * sum_r, bend, sign)
            self._try(i - 1, sum_r, later - later * later * per_bin - sum_x * sum_x * per_spread, sign)

    def _try(self, at: int, fit: float, norm: float, sign: int) -> None:
        if fit * sign >= 0 and norm > 1e-6 and fit * fit > self.gain * norm:
            self.at, self.gain = at, fit * fit / norm
