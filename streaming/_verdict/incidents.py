"""Which changes of state and direction deserve an alert, and which of those only follow up on another."""

import sys

from .. import _conventions
from .._results import Kind, State
from .events import has_overshot, is_way_back
from .legs import Leg
from .states import SIGNS
from .surge import second_move_start, surge_start
from .sustain import has_lasted
from .tracker import Tracker

ABSURD, LASTING, WORSE = _conventions.ABSURD, _conventions.LASTING, _conventions.WORSE
SURGE_EVERY = 4  # bins between the looks for a second move, which would otherwise add much to the cost of a ramp
PETTY = 0.2  # of a mixed window's range: the eye takes a smaller turn for a part of the move before it


class Incidents:
    def __init__(self, expect: str | None, sustain: float) -> None:
        self.expect, self.sustain = expect and sys.intern(expect), sustain
        self.against = -SIGNS.get(expect or "", 0)
        self.known: State = "warming"  # the last state passed on, aloud or not
        self.reported: list[str] = []  # the open incident's turn and bad states
        self.calm = 0.0  # windows of the open incident since the direction was last against `expect`
        self.largest_rise = self.largest_fall = 0.0  # in the open incident
        self.heard_at = 0.0
        self.heard_way_back = False  # the last notified move was only the return from a burst
        self.level_before = float("nan")  # the last flat level before the notified moves
        self.is_worse_news = False  # what the last alert was
        self.forget_moves()

    def forget_moves(self) -> None:
        """The window starts afresh, and positions with it."""
        self.heading = 0  # the last direction passed on
        self.heard = 0  # the sign of the move that the owner last heard of, at `heard_at`
        self.reported_at = -float("inf")
        self.surge = Leg(0, -float("inf"), 0.0, 0.0)  # the last that was told of

    def as_told(self, leg: Leg) -> Leg:
        """The leg, or its surge if one has been told of."""
        return self.surge if self.surge.sign == leg.sign and self.surge.onset >= leg.onset else leg

    def is_idle(self, tracker: Tracker) -> bool:
        """A quick sign that `notice` has nothing to do. Equal states that are not the same object only miss it."""
        leg = tracker.legs.newest
        if tracker.state is not self.known or self.heading != (0 if leg is None else leg.sign) or self.reported:
            return False
        if self.expect is None:
            return leg is None or (not self.heard_way_back and tracker.bins.size % SURGE_EVERY != 0)
        return self.known is self.expect and not self.heading == self.against != 0

    def notice(self, tracker: Tracker, elapsed: float) -> Kind | None:
        """The one alert due now, `elapsed` windows after the last call. A second one waits for the next call."""
        leg, state = tracker.legs.newest, self._state_to_tell(tracker)
        if not self._is_ripe(tracker, state):
            return None
        turned, self.is_worse_news = self._follow(tracker, leg), False
        if self.expect is None:
            kind = "turn" if turned else self._change_to(state, tracker)
            return self._second_move(tracker, leg) if kind is None and leg is not None else kind
        if self.reported and tracker.learnt_at == tracker.now:
            self._forget_glitch(tracker)
        kind = self._against_expectation(state, turned, elapsed)
        return self._or_worse(kind, tracker, leg) if leg is not None and self.reported else kind

    def hear(self, tracker: Tracker, kind: Kind) -> bool:
        """Note that the last alert reaches the owner. True if it only follows up on a move that has."""
        leg, had_heard = tracker.legs.newest, self.heard != 0
        if leg is None or kind == "recovered":
            self.heard, self.heard_at, self.heard_way_back = 0, tracker.now, False
            return had_heard and kind != "recovered"
        is_same = self._has_heard_of(leg) and not self.is_worse_news
        if not is_same:
            # A burst has one way back. What comes after that is the next wave.
            may_follow = self.heard == -leg.sign and not self.heard_way_back and not self.is_worse_news
            self.heard_way_back = may_follow and is_way_back(tracker)
        self.heard, self.heard_at = leg.sign, tracker.now
        return is_same or self.heard_way_back

    def lift(self, tracker: Tracker) -> bool:
        """Close an incident that was opened under an `expect` that is gone. True if there was one."""
        if self.expect is not None or not self.reported:
            return False
        self.known = self._state_to_tell(tracker)
        self._close()
        return True

    def silence(self) -> bool:
        """Note an outage, and return whether it is news. Each one is, even within one incident."""
        if self.expect is not None and "stale" not in self.reported:
            self.reported.append("stale")
        is_news, self.known, self.heading = self.known != "stale", "stale", 0
        return is_news

    def resume(self, tracker: Tracker) -> None:
        """Readings are coming again, so the next silence is a new outage."""
        if self.known is not tracker.state and self.known == "stale":  # the first is far quicker
            self.known = "warming"

    def _state_to_tell(self, tracker: Tracker) -> State:
        """A ramp that is usual for its sensor is no news, and nor is the old leg that a mixed window leaves behind."""
        leg = tracker.legs.newest
        if tracker.state == "warming":
            return tracker.state
        if leg is None:
            return tracker.state if self.against or tracker.state == "flat" else self.known
        is_old = not leg.is_slow and leg.anchor < tracker.now - LASTING * tracker.length
        return self.known if self.known == "mixed" and is_old else tracker.state

    def _is_ripe(self, tracker: Tracker, state: State) -> bool:
        """An alert waits for a step on trial that may undo its move, for `sustain`, and for the index to agree."""
        leg = tracker.legs.newest
        if state == "warming" or (leg is not None and leg.sign * tracker.spikes.step < 0 and tracker.is_waiting()):
            return False
        if self.sustain and not has_lasted(tracker, self.heading, self.sustain):
            return False
        return state == self.known or (state == self.expect) == (tracker.present_state() == self.expect)

    def _follow(self, tracker: Tracker, leg: Leg | None) -> bool:
        """Take the newest leg's direction. True if that is a turn."""
        before = self.heading
        if leg is None or leg.sign == before:
            self.heading = 0 if leg is None else before
            return False
        self.reported_at = min(self.reported_at, leg.onset)  # an alert from before it was found did not report it
        if not (before and self.known == "mixed" and leg.size < PETTY * tracker.extent):  # it waits until it has grown
            self.heading = leg.sign
        return self.heading == -before != 0

    def _change_to(self, state: State, tracker: Tracker) -> Kind | None:
        """Without `expect`, each change is a drift, but a first verdict only if its move broke a quiet start."""
        before, self.known = self.known, state
        is_news = tracker.broke_quiet_start() if before in ("warming", "stale") else state != before
        return "drift" if is_news else None

    def _has_heard_of(self, leg: Leg) -> bool:
        return leg.sign == self.heard and leg.onset <= self.heard_at

    def _second_move(self, tracker: Tracker, leg: Leg) -> Kind | None:
        """A further move the same way changes no state, but is a drift if it is as large as the one before."""
        has_heard = self._has_heard_of(leg)
        if leg.sign != self.heading:
            return None
        if has_heard and self.heard_way_back and len(tracker.legs.all) > 1:
            self.is_worse_news = has_overshot(tracker)
        elif tracker.bins.size % SURGE_EVERY == 0:
            since = max(self.heard_at, self.reported_at) if has_heard else self.reported_at
            start = second_move_start(tracker.scan, self.as_told(leg), since)
            if start >= 0:
                self.is_worse_news, self.reported_at = True, tracker.now
                self.surge = tracker.legs.surge(self.as_told(leg), start)
        return "drift" if self.is_worse_news else None

    def _against_expectation(self, state: State, turned: bool, elapsed: float) -> Kind | None:
        contrary = self.heading != 0 and self.heading == self.against
        self.calm = self.calm + elapsed if self.reported and not contrary else 0.0
        if contrary and not self.reported and (turned or state == self.expect):
            self.reported.append("turn")
            return "turn"
        self.known = state
        if state != self.expect:
            if state in self.reported:
                return None
            self.reported.append(state)
            return "drift"
        if self.reported and not contrary and (self.calm >= LASTING or self.reported != ["turn"]):
            self._close()
            return "recovered"
        return None

    def _close(self) -> None:
        self.reported, self.largest_rise, self.largest_fall, self.calm = [], 0.0, 0.0, 0.0

    def _or_worse(self, kind: Kind | None, tracker: Tracker, leg: Leg) -> Kind | None:
        """In an open incident a new leg, or a surge in this one, is a drift if it is clearly the largest yet."""
        legs, is_new = tracker.legs.all, leg.onset >= self.reported_at - 1
        if is_new and len(legs) > 1:  # the one before has now shown its full size
            self._note_size(legs[len(legs) - 2])
        if kind is None and leg.sign != -self.against:
            least = WORSE * (self.largest_rise if leg.sign > 0 else self.largest_fall)
            if is_new and leg.size > least:
                self.is_worse_news = True
            elif (start := surge_start(tracker.scan, self.as_told(leg), self.reported_at, least)) >= 0:
                self.is_worse_news = True
                self.surge = leg = tracker.legs.surge(self.as_told(leg), start)
        if kind is None and not self.is_worse_news:
            return None
        self._note_size(leg)
        self.reported_at = tracker.now
        return kind or "drift"

    def _forget_glitch(self, tracker: Tracker) -> None:
        """An incident may outlast the history, and its largest move would hide all later ones."""
        if max(self.largest_rise, self.largest_fall) > ABSURD * tracker.legs.known_extent():
            self.largest_rise = self.largest_fall = 0.0

    def _note_size(self, leg: Leg) -> None:
        if leg.sign > 0:
            self.largest_rise = max(self.largest_rise, leg.size)
        else:
            self.largest_fall = max(self.largest_fall, leg.size)
