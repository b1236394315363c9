"""`min_rate` and `max_rate`: the signal's pace is surely beyond this."""

from .. import _words
from .._results import Estimate, Kind
from .look import Look
from .rule import Rule


class Rate(Rule):
    kind = "rate"

    def holds(self, look: Look, elapsed: float) -> bool:
        """It fires when the rate's whole interval is beyond the bound, and clears when the rate itself is within."""
        if not look.has_figures:
            return self.is_firing
        beyond = (look.rate - self.bound * self.options.width) * (1 if self.name == "max_rate" else -1)
        return beyond > (0.0 if self.is_firing else look.reach)

    def wait(self) -> float:
        return self.lasting * (2 if self.is_firing else 1)

    def news(self, kind: Kind, found: Estimate) -> str:
        side = "over" if (self.name == "max_rate") != (kind == "recovered") else "under"
        start = "Recovered, the rate is" if kind == "recovered" else "The rate is"
        return f"{start} {side} {_words.pace(self.bound, self.options.timed)}"
