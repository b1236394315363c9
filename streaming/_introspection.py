"""Looks inside a monitor for the adapters. Nothing here changes the monitor."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, cast

from ._input.values import LARGEST_READING, as_number
from ._noise.shapes import SPANS
from ._options import Options
from ._results import State
from ._series import SeriesSummary
from ._verdict.states import SIGNS
from ._verdict.tracker import EARLIEST_VERDICT
from ._verdict.window import FEWEST_BINS
from ._window.bins import REVIEWS
from ._window.groups import alpha_of, cross_validate

if TYPE_CHECKING:  # `monodrift index` starts sooner without them
    from ._monitor import Monitor
    from ._streams.timed import TimedStream


def support(monitor: Monitor) -> dict[State, float]:
    """The share of bootstrap replicates in each state. A window without an index gives all to its own state."""
    stream, threshold = monitor._stream, monitor._options.threshold
    found = stream.bootstrap(stream.means()) if monitor.state in ("rising", "falling", "mixed") else None
    if found is None:
        return {monitor.state: 1.0}
    rising = float((found.replicates >= threshold).mean())
    falling = float((found.replicates <= 1 - threshold).mean())
    return {"rising": rising, "falling": falling, "mixed": max(1 - rising - falling, 0.0)}


def heading(monitor: Monitor) -> int:
    """The sign of the newest significant movement, whether or not it raised an alert; 0 if there is none."""
    return monitor._stream.tracker.direction


def last_heard(monitor: Monitor) -> float:
    """The time from which a duration window counts its silence; -inf if it has never had a time."""
    stream = cast("TimedStream", monitor._stream)
    timeline = stream.timeline
    return timeline.held_at if timeline.holding else stream.open.newest if timeline.started else timeline.heard


def began_while_warming(monitor: Monitor) -> bool:
    """Whether a first verdict, just given, shows a move that the stream did not have from its start.

    It does if the verdict was held back for want of movement, and the newer half of the readings alone now shows
    some: the same slope in the older half would have been found earlier.
    """
    now, tracker = monitor._stream.closed_at, monitor._stream.tracker
    return now > (EARLIEST_VERDICT + 1 / REVIEWS) * tracker.length + 1 and tracker.direction_since >= now / 2


def strength(monitor: Monitor, sign: int) -> float:
    """How strongly the newest bins move with this sign (0: either way): 0 not at all, about 1 enough to alert.

    As in the search for turns, readings from before the last turn do not count.
    """
    stream, least = monitor._stream, monitor._options.min_change
    tracker, best = stream.tracker, 0.0
    bins, bars = tracker.window.bins, tracker.window.scan.bars
    size = bins.size
    held = size - bins.first_after(max(stream.oldest(), tracker.direction_since))
    if held < SPANS[0]:
        return best
    for k, span in enumerate(SPANS):
        bins.fit_line(size - min(span, held), size)
        move, needed = bins.move * sign if sign else abs(bins.move), math.sqrt(bars[k] * bins.variance)
        if needed > 0:
            best = max(best, move / max(needed, least))
        if span >= held:
            break
    return best


def reversal(monitor: Monitor, x: float | None) -> float:
    """The `strength` of the wrong way, were `x` the next reading.

    The right way is that of `expect`, else of the state, else of the last turn; in a flat signal any move is wrong.
    """
    stream, open_bin, value = monitor._stream, monitor._open, as_number(x)
    if monitor.state in ("warming", "stale"):
        return 0.0
    expect = monitor._options.expect
    sign = SIGNS.get(expect, 0) if expect else SIGNS.get(monitor.state, heading(monitor))
    bins = stream.tracker.window.bins
    size, count, mean = bins.size, open_bin.count, open_bin.mean() if open_bin.count else 0.0
    if abs(value) <= LARGEST_READING:
        count += 1
        mean += (value - mean) / count
    if count:
        position = (
            max(stream.open_position(), bins.position[size - 1] + 0.5) if open_bin.count else stream.closed_at + 0.5
        )
        bins.append(position, mean, count, bins.usual_energy, 0.0, 0.0)
    try:
        return strength(monitor, -sign)
    finally:
        bins.size = size


def cross_validation(summary: SeriesSummary) -> dict[float, float]:
    """The prediction error at each α that the estimate of a finished series chooses among."""
    if summary.n < FEWEST_BINS:
        return {}
    window = summary.window(Options(summary.n, False))[0]
    errors = cross_validate(window.bins, window.noise.memory)
    return {alpha_of(window.bins, group): error for group, error in errors.items()}
