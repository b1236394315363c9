"""The window's significant movement, as legs that go up and down by turns.

A leg is made once, when the scan finds it, and stands until its newest evidence leaves the window. So the verdict
does not change with each small change in the bars.
"""

from math import sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.breaks import Break
from .._window.history import History
from .progress import goes_on
from .scan import Scan

SURE, LASTING, SURE_SIZE = _conventions.SURE, _conventions.LASTING, _conventions.SURE_SIZE
ABSURD, BRIEF, FEWEST_BINS = _conventions.ABSURD, _conventions.BRIEF, _conventions.FEWEST_BINS
HELD_BACK = 2.0  # readings of a step that the spike filter may hold back
MOST_LEGS = 32  # keeps the saved state small; so many give the index well enough


class Leg:
    """A move from the level `base` at position `onset`, that had not ended at position `anchor`."""

    def __init__(self, sign: int, onset: float, label: float, base: float) -> None:
        self.sign = sign
        self.onset, self.label, self.base = onset, label, base
        self.anchor = -float("inf")
        self.size = 0.0
        self.is_slow = False  # it took half a window to show, so it may go on although no span shows it

    def sure_size(self) -> float:
        return SURE_SIZE * self.size


class Legs:
    def __init__(self, bins: Bins, history: History, scan: Scan, length: float) -> None:
        self.bins, self.history, self.scan, self.length = bins, history, scan, length
        self.all: list[Leg] = []
        self.newest: Leg | None = None
        self.since = -float("inf")  # new evidence lies after this position

    def clear(self, oldest: float) -> None:
        self.all, self.newest = [], None
        self._forget(oldest)

    def replay(self, oldest: float) -> None:
        """Find the legs afresh, in the bins after position `oldest`."""
        self.clear(oldest)
        for stop in range(1, self.bins.size + 1):
            self.observe(stop, oldest)

    def observe(self, stop: int, oldest: float) -> bool:
        """Take account of the bin before `stop`. True if it shows a new leg."""
        bins, leg, first = self.bins, self.newest, self.bins.first_after(max(self.since, oldest))
        heading = 0 if leg is None else leg.sign
        sign = self.scan.newest(first, stop, heading, 0.0 if leg is None else leg.anchor)
        if sign and sign != heading:
            leg = self._begin(sign, stop, oldest)
        if leg is None:
            return False
        if sign:
            leg.anchor = max(leg.anchor, bins.position[self.scan.anchor])
            leg.is_slow = leg.is_slow or leg.anchor - leg.onset >= LASTING * self.length
        start = max(bins.first_after(max(leg.onset, oldest)) - 1, 0)
        if start < stop - 1:
            leg.size = max(leg.size if leg.onset > oldest else 0.0, leg.sign * bins.change(start, stop))
        return leg.sign != heading

    def expire(self, oldest: float, reviewing: bool) -> bool:
        """Drop the oldest leg if it is over. One that another has followed went on until that began."""
        leg = self.newest
        if len(self.all) > 1:
            following = self.all[1]
            if following.onset > oldest and len(self.all) <= MOST_LEGS:
                return False
        elif leg is None:
            return False
        elif reviewing and self._is_undone(leg):
            self._forget(self.bins.position[self.bins.size - self._recent()])
        elif leg.anchor > oldest or (leg.is_slow and (not reviewing or self._goes_on(leg, oldest))):
            return False
        else:
            self._forget(oldest)
        del self.all[0]
        if not self.all:
            self.newest = None
        return True

    def known_extent(self) -> float:
        """The range of the history, or of the window's finer bins if that is larger."""
        return max(self.history.extent(), self.bins.extent())

    def forget_glitch(self) -> None:
        """A ramp may go on for ever from an absurd base. Measure it from the start of the window instead."""
        bins, history = self.bins, self.history
        if not self.all or not history.size or self.all[0].onset >= history.position[0]:
            return
        leg = self.all[0]
        histories = max((history.position[0] - leg.onset) / history.reach, 1.0)
        if leg.sign * (history.value[0] - leg.base) > ABSURD * histories * self.known_extent():
            leg.onset, leg.label, leg.base = bins.position[0], bins.label[0], bins.value[0]

    def surge(self, leg: Leg, start: int) -> Leg:
        """The faster end of the newest leg, which has shown in the bins from `start`, as a move of its own."""
        bins, found = self.bins, Break()
        earliest = min(bins.first_after(leg.onset), start)
        found.find(bins, max(2 * start - bins.size, earliest), bins.size, leg.sign)
        at = min(found.at, bins.size - 2)
        surge = self._leg_from(leg.sign, earliest, at)
        surge.size = max(leg.sign * bins.change(min(at, start), bins.size), 0.0)
        return surge

    def _forget(self, position: float) -> None:
        self.since, self.scan.past_bins = position, 0.0

    def _begin(self, sign: int, stop: int, oldest: float) -> Leg:
        """The onset is the best break in the significant span and as much again before it."""
        bins, start, found = self.bins, self.scan.start, Break()
        earliest = 0 if self.newest is None else min(bins.first_after(self.newest.onset), start)
        found.find(bins, max(start - max(stop - start, FEWEST_BINS), earliest), stop, sign)
        # A turn has a break, and so has a move after a quiet stretch, most likely. One from the start may have none.
        had_quiet = oldest > 0 or start >= stop - start
        bar = 0.0 if self.newest is not None else SURE * SURE if had_quiet else self.scan.bar(stop - start)
        otherwise = self.scan.anchor if had_quiet else start
        at = found.at if found.gain > bar * self.scan.variance(start, stop) else otherwise
        self._forget(bins.position[self.scan.anchor])
        self.newest = leg = self._leg_from(sign, earliest, at)
        leg.size = max(sign * bins.change(start, stop), 0.0)
        leg.is_slow = bins.position[stop - 1] - bins.position[start] >= LASTING * self.length
        self.all.append(leg)
        return leg

    def _leg_from(self, sign: int, earliest: int, at: int) -> Leg:
        """One that the bins show from `at` on. The spike filter delays a step, so it is dated by the bins' medians."""
        bins, passed = self.bins, 0.0
        while at > earliest and passed < HELD_BACK and sign * bins.offset[at] > SURE * sqrt(bins.usual_variance):
            at, passed = at - 1, passed + bins.count[at]
        return Leg(sign, bins.position[at], bins.label[at], bins.among_medians(at, self._base(sign, earliest, at)))

    def _base(self, sign: int, earliest: int, at: int) -> float:
        """The level that the bins before the onset lead to, unless the signal jumped the other way just there."""
        bins = self.bins
        stop = max(at, 1)  # the bin at the onset may hold the start of a step
        start = min(max(stop - max(bins.size - at, FEWEST_BINS), earliest), stop - 1)
        bins.fit_line(start, stop)
        before = bins.mean_value(start, stop)
        if bins.move * bins.move > SURE * SURE * bins.leverage * bins.variance:
            slope = bins.move / (bins.position[stop - 1] - bins.position[start])
            before += slope * (bins.position[at] - bins.mean_position(start, stop))
        lowest = min(sign * bins.value[at], sign * bins.value[min(at + 1, bins.size - 1)])
        return sign * min(sign * before, lowest + SURE * sqrt(bins.usual_variance))

    def _recent(self) -> int:
        """The bins that show whether a burst is over: half of a brief stretch."""
        return min(max(int(BRIEF * self.bins.size / 2), 2), self.bins.size)

    def _is_undone(self, leg: Leg) -> bool:
        """Whether the newest bins, well after the move, are nearer to its base than to its sure size."""
        bins, recent = self.bins, self._recent()
        if leg.is_slow or bins.position[max(bins.size - 2 * recent, 0)] <= max(leg.anchor, leg.onset):
            return False
        if leg.sign * (leg.base - bins.value[bins.size - 1]) > leg.size:  # a move of its own, which the scan must see
            return False
        return leg.sign * (bins.mean_value(bins.size - recent, bins.size) - leg.base) < leg.sure_size() / 2

    def _goes_on(self, leg: Leg, oldest: float) -> bool:
        return goes_on(self.scan, self.history, leg.sign, leg.onset, oldest, self.length)
