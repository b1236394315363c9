"""What count and duration windows share: passing each closed bin on, and reporting on the window."""

from abc import ABC, abstractmethod
from typing import Any

from .._index.bootstrap import Bootstrap
from .._input.times import Times
from .._input.values import Floats
from .._intake.open_bin import OpenBin
from .._options import Options
from .._results import Alert, Direction, Estimate, Kind, State
from .._verdict.incidents import Incidents
from .._verdict.states import SIGNS
from .._verdict.tracker import Tracker
from .._verdict.window import estimate_from
from .._window.groups import grouped_index
from .._window.means import Means

_DIRECTIONS: dict[int, Direction] = {1: "rising", -1: "falling"}


class Stream(ABC):
    def __init__(self, options: Options, open_bin: OpenBin) -> None:
        self.options = options
        self.open = open_bin
        self.tracker = Tracker(options, open_bin.spikes)
        self.incidents = Incidents(options.expect)
        self.family = ""  # of the times seen so far
        self.late = 0
        self.closed_at = 0.0  # the position at which the last bin closed

    @abstractmethod
    def take(self, value: float, seconds: float, t: Any) -> Alert | None: ...

    @abstractmethod
    def take_many(self, values: Floats, times: Times | None) -> list[Alert]: ...

    @abstractmethod
    def oldest(self) -> float:
        """The position at which the window now begins."""

    @abstractmethod
    def open_position(self) -> float:
        """The mean position of the open bin's readings."""

    @abstractmethod
    def onset(self, position: float, label: float, t: Any) -> Any:
        """An onset on the scale of `t`."""

    def close(self, t: Any) -> Alert | None:
        raise NotImplementedError

    def advance(self, seconds: float, t: Any) -> Alert | None:
        return None

    @property
    def is_routine(self) -> bool:
        """Whether a reading that fits the open bin needs nothing but adding."""
        return True

    @property
    def n(self) -> int:
        return self.open.n

    @property
    def state(self) -> State:
        return self.tracker.state

    @property
    def group_size(self) -> int | None:
        bins = self.tracker.window.bins
        return round(self.tracker.group * bins.readings() / bins.size) if self.tracker.group and bins.size else None

    @property
    def alpha(self) -> float | None:
        if self.options.alpha is not None:
            return self.options.alpha
        return self.tracker.alpha if self.tracker.group else None

    def grouped_index(self) -> float | None:
        bins = self.tracker.window.bins
        return grouped_index(bins, bins.first_after(self.oldest()), self.tracker.group)

    def means(self) -> Means:
        means = self.tracker.window.means(self.oldest())
        if self.open.count and self.open_position() > self.oldest():
            return means.with_newest(self.open_position(), self.open.mean(), self.open.count)
        return means

    def bootstrap(self, means: Means) -> Bootstrap | None:
        tracker = self.tracker
        if not tracker.moving or self.state != tracker.state:
            return None
        rises = tracker.rises or self.state in ("rising", "mixed")
        falls = tracker.falls or self.state in ("falling", "mixed")
        return tracker.window.bootstrap(means, rises, falls)

    def estimate(self) -> Estimate:
        means = self.means()
        n = int(means.count.sum())
        return estimate_from(self.bootstrap(means), self.grouped_index(), self.alpha, self.group_size, n, self.state)

    def bin_closed(self, now: float, t: Any) -> Alert | None:
        tracker = self.tracker
        turned = tracker.on_bin(now, self.open.n)
        elapsed, self.closed_at = (now - self.closed_at) / tracker.length, now
        kind = self.incidents.notice(tracker.state, tracker.direction, turned, elapsed)
        if kind is None:
            return None
        onset = self.onset(*tracker.onset(self._sign_of_change(kind)), t)
        return Alert(kind, tracker.state, _DIRECTIONS.get(tracker.direction), self.n, t, onset, self.estimate())

    def _sign_of_change(self, kind: Kind) -> int:
        """The sign of the move whose start is this alert's onset. A stall began about when the window does."""
        if kind == "turn":
            return self.tracker.direction
        if self.tracker.state == "mixed":
            return -SIGNS.get(self.incidents.previous, -self.tracker.direction)
        return SIGNS.get(self.tracker.state, 0)
