"""Mends the bins of spikes that came before the filter knew what a usual jump is."""

import numpy as np

from .._conventions import HABIT, OUTLYING, SUDDEN
from .._input.values import median
from .bins import Bins


def mend(bins: Bins) -> bool:
    """Give such a bin its neighbours' median. True if there was one."""
    value, energy = np.asarray(bins.value)[: bins.size], np.asarray(bins.energy)[: bins.size]
    count = np.asarray(bins.count)[: bins.size]
    usual = median(energy)
    if energy.max() <= OUTLYING * usual:
        return False
    around = np.maximum(np.arange(len(value) - 2) - 2, 0)[:, None] + np.arange(5)
    middle = np.sort(value[around])[:, 2]
    distance = np.abs(value[:-2] - middle)
    # A spike's second differences reach into the next two readings, and the very first readings have none.
    # A spike or two raise their bin's variance too, so by that its mean is not outlying.
    is_noise = distance**2 < OUTLYING * (energy / count)[around].max(axis=1)
    spikes = np.flatnonzero(is_noise & (distance > SUDDEN * median(np.abs(np.diff(value)))))
    # Many such bins, or ones of the sensor's smallest step, are its kind of noise, as the ones among zeros are.
    if not 0 < len(spikes) < HABIT or (distance * count[:-2])[spikes].max() < 2 * bins.quantum:
        return False
    value[spikes] = middle[spikes]
    energy[spikes[:, None] + np.arange(3)] = usual
    bins.rebuild()
    return True
