"""A window's verdict as an `Estimate`. A monitor and a finished series share it."""

from functools import lru_cache
from math import sqrt
from statistics import NormalDist
from typing import Any

from .. import _conventions
from .._describe.figures import Figures
from .._index.bootstrap import Bootstrap, bootstrap
from .._index.groups import Groups
from .._intake.envelope import Envelope
from .._options import Options
from .._results import Estimate, State
from .tracker import Tracker

SURE = _conventions.SURE
# A stretch is chosen for looking straight, and its noise is estimated. Set by simulation, on correlated noise.
RATE_WIDENING = 1.25


@lru_cache(maxsize=16)
def rate_reach(confidence: float) -> float:
    return -RATE_WIDENING * NormalDist().inv_cdf((1 - confidence) / 2)


def index_of(tracker: Tracker, groups: Groups) -> Bootstrap | None:
    options, count = tracker.options, groups.count_for(max(tracker.group, 1))
    return bootstrap(groups, count, options.min_change, options.alpha is None, options.confidence, options.seed)


def _shows_movement(tracker: Tracker, groups: Groups) -> bool:
    """The index does not wait for a move to be unusual, only for it to stand well out of the window's own noise."""
    groups.lay(tracker.best_count(groups))
    return groups.extent > max(SURE * groups.noise_range(), tracker.options.min_change, tracker.bins.rounding)


def in_own_terms(tracker: Tracker, level: float) -> float:
    """As the sensor would give it, with its restarts and its wrapping."""
    return level if tracker.unwinder is None else tracker.unwinder.own_terms(level)


def summarise(
    tracker: Tracker,
    figures: Figures,
    state: State,
    grouping: tuple[Any, ...],
    now: float,
    width: float,
    envelope: Envelope | None,
) -> Estimate:
    """`grouping` is the grouped index, α, group size and n; `now` the newest reading's position; `width` a bin's."""
    groups, bins = tracker.groups(), tracker.bins
    has_index = tracker.legs.newest is not None if state == "warming" else state != "flat"
    found = index_of(tracker, groups) if has_index or (state == "flat" and _shows_movement(tracker, groups)) else None
    change = figures.move(figures.opening(tracker.overhang()), tracker.level(figures, now))
    strength = groups.strength(tracker.best_count(groups), bins.typical_energy())
    of_index = (None,) * 4 if found is None else found[:4]
    return _with_trend((*of_index, *grouping, state), change, strength, tracker, figures, now, width, envelope)


def trend_alone(tracker: Tracker, figures: Figures, now: float, width: float, envelope: Envelope | None) -> Estimate:
    """An estimate that is good for its level, rate and forecasts only. It costs far less."""
    return _with_trend(((None,) * 7 + (0, "warming")), None, None, tracker, figures, now, width, envelope)


def _with_trend(
    verdict: tuple[Any, ...],
    change: float | None,
    strength: float | None,
    tracker: Tracker,
    figures: Figures,
    now: float,
    width: float,
    envelope: Envelope | None,
) -> Estimate:
    """`verdict` has the estimate's fields up to its state."""
    options, rate = tracker.options, figures.slope() / width
    reach = rate_reach(options.confidence) * figures.trend.slope_error / width
    fields = (*verdict, in_own_terms(tracker, tracker.level(figures, now)), change, rate, rate - reach, rate + reach)
    fields += (options.timed, None if options.resets else options.wrap, strength, 0)
    fields += (_curve(tracker, figures, now, width, envelope), options.axis)
    return Estimate(*fields)


def _curve(tracker: Tracker, figures: Figures, now: float, width: float, envelope: Envelope | None) -> tuple[Any, ...]:
    """The fields of a `Curve`: the trend's shape in the estimate's units, and the cycle about it."""
    trend, cycle = figures.trend, tracker.cycle
    return (
        trend.curvature / width / width,
        trend.span * width,
        sqrt(figures.noise.variance(1)),
        trend.slope_error / width,
        trend.slope_diffusion / width / width / width,
        tracker.peak(-1, envelope),
        tracker.peak(1, envelope),
        width,
        tuple(cycle.ahead(now)) if cycle is not None and tracker.sees_cycle() else (),
    )


def without_figures(state: State, grouping: tuple[Any, ...], options: Options) -> Estimate:
    grouped_index, alpha, size, n = grouping
    timed, axis = options.timed, options.axis
    return Estimate(None, None, None, None, grouped_index, alpha, size, n, state, _per_second=timed, _axis=axis)
