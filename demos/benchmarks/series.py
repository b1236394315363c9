"""Alerts and cost on groups of series, at the windows that people use."""

import re
import statistics
import time
from collections.abc import Iterable

import numpy as np
from river import drift

from benchmarks.folder import Groups
from benchmarks.report import Report, figure, table
from benchmarks.signals import Floats
from monodrift import Monitor

Window = int | str

SPACING = 60.0  # seconds between readings
WINDOWS: dict[Window, int] = {100: 100, 1_000: 1_000, "2h": 120, "1d": 1_440}  # and the readings in each
NAMES = [f"{window:,}" if isinstance(window, int) else window for window in WINDOWS]
SETTLING = 2  # windows at the start of a series whose alerts do not count
FEWEST_WINDOWS = 4
MOST_TIMED = 12_000  # readings of a series, so that a long one does not outweigh the others


def alert_rate(series: list[Floats], window: Window) -> float | None:
    """Alerts of any kind in 100 windows. None if no series is long enough."""
    length, alerts, windows = WINDOWS[window], 0, 0.0
    for values in series:
        if len(values) >= FEWEST_WINDOWS * length:
            found = Monitor(window).update_many(values, SPACING * np.arange(len(values)))
            alerts += sum(alert.t >= SETTLING * length * SPACING for alert in found)
            windows += len(values) / length - SETTLING
    return 100 * alerts / windows if windows else None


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


def plain(name: str) -> str:
    """A folder's name as text in a Markdown table."""
    return re.sub(r"[^\w ./-]", lambda mark: f"&#{ord(mark[0])};", name)


def rates(series: list[Floats]) -> list[str]:
    found = (alert_rate(series, window) for window in WINDOWS)
    return ["–" if rate is None else f"{rate:.1f}" for rate in found]


def ratios(seconds: Iterable[float]) -> list[str]:
    adwin, *ours = seconds
    return [figure(own / adwin) if adwin else "–" for own in ours]


def compare(groups: Groups, quick: bool, kind: str) -> Report:
    rows, headlines, total, windows = [], {}, np.zeros(1 + len(WINDOWS)), " / ".join(NAMES)
    for name, whole in groups.items():
        series = [values[:1_000] for values in whole] if quick else whole
        alerts, seconds = rates(series), costs(series, 1 if quick else 3)
        rows.append((plain(name), len(series), f"{sum(map(len, series)):,}", *alerts, *ratios(seconds)))
        headlines[f"alerts in 100 windows of {windows}, {kind}: {plain(name)}"] = " / ".join(alerts)
        total += seconds
    headlines[f"cost against ADWIN at the same windows, all {kind} series"] = " / ".join(ratios(total))
    columns = (f"{what}, {name}" for what in ("Alerts", "Cost") for name in NAMES)
    return Report(table(("Group", "Series", "Readings", *columns), rows), headlines)


def run(quick: bool, groups: Groups) -> Report:
    return compare(groups, quick, "real")
