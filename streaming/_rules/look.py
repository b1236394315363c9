"""The window as the rules read it. Fitting the trend costs as much as dozens of bins, so a quick screen comes first."""

from .. import _conventions
from .._describe.figures import Figures
from .._intake.open_bin import OpenBin
from .._verdict.tracker import Tracker

SHORTEST_SPAN, CLEAR = _conventions.SHORTEST_SPAN, _conventions.CLEAR
SHORT_HORIZON = _conventions.SHORT_HORIZON
# Times a span's departure from the window's slope. It allows for a bend within the span, and for a curve.
LEEWAY = 3.0


class Look:
    """Lengths are in bin widths. By the screen, the trend's slope lies between `least_slope` and `most_slope`."""

    def __init__(self, tracker: Tracker, open_bin: OpenBin) -> None:
        self.tracker, self.crossings, self.envelope = tracker, open_bin.crossings, open_bin.envelope
        self.horizon = tracker.options.horizon_bins / tracker.length  # in windows

    def begin(self, now: float, unbinned: float, has_figures: bool) -> None:
        """`now` is the newest reading's position, and `unbinned` is as `Tracker.figures` takes it."""
        self.now, self.unbinned, self.has_figures = now, unbinned, has_figures
        if has_figures:
            self._screen()

    def figures(self) -> Figures:
        return self.tracker.figures(self.now, self.unbinned)

    def has_passed(self, bound: float, side: int) -> bool:
        """Whether the newest three readings are at the bound or beyond it, on the side with this sign."""
        return self.crossings is not None and self.crossings.has_passed(bound, side)

    def newest_reading(self) -> float:
        """As the sensor gave it."""
        return float("nan") if self.crossings is None else self.crossings.newest

    def is_usual(self, side: int) -> bool:
        """Whether the sensor often swings as far to that side as its newest reading has."""
        return self.envelope is not None and self.envelope.is_usual(side)

    def recent_mean(self) -> float:
        """Of the readings of about the newest sixteenth of a window."""
        return float("nan") if self.envelope is None else self.envelope.last_mean

    def peak(self, side: int) -> float:
        return self.tracker.peak(side, self.envelope)

    def distance(self, level: float, value: float) -> float:
        """From a level to one of the sensor's own values."""
        return value - level if self.tracker.unwinder is None else self.tracker.unwinder.distance(level, value)

    def _screen(self) -> None:
        """By the running sums: the window's slope, and those of the newest 4, 8, 16, … bins that differ from it."""
        tracker, bins, span = self.tracker, self.tracker.bins, SHORTEST_SPAN
        # While the spike filter holds readings back, the sums lack a move that a short horizon cannot wait for.
        if (tracker.spikes.outside or tracker.spikes.step != 0) and self.horizon * bins.size < SHORT_HORIZON:
            self.least_slope, self.most_slope = -float("inf"), float("inf")
            return
        end = bins.position[bins.size - 1]
        self.least_slope = self.most_slope = overall = bins.rise(0, bins.size) / (end - bins.position[0])
        while span < bins.size:
            length = end - bins.position[bins.size - span]
            more = bins.rise(bins.size - span, bins.size) - overall * length
            if more * more > CLEAR * CLEAR * tracker.variance * 12 / span:  # a rise over n bins has variance 12/n
                slope = overall + LEEWAY * more / length
                self.least_slope, self.most_slope = min(self.least_slope, slope), max(self.most_slope, slope)
            span *= 2
