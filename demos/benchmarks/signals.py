"""Simulated noise, of standard deviation about 1 from reading to reading, and the trends that it is added to."""

import zlib
from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import lfilter

Floats = NDArray[np.float64]

CORRELATION = 0.7  # between neighbouring readings
BURST_EVERY, BURST_LENGTHS, BURST_HEIGHT = 500, (5, 30), 8.0  # readings, readings, and the mean
STEP_EVERY = 500  # readings


def seeded(*labels: object) -> Generator:
    """A generator of its own for each experiment, so that a part's figures do not depend on what else is run."""
    return np.random.default_rng(zlib.crc32(repr(labels).encode()))


def _correlated(random: Generator, n: int) -> Floats:
    shocks = random.normal(size=n)
    shocks[1:] *= np.sqrt(1 - CORRELATION**2)
    noise: Floats = lfilter([1], [1, -CORRELATION], shocks)
    return noise


def _spiky(random: Generator, n: int) -> Floats:
    noise: Floats = random.normal(size=n) + (random.random(n) < 0.005) * random.choice([-20, 20], n)
    return noise


def _level_changing(random: Generator, n: int) -> Floats:
    changes = np.sort(random.integers(n, size=10))
    return random.normal(size=n) * np.where(np.searchsorted(changes, np.arange(n)) % 2, 2.0, 0.5)


def _wander(random: Generator, n: int) -> Floats:
    """1/f noise of variance 1. It is cut from a longer stretch, which would end where it began."""
    frequencies = np.arange(1, n + 1)
    spectrum = (random.normal(size=n) + 1j * random.normal(size=n)) / np.sqrt(frequencies)
    noise = np.fft.irfft(np.append(0, spectrum))
    scaled: Floats = noise[:n] / noise.std()
    return scaled


def _bursts(random: Generator, n: int) -> Floats:
    load = np.zeros(n)
    for start in np.flatnonzero(random.random(n) < 1 / BURST_EVERY):
        load[start : start + random.integers(*BURST_LENGTHS, endpoint=True)] += random.exponential(BURST_HEIGHT)
    return load


def _steps(random: Generator, n: int) -> Floats:
    levels: Floats = random.normal(size=n + 1)[np.cumsum(random.random(n) < 1 / STEP_EVERY)]
    return levels


# Each takes the generator and the clean signal, and gives the readings.
NOISES: dict[str, Callable[[Generator, Floats], Floats]] = {
    "normal": lambda random, clean: clean + random.normal(size=len(clean)),
    "heavy-tailed": lambda random, clean: clean + random.standard_t(3, len(clean)) / np.sqrt(3),
    "skewed": lambda random, clean: clean + random.exponential(size=len(clean)) - 1,
    "correlated": lambda random, clean: clean + _correlated(random, len(clean)),
    "spiky": lambda random, clean: clean + _spiky(random, len(clean)),
    "quantised": lambda random, clean: 3 * np.round((clean + random.normal(size=len(clean))) / 3),
    "level-changing": lambda random, clean: clean + _level_changing(random, len(clean)),
    "wandering": lambda random, clean: clean + random.normal(size=len(clean)) + _wander(random, len(clean)),
    "bursty": lambda random, clean: clean + random.normal(size=len(clean)) + _bursts(random, len(clean)),
    "stepped": lambda random, clean: clean + random.normal(size=len(clean)) + _steps(random, len(clean)),
}
DESCRIPTIONS = {
    "normal": "independent, Gaussian",
    "heavy-tailed": "Student's t(3)",
    "skewed": "exponential",
    "correlated": f"AR(1), coefficient {CORRELATION}",
    "spiky": "0.5% off by ±20",
    "quantised": "in steps of 3",
    "level-changing": "σ switches between 0.5 and 2",
    "wandering": "plus 1/f noise",
    "bursty": f"bursts of mean height {BURST_HEIGHT:g}, about every {BURST_EVERY} readings",
    "stepped": f"a new level about every {STEP_EVERY} readings",
}


def ramp(n: int, window: int, rise: float, start: int = 0) -> Floats:
    """A line that gains `rise` in each window, from its reading number `start` on."""
    return np.arange(start, start + n, dtype=np.float64) * (rise / window)


def peak(before: int, window: int, rise: float) -> Floats:
    """`before` readings of a ramp, then a window in which it falls as fast."""
    return -np.abs(ramp(before + window, window, rise, 1 - before))
