"""The cost of a reading, as ratios to river and numpy taken in the same run."""

import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from river import drift, stats

from benchmarks.report import captioned, figure
from benchmarks.signals import Floats, ramp, seeded
from monodrift import IndexOfIncrease, Monitor

Row = tuple[str, str, str]
Update = Callable[[float], object]

WINDOW = 10_000


class Sensor:
    """Noise on a steady rise, or on a wave that turns once a window. Each call continues the last."""

    def __init__(self, window: int, turning: bool = False) -> None:
        self.window, self.turning, self.n, self.random = window, turning, 0, seeded("speed")

    def read(self, n: int) -> Floats:
        windows = ramp(n, self.window, 1.0, self.n)
        self.n += n
        return 5 * (np.sin(np.pi * windows) if self.turning else windows) + self.random.normal(size=n)


def warmed(window: int, readings: int, turning: bool = False) -> tuple[Monitor, Sensor]:
    monitor, sensor = Monitor(window), Sensor(window, turning)
    while sensor.n < readings:
        monitor.update_many(sensor.read(min(readings - sensor.n, 1_000_000)))
    return monitor, sensor


def loop_time(update: Update, values: list[float]) -> float:
    started = time.process_time()
    for x in values:
        update(x)
    return (time.process_time() - started) / len(values)


def call_time(call: Callable[..., object], *arguments: Any) -> float:
    started = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - started


def row(what: str, pairs: list[tuple[float, float]], peer: str) -> Row:
    """From rounds of (our seconds, the peer's). A ratio within a round cancels changes in the machine's speed."""
    ratio = statistics.median(ours / theirs for ours, theirs in pairs)
    return what, figure(1e9 * statistics.median(ours for ours, _ in pairs)), f"{figure(ratio)} `{peer}`"


class Speed:
    def __init__(self, quick: bool) -> None:
        self.quick = quick
        self.rounds = range(1 if quick else 7)
        self.n = 5_000 if quick else 500_000
        # ADWIN is timed on flat noise whatever the monitor reads, so that every ratio has the same unit.
        self.flat: list[float] = seeded("flat").normal(size=min(self.n, 200_000)).tolist()

    def adwin(self) -> float:
        return loop_time(drift.ADWIN().update, self.flat)

    def accumulator(self) -> Row:
        values, update = Sensor(WINDOW).read(self.n).tolist(), IndexOfIncrease(100).update
        pairs = [(loop_time(update, values), loop_time(stats.Mean().update, values)) for _ in self.rounds]
        return row("`IndexOfIncrease.update`", pairs, "Mean.update")

    def update(self, note: str, monitor: Monitor, sensor: Sensor) -> Row:
        n = min(self.n, (2 if self.quick else 50) * sensor.window)
        pairs = [(loop_time(monitor.update, sensor.read(n).tolist()), self.adwin()) for _ in self.rounds]
        return row(f"`Monitor.update`, window {sensor.window:,}{note}", pairs, "ADWIN.update")

    def with_rules(self, window: int, is_near: bool) -> Row:
        """A near ceiling is always within the horizon, so the trend is fitted again and again."""
        pairs = []
        for _ in self.rounds:
            values = Sensor(window).read(min(self.n, 200 * window)).tolist()
            ceiling, horizon = (
                max(values) + 5 * (1 if is_near else 100),
                (len(values) + 3 * window if is_near else window),
            )
            ruled = Monitor(window, ceiling=ceiling, horizon=horizon, max_rate=5, frozen=window // 2)
            pairs.append((loop_time(ruled.update, values), loop_time(Monitor(window).update, values)))
        note = "the same, with the ceiling in reach" if is_near else "with `ceiling`, `max_rate` and `frozen`"
        return row(f"`Monitor.update`, window {window:,}, {note}", pairs, "Monitor.update")

    def updates(self) -> Iterator[Row]:
        for window in (100, 1_000, WINDOW):
            yield self.update("", *warmed(window, window))
        yield from (self.with_rules(window, is_near) for is_near in (False, True) for window in (100, 1_000))
        yield self.update(", turning", *warmed(WINDOW, WINDOW, turning=True))

    def batches(self) -> Iterator[Row]:
        window = 10**4 if self.quick else 10**6
        monitor, sensor = warmed(window, window)
        for what, taker in (
            ("`IndexOfIncrease.update_many`", IndexOfIncrease(1_000)),
            (f"`Monitor.update_many`, window {window:,}", monitor),
        ):
            blocks = (sensor.read(4 * self.n) for _ in self.rounds)
            pairs = [(call_time(taker.update_many, x) / len(x), call_time(np.sum, x) / len(x)) for x in blocks]
            yield row(what, pairs, "numpy.sum")

    def slow_calls(self) -> Iterator[Row]:
        monitor, sensor = warmed(WINDOW, WINDOW, turning=True)
        slowest, estimates = [], []
        for _ in self.rounds:
            times = np.sort([call_time(monitor.update, x) for x in sensor.read(self.n // 5).tolist()])
            slowest.append((float(times[-len(times) // 1000 :].mean()), self.adwin()))
            fresh = []
            for _ in range(10):
                monitor.update_many(sensor.read(WINDOW // 7))
                fresh.append(call_time(monitor.estimate))
            estimates.append((statistics.mean(fresh), self.adwin()))
        yield row("slowest 0.1% of those", slowest, "ADWIN.update")
        yield row("`Monitor.estimate`, turning", estimates, "ADWIN.update")


def run(quick: bool) -> str:
    speed = Speed(quick)
    rows = [speed.accumulator(), *speed.updates(), *speed.slow_calls(), *speed.batches()]
    caption = f"Medians of {len(speed.rounds)} rounds, each beside its yardstick from river or numpy."
    return captioned(caption, ("Call", "ns a reading or call", "As a multiple of"), rows)
