"""The kinds of noise that a monitor considers, and the variance that each gives to each statistic.

A shape is white noise plus low-pass filtered noise, averaged over bins. The tables depend on nothing else, so all
monitors share them. They are built without BLAS, whose threads would spin on the per-reading path.
"""

from typing import Any

import numpy as np

from .._input.values import Floats

# Spans, in bins, over which slopes are tested. A turn is found at most a quarter later than by the best span.
SPANS = (4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256)
# Block lengths, in bins, at which roughness is measured.
SCALES = (1, 2, 4, 8, 16, 32)

_POINTS = 1024
# Averaging over bins folds the higher frequencies onto those that bins can show.
_FOLDED = np.fft.rfftfreq(_POINTS) + np.arange(-3, 4)[:, None]
_AVERAGING = np.sinc(_FOLDED) ** 2
_PURE = 1e6  # a ratio of long-run variances at which the white part no longer shows


def _shapes() -> list[tuple[float, float, Floats]]:
    """Each shape's memory in bins, prior weight and spectrum, by rising memory. The first is white noise."""
    angles = 2 * np.pi * _FOLDED
    lags, double_lags = (0.15, 0.4, 0.7, 1.0, 1.5, 2.2, 3.2, 4.5, 7.0, 10.0, 15.0), (0.5, 1.0, 1.5, 2.2, 3.2)
    mixtures, traces = (1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1000.0, _PURE), (300.0, 3000.0, _PURE)
    filters = [
        *((time, 1 / (1 + (angles * time) ** 2), mixtures) for time in lags),
        *((4 * time, 1 / (1 + (angles * time) ** 2) ** 2, traces) for time in double_lags),
        *((length, np.sinc(_FOLDED * length) ** 2, (_PURE,)) for length in (2.0, 3.0, 4.0, 5.0, 6.5, 8.0, 10.0, 13.0)),
    ]
    shapes = [(0.0, 0.0, np.ones(_FOLDED.shape[1]))]
    for memory, gain, ratios in filters:
        coloured = (_AVERAGING * gain).sum(axis=0)
        # Short memory is more common than long, and one source of noise than two.
        shapes += [(memory, (4 if r == _PURE else 1) / (1 + memory) ** 0.5, 1 + r * coloured) for r in ratios]
    return sorted(shapes, key=lambda shape: shape[0])


def _variances(spectra: Floats, contrasts: list[Any]) -> Floats:
    """Each shape's variance of each contrast, relative to white noise's, a row a shape and flattened."""
    gains = np.array([np.abs(np.fft.rfft(weights, _POINTS)) ** 2 for weights in contrasts])
    table: Floats = np.einsum("sf,cf->sc", spectra, gains / gains.sum(axis=1, keepdims=True))
    return table.ravel()


MEMORY, _WEIGHTS, _SPECTRA = map(np.array, zip(*_shapes(), strict=True))
PRIOR = _WEIGHTS / _WEIGHTS.sum()
ROUGHNESS = _variances(_SPECTRA, [np.repeat([1.0, -3.0, 3.0, -1.0], scale) for scale in SCALES])
SLOPE_VARIANCE = _variances(_SPECTRA, [np.arange(span) - (span - 1) / 2 for span in SPANS])
