"""A window's bins together with what has been learnt from them: the noise, the bars for movement, the groups."""

from dataclasses import replace

import numpy as np

from .._index.bootstrap import Bootstrap, bootstrap
from .._index.fit import Curve
from .._noise.model import Noise
from .._options import Options
from .._results import Estimate, State
from .._window.bins import Bins
from .._window.means import Means
from .scan import Scan

FEWEST_BINS = 8  # with fewer, noise cannot be told from signal
FEWEST_KEPT = 6  # a verdict stands while this many remain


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
        return Means.of(self.bins, after)

    def bootstrap(self, means: Means, rises: bool, falls: bool) -> Bootstrap | None:
        """Estimate the index of `means`, given which ways they are known to move. None if they do not move."""
        if len(means.value) < FEWEST_KEPT or means.value.min() == means.value.max():
            return None
        means, alpha = means.steadied(), self.options.alpha
        # The ends of the window decide most of the doubt, so noise that has risen there counts in full.
        size, edge = self.bins.size, max(self.bins.size // 4, 1)
        ends = (self.bins.mean_variance(0, edge) + self.bins.mean_variance(size - edge, size)) / 2
        variance = max(self.bins.usual_variance, min(ends, 10 * self.bins.usual_variance))
        variances = variance * self.noise.for_estimates(self.bins)
        overhang = (1 - len(means.count) / float(means.count.sum())) / 2
        settings = overhang, rises, falls, self.options.confidence, self.options.seed
        free = bootstrap(Curve(means.position, means.value, variances, None), *settings)
        if alpha is None:
            return free
        # A fixed scale may be too coarse for the signal, and the interval must own up to that bias.
        fixed = bootstrap(Curve(means.position, means.value, variances, float(means.count.sum()) ** alpha), *settings)
        return replace(fixed, low=min(fixed.low, free.low), high=max(fixed.high, free.high))


def estimate_from(
    found: Bootstrap | None, grouped: float | None, alpha: float | None, group_size: int | None, n: int, state: State
) -> Estimate:
    if found is None:
        return Estimate(None, None, None, None, grouped, alpha, group_size, n, state)
    return Estimate(found.index, found.low, found.high, found.stderr, grouped, alpha, group_size, n, state)
