"""Which changes of state and direction deserve an alert, and which of those only follow up on another."""

from .. import _conventions
from .._results import Kind, State
from .legs import Leg
from .states import SIGNS, one_way
from .surge import has_surged
from .sustain import has_lasted
from .tracker import Tracker

LASTING, WORSE = _conventions.LASTING, _conventions.WORSE
BRIEF = 0.25  # of a window, at most, from a move to the way back
PETTY = 0.2  # of a mixed window's range


class Incidents:
    def __init__(self, expect: str | None, sustain: float) -> None:
        self.expect, self.sustain = expect, sustain
        self.against = -SIGNS.get(expect or "", 0)
        self.known: State = "warming"  # the last verdict passed on, aloud or not
        self.heading = 0  # the last direction passed on
        self.reported: list[str] = []  # the open incident's turn and bad states
        self.calm = 0.0  # windows since the direction was last against `expect`
        self.largest_rise = self.largest_fall = 0.0  # in the open incident
        self.reported_at = -float("inf")
        self.heard, self.heard_at = 0, 0.0  # the sign of the move that the owner last heard of, and when
        self.is_worse_news = False  # what the last alert was

    def notice(self, tracker: Tracker, elapsed: float) -> Kind | None:
        """The one alert due now, `elapsed` windows after the last call. A second one waits for the next call."""
        state, leg = tracker.state, tracker.legs.newest
        # A step on trial is not yet a leg. If it goes against the newest, an alert now would contradict the readings.
        if state == "warming" or (leg is not None and leg.sign * tracker.spikes.step < 0):
            return None
        if self.sustain and not has_lasted(tracker, self.heading, self.sustain):
            return None
        if tracker.ramp and state == "flat":  # it is no stall; but it is usual, so it opens no incident either
            if tracker.ramp != -self.against:
                self.heading = 0
                return None
            state = one_way(tracker.ramp)
        if state != self.known and (state == self.expect) != (tracker.present_state() == self.expect):
            return None  # the description does not yet agree, and the alert would contradict itself
        direction, before = 0 if leg is None else leg.sign, self.known
        turned = direction * self.heading < 0
        if leg is not None and direction != self.heading:  # an alert from before it was found did not report it
            self.reported_at = min(self.reported_at, leg.onset)
        if before == "mixed" and leg is not None:
            if turned and self._is_petty(tracker, leg):
                direction, turned = self.heading, False
            if not leg.is_slow and leg.anchor < tracker.now - LASTING * tracker.length:
                state = before  # the leg that is left is old news
        self.heading, self.is_worse_news = direction, False
        if self.expect is None:
            if turned:
                return "turn"
            self.known = state
            return "drift" if state != before and before != "warming" and before != "stale" else None
        kind = self._against_expectation(state, turned, elapsed)
        if leg is not None and self.reported:
            self._note_finished(tracker)
            self.is_worse_news = kind is None and leg.sign != -self.against and self._is_worse(tracker, leg)
            if self.is_worse_news:
                kind = "drift"
            if kind is not None:
                self._note_size(leg)
                self.reported_at = tracker.now
        return kind

    def hear(self, tracker: Tracker, kind: Kind) -> bool:
        """Note that the last alert reaches the owner. True if it only follows up on a move that has."""
        leg, sign, at = tracker.legs.newest, self.heard, self.heard_at
        self.heard, self.heard_at = 0 if leg is None or kind == "recovered" else leg.sign, tracker.now
        if not sign or kind == "recovered" or self.is_worse_news:
            return False
        if leg is None or leg.sign == sign:
            return leg is None or leg.onset <= at
        legs = tracker.legs.all
        before = legs[max(len(legs) - 2, 0)]  # the way back from a burst is part of it
        return 0 < leg.onset - before.onset < BRIEF * tracker.length and leg.size <= WORSE * before.size

    def lift(self, tracker: Tracker) -> bool:
        """Close an incident that was opened under an `expect` that is gone. True if there was one."""
        if self.expect is not None or not self.reported:
            return False
        self.known, self.reported, self.largest_rise, self.largest_fall = tracker.state, [], 0.0, 0.0
        return True

    def silence(self) -> bool:
        """Note an outage, and return whether it is news. Each one is, even within one incident."""
        if self.expect is not None and "stale" not in self.reported:
            self.reported.append("stale")
        is_news, self.known, self.heading = self.known != "stale", "stale", 0
        return is_news

    def resume(self) -> None:
        """Readings are coming again, so the next silence is a new outage."""
        if self.known == "stale":
            self.known = "warming"

    def _is_petty(self, tracker: Tracker, leg: Leg) -> bool:
        """Such a turn waits until it has grown. In a cycle whose legs have all been long, it need hardly wait."""
        count, shortest = len(tracker.legs.all), tracker.extent
        for j in range(count - 1):
            shortest = min(shortest, tracker.legs.all[j].size)
        return leg.size < PETTY * (tracker.extent - shortest if count > 3 else tracker.extent)

    def _against_expectation(self, state: State, turned: bool, elapsed: float) -> Kind | None:
        contrary = self.heading != 0 and self.heading == self.against
        self.calm = 0.0 if contrary else self.calm + elapsed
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
            self.reported, self.largest_rise, self.largest_fall = [], 0.0, 0.0
            return "recovered"
        return None

    def _note_finished(self, tracker: Tracker) -> None:
        """The leg before the newest counts at its full size, if it went on in this incident."""
        count = len(tracker.legs.all)
        if count > 1 and tracker.legs.all[count - 1].onset >= self.reported_at - 1:
            self._note_size(tracker.legs.all[count - 2])

    def _note_size(self, leg: Leg) -> None:
        if leg.sign > 0:
            self.largest_rise = max(self.largest_rise, leg.size)
        else:
            self.largest_fall = max(self.largest_fall, leg.size)

    def _is_worse(self, tracker: Tracker, leg: Leg) -> bool:
        """Whether a new leg, or a surge in this one since the last alert, is clearly larger than all reported."""
        least = WORSE * (self.largest_rise if leg.sign > 0 else self.largest_fall)
        if leg.onset >= self.reported_at - 1 and leg.size > least:
            return True
        if not has_surged(tracker.scan, leg, self.reported_at, least):
            return False
        # A change of pace that came before the last alert was its news, and is now the pace to outrun.
        pace = tracker.amounts().pace
        began = pace.bins.position[pace.start]
        if began >= self.reported_at - 1:
            return True
        return has_surged(tracker.scan, Leg(leg.sign, began, 0.0, pace.at(began)), self.reported_at, least)
