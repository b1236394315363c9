"""The methods of Chen, Davydov, Gribkova and Zitikis as published, for study and comparison.

The paper is "Estimating the index of increase via balancing deterministic and random data". Its estimator is
`monodrift.index_of_increase`; the rest is here. Readings are taken as equally spaced on [0, 1], once missing ones
are left out. For everyday use `monodrift.estimate` is as a rule more accurate, and needs no α.
"""

import math
from typing import Any

from .. import _formula
from .._input.values import number_between, whole_number
from ._bootstrap import Bootstrap, bootstrap
from ._cross_validation import CrossValidation, cross_validate
from ._examples import EXAMPLES

__all__ = [
    "EXAMPLES",
    "Bootstrap",
    "CrossValidation",
    "alpha_max",
    "bootstrap",
    "convergence_rate",
    "cross_validate",
    "grouping",
    "readings_needed",
    "unnormalised_index",
]


def grouping(n: int, alpha: float) -> tuple[int, int]:
    """M = floor(n^α), the number of groups, and N = floor(n^(1-α)), the readings in each.

    >>> grouping(10_000, 0.28)
    (13, 758)
    """
    return _formula.grouping(whole_number("n", n, 1), number_between("alpha", alpha, 0, 1, ends="(]"))


def alpha_max(gamma: float = 1.0) -> float:
    """The α that converges fastest, 1 / (3 + 2γ), for a signal whose derivative is γ-Hölder continuous.

    γ is 1 for a signal with a bounded second derivative.

    >>> alpha_max()
    0.2
    """
    return 1 / (3 + 2 * number_between("gamma", gamma, 0, 1, ends="[]"))


def convergence_rate(alpha: float | None = None, *, gamma: float = 1.0) -> float:
    """β = min(αγ, (1 − 3α) / 2): the grouped index's error is of the order n^−β (Theorem 4.1).

    The theorem holds for α below 1/3 only. Without `alpha`, the rate is the best one, at `alpha_max(gamma)`.

    >>> convergence_rate(0.25)
    0.125
    """
    gamma = number_between("gamma", gamma, 0, 1, ends="(]")
    alpha = alpha_max(gamma) if alpha is None else number_between("alpha", alpha, 0, 1 / 3)
    return min(alpha * gamma, (1 - 3 * alpha) / 2)


def readings_needed(precision: float, *, alpha: float | None = None, gamma: float = 1.0, constant: float = 1.0) -> int:
    """The smallest n at which constant · n^−β is at most `precision`, with β from `convergence_rate`.

    The true constant is unknown: it depends on the signal and the noise, and the paper does not give it. With the
    default of 1 the result shows how n scales with precision, and guarantees nothing.

    >>> readings_needed(0.1)
    100000
    """
    shrinkage = number_between("constant", constant, 0, math.inf) / number_between("precision", precision, 0, 1)
    rate = convergence_rate(alpha, gamma=gamma)
    try:
        needed = math.pow(shrinkage, 1 / rate)
        nearest = round(needed)
    except (OverflowError, ZeroDivisionError):
        raise ValueError(f"a precision of {precision} at the rate n^-{rate:.3g} needs over 1e308 readings") from None
    # Rounding in the exponent must not add a reading at an exact power.
    return max(1, nearest if math.isclose(needed, nearest, rel_tol=1e-13) else math.ceil(needed))


def unnormalised_index(values: Any, *, group_size: int | None = None, alpha: float | None = None) -> float | None:
    """J, the total upward movement in the signal's units: its distance from the nearest signal that never rises.

    This is the numerator of `index_of_increase`, and groups in the same way. It is None with fewer than two groups.

    >>> unnormalised_index([0, 3, 2, 4])
    5.0
    """
    moved = _formula.grouped_movement(values, group_size, alpha)
    return None if moved is None else moved[0]
