"""Whether a slow move goes on. A slope near the bar comes and goes by chance, so the history has a say."""

from math import sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.history import History
from .scan import Scan

SURE, SURE_SIZE = _conventions.SURE, _conventions.SURE_SIZE
POOLED = 2.0  # windows before this one. More would tell of a slowing pace too late.
CLEAN = 16.0  # times its own scatter, at most, is the noise of a window, however rough its past
STALL = 3.0  # standard errors for the window alone to show a stall, since it is asked again at each review


def goes_on(scan: Scan, history: History, sign: int, onset: float, oldest: float, length: float) -> bool:
    """Whether the pace is above `min_change` a window or, without that, half of what it has been since `onset`.

    Where the window, which begins at position `oldest`, cannot tell, the windows before it help.
    """
    bins = scan.bins
    error = sqrt(min(CLEAN * bins.scatter(), scan.variance(0, bins.size)) * bins.leverage)
    pace = sign * bins.move
    if pace > scan.min_change + SURE * error or not history.first_after(oldest):
        return pace > scan.min_change
    least = scan.min_change
    if not least:
        usual = sign * _pace_since(onset - length, bins, history, oldest, length)  # a faint slope's onset may be late
        pooled_error = error / sqrt(3 * POOLED * (1 + POOLED))
        least = max(SURE_SIZE * usual - pooled_error, 0.0)
    pooled = sign * _pace_since(oldest - POOLED * length, bins, history, oldest, length)
    return pace > least - STALL * error and pooled > least


def _pace_since(after: float, bins: Bins, history: History, oldest: float, length: float) -> float:
    """The move in a window's time, from the mean of the history after that position to the window's mean."""
    stop = history.first_after(oldest)
    history.average(min(history.first_after(after), stop - 1), stop)
    windows = (bins.mean_position(0, bins.size) - history.mean_position) / length
    return (bins.mean_value(0, bins.size) - history.mean_value) / windows
