"""Does monodrift help a river model? Runs models with and without it, beside DDM, ADWIN and rolling means.

python demos/river_pipeline.py [--detectors | --update docs/river.md] [--engines train_FD001.txt] [--quick]
"""

import argparse
import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from benchmarks.page import absent_from, paste
from benchmarks.report import table
from benchmarks.river_models import compare_models
from river import base, drift

from monodrift.adapters.river import MonotonicityDrift

Detector = base.DriftDetector | base.BinaryDriftDetector
Row = Sequence[object]  # one cell alone is a heading

STEADY_RATES = (0.02, 0.1, 0.3)
JUMPS = ((0.1, 0.5), (0.1, 0.2), (0.02, 0.1), (0.3, 0.1))
BEFORE, AFTER = 3000, 1000  # predictions on each side of a jump
DETECTORS: dict[str, Callable[[], Detector]] = {
    "rising, window 1000": lambda: MonotonicityDrift(1000, direction="rising"),
    "rising, window 4000": lambda: MonotonicityDrift(4000, direction="rising"),
    "ADWIN": drift.ADWIN,
    "DDM": drift.binary.DDM,
}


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
        print((f"{cells[0]!s:<42}" + "".join(f"{cell!s:<23}" for cell in cells[1:])).rstrip())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--detectors", action="store_true", help="compare drift detectors on simulated errors instead")
    task.add_argument("--update", type=Path, metavar="PAGE", help="replace the table in this page")
    parser.add_argument(
        "--engines", type=Path, metavar="FILE", help="a training file of NASA's C-MAPSS, for one more row"
    )
    parser.add_argument("--quick", action="store_true", help="far fewer and shorter runs")
    args = parser.parse_args()
    if args.update and (fault := absent_from(args.update, "models")):
        parser.error(fault)
    if args.engines and not args.engines.is_file():
        parser.error(f"there is no file {args.engines}")
    if args.detectors:
        show(compare_detectors(*((5000, 2) if args.quick else (1_000_000, 50))))
    elif args.update:
        header, *body = compare_models(args.engines, args.quick)
        paste(args.update, "models", table(header, body))
    else:
        show(compare_models(args.engines, args.quick))


if __name__ == "__main__":
    main()
