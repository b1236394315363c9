"""The panel of the signal. It draws at most a few thousand shapes for the readings, however many there are."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes

from monodrift._for_adapters import Floats, Times, duration_seconds

from ._axis import Axis
from ._panels import FAINT, INK, LIMIT

LEVEL = "#0072b2"
MOST_DOTS = 5000
COLUMNS = 1200  # of the outline that stands for more readings than that
GAP = 4.0  # in the usual lengths of a group: no group and no line reaches across a longer silence
FURTHEST_LIMIT = 4.0  # in heights of the signal. Making room for a limit further off would flatten it.
_LIMIT_LINES = {"limit": "-", "floor": ":", "ceiling": "--"}


@dataclass(frozen=True)
class Kind:
    """What was declared of a signal. `period` is in readings, and `hold` a length along the axis."""

    period: int = 0
    resets: bool = False
    wrap: float = 0.0
    hold: float = 0.0

    @classmethod
    def of(cls, options: Mapping[str, Any], axis: Axis, times: Times | None) -> Self:
        """From options that have been checked."""
        period = options.get("period") or 0
        length = float if options.get("axis") else duration_seconds
        if period and (seconds := length(period)) is not None:
            gaps = np.diff(times.seconds) if times else np.empty(0)
            period = seconds / np.median(gaps[gaps > 0]) if (gaps > 0).any() else 0
        hold = (length(options.get("hold") or 0) or 0.0) * axis.per_second
        return cls(round(period), bool(options.get("resets")), float(options.get("wrap") or 0), hold)


def draw_signal(axes: Axes, x: Floats, values: Floats, group_size: int | None, kind: Kind) -> None:
    """`values` are the accepted readings only. A counter has no means: one across a restart would be of nothing."""
    axes.set_ylabel("signal")
    if len(values) <= MOST_DOTS:
        axes.plot(x, values, ".", markersize=4 if len(values) < 500 else 2, color=FAINT, label="readings")
    elif kind.wrap and not kind.resets:
        _draw_round_outline(axes, x, values, kind.wrap)
    else:
        axes.vlines(*_outline(x, values), color=FAINT, linewidth=1, label="readings")
    size = kind.period if kind.period > 1 else group_size
    if kind.hold:
        if len(values) <= MOST_DOTS:
            axes.plot(*_held(x, values, kind.hold), color=INK, linewidth=0.8, zorder=3, label="as held")
    elif size and len(values) >= size and not kind.resets:
        centres, means = _round_means(x, values, size, kind) if kind.wrap else _group_means(x, values, size)
        marker = "o" if len(means) <= 100 else ""
        label = "means of a period" if kind.period > 1 else f"means of {size:,}"
        axes.plot(centres, means, color=INK, linewidth=1.2, marker=marker, markersize=3, label=label)


def draw_level(axes: Axes, x: Floats, levels: Floats, kind: Kind) -> None:
    """As it was known at each moment. NaN where there was none."""
    if len(levels) == 1:
        axes.plot(x, levels, "o", color=LEVEL, markersize=6, clip_on=False, label="level")
    elif not np.isnan(levels).all():
        axes.plot(*_broken_at_jumps(x, levels, kind), color=LEVEL, linewidth=1.2, label="level")


def draw_needed(axes: Axes, x: Floats, levels: Floats, needed: Floats) -> None:
    """A band about the level. It may be wider than the signal, and must not flatten it."""
    if not np.isnan(levels + needed).all():
        limits, low, high = axes.get_ylim(), levels - needed, levels + needed
        axes.fill_between(x, low, high, color=LEVEL, alpha=0.15, linewidth=0, zorder=0, label="move needed to page")
        axes.dataLim.intervaly = limits
        axes.set_ylim(limits, auto=None)


def draw_limits(axes: Axes, limits: Mapping[str, float]) -> None:
    low, high = axes.get_ylim()
    room = FURTHEST_LIMIT * (high - low)
    for name, limit in limits.items():
        label = f"{name} {limit:,.12g}"
        style: dict[str, Any] = {"color": LIMIT, "linewidth": 1.2, "linestyle": _LIMIT_LINES[name]}
        if low - room <= limit <= high + room:
            axes.axhline(limit, label=label, gid=f"{name} line", **style)
            axes.autoscale(axis="y")
        else:
            axes.plot([], [], label=f"{label}, far {'above' if limit > high else 'below'}", **style)


def _held(x: Floats, values: Floats, hold: float) -> tuple[Floats, Floats]:
    """Stairs, broken where a reading ran out before the next."""
    following = np.append(x[1:], x[-1:])
    ends = np.minimum(following, x + hold)
    return np.ravel([x, ends, ends], "F"), np.ravel([values, values, np.where(ends < following, np.nan, values)], "F")


def _broken_at_jumps(x: Floats, y: Floats, kind: Kind) -> tuple[Floats, Floats]:
    """With NaN where a counter restarts or an angle goes round, so that no line crosses the picture."""
    if not (kind.resets or kind.wrap):
        return x, y
    jumps = np.flatnonzero(y[1:] < y[:-1] / 2 if kind.resets else np.abs(np.diff(y)) > kind.wrap / 2) + 1
    return np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)


def _round_means(x: Floats, values: Floats, size: int, kind: Kind) -> tuple[Floats, Floats]:
    """The mean of 359° and 1° is 0°."""
    angles = values * (2 * np.pi / kind.wrap)
    (centres, sines), (_, cosines) = (_group_means(x, part(angles), size) for part in (np.sin, np.cos))
    return _broken_at_jumps(centres, np.arctan2(sines, cosines) * (kind.wrap / (2 * np.pi)) % kind.wrap, kind)


def _draw_round_outline(axes: Axes, x: Floats, values: Floats, wrap: float) -> None:
    """Each half of the circle apart, or readings on both sides of zero would fill the height of the picture."""
    is_upper = values % wrap >= wrap / 2
    halves = [_outline(x[half], values[half]) for half in (is_upper, ~is_upper) if half.any()]
    places, least, greatest = np.concatenate(halves, axis=1)
    axes.vlines(places, least, greatest, color=FAINT, linewidth=1, label="readings")


def _outline(x: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    """The least and greatest reading in each column of the picture, so that no spike is lost."""
    starts = np.unique(np.searchsorted(x, np.linspace(x[0], x[-1], COLUMNS, endpoint=False)))
    return x[starts], np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)


def _group_means(x: Floats, values: Floats, size: int) -> tuple[Floats, Floats]:
    """The centres and means of groups of `size` readings, with NaN at each gap to break the line."""
    usual = np.median(x[size:] - x[:-size]) if len(x) > size else 0.0
    opens_run = np.diff(x, prepend=-np.inf) > GAP * (usual or np.finfo(np.float32).max)
    rows = np.arange(len(x))
    starts = np.flatnonzero((rows - np.maximum.accumulate(rows * opens_run)) % size == 0)
    counts = np.diff(starts, append=len(x))
    kept = (2 * counts >= size) | opens_run[starts]  # a run's last few readings would give a wild mean
    breaks = np.flatnonzero(opens_run[starts][kept])[1:]
    centres, means = (np.insert((np.add.reduceat(a, starts) / counts)[kept], breaks, np.nan) for a in (x, values))
    return centres, means
