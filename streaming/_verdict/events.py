"""Whether the newest monotone segment is only the return from a burst, and so needs no page of its own."""

from .. import _conventions
from .tracker import Tracker

BRIEF, WORSE = _conventions.BRIEF, _conventions.WORSE


def is_way_back(tracker: Tracker) -> bool:
    """Whether the newest segment began soon after the one before it, and has done little more than undo that."""
    leg, legs = tracker.legs.newest, tracker.legs.all
    if leg is None or len(legs) < 2:
        return False
    return 0 < leg.onset - legs[len(legs) - 2].onset < BRIEF * tracker.length and not has_overshot(tracker)


def has_overshot(tracker: Tracker) -> bool:
    """Whether the newest segment has gone well beyond the level at which the one before it began."""
    leg, legs = tracker.legs.newest, tracker.legs.all
    if leg is None or len(legs) < 2:
        return False
    before = legs[len(legs) - 2]
    beyond = leg.sign * (tracker.bins.value[tracker.bins.size - 1] - before.base)
    return leg.size > WORSE * (leg.size - beyond)
