"""The per-reading path: add a reading to the open bin, and call on the stream only when there is more to do."""

from math import fabs
from typing import Any

from .._input import times
from .._input.times import joined, to_seconds
from .._input.values import as_number
from .._results import Alert
from .stream import Stream

NUMBERS = times.NUMBERS
NO_TIME = float("nan")
NEVER = float("inf")


class Entry:
    """The compiled base of `Monitor`."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._needs_time = stream.options.timed

    def update(self, x: float | None, t: Any = None) -> Alert | None:
        """Take one reading, made at time `t`, and return the alert that it raises, if any.

        A duration window needs `t`. In a count window it only labels alerts.
        """
        value = x if type(x) is float else as_number(x)
        return self._stream.take(value, self._seconds(t), t)

    def advance(self, t: Any) -> Alert | None:
        """Note that it is now `t` and no reading came. After a window of that, or `hold`, it is stale."""
        return self._stream.advance(self._seconds(t), t)

    def _seconds(self, t: Any) -> float:
        if t is None:
            if self._needs_time:
                raise ValueError("a duration window needs the time t")
            return NO_TIME
        if type(t) is float and self._stream.family == NUMBERS and fabs(t) < NEVER:
            return t
        seconds, family = to_seconds(t)
        self._stream.family = joined(self._stream.family, family)
        return seconds
