"""One event, one page: what the newest leg is to an owner who has heard of an earlier move."""

from .. import _conventions
from .tracker import Tracker

BRIEF, WORSE = _conventions.BRIEF, _conventions.WORSE


def is_way_back(tracker: Tracker) -> bool:
    """Whether the newest leg ends a burst: it began soon after the one before, and has not gone much further."""
    leg, legs = tracker.legs.newest, tracker.legs.all
    if leg is None or len(legs) < 2:
        return False
    return 0 < leg.onset - legs[len(legs) - 2].onset < BRIEF * tracker.length and not has_overshot(tracker)


def has_overshot(tracker: Tracker) -> bool:
    """Whether the newest leg has gone well beyond the level from which the one before it began."""
    leg, legs = tracker.legs.newest, tracker.legs.all
    if leg is None or len(legs) < 2:
        return False
    before = legs[len(legs) - 2]
    beyond = leg.sign * (tracker.bins.value[tracker.bins.size - 1] - before.base)
    return leg.size > WORSE * (leg.size - beyond)
