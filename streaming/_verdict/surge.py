"""Whether a leg that was reported has since gone much faster. More of the same is no news, however far it goes."""

from .. import _conventions
from .legs import Leg
from .scan import Scan

WORSE, SHORTEST_SPAN = _conventions.WORSE, _conventions.SHORTEST_SPAN


def surge_start(scan: Scan, leg: Leg, since: float, least: float) -> int:
    """The first bin of a span after position `since` that has moved by over `least`, and outrun the leg; or -1."""
    bins, stop, span = scan.bins, scan.bins.size, SHORTEST_SPAN
    held = stop - bins.first_after(max(since, leg.onset))
    while span <= held:
        start = stop - span
        move = leg.sign * bins.change(start, stop)
        if move > least:
            before = max(leg.sign * (bins.mean_value(start, stop) - leg.base) - move / 2, 0.0)
            usual = before * (bins.position[stop - 1] - bins.position[start]) / (bins.position[start] - leg.onset)
            beyond = move - WORSE * usual  # this part must be significant by itself
            if beyond > 0 and scan.strength(start, stop, leg.sign, move / beyond):
                return start
        span += span >> 1
    return -1
