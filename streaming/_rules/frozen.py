"""`frozen`: the very same reading for this long."""

from .. import _words
from .._results import Estimate, Kind
from .look import Look
from .rule import Rule


class Frozen(Rule):
    kind = "frozen"

    def holds(self, look: Look, elapsed: float) -> bool:
        """No reading of the bins since the last look has differed from the one before it. The first has none."""
        bins = look.tracker.bins
        start = min(bins.first_after(look.tracker.now - elapsed), bins.size - 1)
        return bins.readings > 1 and not any(bins.jump[start : bins.size])

    def wait(self) -> float:
        return 0.0 if self.is_firing else self.bound / self.options.width

    def news(self, kind: Kind, found: Estimate) -> str:
        if kind == "recovered":
            return "Recovered, the readings change again"
        return f"Frozen, with the same reading for {_words.length(self.bound, found._per_second)}"
