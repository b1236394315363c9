"""The index's interval: a parametric bootstrap with undersmoothing, and the normal interval of its error.

Each replicate is the window's bins with fresh noise added, and its turning groups are chosen anew. It may use shorter
groups than the estimate did, so the replicates show what the estimate smoothed away. They keep the window's own noise
too, so a dip that nearly stood out does so in some of them. The standard error is their root mean square distance
from the estimate, which counts bias as well as variance.
"""

from functools import lru_cache
from math import isnan, sqrt
from random import Random
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .._buffers import Numbers, address
from .._input.values import Floats, float_view, zeros
from .groups import Groups
from .turns import Turns

PAIRS = 8  # of replicates with opposite noise. Each alert pays for them, and they give the width to about a quarter.
SPAN_OCTAVES = 10  # of spans, from one bin to more than a window has
LONGEST = 1 << (SPAN_OCTAVES - 1)
FINER_SPLIT = 6.0  # α's group is this many times a replicate's shortest
# A replicate has twice the window's noise variance. Bounds wider by √2 would hide in it what they hide in the window,
# and unwidened ones would find dips everywhere. This factor lies between.
CAUTION = 1.3


class Bootstrap(NamedTuple):
    index_of_increase: float
    low: float
    high: float
    stderr: float
    replicates: Floats


@lru_cache(maxsize=4)
def _normals(seed: int | None) -> Floats:
    """A row for each pair. Each column is a shuffle of the normal's quantiles, so the seed matters little."""
    quantiles = np.array([NormalDist().inv_cdf((i + 0.5) / PAIRS) for i in range(PAIRS)])
    # numpy.random would take longer to import than a whole estimate takes.
    keys = np.frombuffer(Random(seed or 0).randbytes(4 * PAIRS * LONGEST), "<u4").reshape(PAIRS, -1)
    normals: Floats = (quantiles / quantiles.std())[keys.argsort(axis=0, kind="stable")].ravel()
    return normals


@lru_cache(maxsize=16)
def _critical(confidence: float) -> float:
    return -NormalDist().inv_cdf((1 - confidence) / 2)


def bootstrap(
    turns: Turns, index: float, total: float, learnt: list[float], confidence: float, seed: int | None
) -> Bootstrap:
    """Of `index`, a share of this `total` movement in the bins that `turns` searches. That is spent afterwards.

    `learnt` is empty, or has a bin's variance as spans of 1, 2, 4, … bins feel it. Where that is above the window's
    own, the replicates wander accordingly.
    """
    source, replica, replicates = turns.groups, Groups(), np.empty(2 * PAIRS)
    normals, found, noise, deviations = (
        float_view(_normals(seed)),
        float_view(replicates),
        zeros(LONGEST),
        zeros(SPAN_OCTAVES),
    )
    octaves, squares = 0, 0.0
    while 1 << octaves < turns.size:
        octaves += 1
    for octave in range(octaves + 1):
        variance = learnt[octave] if learnt else 0.0
        deviations[octave] = sqrt(max(variance, turns.variance) / (1 << octave))
    # A reversal of a standard error of the longest groups shows in no replicate, and may be there all the same.
    hidden = sqrt(turns.variance / turns.lengths[turns.scales - 1])
    hidden = min(hidden / total, 0.5) if hidden > turns.min_change or not source.stands_out else 0.0
    turns.set_lengths(FINER_SPLIT, CAUTION)
    turns.groups = replica
    for r in range(2 * PAIRS):
        if r % 2 == 0:
            _draw_noise(address(noise), address(deviations), octaves, normals, (r >> 1) * LONGEST)
        replica.perturb(source, address(noise), 1 - 2 * (r % 2))
        drawn = turns.index()
        found[r] = 0.5 if isnan(drawn) else drawn
        squares += (found[r] - index) * (found[r] - index)
    error = sqrt(squares / (2 * PAIRS) + hidden * hidden)
    reach = _critical(confidence) * error
    return Bootstrap(index, max(index - reach, 0.0), min(index + reach, 1.0), error, replicates)


def _draw_noise(noise: Numbers, deviations: Numbers, octaves: int, normals: "memoryview[float]", at: int) -> None:
    """2^octaves values, by the inverse Haar transform: a span's halves differ from it by its octave's deviation."""
    noise[0] = deviations[octaves] * normals[at]
    for level in range(octaves):
        spans = 1 << level
        for i in range(spans - 1, -1, -1):
            mean, half = noise[i], deviations[octaves - level] * normals[at + spans + i]
            noise[2 * i], noise[2 * i + 1] = mean + half, mean - half
