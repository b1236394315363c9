"""The noise of a finished series. It has no past to learn from, and pages nobody, so the doubt speaks for the move."""

from math import log2

from .._conventions import LOUDER
from .._window.bins import Bins
from .._window.breaks import Break
from .._window.history import History
from .repetition import repeats_itself
from .wander import Wander

OWN_TRIM = 6.0  # variances, since the series' moves lie among what its noise is measured from
BROKEN_LINE = 6  # freedoms: a line's two, and two for its break, which count twice since it was chosen for fitting well


class FinishedWander(Wander):
    def __init__(self, bins: Bins, history: History) -> None:
        Wander.__init__(self, bins, history, OWN_TRIM)
        # A cycle too quick to page for is noise to a monitor, and signal here.
        highest = 0.0 if repeats_itself(bins.numbers("value")) else self._highest_level(bins)
        for j in range(len(self.level)):
            self.level[j] = min(self.level[j], highest)

    def _with_doubt(self, roughness: float, caution: float) -> float:
        """The last term is what Student's t adds to a variance on average."""
        return max(roughness - caution, 0.0) + 2 / self.readings

    def _highest_level(self, bins: Bins) -> float:
        """A bend or a step is not its own noise: allow twice what AR(1) noise of the scatter about it would give."""
        found = Break()
        found.find(bins, 0, bins.size, 0)
        scatter = (bins.scatter() * (bins.size - 2) - found.gain) / (bins.size - BROKEN_LINE) / self.white
        return log2(max(LOUDER * scatter * scatter, 1.0))
