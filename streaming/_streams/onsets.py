"""Where the move behind an alert began, and from what level."""

from math import fabs, sqrt
from typing import NamedTuple

from .. import _conventions
from .._describe.figures import Figures
from .._verdict.incidents import Incidents
from .._verdict.states import SIGNS
from .._verdict.tracker import Tracker
from .._window.bins import Bins

SURE, CLEAR = _conventions.SURE, _conventions.CLEAR
FASTER = 2.0  # times a move's rate so far. A bend to a higher rate is the start of a new move.


class Onset(NamedTuple):
    """A position, the label of its bin, and the level there."""

    position: float = -float("inf")
    label: float = 0.0
    level: float = 0.0


def of_movement(tracker: Tracker, incidents: Incidents, figures: Figures, is_about_state: bool) -> Onset:
    """Of the newest move, or the newest that agrees with the state. A stall began about when the window does."""
    sign = SIGNS.get(tracker.state, 0) if is_about_state else 0
    for leg in reversed(tracker.legs.all):
        if leg.sign != -sign:
            move = incidents.as_told(leg)
            return Onset(move.onset, move.label, move.base)
    first = tracker.first()
    opening = tracker.bins.among_medians(first, figures.opening(0.0))
    return Onset(tracker.bins.position[first], tracker.bins.label[first], opening)


def of_approach(tracker: Tracker, incidents: Incidents, figures: Figures, way: int, level: float) -> Onset:
    """Of the move with this sign, which breaks a rule and has come to `level`. With sign 0, of the trend."""
    bins, trend, leg = tracker.bins, figures.trend, tracker.legs.newest
    has_jumped = way * (level - trend.level) > CLEAR * sqrt(figures.noise.variance(1)) + 2 * fabs(trend.slope)
    is_adrift = trend.start == 0 and way * trend.slope <= SURE * trend.slope_error
    if way and not trend.is_settled:
        return _at_point(tracker, figures, trend.stop - 1)
    if way and has_jumped:
        return _before_jump(bins, way, trend.level, level)
    if way and is_adrift and (leg is None or leg.sign != way):  # the newest three readings did it
        at = max(bins.size - 1 - int(3 / bins.count[bins.size - 1]), 0)
        return Onset(bins.position[at], bins.label[at], level)
    bend = _at_point(tracker, figures, _start_of_trend(figures))
    if leg is None or leg.sign != way:
        return bend
    move = of_movement(tracker, incidents, figures, False)
    has_bend = trend.start > 0 and not trend.is_curved and bend.position - move.position > trend.span
    gained, at_this_rate = way * (bend.level - move.level), way * trend.slope * (bend.position - move.position)
    return bend if has_bend and at_this_rate > FASTER * gained else move


def _before_jump(bins: Bins, way: int, before: float, after: float) -> Onset:
    """The newest bin that was nearer to the level before a jump than to the level after it."""
    at = bins.size - 1
    while at > 0 and way * (bins.value[at] + bins.offset[at] - (before + after) / 2) > 0:
        at -= 1
    return Onset(bins.position[at], bins.label[at], bins.among_medians(at, before))


def _start_of_trend(figures: Figures) -> int:
    """The point before its span, or the turn of a curve that has turned within it."""
    trend, points = figures.trend, figures.points
    start = max(trend.start - 1, 0)
    for i in range(start, points.size if trend.is_curved else 0):
        if trend.slope * (points.value[i] - points.value[start]) < 0:
            start = i
    return start


def _at_point(tracker: Tracker, figures: Figures, i: int) -> Onset:
    bins = tracker.bins
    at = max(bins.first_after(figures.points.position[i]) - 1, 0)
    return Onset(bins.position[at], bins.label[at], bins.among_medians(at, figures.points.value[i]))
