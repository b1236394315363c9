"""Takes a declared cycle out of the bins. A period is a whole number of bins, each with its slot in the profile."""

import math

import numpy as np

from .._conventions import CLEAR, SURE_SIZE, WORSE
from .._input.values import Floats, median, zeros
from .bins import Bins
from .short_bins import mend_if_short

SWEEPS = 6  # of the first fit; each leaves about a fifth of the last one's error
MEMORY = 4.0  # periods over which the profile and its misfit are averaged
FIRST_MISFIT = 0.1  # of the cycle's variance: a first fit says little of how well the cycle repeats
NEAR = 8  # a slip is sought within one such part of a period, either way
SHARP = 0.8  # of its range. A cycle that jumps so far in that time, as no sine does, shows a slip as a burst.
OWN_ENERGY = 4  # readings. In smaller bins, the second differences of readings are mostly the cycle's.


class Cycle:
    """`misfit` is the mean square of what the profile leaves within a period."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self.profile = zeros(slots)
        self.misfit = 0.0
        self.is_fitted = False
        self.learnt_to = -math.inf

    def fit(self, bins: Bins, places: Floats) -> None:
        """Fit the profile to bins that still hold the cycle, and take it out. `places` count slots from the first."""
        values, profile = np.asarray(bins.value)[: bins.size], np.asarray(self.profile)
        slots = places.astype(np.intp) % self.slots
        for _ in range(SWEEPS):
            residuals = values - _local_lines(places, values, self.slots)
            for slot in np.flatnonzero(np.bincount(slots)):
                own = residuals[slots == slot]
                residuals[slots == slot] = (median(own) - median(-own)) / 2
            shift = np.zeros(self.slots)
            shift[slots] = residuals - residuals.mean()
            profile += shift
            values -= shift[slots]
        values += profile.mean()  # as `at` does. It is not zero if the bins end in the middle of a period.
        mend_part_periods(bins, places, self.slots)
        periods = max(bins.size / len(set(slots.tolist())), 2.0)
        # A profile fits the periods that it was made from better than it will fit the next.
        optimism = (periods + 1) / (periods - 1)
        self.misfit = optimism * float(np.mean((values - _local_lines(places, values, self.slots)) ** 2))
        for i in range(bins.size):
            bins.energy[i] = self._energy(bins, max(i, 2), optimism)
        self.is_fitted, self.learnt_to = True, bins.position[bins.size - 1]
        bins.rebuild()

    def doubt_first_fit(self) -> None:
        self.misfit += FIRST_MISFIT * float(np.var(self.profile))

    def at(self, position: float) -> float:
        return self.profile[int(position) % self.slots] - sum(self.profile) / self.slots

    def take_out(self, bins: Bins, is_held: bool) -> None:
        """Correct the newest bin, and learn from those that have come to lie in the middle of the newest period."""
        i = bins.size - 1
        position = bins.position[i]
        bins.value[i] -= self.at(position)
        if is_held and bins.count[i] < OWN_ENERGY:  # the spike filter has stood still, while the cycle went on
            bins.value[i] = bins.value[i - 1]
        mend_if_short(bins, i)
        offset = bins.offset[i]
        bins.drop_newest()
        bins.append(position, bins.value[i], bins.count[i], self._energy(bins, i, 1.0), bins.jump[i], bins.label[i])
        bins.offset[i] = offset
        start = bins.first_after(position - self.slots)
        if start == i:
            return
        bins.fit_line(start, i + 1)
        slope = bins.move / (position - bins.position[start])
        centre, level = bins.mean_position(start, i + 1), bins.mean_value(start, i + 1)
        for j in range(max(bins.first_after(self.learnt_to), start), bins.first_after(position - self.slots / 2 + 1)):
            # A step or a turn strays further, and must not be learnt as part of the cycle.
            furthest = CLEAR * math.sqrt(self.misfit + bins.usual_variance)
            residual = min(max(bins.value[j] - level - slope * (bins.position[j] - centre), -furthest), furthest)
            self.profile[int(bins.position[j]) % self.slots] += residual / MEMORY
            self.misfit += (residual * residual - self.misfit) / (MEMORY * (i + 1 - start))
            self.learnt_to = bins.position[j]

    def has_slipped(self, bins: Bins) -> bool:
        """Whether the newest bin shows the cycle's jump come early or late. Its phase is then no longer trusted."""
        i = bins.size - 1
        leap = abs(bins.value[i] - bins.value[max(i - 1, 0)])
        if leap * leap <= 2 * CLEAR**2 * (self.misfit + bins.usual_variance):
            return False
        profile, reach = np.asarray(self.profile), self.slots // NEAR
        near = profile.take(int(bins.position[i]) + np.arange(-reach, reach + 1), mode="wrap")
        jump = np.ptp(near)
        if jump < SHARP * np.ptp(profile) or not SURE_SIZE * jump < leap < WORSE * jump:
            return False
        self.misfit = max(self.misfit, float(np.var(profile)))
        return True

    def _energy(self, bins: Bins, i: int, optimism: float) -> float:
        if i < 2 or bins.count[i] >= OWN_ENERGY:
            return bins.energy[i]
        share = (bins.position[i - 1] - bins.position[i - 2]) / (bins.position[i] - bins.position[i - 2])
        bend = bins.value[i - 1] - bins.value[i - 2] - share * (bins.value[i] - bins.value[i - 2])
        energy = optimism * bins.count[i] * bend * bend / (1 + share * share + (1 - share) * (1 - share))
        # The readings' own energy has the cycle in it, and is too high; but unlike this it leaves out a real step.
        return min(energy, CLEAR**2 * max(bins.energy[i], bins.usual_energy))


def mend_part_periods(bins: Bins, places: Floats, period: int) -> None:
    """Mend the bins in which the cycle has not cancelled: the short ones, and the first.

    The spike filter delays a jump at the start of each period into its first bin, except in the first period.
    """
    for i in range(bins.size):
        mend_if_short(bins, i)
    values = np.asarray(bins.value)[: bins.size]
    lines = _local_lines(places[1:], values[1:], period)
    slope = (lines[1] - lines[0]) / max(places[2] - places[1], 1.0)
    values[0] = median((values - slope * (places - places[0]))[1:4])
    bins.rebuild()


def _local_lines(places: Floats, values: Floats, period: int) -> Floats:
    """At each place, the mean over the period around it; near the ends, carried on at the slope between periods."""
    centres = np.clip(places, places[0] + (period - 1) / 2, places[-1] - (period - 1) / 2)
    weights = np.clip((period + 1) / 2 - np.abs(places - centres[:, None]), 1e-9, 1)
    weights /= weights.sum(axis=1, keepdims=True)
    at, means = (weights * places).sum(axis=1), (weights * (values - values[0])).sum(axis=1)
    before, after = (np.searchsorted(places, places + shift).clip(max=len(places) - 1) for shift in (-period, period))
    slopes = (means[after] - means[before]) / np.maximum(at[after] - at[before], 1.0)
    lines: Floats = values[0] + means + slopes * (places - at)
    return lines
