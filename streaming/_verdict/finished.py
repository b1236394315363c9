"""The state of a finished series. Nobody is paged by it, so slow wander and quick cycles count as movement."""

from functools import cache, partial

import numpy as np

from .._index.bootstrap import Bootstrap
from .._results import State
from .states import judge
from .window import FEWEST_BINS, Window

LONG_MEMORY = 100.0  # readings. Wander that lasts longer is what a person would call movement.
SMOOTH = 0.8  # times k²: four times the roughness of a random walk in bins of k readings
VAGUE = 0.25  # an interval this wide says little more than that the noise is large
CLEARLY = 8.0  # a ratio of roughnesses that chance hardly gives


def judge_series(window: Window) -> tuple[State, Bootstrap | None]:
    if window.bins.size < FEWEST_BINS:
        return "warming", None
    state, found = _judge(window)
    if (found is None or found.high - found.low > VAGUE) and (factor := _noise_without_structure(window)):
        np.asarray(window.noise.factor)[:] = factor
        window.scan.calibrate(window.noise)
        return _judge(window)
    return state, found


def _judge(window: Window) -> tuple[State, Bootstrap | None]:
    rise, fall = window.scan.movement(False, False)
    means = window.means()
    look = cache(partial(window.bootstrap, means))  # the verdict and the estimate mostly want the same one
    steps = np.diff(means.value)
    if not (rise or fall) and (steps.min() >= 0 or steps.max() <= 0):
        # However uneven the steps, noise does not put every bin in order.
        rise, fall = max(float(steps.sum()), 0.0), max(-float(steps.sum()), 0.0)
    state = judge(window.options, look, "warming", rise, fall)
    if state == "flat":
        return state, None
    return state, look(rise > 0 or state == "mixed", fall > 0 or state == "mixed")


def _noise_without_structure(window: Window) -> float | None:
    """The noise factor that is left if the noise model has taken in a cycle or long wander; None if it has not."""
    noise, bin_size = window.noise, window.bins.readings() / window.bins.size
    fine, coarse = max(noise.rough[:3]), max(sum(noise.rough[3:5]) / 2, 1.0)
    # Unlike noise, a cycle cancels out over longer blocks; and a clean one is smoother within a bin than any walk.
    cancels = noise.age[4] > 0 and fine > CLEARLY * coarse
    if cancels or noise.rough[0] > max(SMOOTH * bin_size**2, CLEARLY):
        return 1.0
    if noise.memory * bin_size > LONG_MEMORY and coarse > CLEARLY:
        return max(noise.rough[0], 1.0)
    return None
