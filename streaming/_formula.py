"""The index of increase of a finished series, exactly as the paper defines it."""

import math
from typing import Any

import numpy as np

from monodrift._values import Floats, as_floats, number_between, usable, whole_number

# Group means that differ by less than this share of their size differ by rounding alone: a few units in the last place.
ROUNDING = 2.0**-50


def _floor_power(n: int, exponent: float) -> int:
    power = math.pow(n, exponent)
    nearest = round(power)
    # 1000 ** (1 / 3) is 9.999999999999998 in floats.
    return nearest if math.isclose(power, nearest, rel_tol=1e-13) else math.floor(power)


def grouping(n: int, alpha: float) -> tuple[int, int]:
    """The paper's M = floor(n^α) groups and N = floor(n^(1-α)) readings in each."""
    return _floor_power(n, alpha), _floor_power(n, 1 - alpha)


def movement(values: Floats) -> tuple[float, float]:
    """The sums of upward and of absolute increments."""
    steps = np.diff(values)
    upward = float(np.maximum(steps, 0).sum())
    return upward, upward + float(np.maximum(-steps, 0).sum())


def group_means(values: Floats, size: int) -> Floats:
    """The means of complete groups, each summed around its first reading so that an offset costs no precision."""
    rows = values[: len(values) // size * size].reshape(-1, size)
    means: Floats = rows[:, 0] + (rows - rows[:, :1]).sum(axis=1) / size
    return means


def index_of_increase(values: Any, *, group_size: int | None = None, alpha: float | None = None) -> float | None:
    """The share of the movement between successive group means that is upward.

    Give the readings in a group, or the paper's α, or neither for the ungrouped index. As in the paper, readings
    after the last group are left out. The result is None with fewer than two groups, or without movement.

    >>> index_of_increase([0, 3, 2])
    0.75
    >>> index_of_increase([0, 3, 2, 5], group_size=2)
    1.0
    """
    if group_size is not None and alpha is not None:
        raise ValueError("give group_size or alpha, not both")
    readings = as_floats(values)
    readings = readings[usable(readings)]
    size = 1 if group_size is None else whole_number("group_size", group_size, 1)
    if alpha is not None:
        groups, size = grouping(len(readings), number_between("alpha", alpha, 0, 1, ends="(]"))
        readings = readings[: groups * size]
    if len(readings) < 2 * size or not len(readings):
        return None
    means = group_means(readings, size)
    steps = np.diff(means)
    if size > 1:
        steps[np.abs(steps) <= ROUNDING * np.abs(means[1:])] = 0
    upward, downward = float(steps[steps > 0].sum()), -float(steps[steps < 0].sum())
    return upward / (upward + downward) if upward or downward else None
