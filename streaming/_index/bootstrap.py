"""The index's interval: a parametric bootstrap of the levels at which the window's legs meet.

Leaving out insignificant moves pushes the index away from 0.5, and so does smoothing that cuts a corner. So each
replicate is read five ways: as it is, with all that may be hidden, with sharper peaks, and with only the rise or only
the fall that may lie beyond the legs. The interval spans them.
"""

from functools import lru_cache
from math import sqrt
from random import Random
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .._input.values import Floats, float_view
from .._window.bins import CAPACITY
from .account import Account

REPLICATES = 256  # in pairs with opposite noise
WAYS = 5


class Bootstrap(NamedTuple):
    index_of_increase: float
    low: float
    high: float
    stderr: float
    replicates: Floats


@lru_cache(maxsize=4)
def _normals(seed: int | None) -> Floats:
    """For each knot a shuffle of the normal's quantiles, so the interval's width depends little on the seed."""
    pairs = REPLICATES // 2
    quantiles = np.array([NormalDist().inv_cdf((i + 0.5) / pairs) for i in range(pairs)])
    # numpy.random would take longer to import than a whole estimate takes.
    keys = np.frombuffer(Random(seed or 0).randbytes(4 * pairs * CAPACITY), "<u4").reshape(-1, pairs)
    normals = quantiles[keys.argsort(kind="stable")]
    return np.concatenate([normals, -normals], axis=1).ravel()


def bootstrap(account: Account, min_change: float, confidence: float, seed: int | None) -> Bootstrap:
    account.find_hidden(min_change)
    readings = np.zeros(WAYS * REPLICATES)
    stderr = _resample(account, float_view(_normals(seed)), float_view(readings))
    ways, tail = readings.reshape(WAYS, REPLICATES), int((1 - confidence) / 2 * REPLICATES)
    ways.sort()
    low = min(account.index, *ways[:, tail].tolist())
    high = max(account.index, *ways[:, REPLICATES - 1 - tail].tolist())
    return Bootstrap(account.index, low, high, stderr, readings[: 2 * REPLICATES])


def _resample(account: Account, normals: "memoryview[float]", readings: "memoryview[float]") -> float:
    """Fill in the readings of each replicate, and return the deviation of the first two."""
    sign, cut = account.sign, account.cut
    for j in range(account.count):
        # The rises are summed in the first part of `readings`, and the falls in the second.
        into, least = 0 if sign > 0 else REPLICATES, max(float(account.least[j]) / 2, 1e-9 * account.size[j])
        for r in range(REPLICATES):
            noise = (
                account.error[j + 1] * normals[(j + 1) * REPLICATES + r]
                - account.error[j] * normals[j * REPLICATES + r]
            )
            readings[into + r] += max(account.size[j] + sign * noise, least)
        sign = -sign
    total = squares = 0.0
    up, down = account.hidden + account.outer_rise, account.hidden + account.outer_fall
    for r in range(REPLICATES):
        rise, both = readings[r], readings[r] + readings[REPLICATES + r]
        readings[r] = plain = rise / both
        readings[REPLICATES + r] = full = (rise + up) / (both + up + down)
        readings[2 * REPLICATES + r] = (rise + cut) / (both + 2 * cut)
        readings[3 * REPLICATES + r] = (rise + account.outer_rise) / (both + account.outer_rise)
        readings[4 * REPLICATES + r] = rise / (both + account.outer_fall)
        plain, full = plain - account.index, full - account.index
        total, squares = total + plain + full, squares + plain * plain + full * full
    return sqrt(max(squares - total * total / (2 * REPLICATES), 0.0) / (2 * REPLICATES))
