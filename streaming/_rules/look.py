"""The description of a window as the rules read it. Each figure is worked out when one first asks for it."""

from functools import cached_property
from math import sqrt

from .._conventions import SURE
from .._input.values import median
from .._verdict.amounts import Amounts
from .._verdict.summary import rate_reach
from .._verdict.tracker import Tracker

FEWEST_READINGS = 3  # for a level, so that one glitch is none


class Look:
    """Lengths are in bin widths. `now` is the newest reading's position."""

    def __init__(self, tracker: Tracker, now: float, has_figures: bool) -> None:
        self.tracker, self.now, self.has_figures = tracker, now, has_figures

    @cached_property
    def amounts(self) -> Amounts:
        return self.tracker.amounts()

    @cached_property
    def level(self) -> float | None:
        """Before a monitor knows its noise, the median of the newest bins."""
        if self.has_figures:
            return self.amounts.level(self.now)
        bins = self.tracker.bins
        if bins.readings < FEWEST_READINGS:
            return None
        return median(bins.numbers("value")[-FEWEST_READINGS:])

    def distance(self, value: float) -> float | None:
        """From the level to one of the sensor's own values."""
        level, unwinder = self.level, self.tracker.unwinder
        return None if level is None else value - level if unwinder is None else unwinder.distance(level, value)

    @property
    def rate(self) -> float:
        return self.amounts.pace.slope if self.has_figures else 0.0

    @property
    def age(self) -> float:
        """How long the signal has kept this rate."""
        return self.now - self.amounts.bins.position[self.amounts.pace.start]

    @property
    def reach(self) -> float:
        """From the rate to either end of its interval."""
        if not self.has_figures:
            return float("inf")
        return rate_reach(self.tracker.options.confidence) * self.amounts.pace.doubt

    @property
    def sure_rate(self) -> float:
        """The rate, if `Estimate.time_to` would forecast by it; otherwise 0."""
        return self.rate if abs(self.rate) > self.reach else 0.0

    def fastest_lately(self, sign: int, span: float) -> float:
        """The most that the pace with this sign can have been over the newest `span`, in white noise."""
        bins = self.amounts.bins
        start = max(min(bins.first_after(bins.position[bins.size - 1] - span), bins.size - 2), 0)
        bins.fit_line(start, bins.size)
        room = SURE * sqrt(bins.leverage * bins.variance) + bins.quantum
        return (sign * bins.move + room) / (bins.position[bins.size - 1] - bins.position[start])
