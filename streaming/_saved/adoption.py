"""Gives a monitor that was saved without legs some that agree with its verdict, so that migrating raises no alert."""

import math

import numpy as np

from .._streams.stream import Stream
from .._verdict.legs import Leg
from .._verdict.states import FEWEST_BINS, SIGNS
from .._verdict.tracker import Tracker

GRACE = 0.25  # of a window, for which the saved verdict stands unless something new happens


def adopt(stream: Stream, direction: int, onsets: list[float]) -> None:
    """`onsets` are the position and label at which the last fall began, and then the last rise."""
    tracker, state = stream.tracker, stream.tracker.state
    if tracker.bins.size < FEWEST_BINS:
        tracker.state = "warming"
        return
    tracker.history.extend(tracker.bins, tracker.now)
    tracker.learn(False)
    tracker.legs.replay(tracker.now - tracker.length if state != "flat" else tracker.now)
    if state in ("warming", "flat"):
        return
    direction = direction or SIGNS.get(state, 1)
    tracker.judge()
    if tracker.state != state or tracker.legs.all[-1].sign != direction:
        _stand_in(tracker, SIGNS.get(state, 0), direction)
    tracker.state, tracker.checked = state, None
    position, label = onsets[2:] if direction > 0 else onsets[:2]
    newest = tracker.legs.all[-1]
    if math.isfinite(position) and position < tracker.bins.position[0]:  # the bins no longer show where it began
        newest.onset, newest.label = position, label
    stream.incidents.heading = direction if stream.incidents.known != "stale" else 0
    for leg in tracker.legs.all:
        leg.anchor = max(leg.anchor, tracker.now - (1 - GRACE) * tracker.length)
    if len(tracker.legs.all) == 1:
        newest.is_slow = True  # or it could be taken for a burst that is over, and end within the grace
    if stream.incidents.reported:
        stream.latest_onset = newest.onset, newest.label, newest.base
        # The sizes that were reported were not saved. None was larger than the window's range.
        stream.incidents.largest_rise = stream.incidents.largest_fall = _extent(tracker)


def _extent(tracker: Tracker) -> float:
    return float(np.ptp(np.asarray(tracker.bins.value)[: tracker.bins.size]))


def _stand_in(tracker: Tracker, way: int, direction: int) -> None:
    """Legs that keep the saved state, whose sign is `way`, until the window has moved on."""
    bins = tracker.bins
    extent, last = _extent(tracker), bins.size - 1
    tracker.legs.all = []
    for sign in [direction] if way == direction else [-direction, direction]:
        at = last if sign == direction and way != sign else bins.size // 2
        leg = Leg(sign, bins.position[at], bins.label[at], bins.value[at])
        leg.anchor, leg.size, leg.is_slow = bins.position[last], 0.0 if sign == -way else extent, sign == way
        tracker.legs.all.append(leg)
    tracker.legs.newest, tracker.legs.since, tracker.extent = tracker.legs.all[-1], bins.position[last], extent
