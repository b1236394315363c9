"""The signal behind the bin means, and other signals that could as well have made them.

The signal is taken to be a parabola plus a cosine series whose terms die away. The parabola frees the slopes at the
ends, which group means cut off; and in cosines, correlated noise is nearly independent from term to term. How soon
and how fast the terms die away is not chosen but averaged over, each smoother by its marginal likelihood.
"""

from functools import cache, lru_cache
from random import Random
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from .._input.values import Floats, median
from .._noise.shapes import SPANS
from .._window.bins import CAPACITY

PAIRS = 128  # of replicates, with opposite noise
ORDERS = (1, 2, 3)  # of the roughness penalty: for steps, for corners, for smooth curves
CUTOFFS = np.geomspace(0.5, 2000, 28)  # the term at which signal and noise are equal
_LOG_PRIOR = np.repeat(np.log([0.5, 1, 1]), len(CUTOFFS))  # steps are rarer than the others
# Replicates draw their smoother from a flattened likelihood, because a real signal is rougher in some places than in
# others, and the likelihood sees only the average.
TEMPER = 2.0
HOPELESS = 8 * TEMPER  # a log-likelihood this far behind the best would not be drawn once
SLOPE_BAND = 1.33  # a slope over 1/k of the window responds most to term 1.33·k
WIDEST_GAP = 3.0  # in usual spacings. The index ignores the pace of time, so a gap may be closed up.
BEST_PRECISION = 1e-7  # of the signal's range: the likelihood loses its digits beyond this
_TILE = 30


@cache
def _smoothers() -> tuple[Floats, Floats]:
    """For each smoother, the share of each term that it takes for noise, and the running sum of their logarithms."""
    terms = np.arange(1, CAPACITY + 1)
    shares = np.array([1 / (1 + (cutoff / terms) ** (2 * order)) for order in ORDERS for cutoff in CUTOFFS])
    return shares, np.cumsum(np.log(shares), axis=1)


@lru_cache(maxsize=4)
def _normals(seed: int | None) -> Floats:
    """Each column is a shuffle of the normal's quantiles, so the interval's width depends little on the seed."""
    quantiles = np.array([NormalDist().inv_cdf((i + 0.5) / PAIRS) for i in range(PAIRS)])
    # numpy.random would take longer to import than a whole estimate takes.
    keys = np.frombuffer(Random(seed or 0).randbytes(4 * PAIRS * (CAPACITY + 2)), "<u4").reshape(PAIRS, -1)
    return quantiles[keys.argsort(axis=0, kind="stable")]


@lru_cache(maxsize=16)
def _basis(size: int) -> tuple[NDArray[np.complex128], Floats]:
    """The phases that turn an FFT into a cosine transform, and the terms of a line and of a square."""
    phases = np.exp(-0.5j * np.pi * np.arange(1, size) / size) * np.sqrt(2 / size)
    x = np.linspace(-1, 1, size)
    return phases, (np.fft.rfft([x, x * x], 2 * size)[:, 1:size] * phases).real


@lru_cache(maxsize=16)
def _cosines(size: int) -> Floats:
    """Each term's value at each point, a row a point."""
    period = np.cos(np.arange(4 * size) * np.pi / (2 * size)) * np.sqrt(2 / size)
    odd, terms = np.arange(1, 2 * size, 2, dtype=np.int32), np.arange(1, size, dtype=np.int32)
    angles = np.outer(odd, terms)
    cosines: Floats = period.take(angles - angles // (4 * size) * (4 * size))  # numpy's % is far slower
    return cosines


def _evenly_spaced(positions: Floats, values: Floats) -> tuple[Floats, float]:
    """As many values at equal spacing, and the factor by which that raises their noise."""
    gaps = np.diff(positions)
    if np.ptp(gaps[:-1]) < 1e-9:
        return values, 1.0
    gaps = np.minimum(gaps, WIDEST_GAP * median(gaps))
    places = np.concatenate([[0], np.cumsum(gaps)]) / gaps.mean()
    around = np.arange(len(values))[:, None] + np.array([-0.375, -0.125, 0.125, 0.375])
    even = np.interp(around, places, values).mean(axis=1)
    even[[0, -1]] = values[[0, -1]]
    return even, float(np.mean(((gaps[1:] + gaps[:-1]) / (2 * gaps.mean())) ** 2))


class Curve:
    """`values` is the fitted signal at equal steps, up to a shift and a scale, which the index ignores."""

    def __init__(self, positions: Floats, means: Floats, variances: Floats, groups: float | None) -> None:
        """`variances` is a bin's noise as a slope over each of SPANS feels it. `groups` fixes the smoother's scale."""
        extent = float(np.ptp(means))
        even, inflation = _evenly_spaced(positions, (means - means[0]) / extent)
        self._size = size = len(even)
        phases, parabola = _basis(size)
        noise = np.interp(SLOPE_BAND * size / np.arange(1, size), SPANS, variances)
        self._noise = np.clip(np.sqrt(noise * inflation) / extent, BEST_PRECISION, 1 / BEST_PRECISION)
        self._terms = (np.fft.rfft(even, 2 * size)[1:size] * phases).real / self._noise
        self._parabola = parabola / self._noise
        shares, logs = _smoothers()
        self._shares = shares[:, : size - 1]

        # The line has only odd terms and the square only even ones, so each is fitted alone.
        columns = np.concatenate([self._parabola**2, self._parabola * self._terms, [self._terms**2]])
        sums = self._shares @ columns.T
        self._precision, shape = sums[:, :2], sums[:, 2:4] / sums[:, :2]
        misfit = sums[:, 4] - (shape * sums[:, 2:4]).sum(axis=1)
        likelihood = (logs[:, size - 2] - misfit - np.log(self._precision).sum(axis=1)) / 2
        likelihood += _LOG_PRIOR
        if groups is not None:
            likelihood[:] = -np.inf
            likelihood[np.abs(np.log(CUTOFFS / groups)).argmin() - len(CUTOFFS)] = 0

        likely = likelihood > likelihood.max() - HOPELESS
        self._likelihood, self._shares = likelihood[likely] - likelihood.max(), self._shares[likely]
        self._precision = self._precision[likely]
        self._fits = self._terms - self._shares * (self._terms - shape[likely] @ self._parabola)
        weights = np.exp(self._likelihood)
        fit = np.einsum("s,sk->k", weights / weights.sum(), self._fits) * self._noise
        self.values: Floats = np.fft.irfft(np.concatenate([[0], fit * phases.conj()]), 2 * size)[:size] * size

    def replicates(self, points: NDArray[np.intp], seed: int | None) -> Floats:
        """A row for each replicate of the signal at `points`. Each pair has its own smoother, parabola and noise."""
        size, normals = self._size, _normals(seed)
        weights = np.cumsum(np.exp(self._likelihood / TEMPER))
        chosen = np.searchsorted(weights, (np.arange(PAIRS) + 0.5) / PAIRS * weights[-1])
        used = np.flatnonzero(np.bincount(chosen))
        chosen = np.searchsorted(used, chosen)
        shares = self._shares[used]
        tilts = shares[:, None, :] * self._parabola / np.sqrt(self._precision[used, :, None])
        doubt = np.sqrt(1 - shares)[chosen] * normals[:, 2 : size + 1]
        doubt += np.einsum("rp,rpk->rk", normals[:, :2], tilts[chosen])
        cosines = _cosines(size)[points] * self._noise
        centres, doubt = _product(self._fits[used], cosines)[chosen], _product(doubt, cosines)
        return np.concatenate([centres + doubt, centres - doubt])


def _product(left: Floats, right: Floats) -> Floats:
    """`left @ right.T`, in tiles small enough that OpenBLAS does not start its threads."""
    product = np.empty((len(left), len(right)))
    for i in range(0, len(left), _TILE):
        for j in range(0, len(right), _TILE):
            product[i : i + _TILE, j : j + _TILE] = left[i : i + _TILE] @ right[j : j + _TILE].T
    return product
