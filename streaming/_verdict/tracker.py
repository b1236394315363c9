"""The decision: learn what is usual, follow the legs that are not, and judge the state from those and the index."""

from math import fabs, isnan

from .. import _conventions
from .._describe.figures import Figures
from .._intake.envelope import Envelope
from .._intake.spikes import SpikeFilter
from .._intake.unwinding import Unwinder
from .._noise.wander import Wander
from .._options import Options
from .._results import State
from .description import DescribedWindow
from .legs import Legs
from .progress import goes_on
from .scan import Scan
from .states import SIGNS, by_index, one_way

LASTING, BRIEF, SPARED, OUTLYING = _conventions.LASTING, _conventions.BRIEF, _conventions.SPARED, _conventions.OUTLYING
FEWEST_BINS, FEWEST_FOR_TREND = _conventions.FEWEST_BINS, _conventions.FEWEST_FOR_TREND
NO_READING = float("nan")


class Tracker(DescribedWindow):
    def __init__(
        self, options: Options, spikes: SpikeFilter, unwinder: Unwinder | None, length: float, slots: int
    ) -> None:
        super().__init__(options, spikes, unwinder, length, slots)
        self.scan = Scan(self.bins, options.false_alarm_rate, options.min_change, slots)
        self.legs = Legs(self.bins, self.history, self.scan, length)
        self.state: State = "warming"
        self.learnt_at = self.extent = 0.0  # the extent is that of the group means, when there were legs both ways
        self.shown: State | None = None  # `present_state`, once it is known for this bin
        self._figures: Figures | None = None  # likewise, with the reading that they took in
        self._unbinned = self._unbinned_at = 0.0

    def on_bin(self, now: float, n: int) -> None:
        """Take account of the bin that has just been appended, at reading `n`."""
        before, self.shown, self._figures = self.state, None, None
        if self._take_newest(now) and self.learnt_at:
            self.learn()
        reviewing = now >= self.next_review  # which is at once, if the cycle has just been forgotten
        if reviewing:
            self._review()
        changed = self._follow_legs(reviewing)
        if changed or now == self.length or (reviewing and self._is_due(self.described_at, BRIEF)):
            self.describe()
        if changed or reviewing:
            self.judge()
        if self.reselect_every and before == self.state != "warming":
            if n - self.selected_n >= self.reselect_every:
                self.select(n)
        elif self.described_at == now or ((changed or reviewing) and self.state != before):
            self.select(n)

    def judge(self) -> None:
        """Only legs make a contrary move real, and only the description can call a window without legs a ramp."""
        leg, self.shown = self.legs.newest, None
        if self.state == "warming" and not self._may_judge():
            return
        if leg is None:
            way = self._way_without_legs()
            self.state = one_way(way) if way else "flat"
        elif len(self.legs.all) == 1:
            self.state = one_way(leg.sign)
        else:
            groups, before, threshold = self.groups(), self.state, self.options.threshold
            self.state = by_index(before, self.even_index(groups, self.best_group), groups.leeway(), threshold)
            if self.state != "mixed":  # a dip may lie within a group
                self.state = by_index(before, self.best_index(groups), groups.leeway(), threshold)
            self.extent = groups.extent

    def present_state(self) -> State:
        """`state`, unless the index of this moment contradicts it."""
        if self.shown is None:
            self.shown = self.state
            if self.state in SIGNS:
                groups = self.groups()
                index = self.best_index(groups)
                if len(self.legs.all) > 1:
                    self.shown = by_index(self.state, index, 1.0, self.options.threshold)
                elif not SIGNS[self.state] * (index - 0.5) > 0:
                    self.shown = "mixed" if groups.stands_out else "flat"
        return self.shown

    def reported_state(self, position: float, unbinned: float) -> State:
        """`present_state`, unless the window's figures say otherwise. The arguments are those of `figures`."""
        state = self.present_state()
        if state == "warming":
            return self._early_state(position, unbinned)
        sign = 1 if state == "rising" else -1 if state == "falling" else 0
        if not sign or self._ends_are_apart(sign, unbinned):
            return state
        figures = self.figures(position, unbinned)
        change = figures.move(figures.opening(self.overhang()), self.level(figures, position))
        if sign * change > 0:
            return state
        groups = self.groups()
        self.best_index(groups)
        return "mixed" if groups.stands_out or change * change > OUTLYING * figures.noise.variance(1) else "flat"

    def _early_state(self, position: float, unbinned: float) -> State:
        """A window of very few readings cannot wait for the noise model, so there a plain trend is a verdict."""
        size = self.bins.size - self.bins.first_after(self.now - self.length)
        if not FEWEST_FOR_TREND <= size < 2 * FEWEST_BINS or self.options.period is not None:
            return "warming"
        if position - self.bins.position[self.bins.size - size] < LASTING * self.length:
            return "warming"
        way = self.figures(position, unbinned).plain_way()
        return one_way(way) if way else "warming"

    def _ends_are_apart(self, sign: int, unbinned: float) -> bool:
        """A quick sign that the net change has this sign: the whole newest quarter lies beyond the whole oldest."""
        bins, first = self.bins, self.first()
        oldest, newest = -float("inf"), float("inf") if isnan(unbinned) else sign * unbinned
        if self.cycle is None:
            newest = min(newest, sign * self.spikes.last)
        for k in range(min(max((bins.size - first) >> 2, FEWEST_BINS), bins.size - first)):
            i, j = first + k, bins.size - 1 - k
            oldest = max(oldest, sign * bins.value[i], sign * (bins.value[i] + bins.offset[i]))
            newest = min(newest, sign * bins.value[j], sign * (bins.value[j] + bins.offset[j]))
        # Each level may be carried on past its end bin, by about an increment.
        newest -= 2 * fabs(bins.value[bins.size - 1] - bins.value[bins.size - 2])
        return newest > oldest + 2 * fabs(bins.value[first + 1] - bins.value[first])

    def learn(self) -> None:
        self.calibrate(Wander(self.bins, self.history, OUTLYING))

    def calibrate(self, wander: Wander) -> None:
        whole = self.bins.size * max(self.length / self._covered(), 1.0)
        self.scan.calibrate(wander, 0.0 if self.cycle is None else self.cycle.misfit, whole)
        self.learnt_at = self.now

    def figures(self, position: float, unbinned: float) -> Figures:
        """Of the window's bins and of a newer, `unbinned` reading at this position, unless that is NaN."""
        is_same = unbinned == self._unbinned and position == self._unbinned_at
        if self._figures is None or not (is_same or (isnan(unbinned) and isnan(self._unbinned))):
            first = max(min(self.bins.first_after(self.now - self.length), self.bins.size - FEWEST_FOR_TREND), 0)
            misfit = 0.0 if self.cycle is None else self.cycle.misfit
            self._figures = Figures(self.bins, first, position, unbinned, misfit, self.options)
            self._unbinned, self._unbinned_at = unbinned, position
        return self._figures

    def level(self, figures: Figures, position: float) -> float:
        """At the newest reading, which has this position."""
        reading = self.spikes.last if self.cycle is None and not self.holds_periods else NO_READING
        return figures.level(position, reading, self.spikes.outside > 0 or self.spikes.seen == 0)

    def peak(self, side: int, envelope: Envelope | None) -> float:
        """How far a declared cycle takes the readings from the level, to the side with this sign."""
        peak = 0.0 if self.cycle is None else self.cycle.peak(side)
        is_hidden = self.holds_periods or (self.cycle is not None and not self.sees_cycle())
        return max(peak, envelope.median_swing(side)) if is_hidden and envelope is not None else peak

    def sees_cycle(self) -> bool:
        """Whether a declared cycle spans bins enough for its profile to show the peaks."""
        return self.cycle is not None and self.cycle.slots >= FEWEST_BINS

    def broke_quiet_start(self) -> bool:
        """Whether the only leg is a quick one, after a quiet stretch that was not brief and was longer than it."""
        leg = self.legs.newest
        if leg is None or leg.is_slow or len(self.legs.all) > 1:
            return False
        if leg.onset - self.bins.position[0] <= max(BRIEF * self.length, self.now - leg.onset):
            return False
        # A ramp from the start may have come to show late.
        return leg.sign * self.bins.rise(0, self.bins.first_after(leg.onset)) < leg.sure_size()

    def _review(self) -> None:
        is_warming, is_first, oldest = self.state == "warming", not self.learnt_at, self.now - self.length
        self._slide(self._is_due(self.described_at, BRIEF), is_warming)
        if not self.is_ready():
            self.state, self.learnt_at = "warming", 0.0
            self.legs.clear(oldest)
            return
        is_known = self.now > SPARED * self.length  # then one more stretch adds little
        is_due = is_first or self._is_due(self.learnt_at, LASTING if is_known else BRIEF)
        if is_due:
            self.learn()
            self.legs.forget_glitch()
        if is_first or (is_due and is_warming and self._is_moving()):
            self.legs.replay(oldest)  # by the noise as it is now known
        elif not self._is_moving():
            self.scan.recall(self.history, self.legs.since, self.length)

    def _follow_legs(self, reviewing: bool) -> bool:
        """True if one has begun or ended."""
        if self.unwinder is not None and self.unwinder.has_refilled:
            # Its size is known only to a reading's noise, and a test across it would find what is left.
            self.legs.since, self.scan.past_bins, self.unwinder.has_refilled = self.now, 0.0, False
        if self.is_waiting():
            return False
        changed = self.legs.observe(self.bins.size, self.now - self.length)
        while self.legs.expire(self.now - self.length, reviewing or changed):
            changed = True
        return changed

    def _is_moving(self) -> bool:
        return self.legs.newest is not None

    def _may_judge(self) -> bool:
        """`flat` needs the whole window, and a move half of it, unless that breaks a quiet start."""
        if not self._is_moving():
            return self.learnt_at > 0 and self._is_whole()
        return self.learnt_at > 0 and (self._covered() >= LASTING * self.length or self.broke_quiet_start())

    def _way_without_legs(self) -> int:
        """Of a plain ramp; or the expected one, until it is shown to have stalled under `min_change`."""
        before, min_change = SIGNS.get(self.state, 0), self.scan.min_change
        is_kept = min_change > 0 and before != 0 and self.state == self.options.expect
        if is_kept and goes_on(self.scan, self.history, before, self.now, self.now - self.length, self.length):
            return before
        return self.plain_way(before)
