"""What is done as each bin closes: follow the legs, and when it is due, review the verdict, the noise and α."""

import numpy as np

from .. import _conventions
from .._index.groups import Groups
from .._index.noise import bin_variance
from .._input.values import Floats
from .._intake import spikes as _spikes
from .._intake.spikes import SpikeFilter
from .._intake.unwinding import Unwinder
from .._noise.repetition import repeats_itself
from .._noise.wander import Wander
from .._options import FEWEST_PERIODS, Options
from .._results import State
from .._window import bins as _bins
from .._window.bins import Bins
from .._window.cycle import Cycle, mend_part_periods
from .._window.dips import Dips
from .._window.early_spikes import mend
from .._window.groups import alpha_of, group_at
from .._window.history import History
from .._window.short_bins import mend_if_short
from . import states as _states
from .amounts import Amounts
from .legs import Legs
from .progress import goes_on
from .scan import Scan
from .states import judge, one_way
from .straight import plain_way, way_in_order

LASTING, BRIEF = _conventions.LASTING, _conventions.BRIEF
REVIEWS, READINGS_FOR_SPIKES = _bins.REVIEWS, _spikes.READINGS_NEEDED
FEWEST_BINS, FEWEST_KEPT = _states.FEWEST_BINS, _states.FEWEST_KEPT
SPARED = _conventions.SPARED
NEARLY_WHOLE = 0.9  # of a window that the readings must cover to be called flat
FEW_BINS = 128  # with fewer, little is new each time, and upkeep would cost too much for each reading


class Tracker:
    """Positions, `now` and the window's `length` are in bin widths."""

    def __init__(
        self, options: Options, spikes: SpikeFilter, unwinder: Unwinder | None, length: float, slots: int
    ) -> None:
        self.options = options
        self.spikes, self.unwinder = spikes, unwinder
        self.length = length
        self.reselect_every = options.reselect_every or 0
        # Spikes pass until the first review that knows a usual jump, and are mended at that one and the next.
        self.mend_until = READINGS_FOR_SPIKES + 2 * max(length // REVIEWS, 2.0)
        self.bins = Bins()
        self.history = History(length)
        self.cycle = Cycle(slots) if slots > 1 else None
        self.holds_periods = options.period is not None and slots == 1  # each bin does, and they cancel
        self.scan = Scan(self.bins, options.false_alarm_rate, options.min_change, slots)
        self.legs = Legs(self.bins, self.history, self.scan, length)
        self.state: State = "warming"
        self.fewest_levels = FEWEST_BINS  # in order, for a window to go one way
        self.now = self.next_review = self.learnt_at = 0.0
        self.extent = self.variance = self.alpha = 0.0  # the variance is the window's own noise's
        self.described_at = -float("inf")
        # A group is so many bins. The state rests on the best; the other is as `alpha` and `reselect_every` ask.
        self.best_group = self.group = self.selected_n = 0
        self.checked: State | None = None  # `present_state`, once it is known for this bin

    def on_bin(self, now: float, n: int) -> None:
        """Take account of the bin that has just been appended."""
        before, reviewing, changed = self.state, now >= self.next_review, False
        self.now, self.checked = now, None
        self._clean_newest()
        if reviewing:
            self._review()
        elif REVIEWS * now < self.length:  # a limit from the first bin alone would bias all those up to the next review
            self._set_spike_limit()
        if not self.is_waiting():
            changed = self.legs.observe(self.bins.size, now - self.length)
            while self.legs.expire(now - self.length, reviewing or changed):
                changed = True
        if changed or (reviewing and self._is_due(self.described_at, BRIEF)) or now == self.length:
            self.describe()
        if changed or (reviewing and not self._is_plainly_mixed()):
            self.judge()
        if self.reselect_every and before == self.state != "warming":
            if n - self.selected_n >= self.reselect_every:
                self.select(n)
        elif self.described_at == now or ((changed or reviewing) and self.state != before):
            self.select(n)

    def _clean_newest(self) -> None:
        """Of the cycle, and of a top-up."""
        if self.cycle is not None and self.cycle.is_fitted:
            self.cycle.take_out(self.bins)
            if self.learnt_at and self.cycle.has_slipped(self.bins):
                self.learn(False)
        elif self.holds_periods and mend_if_short(self.bins, self.bins.size - 1):
            self.bins.rebuild()
        if self.unwinder is not None and self.unwinder.has_refilled:
            # Its size is known only to a reading's noise, and a test across it would find what is left.
            self.legs.since, self.scan.past_bins, self.unwinder.has_refilled = self.now, 0.0, False

    def _is_due(self, last: float, share: float) -> bool:
        """Whether this share of a window has passed since then, or half of a young monitor's life."""
        return self.now - last >= min(self._rest() * share * self.length, self.now / 2)

    def judge_finished(self, places: Floats) -> None:
        """Give the first verdict on bins that are a whole series. `places` are their numbers in a regular grid."""
        self.now = self.length
        self.bins.settle(0.0, self.spikes.quantum)
        if self.bins.size < FEWEST_BINS:
            self.describe()
            return
        if self.cycle is not None:
            self.cycle.fit(self.bins, places)
        elif self.holds_periods:
            mend_part_periods(self.bins, places, 1)
        self.history.extend(self.bins, self.now)
        self.learn(self.options.period is None)  # what is left of a declared cycle is noise
        self.legs.replay(0.0)
        if len(self.legs.all) == 1:
            self.legs.expire(0.0, True)  # it may have been a burst
        self.fewest_levels = 2
        self.describe()
        self.judge()

    def _review(self) -> None:
        bins, now, oldest = self.bins, self.now, self.now - self.length
        bins.settle(oldest, self.spikes.quantum)
        rest = self._rest()
        self.next_review = now + max(rest * self.length // REVIEWS, 2.0)
        if now < self.length:
            self.next_review = min(self.next_review, self.length)
        if now <= self.length or self._is_due(self.described_at, BRIEF):
            self._set_spike_limit()
        if self.state == "warming" and bins.size >= FEWEST_BINS and now <= self.mend_until and mend(bins):
            self.history.size, self.history.until = self.history.first_after(0.0), -float("inf")  # the inherited stay
        self._fit_cycle()
        if bins.size < FEWEST_BINS or not self.is_ready():
            self.state, self.learnt_at = "warming", 0.0
            self.legs.clear(oldest)
            return
        self.history.extend(bins, now)
        is_first, is_known = not self.learnt_at, now > SPARED * self.length  # then one more stretch adds little
        is_due = is_first or self._is_due(self.learnt_at, LASTING if is_known else BRIEF)
        if is_due:
            self.learn(False)
        if is_first or (is_due and self.legs.newest is not None and self.state == "warming"):
            self.legs.replay(oldest)  # by the noise as it is now known
        elif self.legs.newest is None:
            self.scan.recall(self.history, self.legs.since, self.length)

    def is_waiting(self) -> bool:
        """Whether a step is on trial, and may yet turn out to be noise. A short window cannot wait long for that."""
        spikes = self.spikes
        return spikes.step != 0 and spikes.seen - spikes.step_at < self.bins.readings() / REVIEWS

    def _set_spike_limit(self) -> None:
        if self.spikes.seen >= READINGS_FOR_SPIKES:
            self.spikes.set_limit(self.bins.jump, self.bins.size)

    def _rest(self) -> int:
        """After the first window, one of few bins is reviewed half as often."""
        return 2 if self.bins.size < FEW_BINS and self.now > self.length else 1

    def _fit_cycle(self) -> None:
        cycle = self.cycle
        if cycle is None or cycle.is_fitted or self.bins.size < FEWEST_BINS:
            return
        if self._covered() >= NEARLY_WHOLE * FEWEST_PERIODS * cycle.slots:
            cycle.fit(self.bins, np.floor(self.bins.position)[: self.bins.size])
            cycle.doubt_first_fit()

    def is_ready(self) -> bool:
        """Whether the bins are free of the cycle, if there is one."""
        return self.cycle is None or self.cycle.is_fitted

    def _covered(self) -> float:
        """After a gap in time, the readings may cover little of the window."""
        return self.now - self.bins.position[0] + 0.5

    def learn(self, is_finished: bool) -> None:
        wander = Wander(self.bins, self.history, is_finished)
        # A cycle too quick to page for is noise to a monitor. In a finished series it is not.
        if is_finished and repeats_itself(np.asarray(self.bins.value)[: self.bins.size]):
            wander.disregard()
        whole = self.bins.size * max(self.length / self._covered(), 1.0)
        self.scan.calibrate(wander, 0.0 if self.cycle is None else self.cycle.misfit, whole)
        self.learnt_at = self.now

    def _is_plainly_mixed(self) -> bool:
        """Whether the whole legs alone keep the window mixed, however a new α weighs them."""
        if self.state != "mixed":
            return False
        rise = fall = total = 0.0
        for leg in self.legs.all:
            sure = leg.sure_size() if leg.onset > self.now - self.length else 0.0
            rise, fall, total = rise + (leg.sign > 0) * sure, fall + (leg.sign < 0) * sure, total + leg.size
        return min(rise, fall) > (1 - self.options.threshold) * max(total, self.extent)

    def _may_judge(self) -> bool:
        """`flat` needs the whole window, and a move half of it, unless that breaks a quiet start."""
        leg = self.legs.newest
        if leg is None:
            return self._is_whole()
        return self._covered() >= LASTING * self.length or self.broke_quiet_start()

    def broke_quiet_start(self) -> bool:
        leg = self.legs.newest
        if leg is None or leg.is_slow or len(self.legs.all) > 1:
            return False
        return leg.onset - self.bins.position[0] > max(BRIEF * self.length, self.now - leg.onset)

    def _is_whole(self) -> bool:
        return self.now >= self.length and self._covered() >= NEARLY_WHOLE * self.length

    def judge(self) -> None:
        """The state, from the legs and the description."""
        leg = self.legs.newest
        if self.state == "warming" and not (self.learnt_at and self._may_judge()):
            return
        if leg is None:
            way = self._way_without_legs()
            self.state = one_way(way) if way else "flat"
        elif len(self.legs.all) == 1:
            self.state = one_way(leg.sign)
        else:
            groups = self.groups()
            index = self._best_index(groups)
            self.extent = groups.extent
            if groups.total > 0:
                self.state = judge(self.state, index, groups.leeway(), self.options.threshold)
            elif self.state in ("warming", "flat"):
                self.state = "mixed"
        self.checked = None

    def _way_without_legs(self) -> int:
        """Of a plain ramp; or the expected one, until it is shown to have stalled under `min_change`."""
        before, min_change = _states.SIGNS.get(self.state, 0), self.scan.min_change
        is_kept = min_change and before and self.state == self.options.expect
        if is_kept and goes_on(self.scan, self.history, before, self.now, self.now - self.length, self.length):
            return before
        in_order = way_in_order(self.bins, self.first(), self.fewest_levels, min_change)
        return in_order or plain_way(self.bins, self.first(), before, min_change)

    def present_state(self) -> State:
        """`state`, unless the description says otherwise."""
        if self.checked is None:
            self.checked = self.state
            if self.checked in _states.SIGNS:
                groups = self.groups()
                index = self._best_index(groups)
                if len(self.legs.all) > 1:
                    self.checked = judge(self.state, index, 1.0, self.options.threshold)
                elif not _states.SIGNS[self.checked] * (index - 0.5) > 0:
                    self.checked = "mixed" if groups.stands_out else "flat"
        return self.checked

    def first(self) -> int:
        """The oldest bin in the window."""
        return max(min(self.bins.first_after(self.now - self.length), self.bins.size - FEWEST_KEPT), 0)

    def overhang(self) -> float:
        return (1 - self.bins.size / self.bins.readings()) / 2

    def groups(self) -> Groups:
        bins = self.bins
        return Groups(bins.value, self.first(), bins.size, bins.readings() / bins.size, self.variance)

    def amounts(self) -> Amounts:
        first, leg = self.first(), self.legs.newest
        start = 0 if leg is None else max(self.bins.first_after(leg.onset) - first, 0)
        if leg is not None and leg.is_slow and len(self.legs.all) == 1 and self.now - leg.onset > BRIEF * self.length:
            start = 0  # the onset of a faint slope may be only where it came to show
        is_plain = self.options.period is None and not self.spikes.outside and self.spikes.seen > 0
        reading = self.spikes.last if is_plain else float("nan")
        return Amounts(Dips(self.bins, first, self.options.period is None), start, self.scan, self.variance, reading)

    def describe(self) -> None:
        """Measure the window's own noise, and choose its groups."""
        bins, first = self.bins, self.first()
        if bins.size >= 2:
            positions, values = bins.position[first:], bins.value[first:]
            self.variance = bin_variance(positions, values, bins.size - first, bins.usual_variance)
            self.best_group, self.described_at = self._choose_group(), self.now

    def _choose_group(self) -> int:
        """Mallows' Cp weighs the whole window. If that smooths away the only move, the longest groups that show it."""
        groups = self.groups()
        best = group = groups.select()
        while group and self.legs.newest is not None:
            groups.index(groups.count_for(group), self.options.min_change, True)
            if groups.stands_out:
                return group
            group = groups.finer(group)
        return best

    def _best_index(self, groups: Groups) -> float:
        return groups.index(groups.count_for(max(self.best_group, 1)), self.options.min_change, True)

    def select(self, n: int) -> None:
        if self.bins.size < 2:
            return
        self.selected_n = n
        if self.options.alpha is not None:
            self.group = group_at(self.bins, self.options.alpha)
        else:
            self.group = self._choose_group() if self.reselect_every else self.best_group
        self.alpha = alpha_of(self.bins, self.group)
