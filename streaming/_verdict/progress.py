"""Whether a slow move goes on. A slope near the bar comes and goes by chance, so the history has a say."""

from math import sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.history import History
from .scan import Scan

SURE, CLEAR, OUTLYING, SURE_SIZE = _conventions.SURE, _conventions.CLEAR, _conventions.OUTLYING, _conventions.SURE_SIZE
POOLED = 2.0  # windows before this one. More would tell of a slowing pace too late.


def goes_on(scan: Scan, history: History, sign: int, onset: float, oldest: float, length: float) -> bool:
    """Whether the pace is above `min_change` a window or, without that, half of what it has been since `onset`.

    Where the window, which begins at position `oldest`, cannot tell, the windows before it help.
    """
    bins = scan.bins
    # A window that hugs its line is not in doubt, however rough the past.
    error = sqrt(min(OUTLYING * bins.scatter(), scan.variance(0, bins.size)) * bins.leverage)
    pace = sign * bins.move
    if pace > scan.min_change + SURE * error or not history.first_after(oldest):
        return pace > scan.min_change
    least = scan.min_change
    if not least:
        usual = sign * _pace_since(onset - length, bins, history, oldest, length)  # a faint slope's onset may be late
        pooled_error = error / sqrt(3 * POOLED * (1 + POOLED))
        least = max(SURE_SIZE * usual - pooled_error, 0.0)
    pooled = sign * _pace_since(oldest - POOLED * length, bins, history, oldest, length)
    return pace > least - CLEAR * error and pooled > least


def _pace_since(after: float, bins: Bins, history: History, oldest: float, length: float) -> float:
    """The move in a window's time, from the mean of the history after that position to the window's mean."""
    stop = history.first_after(oldest)
    history.average(min(history.first_after(after), stop - 1), stop)
    windows = (bins.mean_position(0, bins.size) - history.mean_position) / length
    return (bins.mean_value(0, bins.size) - history.mean_value) / windows
