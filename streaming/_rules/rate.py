"""`min_rate` and `max_rate`: the signal's rate is surely beyond this."""

from .. import _words
from .._options import Options
from .._results import Estimate, Kind
from .._verdict.summary import rate_reach
from .look import Look
from .rule import Rule


class Rate(Rule):
    def __init__(self, name: str, options: Options) -> None:
        Rule.__init__(self, name, options, "rate")
        self.side, self.slope = 1 if name == "max_rate" else -1, self.bound * options.width
        self.errors = rate_reach(options.confidence)

    def holds(self, look: Look, elapsed: float) -> bool:
        """It fires when the rate's whole interval is beyond the bound, and clears when the rate itself is within."""
        if not look.has_figures:
            return self.is_firing
        if not self.is_firing and (look.most_slope < self.slope if self.side > 0 else look.least_slope > self.slope):
            return False
        trend = look.figures().trend
        return self.side * (trend.slope - self.slope) > (0.0 if self.is_firing else self.errors * trend.slope_error)

    def way(self) -> int:
        return self.side if self.side * self.slope >= 0 else 0

    def wait(self) -> float:
        return self.lasting * (2 if self.is_firing else 1)

    def news(self, kind: Kind, found: Estimate, is_follow_up: bool) -> str:
        side = "over" if (self.name == "max_rate") != (kind == "recovered") else "under"
        start = "Recovered, the rate is" if kind == "recovered" else "The rate is"
        return f"{start} {side} {_words.pace(self.bound, self.options.timed, self.options.axis)}"
