"""Alerts on signals that never change, under seven kinds of noise."""

from collections.abc import Iterator

from benchmarks.report import table
from benchmarks.signals import NOISES, ramp, seeded
from monodrift import Alert, Monitor

RISES = {"flat": 0.0, "rising": 5.0}
WINDOWS_A_STREAM = 20


def steady_alerts(noise: str, window: int, rise: float, windows: int, rate: float = 0.01) -> Iterator[Alert]:
    """The alerts of `windows` windows, in streams that each start a new monitor."""
    random = seeded("steady", noise, window, rise)
    for done in range(0, windows, WINDOWS_A_STREAM):
        clean = ramp(min(WINDOWS_A_STREAM, windows - done) * window, window, rise)
        yield from Monitor(window, false_alarm_rate=rate).update_many(NOISES[noise](random, clean))


def run(quick: bool) -> str:
    windows = 3 if quick else 200
    cases = [(window, signal) for window in ((100,) if quick else (100, 1_000, 10_000)) for signal in RISES]
    rows = []
    for noise in NOISES:
        rates = [100 * len([*steady_alerts(noise, window, RISES[s], windows)]) / windows for window, s in cases]
        rows.append((noise, *(f"{rate:.1f}" for rate in (*rates, sum(rates) / len(rates)))))
    return table(("Noise", *(f"{window:,}, {signal}" for window, signal in cases), "Mean"), rows)
