"""How far an alert's `onset` lies from the reading at which the signal really turned."""

from itertools import product

import numpy as np

from benchmarks.report import Report, table
from benchmarks.signals import NOISES, peak, seeded
from monodrift import Monitor

WINDOW = 2_000


def row(noise: str, rise: float, runs: int) -> tuple[object, ...]:
    random, errors, delays = seeded("onset", noise, rise), [], []
    for before in random.integers(WINDOW * 3 // 2, 2 * WINDOW, runs).tolist():
        alerts = Monitor(WINDOW).update_many(NOISES[noise](random, peak(before, WINDOW, rise)))
        if found := [alert for alert in alerts if alert.n > before and alert.direction == "falling"]:
            errors.append(found[0].onset - before)
            delays.append(found[0].n - before)
    figures = [np.median(delays), np.median(errors), *np.quantile(np.abs(errors), [0.5, 0.9])] if errors else []
    return noise, f"{rise:g}", f"{len(errors)} of {runs}", *([round(number) for number in figures] or "––––")


def run(quick: bool) -> Report:
    cases = product(("normal", "correlated"), (3, 10, 50))
    header = "Noise", "Rise a window", "Found", "Median delay", "Median error", "Median size of error", "90% within"
    return Report(table(header, (row(noise, rise, 1 if quick else 100) for noise, rise in cases)), {})
