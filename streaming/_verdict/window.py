"""The bins and the history of a sliding window, kept current and free of spikes and of a declared cycle."""

from .. import _conventions
from .._intake import spikes as _spikes
from .._intake.spikes import SpikeFilter
from .._intake.unwinding import Unwinder
from .._options import FEWEST_PERIODS, Options
from .._window import bins as _bins
from .._window.bins import Bins
from .._window.cycle import Cycle, may_be_short
from .._window.cycle_fit import fit_first_periods
from .._window.early_spikes import mend
from .._window.history import History
from .._window.short_bins import mend_if_short
from . import states as _states

REVIEWS, READINGS_FOR_SPIKES = _bins.REVIEWS, _spikes.READINGS_NEEDED
FEWEST_BINS, SPARED, FEWEST_KEPT = _conventions.FEWEST_BINS, _conventions.SPARED, _states.FEWEST_KEPT
NEARLY_WHOLE = 0.9  # of a window that the readings must cover to be called flat
FEW_BINS = _bins.MOST_BINS // 2  # with fewer, little is new each time, and upkeep would cost too much for each reading


class Window:
    """Positions, `now` and the window's `length` are in bin widths."""

    def __init__(
        self, options: Options, spikes: SpikeFilter, unwinder: Unwinder | None, length: float, slots: int
    ) -> None:
        self.options, self.spikes, self.unwinder, self.length = options, spikes, unwinder, length
        self.bins, self.history = Bins(), History(length)
        self.cycle = Cycle(slots) if slots > 1 else None
        self.holds_periods = options.period is not None and slots == 1  # each bin does, and they cancel
        self.now = self.next_review = 0.0

    def first(self) -> int:
        """The oldest bin in the window."""
        return max(min(self.bins.first_after(self.now - self.length), self.bins.size - FEWEST_KEPT), 0)

    def overhang(self) -> float:
        return (1 - self.bins.size / self.bins.readings) / 2

    def is_ready(self) -> bool:
        """Whether there are bins enough, and they are free of the cycle, if there is one."""
        return self.bins.size >= FEWEST_BINS and (self.cycle is None or self.cycle.is_fitted)

    def is_waiting(self) -> bool:
        """Whether a step is on trial, and may yet turn out to be noise. A short window cannot wait long for that."""
        return self.spikes.step != 0 and self.spikes.seen - self.spikes.step_at < self.bins.readings / REVIEWS

    def _take_newest(self, now: float) -> bool:
        """Take the cycle out of the bin that has just been appended. True if it has slipped."""
        self.now = now
        if self.cycle is not None or self.holds_periods:  # a cycle cancels in a mean, but sways a median
            self.bins.offset[self.bins.size - 1] = 0.0
        if REVIEWS * now < self.length:  # a limit from the first bin alone would bias all those up to the next review
            self._set_spike_limit()
        if self.cycle is not None and self.cycle.is_fitted:
            self.cycle.confirm(self.bins.value[self.bins.size - 1])
            if self.cycle.unconfirmed >= self.bins.size and self._is_whole():
                self._forget_cycle(self.cycle.slots)
                return False
            self.cycle.take_out(self.bins, self.spikes.outside > 0)
            return self.cycle.has_slipped(self.bins)
        newest = self.bins.size - 1
        if self.holds_periods and may_be_short(self.bins, newest) and mend_if_short(self.bins, newest):
            self.bins.rebuild()
        return False

    def _forget_cycle(self, slots: int) -> None:
        """A whole window has not shown the cycle. Drop the older bins too, since its profile was taken from them."""
        self.cycle, self.next_review = Cycle(slots), self.now
        self.history.size = 0
        self.bins.settle(self.bins.position[self.bins.size - 2], self.spikes.quantum)

    def _slide(self, renews_spike_limit: bool, may_mend: bool) -> None:
        """Move the old bins to the history, and set the next review."""
        bins, now = self.bins, self.now
        bins.settle(now - self.length, self.spikes.quantum)
        interval = max(self._rest() * self.length // REVIEWS, 2.0)
        self.next_review = min(now + interval, self.length) if now < self.length else now + interval
        if renews_spike_limit or now <= self.length:
            self._set_spike_limit()
        # Spikes pass until the first review that knows a usual jump, and are mended at that one and the next.
        if may_mend and bins.size >= FEWEST_BINS and now <= READINGS_FOR_SPIKES + 2 * interval and mend(bins):
            self.history.size, self.history.until = self.history.first_after(0.0), -float("inf")  # the inherited stay
        if self.cycle is not None and renews_spike_limit and now > SPARED * self.length and self._is_whole():
            self.cycle.forget_glitch(bins)
        self._fit_cycle()
        if self.is_ready():
            self.history.extend(bins, now)

    def _is_due(self, last: float, share: float) -> bool:
        """Whether this share of a window has passed since then, or half of a young monitor's life."""
        return self.now - last >= min(self._rest() * share * self.length, self.now / 2)

    def _rest(self) -> int:
        """After the first window, one of few bins is reviewed half as often."""
        return 2 if self.bins.size < FEW_BINS and self.now > self.length else 1

    def _covered(self) -> float:
        """After a gap in time, the readings may cover little of the window."""
        return self.now - self.bins.position[0] + 0.5

    def _is_whole(self) -> bool:
        return self.now >= self.length and self._covered() >= NEARLY_WHOLE * self.length

    def _set_spike_limit(self) -> None:
        if self.spikes.seen >= READINGS_FOR_SPIKES:
            self.spikes.limit_by(self.bins.jump, self.bins.size)

    def _fit_cycle(self) -> None:
        cycle = self.cycle
        if cycle is None or cycle.is_fitted or self.bins.size < FEWEST_BINS:
            return
        if self._covered() >= NEARLY_WHOLE * FEWEST_PERIODS * cycle.slots:
            fit_first_periods(cycle, self.bins)
