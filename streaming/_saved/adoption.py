"""Finds the noise and the legs of a monitor that has none saved, so that they agree with what it has told."""

import numpy as np

from .._streams.stream import Stream
from .._verdict.incidents import Incidents
from .._verdict.legs import Leg
from .._verdict.states import SIGNS
from .._verdict.tracker import Tracker

GRACE = 0.25  # of a window, for which the saved verdict stands unless something new happens


def adopt(stream: Stream, direction: int, onset: float, label: float) -> None:
    """The newest move that was told of has this sign, and began at this position. It raises no alert."""
    tracker, state = stream.tracker, stream.tracker.state
    tracker.next_review = tracker.now
    if not tracker.is_ready():
        tracker.state = "warming"
        return
    tracker.history.extend(tracker.bins, tracker.now)
    tracker.learn()
    tracker.legs.replay(tracker.now - tracker.length)
    direction = stream.incidents.heading or direction
    has_no_leg = state == "flat" or (state in SIGNS and not direction)  # a plain ramp needs none
    if has_no_leg and tracker.legs.all:
        tracker.legs.clear(tracker.now)
    if has_no_leg or state == "warming":
        return
    direction = direction or 1
    tracker.describe()
    tracker.judge()
    if tracker.state != state or not tracker.legs.all or tracker.legs.all[-1].sign != direction:
        _stand_in(tracker, SIGNS.get(state, 0), direction)
    tracker.state, tracker.shown = state, None
    newest = tracker.legs.all[-1]
    if -np.inf < onset < tracker.bins.position[0]:  # the bins no longer show where it began
        newest.onset, newest.label = onset, label
    for leg in tracker.legs.all:
        leg.anchor = max(leg.anchor, tracker.now - (1 - GRACE) * tracker.length)
    if len(tracker.legs.all) == 1:
        newest.is_slow = True  # or it could be taken for a burst that is over, and end within the grace
    _count_as_told(stream.incidents, tracker, newest)


def _count_as_told(incidents: Incidents, tracker: Tracker, leg: Leg) -> None:
    """The same move, measured anew, is no news: neither a worse one, nor the end of a mixed window."""
    if incidents.known == "mixed":
        incidents.known = tracker.state
        if incidents.reported and tracker.state not in (incidents.expect, *incidents.reported):
            incidents.reported.append(tracker.state)
    if not incidents.reported:
        return
    incidents.reported_at = tracker.now
    if leg.sign > 0:
        incidents.largest_rise = max(incidents.largest_rise, leg.size)
    else:
        incidents.largest_fall = max(incidents.largest_fall, leg.size)


def _stand_in(tracker: Tracker, way: int, direction: int) -> None:
    """Legs that keep the saved state, whose sign is `way`, until the window has moved on."""
    bins = tracker.bins
    extent, last = float(np.ptp(bins.numbers("value"))), bins.size - 1
    tracker.legs.all = []
    for sign in [direction] if way == direction else [-direction, direction]:
        at = last if sign == direction and way != sign else bins.size // 2
        leg = Leg(sign, bins.position[at], bins.label[at], bins.value[at])
        leg.anchor, leg.size, leg.is_slow = bins.position[last], 0.0 if sign == -way else extent, sign == way
        tracker.legs.all.append(leg)
    tracker.legs.newest, tracker.legs.since, tracker.extent = tracker.legs.all[-1], bins.position[last], extent
