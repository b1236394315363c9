"""Alerts on signals that never change, under ten kinds of noise."""

from collections.abc import Iterator

from benchmarks.report import captioned
from benchmarks.signals import DESCRIPTIONS, NOISES, ramp, seeded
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
    windows, lengths = (3, (100,)) if quick else (200, (100, 1_000, 10_000))
    cases = {f"{window:,}, {signal}": (window, rise) for window in lengths for signal, rise in RISES.items()}
    rows = []
    for noise in NOISES:
        rates = {name: 100 * len([*steady_alerts(noise, *case, windows)]) / windows for name, case in cases.items()}
        worst = max(rates, key=rates.__getitem__)
        figures = f"{sum(rates.values()) / len(rates):.1f}", f"{rates[worst]:.1f}"
        rows.append((f"{noise}: {DESCRIPTIONS[noise]}", *figures, worst if rates[worst] else "–"))
    caption = (
        f"Alerts in 100 windows, flat or rising by {RISES['rising']:g} a window, at windows of "
        f"{' / '.join(f'{window:,}' for window in lengths)}. Each case has {windows} windows, "
        f"in streams of {WINDOWS_A_STREAM}."
    )
    return captioned(caption, ("Noise", "Mean", "Worst", "Worst at"), rows)
