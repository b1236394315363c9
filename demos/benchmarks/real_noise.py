"""Stretches of real series, as noise for a simulated signal whose index is known."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from benchmarks.signals import Floats

SIGMA = 1 / 3  # slow noise of variance 1 would move as far as the signals do


def spread(values: Floats) -> float:
    """The standard deviation with the extremes clipped, so that a few spikes do not scale the rest away."""
    return float(np.clip(values, *np.quantile(values, [0.005, 0.995])).std())


def real_noise(series: list[Floats], n: int) -> Callable[[Generator, Floats], Floats] | None:
    """Like those of `NOISES`, for signals of `n` readings. None if no series both varies and is that long."""
    whole = (values[np.isfinite(values)] for values in series)
    scaled = [values * (SIGMA / size) for values in whole if len(values) >= n and (size := spread(values))]

    def add(random: Generator, clean: Floats) -> Floats:
        values = scaled[random.integers(len(scaled))]
        start = random.integers(len(values) - n + 1)
        noisy: Floats = clean + values[start : start + n]
        return noisy

    return add if scaled else None
