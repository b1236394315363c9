"""A sensor's history, checked and in order, with the events in it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._input.times import as_times, joined
from .._input.values import Floats, as_array, as_floats, median, usable
from .._input.wild_times import without_wild
from .._options import SMALLEST_WINDOW
from .lengths import FEWEST_WINDOWS

FEWEST_READINGS = FEWEST_WINDOWS * SMALLEST_WINDOW
_LONGEST_GAP = 1 / 8  # of the span: a longer outage adds no more to what the history shows
_LONGEST_REACH = 1 / 8  # of the history, in which an event's page must come; or half the usual time to the next
_EARLY = 1 / 16  # of that reach, since people note the time of an event roughly


class TooShortError(ValueError):
    """The history cannot say which options suit it."""


@dataclass(frozen=True)
class Past:
    """Places are seconds if it `is_timed`, and otherwise positions among the readings."""

    readings: Floats  # with their gaps, as a monitor would get them
    places: Floats
    is_timed: bool
    events: Floats
    t: Floats  # the places of the usable readings
    y: Floats
    length: float  # that they cover
    pace: float  # the mean length from one to the next

    @property
    def spacing(self) -> float:
        """The usual length from one event to the next, even if each was noted several times."""
        gaps = np.diff(self.events)
        return max(median(gaps), float(gaps.mean()) / 2) if len(gaps) else self.length

    @property
    def reach(self) -> float:
        return max(min(self.spacing / 2, _LONGEST_REACH * self.length), self.pace)

    @property
    def early(self) -> float:
        return _EARLY * self.reach

    def stretches(self, places: Floats) -> NDArray[np.intp]:
        """For each place the number of its healthy stretch, or -1 in the wake of an event."""
        before = np.searchsorted(self.events - self.early, places, "right")
        return np.where(places <= np.append(-np.inf, self.events + self.reach)[before], -1, before)


def past_of(values: Any, times: Any, events: Any, is_timed: bool) -> Past:
    readings = as_floats(values)
    if (count := int(usable(readings).sum())) < FEWEST_READINGS:
        raise TooShortError(f"the history is too short: it has {count} readings, and tuning needs {FEWEST_READINGS}")
    positions = np.arange(len(readings), dtype=np.float64)
    stamps = as_times(positions if times is None else times, len(readings))
    order = _in_order(stamps.seconds) if times is not None else slice(None)
    readings, places = readings[order], stamps.seconds[order]
    moments = _moments(events, stamps.family, places, has_times=times is not None)
    if not is_timed:
        places, moments = positions[: len(readings)], np.unique(np.searchsorted(places, moments)).astype(np.float64)
    t, y = places[usable(readings)], readings[usable(readings)]
    gaps = np.diff(t)
    if (count := int(np.count_nonzero(gaps)) + bool(len(t))) < FEWEST_READINGS:
        problem = f"it has readings at {count} different times, and tuning needs {FEWEST_READINGS}"
        raise TooShortError(f"the history is too short: {problem}")
    length = float(np.minimum(gaps, _LONGEST_GAP * (t[-1] - t[0])).sum())
    pace = length / (count - 1) if is_timed else 1.0
    return Past(readings, places, is_timed, moments, t, y, length + pace if is_timed else len(y), pace)


def _in_order(seconds: Floats) -> NDArray[np.intp]:
    """Without the readings whose times are missing or wild."""
    order = np.argsort(seconds, kind="stable")[: np.count_nonzero(~np.isnan(seconds))]
    return order[without_wild(seconds[order])]


def _moments(events: Any, family: str, places: Floats, *, has_times: bool) -> Floats:
    found = as_array(events, "events")
    if not len(found) or not len(places):
        return np.empty(0)
    given = as_times(events if hasattr(events, "dtype") else found, len(found))
    try:
        joined(family, given.family)
    except TypeError:
        wanted = f"{family}, as the times are" if has_times else "positions among the readings, as there are no times"
        raise TypeError(f"events must be {wanted}, not {given.family}") from None
    is_inside = (given.seconds >= places[0]) & (given.seconds <= places[-1])
    if not is_inside.all():
        raise ValueError(f"the event at {given.supplied(int(is_inside.argmin()))} is not within the history")
    return np.unique(given.seconds)
