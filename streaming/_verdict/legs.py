"""The window's significant movement, as legs that go up and down by turns.

A leg is made once, when the scan finds it, and stands until its newest evidence leaves the window. So the verdict
does not change with each small change in the bars.
"""

from math import fabs, sqrt

from .. import _conventions
from .._window.bins import Bins
from .._window.breaks import Break
from .._window.history import History
from .pace import Pace
from .progress import goes_on
from .scan import Scan

SURE, LASTING, SURE_SIZE = _conventions.SURE, _conventions.LASTING, _conventions.SURE_SIZE
CYCLE = 3  # legs, after which a turn is no surprise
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

    def heed_order(self, oldest: float, fewest: int) -> bool:
        """However uneven its steps, noise does not put a window of `fewest` levels in order. True if it is a leg."""
        bins, first, last = self.bins, self.bins.first_after(oldest), self.bins.size - 1
        if self.newest is not None or first >= last:
            return False
        move, levels, halfway = bins.value[last] - bins.value[first], 1, first
        sign = 1 if move > 0 else -1
        for i in range(first + 1, last + 1):
            step = sign * (bins.value[i] - bins.value[i - 1])
            if step < -bins.rounding:
                return False
            levels += step > bins.rounding
            halfway = i if 2 * fabs(bins.value[i] - bins.value[first]) < fabs(move) else halfway
        if levels < fewest or fabs(move) <= self.scan.min_change:
            return False
        leg = self._add(sign, first, bins.value[first], fabs(move))
        leg.anchor = bins.position[halfway]
        self._forget(leg.anchor)
        return True

    def observe(self, stop: int, oldest: float) -> bool:
        """Take account of the bin before `stop`. True if it shows a new leg."""
        leg, first = self.newest, self.bins.first_after(max(self.since, oldest))
        if leg is None:
            sign = self.scan.newest(first, stop, 0, 0, False)
        else:
            sign = self.scan.newest(first, stop, leg.sign, self.bins.first_after(leg.anchor), len(self.all) >= CYCLE)
        is_new = sign != 0 and (leg is None or sign != leg.sign)
        if is_new:
            leg = self._begin(sign, stop, oldest)
        if leg is None:
            return False
        if sign and self.bins.position[self.scan.anchor] > leg.anchor:
            leg.anchor = self.bins.position[self.scan.anchor]
            leg.is_slow = leg.anchor - leg.onset >= LASTING * self.length or self._took_long(leg, stop)
        start = max(self.bins.first_after(max(leg.onset, oldest)) - 1, 0)
        if start < stop - 1:
            leg.size = max(leg.size if leg.onset > oldest else 0.0, leg.sign * self.bins.change(start, stop))
        return is_new

    def expire(self, oldest: float, reviewing: bool) -> bool:
        """Drop one leg that is over, if there is one."""
        if self.newest is None:
            return False
        leg = self.all[0]
        if leg is not self.newest:
            # A slow leg's evidence begins far back. It went on until the next began.
            end = max(leg.anchor, self.all[1].onset) if leg.is_slow else leg.anchor
            if end > oldest and len(self.all) <= MOST_LEGS:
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

    def _took_long(self, leg: Leg, stop: int) -> bool:
        """Whether the span that has just passed is lasting, and its move is more than a quick one's tail."""
        bins, start = self.bins, self.scan.start
        if bins.position[stop - 1] - bins.position[start] < LASTING * self.length:
            return False
        quarter = (stop - start) >> 2
        later = bins.mean_value(stop - quarter, stop) - bins.mean_value(start + quarter, start + 2 * quarter)
        return leg.sign * later > leg.sure_size() / 4  # a line would give four times that

    def _forget(self, position: float) -> None:
        self.since, self.scan.past_bins = position, 0.0

    def _begin(self, sign: int, stop: int, oldest: float) -> Leg:
        """The onset is the best break in the significant span and as much again before it."""
        bins, start, found = self.bins, self.scan.start, Break()
        earliest = 0 if self.newest is None else min(bins.first_after(self.newest.onset), start)
        found.find(bins, max(start - max(stop - start, 8), earliest), stop, sign)
        # A turn has a break, and so has a move out of a flat window, most likely. A first window may have none.
        bar = 0.0 if self.newest is not None else SURE * SURE if oldest > 0 else self.scan.bar(stop - start)
        otherwise = self.scan.anchor if oldest > 0 else start
        at = found.at if found.gain > bar * self.scan.variance(start, stop) else otherwise
        self._forget(bins.position[self.scan.anchor])
        return self._add(sign, at, self._base(sign, earliest, at), max(sign * bins.change(start, stop), 0.0))

    def _base(self, sign: int, earliest: int, at: int) -> float:
        """The level that the bins before the onset lead to, unless the signal jumped the other way just there."""
        bins = self.bins
        before = Pace(bins, self.scan, 1.0, earliest, max(at, 1)).at(bins.position[at])
        lowest = min(sign * bins.value[at], sign * bins.value[min(at + 1, bins.size - 1)])
        return sign * min(sign * before, lowest + SURE * sqrt(bins.usual_variance))

    def _add(self, sign: int, at: int, base: float, size: float) -> Leg:
        self.newest = leg = Leg(sign, self.bins.position[at], self.bins.label[at], base)
        leg.size = size
        self.all.append(leg)
        return leg

    def _recent(self) -> int:
        return min(max(self.bins.size >> 3, 2), self.bins.size)

    def _is_undone(self, leg: Leg) -> bool:
        """Whether the newest bins, well after the move, are nearer to its base than to its sure size."""
        bins, recent = self.bins, self._recent()
        if leg.is_slow or bins.position[max(bins.size - 2 * recent, 0)] <= max(leg.anchor, leg.onset):
            return False
        if leg.sign * (leg.base - bins.value[bins.size - 1]) > leg.size:  # a move of its own, which the scan must see
            return False
        return leg.sign * (bins.mean_value(bins.size - recent, bins.size) - leg.base) < leg.sure_size() / 2

    def _goes_on(self, leg: Leg, oldest: float) -> bool:
        # Before its onset the signal may have gone the other way; but a faint slope's onset may be a window late.
        return goes_on(self.scan, self.history, leg.sign, leg.onset - self.length, oldest, self.length)
