"""The per-reading path: add a reading to the open bin, and call on the monitor only when that bin is done."""

from math import fabs
from typing import Any

from .._accumulators import RollingIndexOfIncrease
from .._input.values import LARGEST_READING, as_number
from .._results import Alert
from .._window.bins import Bins
from . import spikes as _spikes
from .spikes import SpikeFilter

LARGEST = LARGEST_READING
BEND_VARIANCE = _spikes.BEND_VARIANCE
SAFELY_SMALL = 1e100  # no run of steps this small, from a value this small, reaches LARGEST


class OpenBin:
    """The sums of the newest bin, which is full at `capacity` readings or, in a duration window, at `closes`."""

    def __init__(self, capacity: int, groups: RollingIndexOfIncrease | None) -> None:
        self.capacity = capacity
        self.groups = groups  # the paper's own groups, when α is fixed
        self.spikes = SpikeFilter()
        self.count = self.n = self.skipped = 0
        self.first = self.total = self.energy = self.jump = 0.0
        self.opens = self.slack = self.elapsed = 0.0
        self.closes = self.newest = -float("inf")

    def _add(self, x: float) -> None:
        x = self.spikes.clean(x)
        if self.count == 0:
            self.first = x
        self.total += x - self.first
        self.energy += self.spikes.bend * self.spikes.bend
        self.jump += self.spikes.jump * self.spikes.jump
        self.count += 1
        self.n += 1

    def add(self, x: float) -> bool:
        """Add or skip a reading of a count window. True if that fills the bin."""
        if not fabs(x) <= LARGEST:
            self.skipped += 1
            return False
        if self.groups is not None:
            self.groups._add(x)
        self._add(x)
        return self.count >= self.capacity

    def add_at(self, x: float, seconds: float) -> bool:
        """Add a reading of a duration window, if it is usable and belongs here. False leaves it to the caller."""
        if not (fabs(x) <= LARGEST and self.newest - self.slack <= seconds < self.closes):
            return False
        self._add(x)
        self.newest = max(self.newest, seconds)
        self.elapsed += max(seconds - self.opens, 0.0)
        return True

    def fill(self, values: "memoryview[float]", start: int) -> int:
        """Add readings from `start` on. Return the place of the one that fills the bin, or the length."""
        i = start
        while i < len(values):
            if self.add(values[i]):
                return i
            i = self._add_calm(values, i + 1, min(len(values), i + self.capacity - self.count))
        return len(values)

    def _add_calm(self, values: "memoryview[float]", start: int, stop: int) -> int:
        """The same sums as `add` makes, kept in registers while the filter has nothing to do. Return where it ends."""
        spikes = self.spikes
        last, last_change, quantum = spikes.last, spikes.last_change, spikes.quantum
        if self.groups is not None or not self.count or fabs(last) > SAFELY_SMALL:
            return start
        if spikes.outside or spikes.step != 0 or spikes.seen < 2:
            return start
        limit, first, total, energy, jumps = (
            min(spikes.limit, SAFELY_SMALL),
            self.first,
            self.total,
            self.energy,
            self.jump,
        )
        i = start
        while i < stop:
            x = values[i]
            step = x - last
            jump = fabs(step)
            if not jump <= limit or 0 < jump < quantum:
                break
            total += x - first
            energy += (step - last_change) * (step - last_change)
            jumps += step * step
            last, last_change = x, step
            i += 1
        self.total, self.energy, self.jump = total, energy, jumps
        spikes.anchor = spikes.last = last
        spikes.last_change = last_change
        spikes.seen += i - start
        self.count += i - start
        self.n += i - start
        return i

    def fill_at(self, values: "memoryview[float]", seconds: "memoryview[float]", start: int) -> int:
        """Add readings from `start` on. Return the place of the first that `add_at` declines, or the length."""
        for i in range(start, len(values)):
            if not self.add_at(values[i], seconds[i]):
                return i
        return len(values)

    def mean(self) -> float:
        return self.first + self.total / self.count

    def close(self, bins: Bins, position: float, label: float) -> None:
        bins.append(
            position,
            self.mean(),
            float(self.count),
            self.energy / (BEND_VARIANCE * self.count),
            self.jump / self.count,
            label,
        )
        self.count = 0
        self.first = self.total = self.energy = self.jump = self.elapsed = 0.0


class Intake:
    """The compiled base of `Monitor`."""

    def __init__(self, open_bin: OpenBin, counted: bool) -> None:
        self._open = open_bin
        self._counted = counted
        self._floats_are_quick = False  # set while a float time needs no checking beyond `add_at`'s

    def update(self, x: float | None, t: Any = None) -> Alert | None:
        """Take one reading, made at time `t`, and return the alert that it raises, if any.

        A duration window needs `t`. In a count window it only labels alerts.
        """
        value = x if type(x) is float else as_number(x)
        if self._counted:
            if t is None:
                return self._close_counted(None) if self._open.add(value) else None
        elif self._floats_are_quick and type(t) is float and self._open.add_at(value, t):
            return None
        return self._update_at(value, t)

    def _close_counted(self, t: Any) -> Alert | None:
        raise NotImplementedError

    def _update_at(self, value: float, t: Any) -> Alert | None:
        raise NotImplementedError
