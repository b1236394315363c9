"""Delay, misses, false alerts and cost, beside other detectors tuned to the same rate of false alerts."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from benchmarks.detectors import Adwin, Detector, MannKendall, Monodrift, PageHinkley, Slope, Timer
from benchmarks.report import Report, figure, table
from benchmarks.signals import Floats
from benchmarks.tuning import BUDGET, FALLS, WINDOW, Streams, Tuned, tune

BEST = "best peer for each fall"
SPANS = (12, 25, 50, 100, 200, 400, 800)
GROUPS = (5, 10, 25, 50, 100, 200)
SETTINGS: dict[str, Sequence[Detector]] = {
    "monodrift": [Monodrift(WINDOW)],
    "rolling slope": [Slope(span) for span in SPANS],
    "rolling Mann-Kendall": [MannKendall(span) for span in SPANS],
    "ADWIN, raw": [Adwin(1, scale) for scale in (1, 10)],
    "ADWIN, increments": [Adwin(group, scale) for group in GROUPS for scale in (1, 100)],
    "PageHinkley, raw": [PageHinkley(1, delta) for delta in (0.05, 0.25, 1)],
    "PageHinkley, increments": [PageHinkley(group, delta) for group in GROUPS for delta in (0.01, 0.1)],
    "timer": [Timer(round(WINDOW / BUDGET))],
}


def cost(tuned: Tuned, values: Floats) -> float:
    """Nanoseconds of CPU time for a reading."""
    detector = tuned.detector
    # pymannkendall takes milliseconds a test, and makes none until it has a span of readings.
    idle = detector.span - 1 if isinstance(detector, MannKendall) else 0
    readings, times = values[: idle + 100 if idle else None].tolist(), []
    for _ in range(3):
        started = time.process_time()
        list(detector.live(readings, tuned.level))
        times.append(time.process_time() - started)
    return 1e9 * min(times) / (len(readings) - idle)


def delay_cell(delays: Floats) -> str:
    found = delays[np.isfinite(delays)]
    missed = f" ({1 - len(found) / len(delays):.0%} missed)" if len(found) < len(delays) else ""
    return (f"{np.median(found):,.0f}" if len(found) else "–") + missed


def setting(tuned: Tuned) -> str:
    fields = asdict(tuned.detector)  # type: ignore[call-overload]
    return ", ".join(f"{name} {value:,g}" for name, value in fields.items() if (name, value) != ("group", 1))


def contest(noise: str, quick: bool, first_tuning: dict[str, Tuned]) -> Iterator[tuple[str, ...]]:
    """The rows of one noise. `first_tuning` keeps each detector as it was tuned for the first noise."""
    practice = Streams("tuning", noise, *((1, 1, 1) if quick else (5, 20, 20)))
    exam = Streams("scoring", noise, *((1, 1, 2) if quick else (10, 20, 100)))
    lateness: dict[tuple[str, Tuned], dict[str, float]] = {}
    for name, settings in SETTINGS.items():
        candidates = [tune(detector, practice) for detector in ([settings[len(settings) // 2]] if quick else settings)]
        lateness |= {(name, tuned): {fall: tuned.lateness(practice, fall) for fall in FALLS} for tuned in candidates}
        best = min(candidates, key=lambda tuned: sum(lateness[name, tuned].values()))
        delays = (delay_cell(best.delays(exam, fall)) for fall in FALLS)
        rate, first = best.false_rate(exam), first_tuning.setdefault(name, best)
        rates = (f"{100 * share:.1f}" for share in (rate, rate if first == best else first.false_rate(exam)))
        yield noise, name, setting(best), *delays, *rates, figure(cost(best, exam.steady[1]))
    cells = []
    for fall in FALLS:
        name, best = min((key for key in lateness if key[0] != "monodrift"), key=lambda key: lateness[key][fall])
        cells.append(f"{delay_cell(best.delays(exam, fall))}: {name}, {setting(best)}")
    yield noise, BEST, "", *cells, "", "", ""


def run(quick: bool) -> Report:
    first_tuning: dict[str, Tuned] = {}
    noises = ("normal", "correlated") if quick else ("normal", "heavy-tailed", "correlated")
    header = "Noise", "Detector", "Setting", *(f"Delay, {fall}" for fall in FALLS)
    rows = [row for noise in noises for row in contest(noise, quick, first_tuning)]
    delays = {name: cells[: len(FALLS)] for noise, name, _, *cells in rows if noise == "normal"}
    ours, best = (" / ".join(cell.partition(":")[0] for cell in delays[name]) for name in ("monodrift", BEST))
    headlines = {
        f"readings to report a {' / '.join(FALLS)}, at window {WINDOW:,} under normal noise": ours,
        "the same, by the best peer tuned for each": best,
    }
    return Report(table((*header, "False alerts", "Same, as tuned for normal noise", "ns a reading"), rows), headlines)
