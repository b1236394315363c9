"""A window's bins together with what has been learnt from them: the noise, the bars for movement, the groups."""

from dataclasses import dataclass

import numpy as np

from monodrift._bins import Bins
from monodrift._bootstrap import Bootstrap, bootstrap
from monodrift._fit import Curve
from monodrift._noise import Noise
from monodrift._options import Options
from monodrift._results import Estimate, State
from monodrift._scan import Scan
from monodrift._values import Floats

FEWEST_BINS = 12  # with fewer, noise cannot be told from signal


@dataclass(frozen=True)
class Means:
    """Bin means in time order, with their places and the readings behind each."""

    position: Floats
    value: Floats
    count: Floats

    def with_newest(self, position: float, value: float, count: float) -> "Means":
        return Means(np.append(self.position, position), np.append(self.value, value), np.append(self.count, count))

    def steadied(self) -> "Means":
        """An unfinished last bin of few readings is too noisy to stand alone, and joins the one before."""
        if len(self.count) <= FEWEST_BINS or 2 * self.count[-1] >= self.count[-2]:
            return self
        position, value, count = self.position[:-1].copy(), self.value[:-1].copy(), self.count[:-1].copy()
        count[-1] += self.count[-1]
        position[-1] += (self.position[-1] - position[-1]) * self.count[-1] / count[-1]
        value[-1] += (self.value[-1] - value[-1]) * self.count[-1] / count[-1]
        return Means(position, value, count)


class Window:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.bins = Bins()
        self.noise = Noise()
        self.scan = Scan(self.bins, options.false_alarm_rate, options.min_change)

    def learn(self, fresh: float) -> None:
        self.noise.learn(self.bins, fresh)
        self.scan.calibrate(self.noise)

    def means(self, after: float = -np.inf) -> Means:
        bins = self.bins
        kept = slice(bins.first_after(after), bins.size)
        return Means(np.asarray(bins.position)[kept], np.asarray(bins.value)[kept], np.asarray(bins.count)[kept])

    def bootstrap(self, means: Means, rises: bool, falls: bool) -> Bootstrap | None:
        """Estimate the index of `means`, given which ways they are known to move. None if they do not move."""
        if len(means.value) < FEWEST_BINS or means.value.min() == means.value.max():
            return None
        means, alpha = means.steadied(), self.options.alpha
        groups = None if alpha is None else float(means.count.sum()) ** alpha
        # The ends of the window decide most of the doubt, so noise that has risen there counts in full.
        size, edge = self.bins.size, max(self.bins.size // 4, 1)
        ends = (self.bins.mean_variance(0, edge) + self.bins.mean_variance(size - edge, size)) / 2
        variance = max(self.bins.usual_variance, min(ends, 10 * self.bins.usual_variance))
        curve = Curve(means.position, means.value, variance * self.noise.for_estimates(self.bins), groups)
        overhang = (1 - len(means.count) / float(means.count.sum())) / 2
        return bootstrap(curve, overhang, rises, falls, self.options.confidence, self.options.seed)


def estimate_from(
    found: Bootstrap | None, grouped: float | None, alpha: float | None, group_size: int | None, n: int, state: State
) -> Estimate:
    if found is None:
        return Estimate(None, None, None, None, grouped, alpha, group_size, n, state)
    return Estimate(found.index, found.low, found.high, found.stderr, grouped, alpha, group_size, n, state)
