"""Mends the bins of spikes that came before the filter knew what a usual jump is."""

from itertools import pairwise
from statistics import median_low

from .._conventions import HABIT, OUTLYING, SUDDEN
from .bins import Bins


def mend(bins: Bins) -> bool:
    """Give such a bin the median of the five around it. True if there was one."""
    value, energy, count = bins.value[: bins.size], bins.energy[: bins.size], bins.count
    steps = [abs(after - before) for before, after in pairwise(value)]
    far = SUDDEN * median_low(steps)
    if max(steps) <= far or max(energy) <= OUTLYING * (usual := median_low(energy)):
        return False
    spikes = {}
    for i in range(bins.size - 2):
        # A spike's second differences reach into the next two readings, and the very first readings have none.
        around = range(max(i - 2, 0), max(i - 2, 0) + 5)
        middle = median_low(value[around.start : around.stop])
        distance = abs(value[i] - middle)
        # A spike or two raise their bin's variance too, so by that its mean is not outlying.
        if distance > far and distance * distance < OUTLYING * max(energy[j] / count[j] for j in around):
            spikes[i] = middle
    # Many such bins, or ones of the sensor's smallest step, are its kind of noise, as the ones among zeros are.
    if len(spikes) >= HABIT or all(abs(value[i] - spikes[i]) * count[i] < 2 * bins.quantum for i in spikes):
        return False
    for i, middle in spikes.items():
        value[i] = middle
        energy[i] = energy[i + 1] = energy[i + 2] = usual
    bins.rebuild()
    return True
