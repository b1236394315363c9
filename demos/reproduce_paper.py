"""Reproduce the results of Chen, Davydov, Gribkova and Zitikis on simulated data, beside the published figures.

python demos/reproduce_paper.py [--quick] [--seed N]
"""

import argparse
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from monodrift import index_of_increase, paper

READINGS = 10_000
SURFACE_READINGS = (1_000, 10_000, 100_000)
SURFACE_ALPHAS = (0.11, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.7, 0.9)

# As published: the point estimate, its standard deviation, and the two ends of the 95% interval.
TABLE_5_1 = {
    "h5": (0.3274, 0.0745, 0.0372, 0.3368),
    "h6": (0.9737, 0.1103, 0.6527, 1.0),
    "h7": (0.8094, 0.1067, 0.6090, 1.0),
    "h8": (0.5042, 0.05237, 0.3675, 0.5713),
}
TABLE_5_2 = {
    "h5": (0.2771, 0.0797, 0.0, 0.2813),
    "h6": (0.9894, 0.1201, 0.5987, 1.0),
    "h7": (0.8378, 0.1084, 0.6256, 1.0),
    "h8": (0.4703, 0.1185, 0.1803, 0.6193),
}


def signal(name: str, n: int = READINGS) -> NDArray[np.float64]:
    return paper.EXAMPLES[name].function(np.linspace(0, 1, n))


def noisy(name: str, random: np.random.Generator, n: int = READINGS) -> NDArray[np.float64]:
    return signal(name, n) + random.standard_normal(n)


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = [header, *([f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print(title)
    for line in table:
        print("  " + "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
    print(flush=True)


def show_collapse(random: np.random.Generator) -> None:
    show(
        "Without grouping, noise takes every index to 0.5 (the paper reports 0.5 for all eight)",
        ["function", "published", "without noise", "with noise"],
        (
            [name, example.true_index, index_of_increase(signal(name)), index_of_increase(noisy(name, random))]
            for name, example in paper.EXAMPLES.items()
        ),
    )


def show_surface(runs: int, random: np.random.Generator) -> None:
    rows = []
    for name, example in paper.EXAMPLES.items():
        for n in SURFACE_READINGS:
            samples = (noisy(name, random, n) for _ in range(runs))
            indices = np.array([[index_of_increase(y, alpha=alpha) for alpha in SURFACE_ALPHAS] for y in samples])
            means = [f"{mean:.3f}" for mean in indices.mean(axis=0)]
            rows.append([name, example.true_index, f"{example.alpha_visual:.2f}", n, *means])
    show(
        f"The (n, alpha) surface, mean of {runs} runs (the paper picks by eye an alpha where it meets the true index)",
        ["function", "true", "paper's alpha", "n", *map(str, SURFACE_ALPHAS)],
        rows,
    )


def show_cross_validation(repeats: int, random: np.random.Generator) -> None:
    rows = []
    for name, example in paper.EXAMPLES.items():
        # As in the paper, each repeat has new readings as well as new folds.
        curves = [paper.cross_validate(noisy(name, random), repeats=1, seed=repeat) for repeat in range(repeats)]
        grid = curves[0].bandwidths
        mean = paper.CrossValidation(READINGS, grid, np.mean([curve.errors for curve in curves], axis=0))
        published_step = np.abs(grid - READINGS**-example.alpha_cv).argmin()
        steps_apart = abs(published_step - mean.errors.argmin())
        rows.append([name, f"{example.alpha_cv:.2f}", f"{mean.alpha:.2f}", mean.bandwidth, steps_apart])
    show(
        f"Alpha by 5-fold cross-validation, {repeats} repeats",
        ["function", "published", "here", "bandwidth", "grid steps apart"],
        rows,
    )


def compare_bootstrap(
    name: str, alpha: float, published: tuple[float, float, float, float], runs: int, random: np.random.Generator
) -> list[list[object]]:
    """The published row of a table, then ours under each way of grouping, both on the same readings."""
    truth = paper.EXAMPLES[name].true_index
    label = [name, truth, f"{alpha:.2f}"]
    rows: list[list[object]] = [
        [*label, "published", *published, "yes" if published[2] <= truth <= published[3] else "no"]
    ]
    samples = [noisy(name, random) for _ in range(runs)]
    for source, keep in (("remainder dropped", False), ("remainder kept", True)):
        results = [paper.bootstrap(y, alpha, keep_remainder=keep, seed=run) for run, y in enumerate(samples)]
        figures = np.array([(result.index, result.stderr, result.low, result.high) for result in results])
        covered = np.count_nonzero((figures[:, 2] <= truth) & (truth <= figures[:, 3]))
        rows.append([*label, source, *figures.mean(axis=0), f"{covered}/{runs}"])
    return rows


def show_tables(runs: int, random: np.random.Generator) -> None:
    header = ["function", "true", "alpha", "source", "estimate", "sd", "low", "high", "covers the truth"]
    for title, table, column in (
        ("Table 5.1, alpha by eye", TABLE_5_1, "alpha_visual"),
        ("Table 5.2, alpha by cross-validation", TABLE_5_2, "alpha_cv"),
    ):
        rows = []
        for name, published in table.items():
            rows += compare_bootstrap(name, getattr(paper.EXAMPLES[name], column), published, runs, random)
        show(f"{title} (published: one run; here: mean of {runs})", header, rows)
    print(
        "'remainder dropped' is the paper's formula as printed: M groups of N readings, and the rest left out.\n"
        "'remainder kept' ends with a short group instead. docs/paper.md discusses the differences."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Reproduce the paper's results beside the published ones.")
    parser.add_argument("--quick", action="store_true", help="fewer runs and repeats: a few seconds, and rougher")
    parser.add_argument("--seed", type=int, default=0, help="for the simulated noise (default: 0)")
    options = parser.parse_args()
    if options.seed < 0:
        parser.error("--seed must not be negative")
    runs, repeats = (2, 4) if options.quick else (50, 50)
    random = np.random.default_rng(options.seed)
    print(f"Simulated data: the paper's functions plus unit normal noise; n = {READINGS:,} unless stated.\n")
    show_collapse(random)
    show_surface(runs, random)
    show_cross_validation(repeats, random)
    show_tables(runs, random)


if __name__ == "__main__":
    main()
