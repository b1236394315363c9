"""Simulated noise and signals, and slow obvious twins, for the tests."""

import numpy as np


def true_index(signal):
    steps = np.diff(signal)
    return steps[steps > 0].sum() / np.abs(steps).sum()


def smoothed(white, kernel):
    return np.convolve(white, kernel / np.linalg.norm(kernel), "valid")


def correlated(rng, n, phi):
    return smoothed(rng.normal(size=n + 299), phi ** np.arange(300))


NOISE = {
    "normal": lambda rng, n: rng.normal(size=n),
    "heavy-tailed": lambda rng, n: 0.6 * rng.standard_t(3, n),
    "skewed": lambda rng, n: rng.lognormal(size=n) / 2,
    "correlated": lambda rng, n: correlated(rng, n, 0.9),
    "averaged": lambda rng, n: smoothed(rng.normal(size=n + 19), np.ones(20)),
    "held": lambda rng, n: np.repeat(rng.normal(size=n // 20 + 1), 20)[:n],
    "spiky": lambda rng, n: rng.normal(size=n) + np.where(rng.random(n) < 0.001, 80, 0),
    "quantised": lambda rng, n: 3 * np.round(rng.normal(size=n) / 3),
    "rare events": lambda rng, n: 5.0 * (rng.random(n) < 0.04),
    "changing": lambda rng, n: rng.normal(size=n) * np.where(np.arange(n) % 5400 < 2700, 0.3, 3),
}


def through(*corners):
    """Straight lines through (reading, level) corners."""
    readings, levels = zip(*corners, strict=True)
    return np.interp(np.arange(readings[-1]), readings, levels)


def noisy(signal, seed=0, scale=1.0):
    return signal + scale * np.random.default_rng(seed).normal(size=len(signal))


def one_by_one(monitor, values, times=None):
    times = [None] * len(values) if times is None else times
    return [alert for x, t in zip(values, times, strict=True) if (alert := monitor.update(x, t))]


def story(alerts):
    return [(alert.kind, alert.direction if alert.kind == "turn" else alert.state) for alert in alerts]
