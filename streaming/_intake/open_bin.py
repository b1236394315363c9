"""The per-reading path: add a reading to the open bin, and call on the monitor only when that bin is done."""

from math import fabs

from .._accumulators import RollingIndexOfIncrease
from .._input.values import LARGEST_READING
from .._window.bins import Bins
from . import spikes as _spikes
from .crossings import Crossings
from .envelope import Envelope
from .sample import Sample
from .spikes import SpikeFilter
from .unwinding import Unwinder

LARGEST = LARGEST_READING
BEND_VARIANCE = _spikes.BEND_VARIANCE
SAMPLE = 16  # at most, and at least half as many: a fifth that are dips outvote the rest in one bin of 50
SAFELY_SMALL = 1e100  # no run of steps this small, from a value this small, reaches LARGEST


class OpenBin:
    """The sums of the newest bin, which is full at `capacity` readings or, in a duration window, at `closes`."""

    def __init__(
        self, capacity: int, longest_gap: int, groups: RollingIndexOfIncrease | None, unwinder: Unwinder | None
    ) -> None:
        self.capacity = capacity
        self.longest_gap = longest_gap
        self.unwinder = unwinder
        self.groups = groups  # the paper's own groups, when α is fixed
        self.spikes = SpikeFilter()
        self.crossings: Crossings | None = None  # these two only with a limit
        self.envelope: Envelope | None = None
        self.sample = Sample(SAMPLE)
        self.count = self.n = self.skipped = 0
        self.gap = self.gap_at = 0  # the last run of skipped readings, and the `n` at which it came
        self.repeats = 0  # the readings in this bin that only `hold` stands for
        self.standing = 0.0  # the last reading of a duration window
        self.first = self.total = self.energy = self.jump = 0.0
        self.opens = self.slack = self.elapsed = 0.0
        self.closes = self.newest = -float("inf")

    def watch(self, limits: list[float], wrap: float) -> None:
        """Keep what the rules need to know of the readings themselves."""
        self.crossings, self.envelope = Crossings(limits, wrap), Envelope()

    def may_cross(self) -> bool:
        """Whether the next reading may complete a crossing, so that the caller must see to it."""
        return self.crossings is not None and self.crossings.is_near

    def _note(self, own: float, unwound: float) -> None:
        if self.crossings is not None and self.envelope is not None:
            self.crossings.note(own)
            self.envelope.note(unwound)

    def _add(self, x: float) -> None:
        self.sample.offer(x, self.n)
        x = self.spikes.clean(x)
        if self.count == 0:
            self.first = x
        self.total += x - self.first
        self.energy += self.spikes.bend * self.spikes.bend
        self.jump += self.spikes.jump * self.spikes.jump
        self.count += 1
        self.n += 1

    def add(self, x: float) -> bool:
        """Add or skip a reading of a count window. True if that fills the bin, or makes `longest_gap`."""
        if not fabs(x) <= LARGEST:
            self.skipped += 1
            self.gap, self.gap_at = self.gap + 1 if self.gap_at == self.n else 1, self.n
            return self.gap == self.longest_gap
        unwound = x if self.unwinder is None else self.unwinder.unwind(x)
        if self.groups is not None:
            self.groups._add(unwound)
        self._note(x, unwound)
        self._add(unwound)
        return self.count >= self.capacity

    def add_at(self, x: float, seconds: float) -> bool:
        """Add a reading of a duration window, if it is usable and belongs here. False leaves it to the caller."""
        if not (fabs(x) <= LARGEST and self.newest - self.slack <= seconds < self.closes):
            return False
        self.standing = x if self.unwinder is None else self.unwinder.unwind(x)
        self._note(x, self.standing)
        self._add(self.standing)
        self.newest = max(self.newest, seconds)
        self.elapsed += max(seconds - self.opens, 0.0)
        return True

    def repeat(self) -> None:
        """Let the last reading stand for a bin that has none."""
        if self.crossings is not None:
            self._note(self.crossings.newest, self.standing)
        self._add(self.standing)
        self.n -= 1
        self.repeats += 1
        self.elapsed = (self.closes - self.opens) / 2

    def is_silent(self) -> bool:
        """Whether a count window has had only gaps for `longest_gap` readings."""
        return self.gap_at == self.n and self.gap >= self.longest_gap > 0

    def fill(self, values: "memoryview[float]", start: int, stop: int) -> int:
        """Add readings from `start` on. Stop before a gap, before the one that would fill the bin, or at `stop`."""
        i, stop = start, start + min(stop - start, self.capacity - self.count - 1)
        while i < stop and fabs(values[i]) <= LARGEST and not self.may_cross():
            self.add(values[i])
            i = self._add_calm(values, i + 1, stop)
        return i

    def _add_calm(self, values: "memoryview[float]", start: int, stop: int) -> int:
        """The same sums as `add` makes, kept in registers while the filter has nothing to do. Return where it ends."""
        spikes = self.spikes
        last, last_change, quantum = spikes.last, spikes.last_change, spikes.quantum
        if self.groups is not None or self.unwinder is not None or not self.count or fabs(last) > SAFELY_SMALL:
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
        i, stop = start, min(stop, start + self.sample.wait)
        if self.crossings is not None:
            stop = self.crossings.end_of_calm(values, start, stop)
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
        if self.crossings is not None and self.envelope is not None:
            self.envelope.note_many(values, start, i)
            for k in range(max(start, i - 3), i):
                self.crossings.note(values[k])
        spikes.anchor = spikes.last = last
        spikes.last_change = last_change
        spikes.seen += i - start
        self.sample.wait -= i - start
        self.count += i - start
        self.n += i - start
        return i

    def fill_at(self, values: "memoryview[float]", seconds: "memoryview[float]", start: int) -> int:
        """Add readings from `start` on. Return the place of the first that `add_at` declines, or the length."""
        for i in range(start, len(values)):
            if self.may_cross() or not self.add_at(values[i], seconds[i]):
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
        if self.sample.size:
            bins.offset[bins.size - 1] = self.sample.median() - self.mean()
        self.clear()

    def clear(self) -> None:
        self.sample.clear()
        self.count = self.repeats = 0
        self.first = self.total = self.energy = self.jump = self.elapsed = 0.0
