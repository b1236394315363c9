"""Takes a declared cycle out of the bins. A period is a whole number of bins, each with its slot in the profile."""

from math import fabs, sqrt

from .. import _conventions
from .._input.values import zeros
from .bins import Bins
from .short_bins import mend_if_short

CLEAR, SURE_SIZE, WORSE = _conventions.CLEAR, _conventions.SURE_SIZE, _conventions.WORSE
FEWEST_BINS = _conventions.FEWEST_BINS
MEMORY = 4.0  # periods over which the profile and its misfit are averaged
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
        self.learnt_to = -float("inf")
        # The bins since the signal last swung by half of the profile's range, and their own range.
        self.unconfirmed, self.lowest, self.highest = 0, float("inf"), -float("inf")

    def at(self, position: float) -> float:
        return self.profile[self._slot(position)] - self.mean()

    def mean(self) -> float:
        """Of the slots that readings have fallen in. A sparse sensor leaves the others at 0."""
        total = count = 0.0
        for k in range(self.slots):
            total, count = total + self.profile[k], count + (self.profile[k] != 0)
        return total / max(count, 1.0)

    def ahead(self, position: float) -> list[float]:
        """One period of the profile, from this position on."""
        mean = self.mean()
        return [self.profile[self._slot(position + k + 0.5)] - mean for k in range(self.slots)]

    def peak(self, side: int) -> float:
        """How far the profile reaches from its mean, to the side with this sign."""
        peak, mean = 0.0, self.mean()
        for k in range(self.slots):
            peak = max(peak, side * (self.profile[k] - mean))
        return peak

    def confirm(self, value: float) -> None:
        """Note a new bin's value, with the cycle still in it."""
        self.unconfirmed += 1
        self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)
        if 2 * (self.highest - self.lowest) >= self._range(0, self.slots):
            self.unconfirmed, self.lowest, self.highest = 0, value, value

    def forget_glitch(self, bins: Bins) -> None:
        """Cap the residual variance and centre the profile, since an absurd value leaves both far too large."""
        deviation, mean = bins.extent() / CLEAR, self.mean()
        self.misfit = min(self.misfit, deviation * deviation)
        for k in range(self.slots):
            self.profile[k] -= mean if self.profile[k] else 0.0

    def take_out(self, bins: Bins, is_held: bool) -> None:
        """Correct the newest bin. `is_held` says that the spike filter has stood still, while the cycle went on."""
        i = bins.size - 1
        bins.value[i] -= self.at(bins.position[i])
        if is_held and i and bins.count[i] <= 1:
            bins.value[i] = bins.value[i - 1]
        if may_be_short(bins, i):
            mend_if_short(bins, i)
        energy = self.energy(bins, i, 1.0)
        bins.drop_newest()
        bins.append(bins.position[i], bins.value[i], bins.count[i], energy, bins.jump[i], bins.label[i])
        self._learn(bins)

    def _learn(self, bins: Bins) -> None:
        """From the bins that have come to lie in the middle of the newest period."""
        stop, position = bins.size, bins.position[bins.size - 1]
        start = bins.first_after(position - self.slots)
        if start == stop - 1:
            return
        first = max(start - 1, 0)  # a period before the newest, or a line through two slots would fit their cycle
        bins.fit_line(first, stop)
        slope = bins.move / (position - bins.position[first])
        centre, level = bins.mean_position(start, stop), bins.mean_value(start, stop)
        for j in range(max(bins.first_after(self.learnt_to), start), bins.first_after(position - 0.5 * self.slots + 1)):
            furthest = CLEAR * sqrt(self.misfit + bins.usual_variance)  # a step or a turn must not be learnt
            residual = min(max(bins.value[j] - level - slope * (bins.position[j] - centre), -furthest), furthest)
            self.profile[self._slot(bins.position[j])] += residual / MEMORY
            self.misfit += (residual * residual - self.misfit) / (MEMORY * (stop - start))
            self.learnt_to = bins.position[j]

    def has_slipped(self, bins: Bins) -> bool:
        """Whether the newest bin shows the cycle's jump come early or late. Such a leap is then taken for noise."""
        i = bins.size - 1
        leap = fabs(bins.value[i] - bins.value[max(i - 1, 0)])
        if leap * leap <= 2 * CLEAR * CLEAR * (self.misfit + bins.usual_variance):
            return False
        whole, reach = self._range(0, self.slots), self.slots // NEAR
        if leap < SURE_SIZE * whole:  # only a part of the bin has slipped, so the jump is due beside it
            reach = min(reach, 1)
        jump = self._range(self._slot(bins.position[i]) + self.slots - reach, 2 * reach + 1)
        if jump < SHARP * whole or leap > WORSE * jump:
            return False
        self.misfit = max(self.misfit, leap * leap / (CLEAR * CLEAR))
        return True

    def energy(self, bins: Bins, i: int, optimism: float) -> float:
        """A reading's noise variance in this bin, without the cycle."""
        if i < 2 or bins.count[i] >= OWN_ENERGY:
            return bins.energy[i]
        share = (bins.position[i - 1] - bins.position[i - 2]) / (bins.position[i] - bins.position[i - 2])
        bend = bins.value[i - 1] - bins.value[i - 2] - share * (bins.value[i] - bins.value[i - 2])
        energy = optimism * bins.count[i] * bend * bend / (1 + share * share + (1 - share) * (1 - share))
        # The readings' own energy has the cycle in it, and is too high; but unlike this it leaves out a real step.
        return min(energy, CLEAR * CLEAR * max(bins.energy[i], bins.usual_energy))

    def _slot(self, position: float) -> int:
        slot = int(position)
        return (slot % self.slots + self.slots) % self.slots  # C's remainder may be negative

    def _range(self, start: int, count: int) -> float:
        """Of so many slots, going round."""
        lowest, highest = float("inf"), -float("inf")
        for k in range(start, start + count):
            lowest, highest = min(lowest, self.profile[k % self.slots]), max(highest, self.profile[k % self.slots])
        return highest - lowest


def may_be_short(bins: Bins, i: int) -> bool:
    """Whether a recent bin has over a reading more. Only then is `mend_if_short` worth asking."""
    most = 0.0
    for j in range(max(i - FEWEST_BINS, 0), i):
        most = max(most, bins.count[j])
    return most > bins.count[i] + 1
