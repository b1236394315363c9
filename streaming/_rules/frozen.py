"""`frozen`: the very same reading for this long."""

from .. import _words
from .._options import Options
from .._results import Estimate, Kind
from .look import Look
from .rule import Rule


class Frozen(Rule):
    def __init__(self, name: str, options: Options) -> None:
        Rule.__init__(self, name, options, "frozen")
        self.length = self.bound / options.width

    def holds(self, look: Look, elapsed: float) -> bool:
        """No reading of the bins since the last look has differed from the one before it. The first has none."""
        bins = look.tracker.bins
        if bins.readings <= 1:
            return False
        for i in range(min(bins.first_after(look.tracker.now - elapsed), bins.size - 1), bins.size):
            if bins.jump[i]:
                return False
        return True

    def wait(self) -> float:
        return 0.0 if self.is_firing else self.length

    def news(self, kind: Kind, found: Estimate, is_follow_up: bool) -> str:
        if kind == "recovered":
            return "Recovered, the readings change again"
        return f"Frozen, with the same reading for {_words.length(self.bound, found._per_second, found._axis)}"
