"""Chooses how many bins make a group, and so α, by cross-validation over the window."""

from math import log

from .bins import Bins

# Bins on each side of a group's centre.
REACHES = (1, 2, 3, 4, 6, 8, 11, 16, 22, 32, 45, 63)
# The paper's best α for a smooth signal. It stands in while nothing moves: cross-validation would then pick two
# groups, whose index is 0 or 1 by chance.
RESTING_ALPHA = 0.2


def prediction_error(bins: Bins, reach: int, gap: int) -> float:
    """The mean square error of predicting each bin by the mean of those more than `gap` and at most `reach` away."""
    total = 0.0
    for i in range(bins.size):
        low, high = max(i - reach, 0), min(i + reach + 1, bins.size)
        before, after = max(i - gap, 0), min(i + gap + 1, bins.size)
        others = high - low - (after - before)
        neighbours = bins.y[high] - bins.y[after] + bins.y[before] - bins.y[low]
        error = bins.y[i + 1] - bins.y[i] - neighbours / max(others, 1)
        total += error * error
    return total / bins.size


def cross_validate(bins: Bins, memory: float) -> dict[int, float]:
    """The prediction error of each group length, in bins. Those within `memory` bins share their noise."""
    gap, errors = min(int(memory), bins.size // 16), {}
    for reach in REACHES:
        if reach > gap and 2 * (2 * reach + 1) <= bins.size:
            errors[2 * reach + 1] = prediction_error(bins, reach, gap)
    return errors


def select_group(bins: Bins, memory: float, moving: bool) -> int:
    """The bins in a group."""
    errors = cross_validate(bins, memory) if moving else None
    if errors:
        return min(errors, key=errors.__getitem__)
    return group_at(bins, RESTING_ALPHA)


def group_at(bins: Bins, alpha: float) -> int:
    """The bins in a group when there are n^α groups."""
    groups = max(float(max(bins.readings(), 1.0)) ** float(alpha), 2.0)
    return max(int(bins.size / groups), 1)


def alpha_of(bins: Bins, group: int) -> float:
    """The α that gives groups of this many bins."""
    return log(max(float(bins.size) / group, 1.0)) / log(max(bins.readings(), 2.0))


def grouped_index(bins: Bins, first: int, group: int) -> float | None:
    """The paper's index of the bins from `first` on. Groups end at the newest bin, so only the oldest are left over."""
    upward = downward = 0.0
    stop = bins.size
    while group and stop - 2 * group >= first:
        step = (bins.y[stop] - bins.y[stop - group]) - (bins.y[stop - group] - bins.y[stop - 2 * group])
        upward += max(step, 0.0)
        downward += max(-step, 0.0)
        stop -= group
    total = upward + downward
    return upward / total if total > group * bins.rounding else None
