"""The bin means that an estimate is made from."""

from dataclasses import dataclass

import numpy as np

from .._input.values import Floats, median
from .bins import OUTLYING, Bins

OWN_NOISE = 16.0  # variances. A spike or two move their bin's mean no further, as they raise its variance too.
USUAL_STEPS = 6.0  # a bin that stands out by less may be the tip of a real corner


@dataclass(frozen=True)
class Means:
    """In time order, with their places and the readings behind each."""

    position: Floats
    value: Floats
    count: Floats

    @classmethod
    def of(cls, bins: Bins, after: float) -> "Means":
        kept = slice(bins.first_after(after), bins.size)
        value, count = np.asarray(bins.value)[kept], np.asarray(bins.count)[kept]
        variance = np.asarray(bins.energy)[kept] / count
        if len(value) > 5 and variance.max() > OUTLYING * bins.usual_variance:
            value = _without_spikes(value, variance)
        return cls(np.asarray(bins.position)[kept], value, count)

    def with_newest(self, position: float, value: float, count: float) -> "Means":
        return Means(np.append(self.position, position), np.append(self.value, value), np.append(self.count, count))

    def steadied(self) -> "Means":
        """An unfinished last bin of few readings is too noisy to stand alone, and joins the one before."""
        if 2 * self.count[-1] >= self.count[-2]:
            return self
        position, value, count = self.position[:-1].copy(), self.value[:-1].copy(), self.count[:-1].copy()
        count[-1] += self.count[-1]
        position[-1] += (self.position[-1] - position[-1]) * self.count[-1] / count[-1]
        value[-1] += (self.value[-1] - value[-1]) * self.count[-1] / count[-1]
        return Means(position, value, count)


def _without_spikes(value: Floats, variance: Floats) -> Floats:
    """Mend the bins of spikes that got past the filter, as those do that come before it knows a usual jump."""
    around = np.maximum(np.arange(len(value) - 2) - 2, 0)[:, None] + np.arange(5)
    middle = np.sort(value[around])[:, 2]
    distance = np.abs(value[:-2] - middle)
    # A spike's second differences reach into the next two readings, and the very first readings have none.
    is_noise = distance**2 < OWN_NOISE * variance[around].max(axis=1)
    stands_out = distance > USUAL_STEPS * median(np.abs(np.diff(value)))
    return np.append(np.where(is_noise & stands_out, middle, value[:-2]), value[-2:])
