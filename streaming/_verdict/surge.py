"""Finds a further, faster move within a monotone segment. Going on at the same rate is none, however far."""

from .. import _conventions
from .legs import Leg
from .scan import Scan

WORSE, SHORTEST_SPAN = _conventions.WORSE, _conventions.SHORTEST_SPAN
AS_LARGE = 0.75  # of an earlier move, since two equal moves are never measured quite alike
PAUSE = 0.25  # of an earlier move. A stretch that added less lies between two moves, not within one.


def surge_start(scan: Scan, leg: Leg, since: float, least: float) -> int:
    """The first bin of a span after position `since` that has moved by over `least`, and outrun the leg; or -1."""
    bins, span = scan.bins, SHORTEST_SPAN
    held = bins.size - bins.first_after(max(since, leg.onset))
    while span <= held:
        move = leg.sign * bins.change(bins.size - span, bins.size)
        if move > least and _outruns(scan, leg, bins.size - span, move, 0):
            return bins.size - span
        span += span >> 1
    return -1


def second_move_start(scan: Scan, leg: Leg, since: float) -> int:
    """The first bin of a second move after position `since`; or -1.

    It must follow an equally long pause, and be about as large as the segment's earlier move in the window. So one
    step of a regular staircase does not count.
    """
    bins, span = scan.bins, SHORTEST_SPAN
    held = min(bins.size - bins.first_after(max(since, leg.onset)), bins.size >> 1)
    base = leg.base if leg.onset >= bins.position[0] else bins.mean_value(0, min(span, bins.size))
    while span <= held:
        start = bins.size - span
        earlier = max(leg.sign * (bins.mean_value(start - span, start) - base), 0.0)
        if leg.sign * bins.rise(start, bins.size) > AS_LARGE * earlier:  # it is quicker to find, and never smaller
            move, pause = leg.sign * bins.change(start, bins.size), leg.sign * bins.change(start - span, start)
            has_paused = pause <= PAUSE * earlier
            # The spike filter delays the jump across a gap in time, so the time just before the span counts too.
            if has_paused and move > AS_LARGE * earlier and _outruns(scan, leg, start, move, SHORTEST_SPAN - 1):
                return start
        span += span >> 1
    return -1


def _outruns(scan: Scan, leg: Leg, start: int, move: float, lead: int) -> bool:
    """Whether this move is still significant once the segment's earlier rate is allowed for.

    That rate applies from `lead` bins before `start`.
    """
    bins, stop = scan.bins, scan.bins.size
    before = max(leg.sign * (bins.mean_value(start, stop) - leg.base) - move / 2, 0.0)
    usual = before * (bins.position[stop - 1] - bins.position[start - lead]) / (bins.position[start] - leg.onset)
    beyond = move - WORSE * usual
    return beyond > 0 and scan.strength(start, stop, leg.sign, move / beyond) > 0
