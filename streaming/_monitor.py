"""The monitor that users hold."""

from typing import Any, Self

from ._input.times import Duration, as_times, joined
from ._input.values import as_floats
from ._options import checked_options
from ._results import Alert, Estimate, State
from ._saved import monitors
from ._streams.counted import CountedStream
from ._streams.entry import Entry
from ._streams.timed import TimedStream


class Monitor(Entry):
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
    period            a count or a duration, as the window is. Movement that repeats so often is no movement.
    resets            the readings are a counter's, and a lasting drop to near zero is a restart
    wrap              the readings go round at this size, such as 360 or 2**32
    hold              a duration: a reading stands until the next, for so long; then the sensor is stale
    limit, horizon    alert when the signal will reach `limit` within `horizon`, which is a window by default

    >>> monitor = Monitor(window=100)
    >>> alerts = monitor.update_many([*range(200), *range(200, 190, -1)])
    >>> alerts[0].kind, alerts[0].direction, alerts[0].onset
    ('turn', 'falling', 201)
    """

    def __init__(
        self,
        window: int | Duration = 10_000,
        *,
        expect: str | None = None,
        threshold: float = 0.9,
        min_change: float = 0.0,
        false_alarm_rate: float = 0.01,
        confidence: float = 0.95,
        alpha: float | None = None,
        reselect_every: int | None = None,
        seed: int | None = None,
        period: float | Duration | None = None,
        resets: bool = False,
        wrap: float | None = None,
        hold: Duration | None = None,
        limit: float | None = None,
        horizon: float | Duration | None = None,
    ) -> None:
        self._options = options = checked_options(
            *(window, expect, threshold, min_change, false_alarm_rate, confidence, alpha, reselect_every, seed),
            *(period, resets, wrap, hold, limit, horizon),
        )
        super().__init__(TimedStream(options) if options.timed else CountedStream(options))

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
        return self._stream.take_many(readings, stamps)

    def get(self) -> float | None:
        """The paper's grouped index of the window at the current α, in constant time."""
        return self._stream.grouped_index()

    def estimate(self) -> Estimate:
        """The window's index, level and rate, with their intervals. Changes nothing."""
        return self._stream.estimate()

    @property
    def state(self) -> State:
        """One of warming, rising, falling, mixed, flat and stale."""
        return self._stream.state()

    @property
    def alpha(self) -> float | None:
        """The paper's α: a window of n readings has about n^α groups. None until there are readings to choose it."""
        return self._stream.alpha()

    @property
    def group_size(self) -> int | None:
        """The readings in a group; in a duration window, on average."""
        return self._stream.group_size()

    @property
    def n(self) -> int:
        """The readings accepted."""
        return self._stream.n()

    @property
    def skipped(self) -> int:
        """The readings that were None, NaN or infinite."""
        return self._stream.open.skipped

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
        Entry.__init__(self, monitors.load(saved[0]))
        self._options = self._stream.options
        vars(self).update(saved[1])

    def __repr__(self) -> str:
        defaults = Monitor.__init__.__kwdefaults__ or {}
        given = (
            f"{name}={value!r}" for name, value in self._options.arguments().items() if value != defaults.get(name)
        )
        return f"Monitor({', '.join(given)})"


_OWN = frozenset(("_options", "_stream", "_needs_time"))


def _blank(cls: type[Monitor]) -> Monitor:
    """Named in pickles, so it must stay here."""
    return cls.__new__(cls)
