"""What all kinds of window share: passing each closed bin on, and reporting on the window."""

from dataclasses import replace
from math import isnan
from typing import Any

from .. import _conventions
from .._describe.figures import Figures
from .._input.times import Times, in_form_of
from .._input.values import Floats
from .._intake.open_bin import OpenBin
from .._intake.spikes import SpikeFilter
from .._options import LIMITS, Options
from .._results import Alert, Direction, Estimate, Explanation, Kind, State
from .._rules.look import Look
from .._rules.rule import Rule
from .._rules.rulebook import Rulebook
from .._verdict.explanation import explain
from .._verdict.incidents import Incidents
from .._verdict.states import SIGNS
from .._verdict.summary import summarise, without_figures
from .._verdict.tracker import Tracker
from .._window.groups import grouped_index
from . import onsets
from .onsets import Onset

_DIRECTIONS: dict[int, Direction] = {1: "rising", -1: "falling"}
FEWEST_FOR_TREND, SURE = _conventions.FEWEST_FOR_TREND, _conventions.SURE
NO_READING = float("nan")


class Stream:
    """Positions are in bin widths since the window last started afresh."""

    def __init__(self, options: Options, open_bin: OpenBin) -> None:
        self.options = options
        self.width = options.width
        self.open = open_bin
        self.incidents = Incidents(options.expect, (options.sustain or 0.0) / self.width)
        self.rulebook = Rulebook(options)
        self.family = ""  # of the times seen so far
        self.late = 0
        if options.limits:
            open_bin.watch(options.limits, 0.0 if options.resets else options.wrap or 0.0)
        self.start_afresh()

    def start_afresh(self) -> None:
        self.open.clear()
        self.open.spikes = SpikeFilter()
        self.tracker = Tracker(
            self.options, self.open.spikes, self.open.unwinder, self.options.bins, self.options.slots
        )
        self.look = Look(self.tracker, self.open)
        self.latest_onset = Onset()
        if self.open.crossings is not None and self.open.envelope is not None:
            self.open.crossings.clear()
            self.open.envelope.clear()
        self.rulebook.forget_onsets()
        self.incidents.forget_moves()

    def take(self, value: float, seconds: float, t: Any) -> Alert | None:
        raise NotImplementedError

    def adds_quietly(self, value: float, seconds: float) -> bool:
        """Take a reading if it needs nothing but adding to the open bin."""
        return False

    def take_many(self, values: Floats, times: Times | None) -> list[Alert]:
        raise NotImplementedError

    def oldest(self) -> float:
        """The position at which the window now begins."""
        raise NotImplementedError

    def newest(self) -> float:
        """The position of the newest reading."""
        raise NotImplementedError

    def open_position(self) -> float:
        """The mean position of the open bin's readings."""
        raise NotImplementedError

    def onset(self, position: float, label: float, t: Any) -> Any:
        """An onset on the scale of `t`."""
        raise NotImplementedError

    def state(self) -> State:
        raise NotImplementedError

    def advance(self, seconds: float, t: Any) -> Alert | None:
        return None

    def is_routine(self) -> bool:
        """Whether a reading that fits the open bin needs nothing but adding."""
        return True

    def n(self) -> int:
        return self.open.n

    def group_size(self) -> int | None:
        bins = self.tracker.bins
        return round(self.tracker.group * bins.readings / bins.size) if self.tracker.group and bins.size else None

    def alpha(self) -> float | None:
        if self.options.alpha is not None:
            return self.options.alpha
        return self.tracker.alpha if self.tracker.group else None

    def grouped_index(self) -> float | None:
        return grouped_index(self.tracker.bins, self.tracker.bins.first_after(self.oldest()), self.tracker.group)

    def unbinned(self) -> float:
        """The newest reading, if the trend must take it in although its bin is still open; otherwise NaN."""
        return NO_READING

    def is_stale(self) -> bool:
        raise NotImplementedError

    def has_figures(self) -> bool:
        """A monitor that is warming up has them too, from its first few bins."""
        bins, cycle = self.tracker.bins, self.tracker.cycle
        if self.is_stale() or (cycle is not None and not cycle.is_fitted):
            return False
        return bins.size - bins.first_after(self.oldest()) >= FEWEST_FOR_TREND

    def figures(self) -> Figures:
        return self.tracker.figures(self.newest(), self.unbinned())

    def level(self) -> float:
        return self.tracker.level(self.figures(), self.newest())

    def estimate(self) -> Estimate:
        bins, state, oldest, has_repeats = self.tracker.bins, self.state(), self.oldest(), bool(self.options.hold)
        n = float(self.open.count - self.open.repeats if self.open.count and self.open_position() > oldest else 0)
        for i in range(bins.first_after(oldest), bins.size):
            n += bins.label[i] if has_repeats else bins.count[i]
        grouping = self.grouped_index(), self.alpha(), self.group_size(), int(n)
        if not self.has_figures():
            return without_figures(state, grouping, self.options)
        return summarise(self.tracker, self.figures(), state, grouping, self.newest(), self.width, self.open.envelope)

    def explain(self) -> Explanation:
        has_verdict = self.tracker.state != "warming" and self.state() not in ("warming", "stale")
        return explain(self.tracker, self.incidents) if has_verdict else Explanation()

    def bin_closed(self, now: float, t: Any, may_alert: bool) -> Alert | None:
        """One call gives one alert. Without `may_alert`, what this bin shows waits until the next closes."""
        elapsed = now - self.tracker.now
        self.tracker.on_bin(now, self.open.n)
        if self.open.envelope is not None:
            self.open.envelope.advance(elapsed / self.tracker.length)
        if self.rulebook.is_due(elapsed) or self._has_crossed():
            self._ask_rules()
        if not may_alert:
            return None
        alert = None if self.incidents.is_idle(self.tracker) else self._of_movement(elapsed, t)
        return alert or (self.queued(t) if self.rulebook.queue else None)

    def of_crossing(self, t: Any) -> Alert | None:
        """After a reading that has closed no bin."""
        if not self._has_crossed():
            return None
        self._ask_rules()
        return self.queued(t) if self.rulebook.queue else None

    def _has_crossed(self) -> bool:
        return self.open.crossings is not None and self.open.crossings.is_due

    def _ask_rules(self) -> None:
        if self.open.crossings is not None:
            self.open.crossings.is_due = False
        self.look.begin(self.newest(), self.unbinned(), self.has_figures())
        self.rulebook.look(self.look)

    def _of_movement(self, elapsed: float, t: Any) -> Alert | None:
        told = self.incidents.reported  # a recovery gives the incidents a new list
        is_lifted = self.incidents.lift(self.tracker)
        kind = "recovered" if is_lifted else self.incidents.notice(self.tracker, elapsed / self.tracker.length)
        if kind is None or not (any(map(self._hears, told)) if kind == "recovered" else self._hears(kind)):
            return None
        follow_up = self.incidents.hear(self.tracker, kind)
        if is_lifted:
            return self._plain_alert(kind, t, "movement", None)
        is_about_state = kind == "recovered" or (kind == "drift" and not self.incidents.is_worse_news)
        onset = onsets.of_movement(self.tracker, self.incidents, self.figures(), is_about_state)
        alert = self._alert(kind, onset, t, follow_up)
        if alert.state == "flat" and (kind == "recovered" or self.tracker.legs.newest is None):
            return replace(alert, _settled=self._settled())
        if kind == "recovered":
            self.incidents.level_before = NO_READING
        elif isnan(self.incidents.level_before):
            self.incidents.level_before = onset.level
        return alert

    def _settled(self) -> float | None:
        """How far the level is from where it was before the signal moved: 0 if within the noise, None if not known."""
        before, self.incidents.level_before = self.incidents.level_before, NO_READING
        if isnan(before):
            return None
        move = self.figures().move(before, self.level())
        return move if move * move > SURE * SURE * self.figures().noise.variance(1) else 0.0

    def _hears(self, what: str) -> bool:
        """Whether `only` lets through a kind of alert, or the drift to a state."""
        only = self.options.only
        return only is None or what in only or ("drift" in only and what in ("stale", "flat", "mixed", *SIGNS))

    def queued(self, t: Any) -> Alert | None:
        """The next of the rules' alerts."""
        while self.rulebook.queue and (self.tracker.bins.size or self.open.count):
            name, kind, bound = self.rulebook.queue.pop(0)
            rule, limit = self.rulebook.rules.get(name), bound if name in LIMITS else None
            if rule is None and kind == "recovered":
                return self._plain_alert(kind, t, name, limit)
            if rule is not None and self._hears(rule.kind) and (kind != "drift" or self._hears(kind)):
                is_follow_up = kind in ("drift", "nearer")
                return self._of_rule(rule, rule.kind if kind == "nearer" else kind, is_follow_up, t, limit)
        return None

    def _of_rule(self, rule: Rule, kind: Kind, is_follow_up: bool, t: Any, limit: float | None) -> Alert:
        if self.has_figures():
            alert = self._alert(kind, self._onset_for(rule, kind), t)
        else:
            alert = self._plain_alert(kind, t, rule.name, limit)
        return replace(
            alert,
            limit=limit,
            follow_up=is_follow_up,
            forecast=rule.forecast(kind, alert.estimate),
            _is_lifted=False,
            _rule=rule.name,
            _news=rule.news(kind, alert.estimate, is_follow_up),
        )

    def silence(self, onset: Any, t: Any) -> Alert | None:
        if not self.incidents.silence():
            return None
        bins = self.tracker.bins
        if bins.size:
            self.latest_onset = Onset(self.newest(), bins.label[bins.size - 1], bins.value[bins.size - 1])
        nothing = without_figures("stale", (None, self.alpha(), self.group_size(), 0), self.options)
        return Alert("drift", "stale", None, self.n(), t, onset, nothing) if self._hears("stale") else None

    def retimed(self, alert: Alert, t: Any, seconds: float) -> Alert:
        """Fetching a time from a data frame is slow, so a batch raises its alerts in seconds and converts them here."""
        if alert.t is None:
            return alert
        return replace(alert, t=t if alert.t == seconds else in_form_of(t, alert.t), onset=in_form_of(t, alert.onset))

    def _onset_for(self, rule: Rule, kind: Kind) -> Onset:
        """An incident keeps the onset of its first alert. Its recovery dates from the trend that ends it."""
        if kind == "recovered":
            return onsets.of_approach(self.tracker, self.incidents, self.figures(), 0, self.level())
        if rule.onset == -float("inf"):
            found = onsets.of_approach(self.tracker, self.incidents, self.figures(), rule.way(), self.level())
            rule.onset, rule.onset_label, rule.onset_level = found
        return Onset(rule.onset, rule.onset_label, rule.onset_level)

    def _plain_alert(self, kind: Kind, t: Any, rule: str, limit: float | None) -> Alert:
        """One about no move, as when a change of options has taken its rule away."""
        bins, found = self.tracker.bins, self.estimate()
        if self.open.count:
            onset = self.n() if t is None else t
        else:
            onset = self.onset(bins.position[bins.size - 1], bins.label[bins.size - 1], t)
        return Alert(kind, found.state, None, self.n(), t, onset, found, None, limit, True, rule)

    def _alert(self, kind: Kind, start: Onset, t: Any, follow_up: bool = False) -> Alert:
        if start.position > self.latest_onset.position:
            self.latest_onset = start
        position, label, base = self.latest_onset if kind == "recovered" else start
        leg, found = self.tracker.legs.newest, self.estimate()
        direction = None if leg is None else _DIRECTIONS[leg.sign]
        change, onset = self.figures().move(base, self.level()), self.onset(position, label, t)
        return Alert(kind, found.state, direction, self.n(), t, onset, found, change, follow_up=follow_up)
