"""Whether a leg that was reported has since gone much faster. More of the same is no news, however far it goes."""

from math import sqrt

from .. import _conventions
from .._window import bins as _bins
from .._window.bins import Bins
from .legs import Leg
from .scan import Scan

WORSE, SHORTEST_SPAN = _conventions.WORSE, _bins.SHORTEST_SPAN


def has_surged(scan: Scan, leg: Leg, since: float, least: float) -> bool:
    """Whether some newest span, after position `since`, has moved by over `least` and outrun the leg's earlier pace."""
    bins, stop, span = scan.bins, scan.bins.size, SHORTEST_SPAN
    held = stop - bins.first_after(since)
    while span <= held:
        start = stop - span
        move = leg.sign * bins.change(start, stop)
        if move > least:
            # The span before shows a surge after a pause. The whole leg shows a slow one, which noise hides from that.
            beyond = move - WORSE * _at_average_pace(bins, leg, start, move)
            share = 1.0 if move > WORSE * _at_recent_pace(scan, leg, start) else beyond / move
            if share > 0 and share * scan.strength(start, stop, leg.sign) > 1:
                return True
        span += span >> 1
    return False


def _at_average_pace(bins: Bins, leg: Leg, start: int, move: float) -> float:
    """How far the bins from `start`, which made `move`, would have gone at the leg's pace from its onset to them."""
    if bins.position[start] <= leg.onset:
        return 0.0
    before = max(leg.sign * (bins.mean_value(start, bins.size) - leg.base) - move / 2, 0.0)
    return before * (bins.position[bins.size - 1] - bins.position[start]) / (bins.position[start] - leg.onset)


def _at_recent_pace(scan: Scan, leg: Leg, start: int) -> float:
    """The furthest that they can have gone at the pace of as many bins before them."""
    bins, span = scan.bins, scan.bins.size - start
    if span > start:
        return float("inf")
    earlier = max(start - span, bins.first_after(leg.onset) - 1)
    if start <= earlier:
        return 0.0
    before = leg.sign * bins.change(earlier, start + 1)
    before += sqrt(scan.variance(earlier, start + 1) * bins.leverage * scan.bar(span))
    return before * span / (start - earlier)
