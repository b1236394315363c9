"""The error of `estimate` beside the paper's estimator's, and how often its interval holds the true index."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from benchmarks.folder import Groups
from benchmarks.real_noise import SIGMA, real_noise
from benchmarks.report import captioned
from benchmarks.signals import NOISES, Floats, seeded
from monodrift import estimate, index_of_increase, paper

READINGS, FEW_READINGS, REAL_READINGS = 10_000, 1_000, 4_000
REAL_GROUPS = ("wander", "server")  # the folders of --series that hold noise alone
NO_INDEX = 0.5  # what a run without an index is scored as, so that declining a hard case hides no error
NOISE_NAMES = ("normal", "heavy-tailed", "skewed", "correlated")
SHAPES: dict[str, Callable[[Floats], Floats]] = {
    **{name: example.function for name, example in paper.EXAMPLES.items()},
    "ramp to a plateau": lambda t: 3 * np.minimum(t, 0.5),
    "rise with a dip": lambda t: 3 * t - np.exp(-(((t - 0.6) / 0.06) ** 2)),
    "rise with a narrow dip": lambda t: 3 * t - 2 * np.exp(-(((t - 0.35) / 0.015) ** 2)),
    "rise with a drop": lambda t: 3 * t - (t > 0.7),
    "sawtooth": lambda t: t + (2.95 * t % 1),
    "sharp peak": lambda t: -4 * np.abs(t - 0.7),
    "damped wave": lambda t: 2 * np.exp(-2 * t) * np.sin(6 * np.pi * t),
}


class Noise(NamedTuple):
    name: str
    add: Callable[[Generator, Floats], Floats]
    readings: int = READINGS


class Trial(NamedTuple):
    error: float
    paper_error: float
    covered: bool
    declined: bool


def paper_alpha(shape: str, clean: Floats, quick: bool) -> float:
    if shape in paper.EXAMPLES:
        return paper.EXAMPLES[shape].alpha_cv
    return paper.cross_validate(NOISES["normal"](seeded("pilot", shape), clean), repeats=1 if quick else 10).alpha


def trial(readings: Floats, truth: float, alpha: float) -> Trial:
    ours, theirs = estimate(readings), index_of_increase(readings, alpha=alpha)
    assert theirs is not None
    if ours.index is None or ours.low is None or ours.high is None:
        return Trial(NO_INDEX - truth, theirs - truth, False, True)
    return Trial(ours.index - truth, theirs - truth, ours.low <= truth <= ours.high, False)


def cases(shape: str, noises: list[Noise], runs: int, quick: bool) -> list[list[Trial]]:
    """The trials of one signal, under each noise."""
    alpha, found = paper_alpha(shape, SHAPES[shape](np.linspace(0, 1, READINGS)), quick), []
    for noise in noises:
        random, clean = seeded("accuracy", shape, noise.name), SHAPES[shape](np.linspace(0, 1, noise.readings))
        steps = np.diff(clean)
        truth = float(steps[steps > 0].sum() / np.abs(steps).sum())
        found.append([trial(noise.add(random, clean), truth, alpha) for _ in range(runs)])
    return found


def row(name: str, trials: list[list[Trial]]) -> tuple[str, ...]:
    """Each figure is of all the cases together, and then of the worst."""
    error, paper_error, covered, declined = np.array(trials, float).T
    ours, theirs = np.mean(error**2, axis=0), np.mean(paper_error**2, axis=0)
    errors = (f"{np.sqrt(squares.mean()):.3f} ({np.sqrt(squares.max()):.3f})" for squares in (ours, theirs))
    coverage = f"{covered.mean():.0%} ({covered.mean(axis=0).min():.0%})"
    return name, *errors, coverage, f"{declined.mean():.1%}"


def run(quick: bool, groups: Groups) -> str:
    runs, usual = 1 if quick else 100, [Noise(name, NOISES[name]) for name in NOISE_NAMES]
    hard = [Noise(f"normal, {FEW_READINGS:,} readings", NOISES["normal"], FEW_READINGS)]
    real = {group: real_noise(groups.get(group, []), REAL_READINGS) for group in REAL_GROUPS}
    hard += [Noise(f"real {group}", add, REAL_READINGS) for group, add in real.items() if add]
    by_shape = [cases(shape, usual + hard, runs, quick) for shape in paper.EXAMPLES]
    rows = [row(noise.name, [found[i] for found in by_shape]) for i, noise in enumerate(usual + hard)]
    rows += [row(shape, cases(shape, usual, runs, quick)) for shape in SHAPES if shape not in paper.EXAMPLES]
    caption = f"{runs} runs of {READINGS:,} readings for each signal and noise. "
    if any(real.values()):
        caption += f"Real noise is {REAL_READINGS:,} consecutive readings of a series scaled to σ = {SIGMA:.2f}. "
    caption += f"A run with no index counts as {NO_INDEX}, and against the 95% interval's coverage."
    return captioned(caption, ("Noise or shape", "RMSE", "The paper's", "Coverage", "No index"), rows)
