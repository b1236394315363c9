"""A window's verdict as an `Estimate`. A monitor and a finished series share it."""

from functools import lru_cache
from math import isnan, sqrt
from statistics import NormalDist
from typing import Any

from .. import _conventions
from .._describe.figures import Figures
from .._index.bootstrap import SPAN_OCTAVES, Bootstrap, bootstrap
from .._index.groups import Groups
from .._intake.envelope import Envelope
from .._options import Options
from .._results import Estimate, State
from .tracker import Tracker

SURE, SPARED = _conventions.SURE, _conventions.SPARED
# A stretch is chosen for looking straight, and its noise is estimated. Set by simulation, on correlated noise.
RATE_WIDENING = 1.25


@lru_cache(maxsize=16)
def rate_reach(confidence: float) -> float:
    return -RATE_WIDENING * NormalDist().inv_cdf((1 - confidence) / 2)


def index_of(tracker: Tracker, groups: Groups) -> Bootstrap | None:
    options = tracker.options
    if options.alpha is None:
        turns = tracker.turns(groups, tracker.group)
        index = turns.index()
    else:
        turns = tracker.turns(groups, tracker.best_group)
        index = groups.index(groups.count_for(max(tracker.group, 1)), options.min_change)
    if isnan(index):
        return None
    return bootstrap(turns, index, groups.total, _learnt_noise(tracker), options.confidence, options.seed)


def _learnt_noise(tracker: Tracker) -> list[float]:
    """A bin's variance as spans of 1, 2, 4, … bins feel it; empty while the window's own moves are part of that."""
    history, scan = tracker.history, tracker.scan
    if not history.size or tracker.now - history.position[0] < SPARED * tracker.length:
        return []
    return [tracker.bins.usual_variance + scan.excess[scan.nearest(1 << octave)] for octave in range(SPAN_OCTAVES)]


def has_index(tracker: Tracker, groups: Groups, state: State) -> bool:
    """The index does not wait for a move to be unusual or large, only for it to stand well out of the noise."""
    if state == "warming" and (tracker.legs.newest is not None or not tracker.options.min_change):
        return tracker.legs.newest is not None
    if state not in ("warming", "flat"):
        return True
    groups.lay(tracker.best_count(groups))
    return tracker.best_group > 0 and groups.extent > max(
        SURE * groups.noise_range(groups.count), tracker.bins.rounding
    )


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
    found = index_of(tracker, groups) if has_index(tracker, groups, state) else None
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
