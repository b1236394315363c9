"""The kinds of noise that a monitor considers, and the variance that each gives to each statistic.

A shape is white noise plus low-pass filtered noise, averaged over bins. The tables depend on nothing else, so all
monitors share them. They are built without BLAS, whose threads would spin on the per-reading path.
"""

from typing import Any

import numpy as np

from monodrift._values import Floats

# Spans, in bins, over which slopes are tested. A turn is found at most a quarter later than by the best span.
SPANS = (4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256)
# Block lengths, in bins, at which roughness is measured.
SCALES = (1, 2, 4, 8, 16, 32)

# (correlation time in bins, filter order, long-run variance relative to that of the white noise)
_RATIOS = (1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, 1e6)
_SHAPES = sorted(
    [(0.0, 1, 0.0)]
    + [(time, 1, ratio) for time in (0.15, 0.4, 1.0, 2.0, 3.0, 4.5, 7.0, 10.0, 15.0) for ratio in _RATIOS]
    + [(time, 2, ratio) for time in (0.5, 1.0, 1.5, 2.2, 3.2) for ratio in (300.0, 3000.0, 1e6)],
    key=lambda shape: shape[0] * shape[1] ** 2,
)
_POINTS = 1024


def _spectra() -> Floats:
    # Averaging over bins folds the higher frequencies onto those that bins can show.
    folded = 2 * np.pi * (np.fft.rfftfreq(_POINTS) + np.arange(-3, 4)[:, None])
    averaging = np.sinc(folded / (2 * np.pi)) ** 2
    filters = {(time, order) for time, order, _ in _SHAPES}
    coloured = {key: (averaging / (1 + (folded * key[0]) ** 2) ** key[1]).sum(axis=0) for key in filters}
    return np.array([1 + ratio * coloured[time, order] for time, order, ratio in _SHAPES])


def _variances(spectra: Floats, contrasts: list[Any]) -> Floats:
    """Each shape's variance of each contrast, relative to white noise's, a row a shape and flattened."""
    gains = np.array([np.abs(np.fft.rfft(weights, _POINTS)) ** 2 for weights in contrasts])
    table: Floats = np.einsum("sf,cf->sc", spectra, gains / gains.sum(axis=1, keepdims=True))
    return table.ravel()


_SPECTRA = _spectra()
ROUGHNESS = _variances(_SPECTRA, [np.repeat([1.0, -3.0, 3.0, -1.0], scale) for scale in SCALES])
SLOPE_VARIANCE = _variances(_SPECTRA, [np.arange(span) - (span - 1) / 2 for span in SPANS])
# How long each shape remembers, in bins; the first is white noise.
MEMORY = np.array([time * order**2 for time, order, _ in _SHAPES])
