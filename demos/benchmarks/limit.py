"""The limit alert beside a least-squares line through the whole window, as in Prometheus's `predict_linear`."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.report import captioned, missed
from benchmarks.signals import NOISES, Floats, seeded
from monodrift import Monitor

# In minutes, with a reading in each.
WINDOW, HORIZON, WAIT, LENGTH = 360, 240, 60, 2_880
LIMIT = 100.0


def through(minutes: list[int], levels: list[float]) -> Floats:
    return np.interp(np.arange(LENGTH), minutes, levels)


# Each has its noise and its clean signal. These reach the limit as they end.
FILLS = {
    "steady fill": ("normal", through([0, LENGTH], [20, LIMIT])),
    "the same, correlated": ("correlated", through([0, LENGTH], [20, LIMIT])),
    "3-hour runaway": ("normal", through([0, LENGTH - 180, LENGTH], [50, 60, LIMIT])),
}
# These never do.
SCARES = {
    "step from 60 to 85": ("normal", through([1_500, 1_501], [60, 85])),
    "fill that stops at 80": ("normal", through([1_000, 1_600], [40, 80])),
    "4-hour sawtooth, 60 to 90": ("normal", 60 + 30 * (np.arange(LENGTH) / 240 % 1)),
    "wandering at 95": ("wandering", np.full(LENGTH, 95.0)),
    "bursty at 85": ("bursty", np.full(LENGTH, 85.0)),
}


def monodrift(values: Floats) -> list[int]:
    """Pages are the counts of readings at which they were raised."""
    alerts = Monitor(WINDOW, ceiling=LIMIT, horizon=HORIZON).update_many(values)
    return [alert.n for alert in alerts if alert.kind == "limit" and not alert.follow_up]


def forecasts(values: Floats) -> Floats:
    """For each full window, its line a horizon after its last reading."""
    places = np.arange(WINDOW) - (WINDOW - 1) / 2
    return np.correlate(values, 1 / WINDOW + places * (places[-1] + HORIZON) / (places @ places))


def line(values: Floats, wait: int = 0) -> list[int]:
    """It pages once the forecast has been past the limit for `wait` minutes, and again only after it has not."""
    firing = sliding_window_view(forecasts(values) >= LIMIT, wait + 1).all(axis=1)
    return list((np.flatnonzero(np.diff(firing, prepend=False) & firing) + WINDOW + wait).tolist())


PAGERS: dict[str, Callable[[Floats], list[int]]] = {
    "monodrift": monodrift,
    "line": line,
    "line for 1h": partial(line, wait=WAIT),
}


def warning(runs: list[list[int]]) -> str:
    leads = [LENGTH - pages[0] for pages in runs if pages]
    return (f"{np.median(leads):.0f} ({min(leads)})" if leads else "–") + missed(len(leads), len(runs))


def false_pages(runs: list[list[int]]) -> str:
    counts = [len(pages) for pages in runs]
    return f"{np.mean(counts):.2f} ({max(counts)})"


def run(quick: bool) -> str:
    rows, runs = [], 2 if quick else 100
    for what, signals, cell in (("Warning", FILLS, warning), ("Pages", SCARES, false_pages)):
        for name, (noise, clean) in signals.items():
            random = seeded("limit", name)
            series = [NOISES[noise](random, clean) for _ in range(runs)]
            rows.append((f"{what}: {name}", *(cell([*map(pager, series)]) for pager in PAGERS.values())))
    caption = (
        f"{runs} runs of {LENGTH:,} readings a minute apart, with window {WINDOW}, ceiling {LIMIT:g} "
        f"and horizon {HORIZON}."
    )
    return captioned(caption, ("Signal", *PAGERS), rows)
