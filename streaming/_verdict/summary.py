"""A window's verdict as an `Estimate`. A monitor and a finished series share it."""

from functools import lru_cache
from statistics import NormalDist
from typing import Any

from .._index.bootstrap import Bootstrap, bootstrap
from .._index.spline import Spline
from .._results import Estimate, State
from .pace import Pace
from .tracker import Tracker

# A stretch is chosen for looking straight, and its noise is estimated. Set by simulation, on correlated noise.
RATE_WIDENING = 1.25


@lru_cache(maxsize=16)
def _reach(confidence: float) -> float:
    return -RATE_WIDENING * NormalDist().inv_cdf((1 - confidence) / 2)


def index_of(tracker: Tracker, spline: Spline) -> Bootstrap:
    options = tracker.options
    return bootstrap(tracker.account(spline), options.min_change, options.confidence, options.seed)


def level_and_rate_of(tracker: Tracker, pace: Pace, now: float, width: float) -> tuple[float, float]:
    """In the signal's own terms."""
    level = pace.at(now)
    return level if tracker.unwinder is None else tracker.unwinder.own_terms(level), pace.slope / width


def summarise(tracker: Tracker, state: State, grouping: tuple[Any, ...], now: float, width: float) -> Estimate:
    """`grouping` is the grouped index, α, group size and n; `now` the newest reading's position; `width` a bin's."""
    options, spline, pace = tracker.options, tracker.spline(), tracker.pace()
    figures = (None,) * 4 if tracker.legs.newest is None else index_of(tracker, spline)[:4]
    level, rate = level_and_rate_of(tracker, pace, now, width)
    reach = _reach(options.confidence) * pace.stderr / width
    amounts = level, spline.change(tracker.overhang()), rate, rate - reach, rate + reach
    wrap = None if options.resets else options.wrap
    return Estimate(*figures, *grouping, state, *amounts, options.timed, wrap)  # type: ignore[call-arg]


def without_figures(state: State, grouping: tuple[Any, ...], timed: bool = False) -> Estimate:
    grouped_index, alpha, group_size, n = grouping
    return Estimate(None, None, None, None, grouped_index, alpha, group_size, n, state, _per_second=timed)
