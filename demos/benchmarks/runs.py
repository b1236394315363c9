"""Warnings on real runs towards a limit, beside the plain rule: a line through the newest few readings."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.report import captioned, plain
from benchmarks.signals import Floats
from monodrift import Monitor

SETTINGS = "window, horizon, span, and floor or ceiling"
CLEAR, EARLIEST = 2, 3  # horizons without a crossing before another counts, and before one in which a page is about it
LONG_SPAN = 10  # readings. Such a line is fitted to medians of five, or single dips would keep tilting it.


class Job(NamedTuple):
    """`units` hold times over readings. Lengths are on the scale of the times, but `span` is in readings."""

    name: str
    units: list[Floats]
    window: float
    horizon: float
    span: int
    side: int  # 1 for a ceiling, and -1 for a floor
    limit: float


Pages = list[tuple[float, float | None]]  # the time of each, and the time left that it gave


def load(words: Sequence[str]) -> Job:
    """From a file's path and its settings, each as name=number. Anything else is a ValueError."""
    path = Path(words[0])
    try:
        given = {name: float(number) for name, _, number in (word.partition("=") for word in words[1:])}
        (kind,) = given.keys() - {"window", "horizon", "span"}
        side, window, horizon, span = (
            {"floor": -1, "ceiling": 1}[kind],
            given["window"],
            given["horizon"],
            given["span"],
        )
    except (KeyError, ValueError):
        raise ValueError(f"{path} needs {SETTINGS}, each as name=number") from None
    if not (0 < window < math.inf and 0 < horizon < math.inf and 2 <= span < math.inf):
        raise ValueError(f"{path} needs a window and a horizon over 0, and a span of at least 2")
    try:
        unit, *columns = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2), ndmin=2).T
    except (OSError, ValueError) as error:
        raise ValueError(f"{path} is not a header and rows of unit, time and value: {error}") from None
    units = [np.array(columns)[:, unit == each] for each in np.unique(unit)]
    return Job(path.name.partition(".")[0], units, window, horizon, int(span), side, given[kind])


def crossings(job: Job, times: Floats, values: Floats) -> list[tuple[float, float]]:
    """The first and last time of each spell in which two of three readings are past the limit."""
    is_past = np.pad(job.side * (values - job.limit) >= 0, 1, "edge")
    past = times[sliding_window_view(is_past, 3).sum(axis=1) >= 2]
    firsts = past[np.diff(past, prepend=-np.inf) > CLEAR * job.horizon]
    lasts = past[np.diff(past, append=np.inf) > CLEAR * job.horizon]
    return [(first, last) for first, last in zip(firsts, lasts, strict=True) if first > times[0] + job.window / 2]


def monodrift(job: Job, times: Floats, values: Floats) -> Pages:
    floor, ceiling = (None, job.limit) if job.side > 0 else (job.limit, None)
    monitor = Monitor(f"{job.window}s", horizon=f"{job.horizon}s", floor=floor, ceiling=ceiling, only="limit")
    alerts = [alert for alert in monitor.update_many(values, times) if alert.kind == "limit" and not alert.follow_up]
    return [(alert.t, alert.forecast.expected if alert.forecast else None) for alert in alerts]


def line(job: Job, times: Floats, values: Floats) -> Pages:
    """It pages when the line is past the limit within the horizon, and has not been for a horizon."""
    if job.span > LONG_SPAN:
        values = np.median(sliding_window_view(np.pad(values, (4, 0), "edge"), 5), axis=1)
    pages: Pages = []
    if len(values) < job.span:
        return pages
    places = np.arange(job.span) * np.median(np.diff(times))
    slopes, ends = np.polyfit(places - places[-1], job.side * sliding_window_view(values - job.limit, job.span).T, 1)
    last_due = -math.inf
    for i in np.flatnonzero(ends + np.maximum(slopes, 0) * job.horizon >= 0):
        if (now := times[i + job.span - 1]) > last_due + job.horizon:
            pages.append((now, -ends[i] / slopes[i] if ends[i] < 0 else None))
        last_due = now
    return pages


def scores(job: Job, pager: Callable[[Job, Floats, Floats], Pages]) -> tuple[int, str, str, str, int]:
    """The crossings, the share warned of, the median warning and forecast, and the other pages."""
    count, leads, ratios, others = 0, [], [], 0
    for times, values in job.units:
        pages = dict(pager(job, times, values))
        for first, last in crossings(job, times, values):
            count += 1
            if about := [at for at in pages if first - EARLIEST * job.horizon <= at <= last + job.horizon]:
                left, lead = pages.pop(about[0]), first - about[0]
                leads += [lead / job.horizon] if lead > 0 else []
                ratios += [left / lead] if left and lead > 0 else []
        others += sum(at < times[-1] - EARLIEST * job.horizon for at in pages)  # a later one may yet come true
    lead_text, ratio_text = (f"{np.median(each):.2f}" if each else "–" for each in (leads, ratios))
    return count, f"{len(leads) / count:.0%}" if count else "–", lead_text, ratio_text, others


def run(quick: bool, jobs: list[Job]) -> str:
    rows = []
    for job in jobs:
        (count, *ours), (_, *theirs) = (scores(job, pager) for pager in (monodrift, line))
        settings = f"{job.window:,.12g}; {job.limit:,.12g}; {job.horizon:,.12g}; {job.span}"
        rows.append((plain(job.name), settings, count, *(f"{a} / {b}" for a, b in zip(ours, theirs, strict=True))))
    caption = "Each cell has monodrift's figure and then the line's. The warning and the forecast are medians."
    header = ("Runs", "Window; limit; horizon; span", "Crossings", "Warned ahead", "Warning, in horizons")
    return captioned(caption, (*header, "Forecast over truth", "Other pages"), rows)
