"""From a fitted curve and its replicates to the index and its interval.

Noise adds wiggles to a plateau, which pull the index towards 0.5, and smoothing cuts peaks, which pushes it away. So
the index is read along the curve's significant legs only, and the interval spans both readings of the replicates:
with every wiggle, and with the sure legs alone.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._input.values import Floats
from .fit import Curve

# Where in the window a replicate may turn, besides where the fit does. A turn hides most easily near an end.
GRID = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1])
LIKELY_LEG = 2.0  # standard errors that a leg needs to count in the index; more when there are many legs
SURE_LEG = 1.0  # standard errors more, to count in the narrower reading
CUT_PEAK = 1.5  # standard errors by which smoothing may have cut a peak that is really a corner
# The replicates are calibrated for signals equally rough everywhere. This widening, set by simulation, covers others.
WIDENING = 1.3


@dataclass(frozen=True)
class Bootstrap:
    index: float
    low: float
    high: float
    stderr: float
    replicates: Floats  # of the index


def _indices(curves: Floats) -> Floats:
    steps = np.diff(curves)
    shares: Floats = np.maximum(steps, 0).sum(axis=-1) / np.maximum(np.abs(steps).sum(axis=-1), 1e-300)
    return shares


def _turning_points(values: list[float], errors: list[float], rise_bar: float, fall_bar: float) -> list[int]:
    """The two ends, and the extremes between which the values rise or fall by at least so many standard errors."""
    kept, sign, highest, lowest = [0], 0, 0, 0
    for i, value in enumerate(values):
        if value > values[highest]:
            highest = i
        if value < values[lowest]:
            lowest = i
        if sign <= 0 and value - values[lowest] > rise_bar * math.hypot(errors[i], errors[lowest]):
            kept += [lowest] if sign else []
            sign, highest = 1, i
        elif sign >= 0 and values[highest] - value > fall_bar * math.hypot(errors[i], errors[highest]):
            kept += [highest] if sign else []
            sign, lowest = -1, i
    return [*kept, len(values) - 1]


def bootstrap(
    curve: Curve, overhang: float, rises: bool, falls: bool, confidence: float, seed: int | None
) -> Bootstrap:
    """`overhang` is how far the readings reach beyond the first and last bins' centres, in bins.

    `rises` and `falls` say which ways the scan of slopes has found significant movement.
    """
    steps, last = np.diff(curve.values), len(curve.values) - 1
    extremes = np.flatnonzero(steps[1:] * steps[:-1] < 0) + 1
    points = np.flatnonzero(np.bincount(np.concatenate([extremes, np.rint(GRID * last).astype(np.intp)])))
    fit, replicates = curve.values[points], curve.replicates(points, seed)
    centre = replicates.mean(axis=0)
    errors = replicates.std(axis=0)
    replicates = centre + WIDENING * (replicates - centre)
    for end, slope in ((0, -steps[0]), (-1, steps[-1])):
        fit[end] += overhang * slope
        replicates[:, end] += overhang * slope

    def legs(extra: float) -> list[int]:
        bar = max(LIKELY_LEG, math.sqrt(2 * math.log(len(extremes) + 1))) + extra
        return _turning_points(
            fit.tolist(), errors.tolist(), bar + SURE_LEG * (not rises), bar + SURE_LEG * (not falls)
        )

    index = float(_indices(fit[legs(0.0)]))
    sure = legs(SURE_LEG)
    sharpened = np.zeros(len(sure))
    sharpened[1:-1] = CUT_PEAK * errors[sure[1:-1]] * np.sign(np.diff(fit[sure]))[:-1]
    plain = replicates[:, sure]
    readings = np.sort([_indices(replicates), _indices(plain), _indices(plain + sharpened)])
    tail = int((1 - confidence) / 2 * readings.shape[1])
    # Where nothing shows a fall, the signal may well have none.
    low = min(float(readings[:, tail].min()), index) if rises else 0.0
    high = max(float(readings[:, -1 - tail].max()), index) if falls else 1.0
    return Bootstrap(index, low, high, float(readings[:2].std()), readings[:2].ravel())
