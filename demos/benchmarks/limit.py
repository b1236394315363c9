"""The limit alert beside a least-squares line through the whole window, as in Prometheus's `predict_linear`."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.report import Report, table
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
    "steady fill, correlated noise": ("correlated", through([0, LENGTH], [20, LIMIT])),
    "runaway in the last 3 hours": ("normal", through([0, LENGTH - 180, LENGTH], [50, 60, LIMIT])),
}
# These never do.
SCARES = {
    "one step from 60 to 85": ("normal", through([1_500, 1_501], [60, 85])),
    "fill that stops at 80": ("normal", through([1_000, 1_600], [40, 80])),
    "sawtooth from 60 to 90 every 4 hours": ("normal", 60 + 30 * (np.arange(LENGTH) / 240 % 1)),
    "wandering at 95": ("wandering", np.full(LENGTH, 95.0)),
    "bursty at 85": ("bursty", np.full(LENGTH, 85.0)),
}


def monodrift(values: Floats) -> list[int]:
    """Pages are the counts of readings at which they were raised."""
    alerts = Monitor(WINDOW, ceiling=LIMIT, horizon=HORIZON).update_many(values)
    return [alert.n for alert in alerts if alert.kind == "limit"]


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
    missed = f" ({1 - len(leads) / len(runs):.0%} missed)" if len(leads) < len(runs) else ""
    return (f"{np.median(leads):.0f}" if leads else "–") + missed


def mean_pages(runs: list[list[int]]) -> str:
    return f"{np.mean([len(pages) for pages in runs]):.2f}"


def run(quick: bool) -> Report:
    pages: dict[str, list[list[list[int]]]] = {}  # by signal, pager and run
    for name, (noise, clean) in (FILLS | SCARES).items():
        random = seeded("limit", name)
        series = [NOISES[noise](random, clean) for _ in range(2 if quick else 100)]
        pages[name] = [[pager(values) for values in series] for pager in PAGERS.values()]
    warnings = {name: [*map(warning, pages[name])] if name in FILLS else [""] * len(PAGERS) for name in pages}
    rows = [(name, *warnings[name], *map(mean_pages, pages[name])) for name in pages]
    false = (mean_pages([run for name in SCARES for run in pages[name][i]]) for i in range(len(PAGERS)))
    steady, _, runaway = FILLS
    headlines = {
        f"minutes of warning of a {steady}, {HORIZON} asked for: {' / '.join(PAGERS)}": " / ".join(warnings[steady]),
        f"the same, of a {runaway}": " / ".join(warnings[runaway]),
        "false pages in two days, by the same three": " / ".join(false),
    }
    columns = (f"{what}, {pager}" for what in ("Warning", "Pages") for pager in PAGERS)
    return Report(table(("Signal", *columns), rows), headlines)
