"""A window's verdict as an `Estimate`. A monitor and a finished series share it."""

from functools import lru_cache
from statistics import NormalDist
from typing import Any

from .._conventions import SURE
from .._index.bootstrap import Bootstrap, bootstrap
from .._index.groups import Groups
from .._results import Estimate, State
from .amounts import Amounts
from .tracker import Tracker

# A stretch is chosen for looking straight, and its noise is estimated. Set by simulation, on correlated noise.
RATE_WIDENING = 1.25


@lru_cache(maxsize=16)
def rate_reach(confidence: float) -> float:
    return -RATE_WIDENING * NormalDist().inv_cdf((1 - confidence) / 2)


def index_of(tracker: Tracker, groups: Groups) -> Bootstrap | None:
    options, count = tracker.options, groups.count_for(tracker.group)
    return bootstrap(groups, count, options.min_change, options.alpha is None, options.confidence, options.seed)


def _shows_movement(tracker: Tracker, groups: Groups) -> bool:
    """The index does not wait for a move to be unusual, only for it to stand well out of the window's own noise."""
    groups.lay(tracker.best_count(groups))
    return groups.extent > max(SURE * groups.noise_range(), tracker.options.min_change, tracker.bins.rounding)


def in_own_terms(tracker: Tracker, level: float) -> float:
    """As the sensor would give it, with its restarts and its wrapping."""
    return level if tracker.unwinder is None else tracker.unwinder.own_terms(level)


def summarise(
    tracker: Tracker, amounts: Amounts, state: State, grouping: tuple[Any, ...], now: float, width: float
) -> Estimate:
    """`grouping` is the grouped index, α, group size and n; `now` the newest reading's position; `width` a bin's."""
    options, groups, bins = tracker.options, tracker.groups(), tracker.bins
    has_index = tracker.legs.newest is not None if state == "warming" else state != "flat"
    found = index_of(tracker, groups) if has_index or (state == "flat" and _shows_movement(tracker, groups)) else None
    level, rate = amounts.level(now), amounts.pace.slope / width
    reach = rate_reach(options.confidence) * amounts.pace.doubt / width
    change = level - amounts.opening(tracker.overhang())
    strength = groups.strength(tracker.best_count(groups), bins.typical_energy())
    figures: tuple[Any, ...] = (*((None,) * 4 if found is None else found[:4]), *grouping, state)
    figures += (in_own_terms(tracker, level), change, rate, rate - reach, rate + reach)
    figures += (options.timed, None if options.resets else options.wrap, strength)
    return Estimate(*figures)


def without_figures(state: State, grouping: tuple[Any, ...], timed: bool = False) -> Estimate:
    grouped_index, alpha, group_size, n = grouping
    return Estimate(None, None, None, None, grouped_index, alpha, group_size, n, state, _per_second=timed)
