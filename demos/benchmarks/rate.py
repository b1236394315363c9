"""How often the rate's 95% interval holds the true rate."""

from collections.abc import Callable

import numpy as np

from benchmarks.report import Report, span, table
from benchmarks.signals import NOISES, Floats, peak, ramp, seeded
from monodrift import Estimate, Monitor, estimate

WINDOW = 1_000
EVEN_NOISES = ("normal", "heavy-tailed", "correlated")
GENTLE = "gentle rise"


def monitored(values: Floats) -> Estimate:
    monitor = Monitor(WINDOW)
    monitor.update_many(values)
    return monitor.estimate()


# The clean signal, whose last step is the true rate, and how it is estimated.
CASES: dict[str, tuple[Floats, Callable[[Floats], Estimate]]] = {
    "flat": (np.zeros(2_500), monitored),
    GENTLE: (ramp(2_500, WINDOW, 3), monitored),
    "steep rise": (ramp(2_500, WINDOW, 50), monitored),
    "after a turn": (peak(2_000, WINDOW, 10)[:2_500], monitored),
    "`estimate`, 100 readings": (ramp(100, 100, 5), estimate),
}


def intervals(noise: str, case: str, runs: int) -> Floats:
    """The low ends and the high ends, less the true rate. NaN where there is no rate."""
    random, (clean, judge) = seeded("rate", noise, case), CASES[case]
    found = (judge(NOISES[noise](random, clean)) for _ in range(runs))
    ends: Floats = np.array([(one.rate_low, one.rate_high) for one in found], float).T - (clean[-1] - clean[-2])
    return ends


def run(quick: bool) -> Report:
    rows, covered, percent = [], {}, "{:.0%}".format
    for noise in (*EVEN_NOISES, "wandering"):
        ends = {case: intervals(noise, case, 2 if quick else 200) for case in CASES}
        covered[noise] = [float(np.mean((low <= 0) & (high >= 0))) for low, high in ends.values()]
        reach = np.nanmedian(np.diff(ends[GENTLE], axis=0)) / 2 / CASES[GENTLE][0][1]
        rows.append((noise, *map(percent, covered[noise]), f"±{reach:.0%}"))
    even = span((share for noise in EVEN_NOISES for share in covered[noise]), percent)
    headlines = {
        "95% intervals that hold the true rate, under normal, heavy-tailed and correlated noise": even,
        "the same, under wandering noise": span(covered["wandering"], percent),
    }
    return Report(table(("Noise", *CASES, f"Reach, {GENTLE}"), rows), headlines)
