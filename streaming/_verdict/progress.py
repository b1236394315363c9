"""Whether a slow leg goes on. A slope near the bar comes and goes by chance, so the history has a say."""

from math import fabs, sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.history import History
from .scan import Scan

SURE = _conventions.SURE
POOLED = 2.0  # windows before this one. More would tell of a slowing pace too late.
CLEAN = 16.0  # times its own scatter, at most, is the noise of a window, however rough its past
HINT = 0.5  # standard errors of progress that keep the leg alive, since to end it would page someone


def goes_on(scan: Scan, history: History, sign: int, after: float, oldest: float, length: float) -> bool:
    """By the window, which begins at position `oldest`, and the history from position `after`."""
    bins = scan.bins
    variance, bar = scan.variance(0, bins.size) * bins.leverage, scan.bar(bins.size)
    move = sign * bins.move
    if scan.min_change > 0 and has_stalled(scan, history, sign, oldest, length):
        return False
    # However usual such a swing is for this sensor, anyone can see that the window goes the other way.
    if move < 0 and move * move > bar * bins.scatter() * bins.leverage:
        return False
    if move > SURE * sqrt(variance):  # whatever the history says, which may hold an earlier step
        return True
    start, stop = history.first_after(after), history.first_after(oldest)
    if stop <= start:
        return move > HINT * sqrt(variance)
    recent = min(max(history.first_after(oldest - length), start), stop - 1)
    progress = sign * _progress(bins, history, start, stop, length)
    lately = sign * _progress(bins, history, recent, stop, length)
    doubt = variance * _doubt((stop - start) * history.width / length)
    recent_doubt = variance * _doubt((stop - recent) * history.width / length)
    # It has clearly slowed. The window's line is the first to show that, and the means are the surer.
    if progress > min(move + sqrt(bar * (variance + doubt)), lately + sqrt(bar * recent_doubt)):
        return False
    weight = doubt / (variance + doubt + 1e-300)  # each by its precision
    return weight * move + (1 - weight) * progress > HINT * sqrt(weight * variance)


def has_stalled(scan: Scan, history: History, sign: int, oldest: float, length: float) -> bool:
    """Whether the pace is under `min_change` a window. Where the window cannot tell, the windows before it help."""
    bins = scan.bins
    variance = min(CLEAN * bins.scatter(), scan.variance(0, bins.size))
    room = SURE * sqrt(variance * bins.leverage)
    move = sign * bins.move
    start, stop = history.first_after(oldest - POOLED * length), history.first_after(oldest)
    if fabs(move - scan.min_change) > room or stop <= start:
        return move < scan.min_change
    return sign * _progress(bins, history, start, stop, length) < scan.min_change


def _progress(bins: Bins, history: History, start: int, stop: int, length: float) -> float:
    """The move in a window's time, from the mean of these blocks to the window's mean."""
    history.average(start, stop)
    windows = (bins.mean_position(0, bins.size) - history.mean_position) / length
    return (bins.mean_value(0, bins.size) - history.mean_value) / windows


def _doubt(windows: float) -> float:
    """The variance of the progress from so many windows, as a share of that of the window's own line."""
    return 1 / (3 * windows * (1 + windows))
