"""Delay, misses, false alerts and cost, beside other detectors tuned to the same rate of false alerts."""

import time
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from benchmarks.detectors import Adwin, Detector, MannKendall, Monodrift, PageHinkley, Slope
from benchmarks.report import captioned, figure, missed
from benchmarks.signals import Floats
from benchmarks.tuning import BUDGET, DROP, FALLS, GENTLE, STEEP, WINDOW, Streams, Tuned, tune

NOISES = ("normal", "heavy-tailed", "correlated")  # false alerts are counted in each, with the first's tuning
SPANS = (12, 25, 50, 100, 200, 400, 800)
GROUPS = (5, 10, 25, 50, 100, 200)
SETTINGS: dict[str, Sequence[Detector]] = {
    "monodrift": [Monodrift(WINDOW)],
    "slope": [Slope(span) for span in SPANS],
    "Mann-Kendall": [MannKendall(span) for span in SPANS],
    "ADWIN": [Adwin(1, 1), Adwin(1, 10), *(Adwin(group, scale) for group in GROUPS for scale in (1, 100))],
    "PageHinkley": [
        *(PageHinkley(1, delta) for delta in (0.05, 0.25, 1)),
        *(PageHinkley(group, delta) for group in GROUPS for delta in (0.01, 0.1)),
    ],
}

Lateness = dict[Tuned, dict[str, float]]  # by fall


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
    return (f"{np.median(found):,.0f}" if len(found) else "–") + missed(len(found), len(delays))


def label(name: str, tuned: Tuned) -> str:
    fields = asdict(tuned.detector)  # type: ignore[call-overload]
    return ", ".join([name, *(f"{field} {value:,g}" for field, value in fields.items() if field != "window")])


def practise(noise: str, quick: bool) -> dict[str, Lateness]:
    """Every setting of every detector, tuned for this noise."""
    streams, found = Streams("tuning", noise, *((1, 1, 1) if quick else (5, 20, 20))), {}
    for name, settings in SETTINGS.items():
        candidates = (tune(detector, streams) for detector in ([settings[len(settings) // 2]] if quick else settings))
        found[name] = {tuned: {fall: tuned.lateness(streams, fall) for fall in FALLS} for tuned in candidates}
    return found


def all_round(lateness: Lateness) -> Tuned:
    return min(lateness, key=lambda tuned: sum(lateness[tuned].values()))


def delays(tuned: Tuned, exam: Streams) -> list[str]:
    return [delay_cell(tuned.delays(exam, fall)) for fall in FALLS]


def best_delays(practice: dict[str, Lateness], exam: Streams) -> list[str]:
    """For each fall, the delay of whichever peer and setting found it soonest in practice."""
    peers = {tuned: late for name in practice if name != "monodrift" for tuned, late in practice[name].items()}
    best = {fall: min(peers, key=lambda tuned: peers[tuned][fall]) for fall in FALLS}
    return [delay_cell(tuned.delays(exam, fall)) for fall, tuned in best.items()]


def run(quick: bool) -> str:
    repeats, length, runs = (1, 1, 2) if quick else (10, 20, 100)
    exams = {noise: Streams("scoring", noise, repeats, length, runs) for noise in NOISES}
    exam, practice, rows = exams["normal"], practise("normal", quick), []
    for name, lateness in practice.items():
        best = all_round(lateness)
        false = " / ".join(f"{100 * best.false_rate(streams):.1f}" for streams in exams.values())
        rows.append((label(name, best), *delays(best, exam), false, figure(cost(best, exam.steady[1]))))
    rows.append(("best peer", *best_delays(practice, exam), "", ""))
    exam, practice = exams["correlated"], practise("correlated", quick)
    rows.append(("correlated noise: monodrift", *delays(all_round(practice["monodrift"]), exam), "", ""))
    rows.append(("correlated noise: best peer, retuned", *best_delays(practice, exam), "", ""))
    caption = (
        f"Median readings to report a fall, in {runs} fresh runs at window {WINDOW:,}. Turns reverse a rise of "
        f"{GENTLE:g} or {STEEP:g} a window; the drop is {DROP:g}. False alerts are the percentage of {exam.windows} "
        f"steady windows with one, in {' / '.join(NOISES)} noise; tuning aims at {BUDGET:.0%}."
    )
    return captioned(caption, ("Detector", *map(str.capitalize, FALLS), "False alerts", "ns a reading"), rows)
