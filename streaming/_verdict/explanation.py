"""Why a monitor is quiet, or has paged: the scan's own figures, in the signal's units."""

from math import sqrt

from .._conventions import SHORTEST_SPAN, SURE
from .._results import Explanation
from .incidents import Incidents
from .states import SIGNS
from .sustain import has_lasted
from .tracker import Tracker


def explain(tracker: Tracker, incidents: Incidents) -> Explanation:
    """Of the newest leg, if there is one. Otherwise of the span of the newest bins that came nearest to being one."""
    bins, leg, stop = tracker.bins, tracker.legs.newest, tracker.bins.size
    noise = sqrt(bins.usual_energy)
    if leg is not None:
        found = max(bins.first_after(leg.onset) - 1, tracker.first())
        needed, by_min_change = min(
            _needed(tracker, start) for start in _starts(min(found, stop - SHORTEST_SPAN), stop)
        )
        quiet_by = _quiet_by(tracker, incidents, leg.sign)
        return Explanation(leg.sign * leg.size, needed, noise, by_min_change, True, quiet_by)
    first = min(max(bins.first_after(tracker.legs.since), tracker.first()), stop - SHORTEST_SPAN)
    spans = [(bins.change(start, stop), *_needed(tracker, start)) for start in _starts(first, stop)]
    move, needed, by_min_change = min(spans, key=lambda span: span[1] - abs(span[0]))
    return Explanation(move, needed, noise, by_min_change, False)


def _quiet_by(tracker: Tracker, incidents: Incidents, sign: int) -> str | None:
    """The option that has kept the newest move from its owner. One that is expected would not have paged anyway."""
    options = tracker.options
    if sign in (incidents.heard, SIGNS.get(options.expect or "")):
        return None
    heard_kinds = {"turn", "drift"}.intersection(options.only or ("turn", "drift"))
    is_passed_on = sign == incidents.heading
    if not heard_kinds or (is_passed_on and len(heard_kinds) == 1):
        return "only"
    sustain = (options.sustain or 0.0) / options.width
    return "sustain" if sustain and not is_passed_on and not has_lasted(tracker, incidents.heading, sustain) else None


def _starts(first: int, stop: int) -> list[int]:
    """Of spans that double, up to all the bins from `first`."""
    doubling = (stop - (SHORTEST_SPAN << k) for k in range(stop.bit_length()))
    return [first, *(start for start in doubling if start > first)]


def _needed(tracker: Tracker, start: int) -> tuple[float, bool]:
    """The move from this bin on that would pass the scan, and whether `min_change` sets it."""
    scan, bins = tracker.scan, tracker.bins
    variance = scan.variance(start, bins.size) * bins.leverage
    by_noise = sqrt(scan.bar(bins.size - start) * variance)
    by_owner = scan.min_change + SURE * sqrt(variance) if scan.min_change else 0.0
    return max(by_noise, by_owner), by_owner > by_noise
