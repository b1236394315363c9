"""Looks inside a monitor for the adapters. Nothing here changes the monitor."""

from monodrift._monitor import Monitor
from monodrift._options import Options
from monodrift._results import State
from monodrift._scale import alpha_of, cross_validate
from monodrift._series import SeriesSummary
from monodrift._values import LARGEST_READING, as_number
from monodrift._verdict import SIGNS
from monodrift._window import FEWEST_BINS


def support(monitor: Monitor) -> dict[State, float]:
    """The share of bootstrap replicates in each state. A window without an index gives all to its own state."""
    stream, threshold = monitor._stream, monitor._options.threshold
    found = stream.bootstrap(stream.means()) if monitor.state in ("rising", "falling", "mixed") else None
    if found is None:
        return {monitor.state: 1.0}
    rising = float((found.replicates >= threshold).mean())
    falling = float((found.replicates <= 1 - threshold).mean())
    return {"rising": rising, "falling": falling, "mixed": max(1 - rising - falling, 0.0)}


def reversal(monitor: Monitor, x: float | None) -> float:
    """How strongly the newest readings, with `x` as the next, would go the wrong way: 0 not at all, 1 enough to alert.

    The right way is that of `expect`, else of the state, else of the last turn; in a flat signal any move is wrong.
    """
    stream, open_bin, tracker = monitor._stream, monitor._open, monitor._stream.tracker
    if monitor.state in ("warming", "stale"):
        return 0.0
    expect = monitor._options.expect
    sign = SIGNS.get(expect, 0) if expect else SIGNS.get(monitor.state, tracker.direction)
    bins, value = tracker.window.bins, as_number(x)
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
        return tracker.window.scan.strongest(-sign)
    finally:
        bins.size = size


def cross_validation(summary: SeriesSummary) -> dict[float, float]:
    """The prediction error at each α that the estimate of a finished series chooses among."""
    if summary.n < FEWEST_BINS:
        return {}
    window = summary.window(Options(summary.n, False))[0]
    errors = cross_validate(window.bins, window.noise.memory)
    return {alpha_of(window.bins, group): error for group, error in errors.items()}
