"""The error of `estimate` beside the paper's estimator's, and how often its interval holds the true index."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.report import Report, table
from benchmarks.signals import NOISES, Floats, seeded
from monodrift import estimate, index_of_increase, paper

READINGS = 10_000
NOISE_NAMES = ("normal", "heavy-tailed", "skewed", "correlated")
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    **{name: example.function for name, example in paper.EXAMPLES.items()},
    "ramp to a plateau": lambda t: 3 * np.minimum(t, 0.5),
    "rise with a dip": lambda t: 3 * t - np.exp(-(((t - 0.6) / 0.06) ** 2)),
    "sharp peak": lambda t: -4 * np.abs(t - 0.7),
    "damped wave": lambda t: 2 * np.exp(-2 * t) * np.sin(6 * np.pi * t),
}


class Trial(NamedTuple):
    """`error` and `width` are NaN where `estimate` gave no index."""

    error: float
    paper_error: float
    covered: bool
    width: float


def paper_alpha(shape: str, clean: Floats, quick: bool) -> float:
    if shape in paper.EXAMPLES:
        return paper.EXAMPLES[shape].alpha_cv
    return paper.cross_validate(NOISES["normal"](seeded("pilot", shape), clean), repeats=1 if quick else 10).alpha


def trial(readings: Floats, truth: float, alpha: float) -> Trial:
    ours, theirs = estimate(readings), index_of_increase(readings, alpha=alpha)
    assert theirs is not None
    if ours.index is None or ours.low is None or ours.high is None:
        return Trial(np.nan, theirs - truth, False, np.nan)
    return Trial(ours.index - truth, theirs - truth, ours.low <= truth <= ours.high, ours.high - ours.low)


def row(name: str, cases: list[list[Trial]]) -> tuple[str, ...]:
    error, paper_error, covered, width = np.array(cases, float).T
    ours, theirs = np.sqrt(np.nanmean(error**2)), np.sqrt(np.mean(paper_error**2))
    errors = f"{ours:.4f}", f"{theirs:.4f}", f"{ours / theirs:.2f}" if theirs else "–"
    coverage = f"{covered.mean():.1%}", f"{covered.mean(axis=0).min():.0%}"
    return name, *errors, *coverage, f"{np.nanmean(width):.3f}", f"{np.isnan(error).mean():.1%}"


def run(quick: bool) -> Report:
    trials = {}
    for shape, function in SHAPES.items():
        clean = function(np.linspace(0, 1, READINGS))
        steps = np.diff(clean)
        up, down = float(steps[steps > 0].sum()), float(-steps[steps < 0].sum())
        alpha = paper_alpha(shape, clean, quick)
        for noise in NOISE_NAMES:
            random = seeded("accuracy", shape, noise)
            series = (NOISES[noise](random, clean) for _ in range(1 if quick else 100))
            trials[shape, noise] = [trial(readings, up / (up + down), alpha) for readings in series]
    rows = [row(f"h1–h8, {noise} noise", [trials[shape, noise] for shape in paper.EXAMPLES]) for noise in NOISE_NAMES]
    others = [shape for shape in SHAPES if shape not in paper.EXAMPLES]
    rows += [row(shape, [trials[shape, noise] for noise in NOISE_NAMES]) for shape in others]
    rows.append(row("all", list(trials.values())))
    _, ours, theirs, _, coverage, *_ = rows[-1]
    headlines = {
        "the index's RMSE, monodrift / the paper's estimator": f"{ours} / {theirs}",
        "95% intervals that hold the true index": coverage,
    }
    header = "Signal", "RMSE", "The paper's", "Ratio", "Coverage", "Worst case", "Width", "No index"
    return Report(table(header, rows), headlines)
