"""What all kinds of window share: passing each closed bin on, and reporting on the window."""

from dataclasses import replace
from typing import Any

from .._input.times import Times, in_form_of
from .._input.values import Floats
from .._intake.open_bin import OpenBin
from .._intake.spikes import SpikeFilter
from .._options import LIMITS, Options
from .._results import Alert, Direction, Estimate, Explanation, Kind, State
from .._rules.look import Look
from .._rules.rulebook import Rulebook
from .._verdict.amounts import Amounts
from .._verdict.explanation import explain
from .._verdict.incidents import Incidents
from .._verdict.states import SIGNS
from .._verdict.summary import summarise, without_figures
from .._verdict.tracker import Tracker
from .._window.groups import grouped_index

_DIRECTIONS: dict[int, Direction] = {1: "rising", -1: "falling"}
Mark = tuple[float, float, float]  # a position, its label, and the level there
NO_MARK = (-float("inf"), 0.0, 0.0)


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
        self.start_afresh()

    def start_afresh(self) -> None:
        self.open.clear()
        self.open.spikes = SpikeFilter()
        self.tracker = Tracker(
            self.options, self.open.spikes, self.open.unwinder, self.options.bins, self.options.slots
        )
        self.latest_onset: Mark = NO_MARK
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

    def has_figures(self, state: State) -> bool:
        """A monitor that is warming up has them too, once it has measured its noise."""
        if state == "warming":
            return self.tracker.state == state and self.tracker.is_ready()
        return state != "stale"

    def estimate(self, amounts: Amounts | None = None) -> Estimate:
        """`amounts` are the tracker's, if they have been worked out already."""
        bins, state, oldest, has_repeats = self.tracker.bins, self.state(), self.oldest(), bool(self.options.hold)
        n = float(self.open.count - self.open.repeats if self.open.count and self.open_position() > oldest else 0)
        for i in range(bins.first_after(oldest), bins.size):
            n += bins.label[i] if has_repeats else bins.count[i]
        grouping = self.grouped_index(), self.alpha(), self.group_size(), int(n)
        if not self.has_figures(state):
            return without_figures(state, grouping, self.options.timed)
        return summarise(self.tracker, amounts or self.tracker.amounts(), state, grouping, self.newest(), self.width)

    def explain(self) -> Explanation:
        return Explanation() if self.state() in ("warming", "stale") else explain(self.tracker)

    def bin_closed(self, now: float, t: Any, may_alert: bool) -> Alert | None:
        """One call gives one alert. Without `may_alert`, what this bin shows waits until the next closes."""
        elapsed = now - self.tracker.now
        self.tracker.on_bin(now, self.open.n)
        if self.rulebook.is_due(self.tracker, elapsed):
            self.rulebook.look(Look(self.tracker, self.newest(), self.has_figures(self.state())))
        if not may_alert:
            return None
        alert = None if self.incidents.is_idle(self.tracker) else self._of_movement(elapsed, t)
        return alert or (self.queued(t) if self.rulebook.queue else None)

    def _of_movement(self, elapsed: float, t: Any) -> Alert | None:
        told = self.incidents.reported  # a recovery gives the incidents a new list
        is_lifted = self.incidents.lift(self.tracker)
        kind = "recovered" if is_lifted else self.incidents.notice(self.tracker, elapsed / self.tracker.length)
        if kind is None or not (any(map(self._hears, told)) if kind == "recovered" else self._hears(kind)):
            return None
        follow_up = self.incidents.hear(self.tracker, kind)
        if is_lifted:
            return self._plain_alert(kind, t, "movement", None)
        amounts = self.tracker.amounts()
        return self._alert(kind, self._start_of_move(kind, amounts), amounts, t, follow_up)

    def _hears(self, what: str) -> bool:
        """Whether `only` lets through a kind of alert, or the drift to a state."""
        only = self.options.only
        return only is None or what in only or ("drift" in only and what in ("stale", "flat", "mixed", *SIGNS))

    def queued(self, t: Any) -> Alert | None:
        """The next of the rules' alerts."""
        while self.rulebook.queue and self.tracker.bins.size:
            name, kind, bound = self.rulebook.queue.pop(0)
            rule, limit = self.rulebook.rules.get(name), bound if name in LIMITS else None
            if rule is None and kind == "recovered":
                return self._plain_alert(kind, t, name, limit)
            if rule is not None and self._hears(rule.kind) and (kind != "drift" or self._hears(kind)):
                if self.has_figures(self.state()):
                    amounts = self.tracker.amounts()
                    alert = self._alert(kind, self._start_of_pace(amounts), amounts, t)
                else:
                    alert = self._plain_alert(kind, t, name, limit)
                news = rule.news(kind, alert.estimate)
                return replace(alert, limit=limit, _is_lifted=False, _rule=name, _news=news, follow_up=kind == "drift")
        return None

    def silence(self, onset: Any, t: Any) -> Alert | None:
        if not self.incidents.silence():
            return None
        bins = self.tracker.bins
        if bins.size:
            self.latest_onset = self.newest(), bins.label[bins.size - 1], bins.value[bins.size - 1]
        nothing = without_figures("stale", (None, self.alpha(), self.group_size(), 0), self.options.timed)
        return Alert("drift", "stale", None, self.n(), t, onset, nothing) if self._hears("stale") else None

    def retimed(self, alert: Alert, t: Any, seconds: float) -> Alert:
        """Fetching a time from a data frame is slow, so a batch raises its alerts in seconds and converts them here."""
        if alert.t is None:
            return alert
        return replace(alert, t=t if alert.t == seconds else in_form_of(t, alert.t), onset=in_form_of(t, alert.onset))

    def _start_of_pace(self, amounts: Amounts) -> Mark:
        pace = amounts.pace
        position = pace.bins.position[pace.start]
        return position, pace.bins.label[pace.start], pace.at(position)

    def _plain_alert(self, kind: Kind, t: Any, rule: str, limit: float | None) -> Alert:
        """One about no move, as when a change of options has taken its rule away."""
        bins, found = self.tracker.bins, self.estimate()
        onset = self.onset(bins.position[bins.size - 1], bins.label[bins.size - 1], t)
        return Alert(kind, found.state, None, self.n(), t, onset, found, None, limit, True, rule)

    def _start_of_move(self, kind: Kind, amounts: Amounts) -> Mark:
        """Of the leg that the alert is about. A stall began about when the window does."""
        tracker = self.tracker
        is_about_state = kind == "recovered" or (kind == "drift" and not self.incidents.is_worse_news)
        sign = SIGNS.get(tracker.state, 0) if is_about_state else 0
        for leg in reversed(tracker.legs.all):
            if leg.sign != -sign:
                move = self.incidents.as_told(leg)
                return move.onset, move.label, move.base
        first = tracker.first()
        return tracker.bins.position[first], tracker.bins.label[first], amounts.opening(0.0)

    def _alert(self, kind: Kind, start: Mark, amounts: Amounts, t: Any, follow_up: bool = False) -> Alert:
        if start[0] > self.latest_onset[0]:
            self.latest_onset = start
        position, label, base = self.latest_onset if kind == "recovered" else start
        leg, found = self.tracker.legs.newest, self.estimate(amounts)
        direction = None if leg is None else _DIRECTIONS[leg.sign]
        change, onset = amounts.level(self.newest()) - base, self.onset(position, label, t)
        return Alert(kind, found.state, direction, self.n(), t, onset, found, change, follow_up=follow_up)
