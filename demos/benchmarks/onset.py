"""How far an alert's `onset` lies from the reading at which the signal really turned."""

import numpy as np

from benchmarks.report import captioned, missed
from benchmarks.signals import NOISES, peak, seeded
from monodrift import Monitor

WINDOW = 2_000
RISES = (3, 10, 50)  # in a window


def cell(noise: str, rise: float, runs: int) -> str:
    random, errors = seeded("onset", noise, rise), []
    for before in random.integers(WINDOW * 3 // 2, 2 * WINDOW, runs).tolist():
        alerts = Monitor(WINDOW).update_many(NOISES[noise](random, peak(before, WINDOW, rise)))
        if found := [alert for alert in alerts if alert.n > before and alert.direction == "falling"]:
            errors.append(abs(found[0].onset - before))
    return (f"{np.median(errors):.0f} ({max(errors):.0f})" if errors else "–") + missed(len(errors), runs)


def run(quick: bool) -> str:
    runs = 1 if quick else 100
    rows = [(noise, *(cell(noise, rise, runs) for rise in RISES)) for noise in ("normal", "correlated")]
    caption = f"Median readings between an alert's `onset` and the true turn, in {runs} runs at window {WINDOW:,}."
    return captioned(caption, ("Noise", f"Rising by {RISES[0]} a window", *map(str, RISES[1:])), rows)
