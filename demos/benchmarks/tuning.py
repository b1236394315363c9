"""The contest that every detector enters: streams with and without a fall, and tuning to a false-alert budget."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.detectors import Detector
from benchmarks.signals import NOISES, Floats, peak, ramp, seeded

WINDOW = 2_000
BUDGET = 0.01  # the share of steady windows that may hold an alert; monodrift's default
GENTLE, STEEP = 3.0, 50.0  # the rise in a window, in standard deviations of the noise
DROP = 3.0  # at once, from a gentle rise
STEADY_RISES = (0.0, GENTLE, STEEP)
HALVINGS = 10  # of the range of levels, on a log scale: the last is under 2% wide

# From the number of readings before the fall, the clean signal up to one window after it.
FALLS: dict[str, Callable[[int], Floats]] = {
    "gentle turn": lambda before: peak(before, WINDOW, GENTLE),
    "steep turn": lambda before: peak(before, WINDOW, STEEP),
    "drop": lambda before: ramp(before + WINDOW, WINDOW, GENTLE) - DROP * (np.arange(before + WINDOW) >= before),
}


class Streams:
    """Steady streams, each of a window to warm up and `length` more, and `runs` streams with each kind of fall."""

    def __init__(self, purpose: str, noise: str, repeats: int, length: int, runs: int) -> None:
        random, add_noise = seeded(purpose, noise), NOISES[noise]
        rises = STEADY_RISES * repeats
        self.steady = [add_noise(random, ramp((length + 1) * WINDOW, WINDOW, rise)) for rise in rises]
        self.windows = len(rises) * length
        starts = random.integers(WINDOW * 3 // 2, 2 * WINDOW, runs).tolist()
        self.falls = {name: [(n, add_noise(random, clean(n))) for n in starts] for name, clean in FALLS.items()}


@dataclass(frozen=True)
class Tuned:
    detector: Detector
    level: float

    def false_windows(self, prepared: Any) -> int:
        """The windows after the first that hold an alert, so that a burst of alerts counts once."""
        return len({(n - 1) // WINDOW for n in self.detector.false_alerts(prepared, self.level)} - {0})

    def false_rate(self, streams: Streams) -> float:
        return sum(self.false_windows(self.detector.prepare(values)) for values in streams.steady) / streams.windows

    def delays(self, streams: Streams, fall: str) -> Floats:
        """The readings from each fall to the first alert after it; inf if none comes within a window."""
        found = []
        for before, values in streams.falls[fall]:
            alerts = self.detector.alerts(self.detector.prepare(values), self.level)
            found.append(next((n - before for n in alerts if n > before), math.inf))
        return np.array(found, float)

    def lateness(self, streams: Streams, fall: str) -> float:
        """What tuning minimises: the mean log delay, so that each kind of fall has a say. A miss is two windows."""
        return float(np.log(np.minimum(self.delays(streams, fall), 2 * WINDOW)).mean())


def tune(detector: Detector, streams: Streams) -> Tuned:
    """The detector at the lowest level that keeps to the budget on these streams."""
    if detector.levels is None:
        return Tuned(detector, math.nan)
    prepared = [detector.prepare(values) for values in streams.steady]

    def keeps_to_budget(level: float) -> bool:
        false = 0
        for stream in prepared:
            false += Tuned(detector, level).false_windows(stream)
            if false > BUDGET * streams.windows:
                return False
        return True

    low, high = detector.levels
    for _ in range(HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if keeps_to_budget(middle) else (middle, high)
    return Tuned(detector, high)
