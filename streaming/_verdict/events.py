"""One event, one page: whether the newest leg belongs to a move that its owner has heard of."""

from .. import _conventions
from .tracker import Tracker

BRIEF, WORSE = _conventions.BRIEF, _conventions.WORSE


def is_same_event(tracker: Tracker, heard: int, heard_at: float) -> bool:
    """That move had the sign `heard`. The way back from a burst is part of it, unless it goes much further."""
    leg, legs = tracker.legs.newest, tracker.legs.all
    if leg is None:
        return True
    if leg.sign == heard:
        return leg.onset <= heard_at
    before = legs[max(len(legs) - 2, 0)]
    beyond = leg.sign * (tracker.bins.value[tracker.bins.size - 1] - before.base)
    return 0 < leg.onset - before.onset < BRIEF * tracker.length and leg.size <= WORSE * (leg.size - beyond)
