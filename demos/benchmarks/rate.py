"""How often the rate's 95% interval holds the true rate."""

from collections.abc import Callable

import numpy as np

from benchmarks.report import captioned
from benchmarks.signals import NOISES, Floats, peak, ramp, seeded
from monodrift import Estimate, Monitor, estimate

WINDOW = 1_000
NOISE_NAMES = ("normal", "heavy-tailed", "correlated", "wandering")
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
    "100 readings": (ramp(100, 100, 5), estimate),
}


def intervals(noise: str, case: str, runs: int) -> Floats:
    """The low ends and the high ends, less the true rate. NaN where there is no rate."""
    random, (clean, judge) = seeded("rate", noise, case), CASES[case]
    found = (judge(NOISES[noise](random, clean)) for _ in range(runs))
    ends: Floats = np.array([(one.rate_low, one.rate_high) for one in found], float).T - (clean[-1] - clean[-2])
    return ends


def run(quick: bool) -> str:
    rows, runs = [], 2 if quick else 200
    for noise in NOISE_NAMES:
        ends = {case: intervals(noise, case, runs) for case in CASES}
        covered = {case: float(np.mean((low <= 0) & (high >= 0))) for case, (low, high) in ends.items()}
        worst = min(covered, key=covered.__getitem__)
        reach = np.nanmedian(np.diff(ends[GENTLE], axis=0)) / 2 / CASES[GENTLE][0][1]
        mean, where = sum(covered.values()) / len(covered), f", {worst}" if covered[worst] < 1 else ""
        rows.append((noise, f"{mean:.1%} ({covered[worst]:.1%}{where})", f"±{reach:.0%}"))
    caption = (
        f"How often the 95% interval holds the true rate, in {runs} runs of each case: flat, rising by 3 or 50, and "
        f"half a window after a turn, at window {WINDOW:,}; and `estimate` on 100 readings."
    )
    return captioned(caption, ("Noise", "Coverage", "Median interval, rising by 3"), rows)
