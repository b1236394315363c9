"""The monitor that users hold."""

from datetime import timedelta
from typing import Any, Self

import numpy as np

from ._input.times import NUMBERS, as_times, joined, to_seconds
from ._input.values import as_floats
from ._intake.open_bin import Intake
from ._options import checked_options
from ._results import Alert, Estimate, State
from ._saved import monitors
from ._streams.counted import CountedStream
from ._streams.stream import Stream
from ._streams.timed import TimedStream


class Monitor(Intake):
    """Watches a noisy stream: whether it still moves one way, how sure that is, and when that changes.

    Time and memory for a reading do not depend on the window. A monitor is not safe to share between threads.

    window            a count of readings (16 or more), or a duration: a timedelta, "90s", "1h", "7d"
    expect            "rising", "falling" or "flat": alert only on leaving this state and on coming back
    threshold         the share of the movement that must go one way
    min_change        moves smaller than this, in the signal's units, are no movement
    false_alarm_rate  the chance of a false alert in a window of a steady signal
    confidence        of the interval
    alpha             fixes the paper's α, which is otherwise cross-validated
    reselect_every    readings between selections of α; a quarter of the window by default
    seed              of the bootstrap; None is a fixed seed too

    >>> monitor = Monitor(window=100)
    >>> alerts = monitor.update_many([*range(200), *range(200, 190, -1)])
    >>> alerts[0].kind, alerts[0].direction, alerts[0].onset
    ('turn', 'falling', 201)
    """

    def __init__(
        self,
        window: int | str | timedelta | np.timedelta64 = 10_000,
        *,
        expect: str | None = None,
        threshold: float = 0.9,
        min_change: float = 0.0,
        false_alarm_rate: float = 0.01,
        confidence: float = 0.95,
        alpha: float | None = None,
        reselect_every: int | None = None,
        seed: int | None = None,
    ) -> None:
        self._options = options = checked_options(
            window, expect, threshold, min_change, false_alarm_rate, confidence, alpha, reselect_every, seed
        )
        self._stream: Stream = TimedStream(options) if options.timed else CountedStream(options)
        super().__init__(self._stream.open, not options.timed)

    def update_many(self, values: Any, times: Any = None) -> list[Alert]:
        """Take any array-like of readings, and of their times, as if one by one. Bad input takes none of them."""
        readings = as_floats(values)
        if times is None and self._options.timed and len(readings):
            raise ValueError("a duration window needs the times of its readings")
        stamps = None if times is None else as_times(times, len(readings))
        if not len(readings):
            return []
        if stamps is not None:
            self._stream.family = joined(self._stream.family, stamps.family)
        self._floats_are_quick = False
        return self._stream.take_many(readings, stamps)

    def advance(self, t: Any) -> Alert | None:
        """Note that it is now `t` and no reading came. After a whole window of that, a duration window is stale."""
        return self._stream.advance(self._seconds(t), t)

    def get(self) -> float | None:
        """The paper's grouped index of the window at the current α, in constant time."""
        return self._stream.grouped_index()

    def estimate(self) -> Estimate:
        """The window's index, corrected for noise and grouping, with its bootstrap interval. Changes nothing."""
        return self._stream.estimate()

    @property
    def state(self) -> State:
        """One of warming, rising, falling, mixed, flat and stale."""
        return self._stream.state

    @property
    def alpha(self) -> float | None:
        """The paper's α: a window of n readings has about n^α groups. None until there are readings to choose it."""
        return self._stream.alpha

    @property
    def group_size(self) -> int | None:
        """The readings in a group; in a duration window, on average."""
        return self._stream.group_size

    @property
    def n(self) -> int:
        """The readings accepted."""
        return self._stream.n

    @property
    def skipped(self) -> int:
        """The readings that were None, NaN or infinite."""
        return self._open.skipped

    @property
    def late(self) -> int:
        """The readings that a duration window left out for their times."""
        return self._stream.late

    def to_bytes(self) -> bytes:
        """The whole state, options included, in at most 32 KiB."""
        return monitors.save(self._stream)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        """A monitor that continues exactly as the saved one would. Damaged or newer data is a ValueError."""
        monitor = cls.__new__(cls)
        monitor.__setstate__((data, {}))
        return monitor

    def __reduce__(self) -> tuple[Any, ...]:
        added = {name: value for name, value in vars(self).items() if name not in _OWN}
        return _blank, (type(self),), (self.to_bytes(), added)

    def __setstate__(self, saved: tuple[bytes, dict[str, Any]]) -> None:
        self._stream = monitors.load(saved[0])
        self._options = self._stream.options
        Intake.__init__(self, self._stream.open, not self._options.timed)
        vars(self).update(saved[1])

    def __repr__(self) -> str:
        defaults = Monitor.__init__.__kwdefaults__ or {}
        given = (
            f"{name}={value!r}" for name, value in self._options.arguments().items() if value != defaults.get(name)
        )
        return f"Monitor({', '.join(given)})"

    def _seconds(self, t: Any) -> float:
        if t is None and self._options.timed:
            raise ValueError("a duration window needs the time t")
        seconds, family = to_seconds(t)
        self._stream.family = joined(self._stream.family, family)
        self._floats_are_quick = False
        return seconds

    def _close_counted(self, t: Any) -> Alert | None:
        return self._stream.close(t)

    def _update_at(self, value: float, t: Any) -> Alert | None:
        alert = self._stream.take(value, self._seconds(t), t)
        self._floats_are_quick = self._stream.family == NUMBERS and self._stream.is_routine
        return alert


_OWN = frozenset(("_options", "_stream", "_open", "_counted", "_floats_are_quick"))


def _blank(cls: type[Monitor]) -> Monitor:
    """Named in pickles, so it must stay here."""
    return cls.__new__(cls)
