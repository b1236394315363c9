"""The peers, each made into a detector of falls with one dial, `level`: the higher, the fewer alerts."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pymannkendall
from river import drift

from benchmarks.signals import Floats
from monodrift import Monitor

MANN_KENDALL_EVERY = 10  # readings between tests


class Detector(ABC):
    """Alerts are counts of the readings seen when they were raised."""

    levels: tuple[float, float] | None = (1e-3, 1e4)  # where tuning searches; None if there is nothing to tune

    @abstractmethod
    def live(self, values: list[float], level: float) -> Iterator[int]:
        """One reading at a time, as in production. This is what is timed."""

    def prepare(self, values: Floats) -> Any:
        """The work that does not depend on the level, so that tuning does it once."""
        return values.tolist()

    def alerts(self, prepared: Any, level: float) -> Iterable[int]:
        """The same alerts as `live`."""
        return self.live(prepared, level)

    def false_alerts(self, prepared: Any, level: float) -> Iterable[int]:
        return self.alerts(prepared, level)


@dataclass(frozen=True)
class Monodrift(Detector):
    window: int
    levels = None

    def live(self, values: list[float], level: float) -> Iterator[int]:
        update = Monitor(self.window).update
        for x in values:
            if (alert := update(x)) and alert.direction == "falling":
                yield alert.n

    def prepare(self, values: Floats) -> Any:
        return Monitor(self.window).update_many(values)

    def alerts(self, prepared: Any, level: float) -> Iterable[int]:
        return [alert.n for alert in prepared if alert.direction == "falling"]

    def false_alerts(self, prepared: Any, level: float) -> Iterable[int]:
        """Users see all its alerts, so all count against it, not only the falls."""
        return [alert.n for alert in prepared]


@dataclass(frozen=True)
class River(Detector):
    """A detector of changes in the mean, fed readings (`group` 1) or the increments between means of groups."""

    group: int

    @abstractmethod
    def build(self, level: float) -> Any: ...

    def newest(self, detector: Any, x: float) -> float:
        """Where the inputs now lie, given the `x` at which the detector fired."""
        return x

    def inputs(self, values: list[float]) -> Iterable[float]:
        return values if self.group == 1 else self._increments(values)

    def live(self, values: list[float], level: float) -> Iterator[int]:
        return self.alerts(self.inputs(values), level)

    def prepare(self, values: Floats) -> Any:
        return list(self.inputs(values.tolist()))

    def alerts(self, prepared: Any, level: float) -> Iterator[int]:
        # These fire on a rise too. Only a move to below the mean since the last detection is an alert.
        detector, total, restart = self.build(level), 0.0, 0
        for count, x in enumerate(prepared, 1):
            detector.update(x)
            total += x
            if detector.drift_detected:
                if self.newest(detector, x) < total / (count - restart):
                    yield count if self.group == 1 else (count + 1) * self.group
                total, restart = 0.0, count

    def _increments(self, values: list[float]) -> Iterator[float]:
        total, count, previous = 0.0, 0, None
        for x in values:
            total += x
            count += 1
            if count == self.group:
                if previous is not None:
                    yield (total - previous) / count
                total, count, previous = 0.0, 0, total


@dataclass(frozen=True)
class Adwin(River):
    scale: float  # ADWIN's bound has a term in the data's units
    levels = (1e-2, 500.0)

    def build(self, level: float) -> Any:
        clock = 8 if self.group == 1 else 1
        return drift.ADWIN(delta=math.exp(-level), clock=clock, min_window_length=2, grace_period=4)

    def newest(self, detector: Any, x: float) -> float:
        return float(detector.estimation)  # the mean of what it kept

    def inputs(self, values: list[float]) -> Iterable[float]:
        inputs = super().inputs(values)
        return inputs if self.scale == 1 else (self.scale * x for x in inputs)


@dataclass(frozen=True)
class PageHinkley(River):
    delta: float

    def build(self, level: float) -> Any:
        return drift.PageHinkley(min_instances=5, delta=self.delta, threshold=level)


@dataclass(frozen=True)
class Rolling(Detector):
    """A score of the newest `span` readings. `prepare` gives it for every span at once, oldest first."""

    span: int

    def alerts(self, prepared: Any, level: float) -> list[int]:
        return list((np.flatnonzero(prepared < -level) + self.span).tolist())


class Slope(Rolling):
    """The least-squares slope, in standard errors of unit white noise."""

    def live(self, values: list[float], level: float) -> Iterator[int]:
        span, bar, total, moment = self.span, -level * self._spread(), 0.0, 0.0
        recent, middle = deque([0.0] * span), (span - 1) / 2
        for count, x in enumerate(values, 1):
            recent.append(x)
            total -= recent.popleft()
            moment += (span - 1) * x - total
            total += x
            if moment - middle * total < bar and count >= span:
                yield count

    def prepare(self, values: Floats) -> Any:
        return np.correlate(values, np.arange(self.span) - (self.span - 1) / 2) / self._spread()

    def _spread(self) -> float:
        return math.sqrt((self.span**3 - self.span) / 12)


class MannKendall(Rolling):
    def live(self, values: list[float], level: float) -> Iterator[int]:
        for count in range(self.span, len(values) + 1, MANN_KENDALL_EVERY):
            if pymannkendall.original_test(values[count - self.span : count]).z < -level:
                yield count

    def prepare(self, values: Floats) -> Any:
        """pymannkendall's z for readings without ties. The library itself would take hours over the tuning."""
        span = self.span
        # For each reading, the rising pairs that it ends and that it begins, among those that fit in a span.
        ends, begins = np.zeros((2, len(values)), np.int16)
        for lag in range(1, span):
            rising = values[lag:] > values[:-lag]
            ends[lag:] += rising
            begins[:-lag] += rising
        pairs = np.cumsum(ends, dtype=int)[span - 1 :] - np.cumsum(np.append(0, begins[:-span]))
        score = 2 * pairs - span * (span - 1) // 2
        z = (score - np.sign(score)) / math.sqrt(span * (span - 1) * (2 * span + 5) / 18)
        return np.where(np.arange(len(z)) % MANN_KENDALL_EVERY, 0.0, z)
