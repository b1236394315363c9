"""The index's interval, from a bootstrap of the window's group means with the window's own noise.

The paper resamples readings, and its interval often misses: it sees the noise, but not what the choice of α does. So
a third of the replicates count every step, which noise pulls to a half; a third are their mirror images about the
estimate; and a third have twice as many groups, which show the peaks and dips that α may have smoothed away.
"""

from array import array
from functools import lru_cache
from math import fabs
from random import Random
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .._buffers import address
from .._input.values import Floats, float_view, zeros
from .._window.bins import CAPACITY
from .groups import Groups

LENIENCY = 0.75  # of the range of noise: among the finer groups, a reversal that noise often makes might be real
REPLICATES = 64  # of each kind, in pairs with opposite noise


class Bootstrap(NamedTuple):
    index_of_increase: float
    low: float
    high: float
    stderr: float
    replicates: Floats


@lru_cache(maxsize=4)
def _normals(seed: int | None) -> Floats:
    """For each group a shuffle of the normal's quantiles, so the interval's width depends little on the seed."""
    pairs = REPLICATES // 2
    quantiles = np.array([NormalDist().inv_cdf((i + 0.5) / pairs) for i in range(pairs)])
    # numpy.random would take longer to import than a whole estimate takes.
    keys = np.frombuffer(Random(seed or 0).randbytes(4 * pairs * CAPACITY), "<u4").reshape(-1, pairs)
    normals = quantiles[keys.argsort(kind="stable")]
    return np.concatenate([normals, -normals], axis=1).ravel()


def bootstrap(
    groups: Groups, count: int, min_change: float, is_selected: bool, confidence: float, seed: int | None
) -> Bootstrap | None:
    """Of the estimate from `count` groups. None if they are all the same."""
    index = groups.index(count, min_change, is_selected)
    if groups.total == 0:
        return None
    normals, replicates = float_view(_normals(seed)), np.empty(3 * REPLICATES)
    found = float_view(replicates)
    if min_change:
        _resample(groups, normals, min_change, found, 0)
    else:
        _resample_every_step(groups, normals, found)
    for r in range(REPLICATES):
        found[REPLICATES + r] = min(max(2 * index - found[r], 0.0), 1.0)
    finer = count if is_selected else max(count, groups.count_for(groups.select()))  # a fixed α may be far too coarse
    groups.lay(min(2 * finer, groups.stop - groups.first))
    _resample(groups, normals, max(min_change, LENIENCY * groups.noise_range()), found, 2 * REPLICATES)
    replicates.sort()
    tail, total, squares = int((1 - confidence) / 2 * len(found)), 0.0, 0.0
    for r in range(len(found)):
        total, squares = total + (found[r] - index), squares + (found[r] - index) * (found[r] - index)
    stderr = max(squares / len(found) - (total / len(found)) ** 2, 0.0) ** 0.5
    return Bootstrap(index, min(index, found[tail]), max(index, found[len(found) - 1 - tail]), stderr, replicates)


def _resample(groups: Groups, normals: "memoryview[float]", least: float, found: "memoryview[float]", at: int) -> None:
    means: array[float] = zeros(groups.count)
    for r in range(REPLICATES):
        for k in range(groups.count):
            means[k] = groups.means[k] + groups.deviation * normals[k * REPLICATES + r]
        groups.share_out(address(means), least)
        if groups.total == 0:
            groups.share_out(address(means), 0.0)
        found[at + r] = groups.upward / groups.total if groups.total > 0 else 0.5


def _resample_every_step(groups: Groups, normals: "memoryview[float]", found: "memoryview[float]") -> None:
    """`_resample` where no reversal is too small. The paper's two sums are then enough, for all replicates at once."""
    net, total, deviation = zeros(REPLICATES), zeros(REPLICATES), groups.deviation
    for k in range(1, groups.count):
        step = groups.means[k] - groups.means[k - 1]
        weight = 1 + groups.overhang() * ((k == 1) + (k == groups.count - 1))
        for r in range(REPLICATES):
            drawn = weight * (step + deviation * (normals[k * REPLICATES + r] - normals[(k - 1) * REPLICATES + r]))
            net[r], total[r] = net[r] + drawn, total[r] + fabs(drawn)
    for r in range(REPLICATES):
        found[r] = (1 + net[r] / total[r]) / 2 if total[r] > 0 else 0.5
