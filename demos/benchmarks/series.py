"""Alerts and cost on groups of series, at the windows that people use."""

import statistics
import time
from collections.abc import Sequence

import numpy as np
from river import drift

from benchmarks.folder import Groups
from benchmarks.report import captioned, figure, plain
from benchmarks.signals import Floats
from monodrift import Monitor

Window = int | str

SPACING = 60.0  # seconds between readings
WINDOWS: dict[Window, int] = {100: 100, 1_000: 1_000, "2h": 120, "1d": 1_440}  # and the readings in each
NAMES = [f"{window:,}" if isinstance(window, int) else window for window in WINDOWS]
SETTLING = 2  # windows at the start of a series whose alerts do not count
FEWEST_WINDOWS = 4
MOST_TIMED = 12_000  # readings of a series, so that a long one does not outweigh the others


def alert_rate(series: list[Floats], window: Window) -> str:
    """Alerts of any kind in 100 windows: of all the series together, and of the worst."""
    length, counts = WINDOWS[window], []
    for values in series:
        if len(values) >= FEWEST_WINDOWS * length:
            found = Monitor(window).update_many(values, SPACING * np.arange(len(values)))
            alerts = sum(alert.t >= SETTLING * length * SPACING for alert in found)
            counts.append((100 * alerts, len(values) / length - SETTLING))
    if not counts:
        return "–"
    hundreds, windows = np.array(counts).T
    return f"{hundreds.sum() / windows.sum():.1f} ({(hundreds / windows).max():.1f})"


def seconds_of(window: Window | None, streams: list[list[float]]) -> float:
    """The CPU time of a monitor, or with no window of ADWIN, in a loop over each stream."""
    started = time.process_time()
    for values in streams:
        update = drift.ADWIN().update if window is None else Monitor(window).update
        if isinstance(window, str):
            for i, x in enumerate(values):
                update(x, SPACING * i)  # type: ignore[call-arg]
        else:
            for x in values:
                update(x)
    return time.process_time() - started


def costs(series: list[Floats], rounds: int) -> list[float]:
    """The seconds that ADWIN takes, and then each window."""
    streams = [values[np.isfinite(values)][:MOST_TIMED].tolist() for values in series]  # ADWIN cannot skip a gap
    times = [[seconds_of(window, streams) for window in (None, *WINDOWS)] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def ratios(seconds: Sequence[Sequence[float]]) -> list[str]:
    """From each group's `costs`, each window's multiple of ADWIN's: over all the groups, and in the worst."""
    timed = np.array([group for group in seconds if group[0]])  # a tiny group may take less than the clock's tick
    if not len(timed):
        return ["–"] * (len(seconds[0]) - 1)
    adwin, *ours = timed.T
    return [f"{figure(own.sum() / adwin.sum())} ({figure((own / adwin).max())})" for own in ours]


def run(quick: bool, groups: Groups) -> str:
    rows, seconds = [], []
    for name, whole in groups.items():
        series = [values[:1_000] for values in whole] if quick else whole
        alerts = (alert_rate(series, window) for window in WINDOWS)
        rows.append((plain(name), str(len(series)), *alerts))
        seconds.append(costs(series, 1 if quick else 3))
    rows.append(("Cost", "", *ratios(seconds)))
    caption = (
        f"Alerts in 100 windows (worst series), after the first {SETTLING}, of series at least {FEWEST_WINDOWS} "
        f"windows long. Readings are stamped {SPACING:.0f} s apart. Cost is the CPU time of `Monitor.update` "
        f"over river's `ADWIN.update` (worst group), on each series' first {MOST_TIMED:,} readings."
    )
    return captioned(caption, ("Group", "Series", f"Window {NAMES[0]}", *NAMES[1:]), rows)
