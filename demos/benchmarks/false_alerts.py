"""Alerts on signals that never change, under ten kinds of noise."""

from collections.abc import Iterator

from benchmarks.report import Report, span, table
from benchmarks.signals import NOISES, ROUGH, ramp, seeded
from monodrift import Alert, Monitor

RISES = {"flat": 0.0, "rising": 5.0}
WINDOWS_A_STREAM = 20


def steady_alerts(noise: str, window: int, rise: float, windows: int, rate: float = 0.01) -> Iterator[Alert]:
    """The alerts of `windows` windows, in streams that each start a new monitor."""
    random = seeded("steady", noise, window, rise)
    for done in range(0, windows, WINDOWS_A_STREAM):
        clean = ramp(min(WINDOWS_A_STREAM, windows - done) * window, window, rise)
        yield from Monitor(window, false_alarm_rate=rate).update_many(NOISES[noise](random, clean))


def run(quick: bool) -> Report:
    windows = 3 if quick else 200
    cases = [(window, signal) for window in ((100,) if quick else (100, 1_000, 10_000)) for signal in RISES]
    rows, means = [], {}
    for noise in NOISES:
        rates = [100 * len([*steady_alerts(noise, window, RISES[s], windows)]) / windows for window, s in cases]
        means[noise] = sum(rates) / len(rates)
        rows.append((noise, *(f"{rate:.1f}" for rate in (*rates, means[noise]))))
    even = span((rate for noise, rate in means.items() if noise not in ROUGH), "{:.1f}".format)
    headlines = {
        "false alerts in 100 windows, under noise that leaves the level alone": even,
        f"the same, {' / '.join(ROUGH)}": " / ".join(f"{means[noise]:.1f}" for noise in ROUGH),
    }
    header = "Noise", *(f"{window:,}, {signal}" for window, signal in cases), "Mean"
    return Report(table(header, rows), headlines)
