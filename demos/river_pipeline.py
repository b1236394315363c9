"""Does monodrift help a river model? Forecasts real series that ship with river, with and without its features.

python demos/river_pipeline.py [--detectors | --update docs/river.md] [--quick]
"""

import argparse
import statistics
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
from benchmarks.page import absent_from, paste
from benchmarks.report import table
from river import base, compose, datasets, drift, linear_model, preprocessing
from river.drift.datasets import Occupancy

from monodrift.adapters.river import MonotonicityDrift, MonotonicityFeatures

Detector = base.DriftDetector | base.BinaryDriftDetector
Row = tuple[object, ...]  # one cell alone is a heading

WINDOWS = (24, 96)
STEADY_RATES = (0.02, 0.1, 0.3)
JUMPS = ((0.1, 0.5), (0.1, 0.2), (0.02, 0.1), (0.3, 0.1))
BEFORE, AFTER = 3000, 1000  # predictions on each side of a jump
DETECTORS: dict[str, Callable[[], Detector]] = {
    "rising, window 1000": lambda: MonotonicityDrift(1000, direction="rising"),
    "rising, window 4000": lambda: MonotonicityDrift(4000, direction="rising"),
    "ADWIN": drift.ADWIN,
    "DDM": drift.binary.DDM,
}


def real_series() -> Iterator[tuple[str, list[float]]]:
    yield "WaterFlow", [flow for _, flow in datasets.WaterFlow()]  # type: ignore[no-untyped-call]
    for column, name in {"V1": "temperature", "V2": "humidity", "V3": "light", "V4": "CO2"}.items():
        yield f"Occupancy {name}", [row[column] for _, row in Occupancy()]


def forecast_error(series: list[float], window: int | None) -> float:
    """The mean absolute error in predicting each next change, before learning it."""
    inputs: base.Transformer = compose.Select("level", "change")
    if window is not None:
        inputs += MonotonicityFeatures(window, on="level")
    model = inputs | preprocessing.StandardScaler() | linear_model.LinearRegression()
    errors = []
    with compose.learn_during_predict():  # so that the features include the reading in hand
        for before, now, after in zip(series, series[1:], series[2:], strict=False):
            x = {"level": now, "change": now - before}
            errors.append(abs(model.predict_one(x) - (after - now)))
            model.learn_one(x, after - now)
    return statistics.fmean(errors)


def compare_features() -> tuple[list[Row], str]:
    """The table, and what follows from it."""
    rows: list[Row] = [("series", "no change", "plain model", *(f"+ window {window}" for window in WINDOWS))]
    changes = []
    for name, series in real_series():
        plain, *featured = (forecast_error(series, window) for window in (None, *WINDOWS))
        rows.append((name, *(f"{error:.4g}" for error in (np.abs(np.diff(series[1:])).mean(), plain, *featured))))
        changes += [error / plain - 1 for error in featured]
    return rows, (
        f"The features lowered the plain model's error in {sum(change < 0 for change in changes)} of {len(changes)} "
        f"cases. They changed it by between {min(changes):+.1%} and {max(changes):+.1%}."
    )


def drifts(detector: Detector, rates: np.ndarray, seed: int) -> list[int]:
    """Where the detector fires on simulated 0/1 errors with these chances."""
    found = []
    for i, error in enumerate((np.random.default_rng(seed).random(len(rates)) < rates).tolist()):
        detector.update(error)
        if detector.drift_detected:
            found.append(i)
    return found


def compare_detectors(steady: int, runs: int) -> Iterator[Row]:
    yield "simulated error rate", *DETECTORS
    yield (f"False drifts in {steady:,} predictions",)
    for seed, rate in enumerate(STEADY_RATES):
        yield f"steady {rate}", *(len(drifts(new(), np.full(steady, rate), seed)) for new in DETECTORS.values())
    yield (f"Runs of {runs} with a false drift in a new detector's first {BEFORE:,} predictions",)
    for rate in STEADY_RATES:
        rates = np.full(BEFORE, rate)
        counts = (sum(bool(drifts(new(), rates, seed)) for seed in range(runs)) for new in DETECTORS.values())
        yield f"new, steady {rate}", *counts
    yield (f"Runs of {runs} with a drift within {AFTER:,} predictions of a jump (median delay)",)
    for jump in JUMPS:
        rates, cells = np.repeat(jump, (BEFORE, AFTER)), []
        for new in DETECTORS.values():
            late = ([i - BEFORE for i in drifts(new(), rates, seed) if i >= BEFORE] for seed in range(runs))
            delays = [found[0] for found in late if found]
            cells.append(f"{len(delays)} ({statistics.median(delays):.0f})" if delays else "0")
        yield "{} to {}".format(*jump), *cells


def show(rows: Iterable[Row]) -> None:
    for cells in rows:
        print("".join(f"{cell!s:<23}" for cell in cells).rstrip())


def markdown(rows: Iterable[Row]) -> str:
    header, *body = rows
    blanks = [""] * (len(header) - 1)
    return table([*map(str, header)], (row if len(row) > 1 else (f"*{row[0]}*", *blanks) for row in body))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--detectors", action="store_true", help="compare drift detectors on simulated errors instead")
    task.add_argument("--update", type=Path, metavar="PAGE", help="do both, and replace the tables in this page")
    parser.add_argument("--quick", action="store_true", help="far fewer simulations of the detectors")
    args = parser.parse_args()
    if args.update and (fault := absent_from(args.update, "features", "detectors")):
        parser.error(fault)
    detectors = compare_detectors(*((5000, 2) if args.quick else (1_000_000, 50)))
    if args.detectors:
        show(detectors)
        return
    features, conclusion = compare_features()
    if args.update:
        paste(args.update, "features", f"{markdown(features)}\n\n{conclusion}")
        paste(args.update, "detectors", markdown(detectors))
    else:
        show([("Mean absolute error of a one-step forecast",), *features, (conclusion,)])


if __name__ == "__main__":
    main()
