"""The window as the eye sees it: without the dips and false echoes that drag a mean. It is Hampel's filter, twice.

Within a bin, the median stands in for a mean that is far from it. Among the bins, the neighbours' median stands in for
one that has leapt away from it.
"""

from math import fabs, sqrt

from .. import _build, _conventions
from .._input.values import zeros
from .bins import Bins, trimmed_mean
from .medians import middle

CLEAR, OUTLYING, WORSE, HABIT = _conventions.CLEAR, _conventions.OUTLYING, _conventions.WORSE, _conventions.HABIT
QUANTA = _conventions.QUANTA
REACH = _conventions.FEWEST_BINS  # neighbours on each side. What lasts longer is a move.
MEDIAN_SQUARE = 0.455  # of a normal deviate
DRAG = 0.125  # of too far, so half a deviation: chance gives a third of that in the shortest window


class Dips:
    """Among the bins from `first` on. `value` has them mended, and `is_habitual` says that several needed it."""

    def __init__(self, bins: Bins, first: int, may_mend: bool) -> None:
        self.bins, self.first, self.size = bins, first, bins.size - first
        if not _build.COMPILED:
            self.scratch = zeros(self.size)
            self.value = zeros(self.size)
            self.typical = zeros(self.size)
            self.depth = zeros(self.size)
        self.is_habitual = False
        self._find(may_mend)

    def _find(self, may_mend: bool) -> None:
        for i in range(self.size):
            self.value[i] = self.bins.value[self.first + i]
            self.typical[i] = self.value[i] + self.bins.offset[self.first + i]
        if not may_mend:  # what a cycle leaves would pass for dips
            return
        self._measure_steps()
        for i in range(self.size):
            has_leapt = i == 0 or fabs(self.typical[i] - self.typical[i - 1] - self.drift) > self.far
            if has_leapt or self.depth[i - 1]:
                self.depth[i] = self._depth(i)
        self._mend(self._end_of_move(0, 1), self._end_of_move(self.size - 1, -1))

    def _measure_steps(self) -> None:
        """Set the usual `drift` from bin to bin, the `variance` of a bin's median, and how `far` is too far."""
        steps = self.size - 1
        for i in range(steps):
            self.scratch[i] = self.typical[i + 1] - self.typical[i]
        self.drift = middle(self.scratch, steps)
        for i in range(steps):
            self.scratch[i] = (self.scratch[i] - self.drift) * (self.scratch[i] - self.drift)
        at_first = middle(self.scratch, steps) / MEDIAN_SQUARE
        self.variance = trimmed_mean(self.scratch, steps, CLEAR * CLEAR, at_first) / 2
        far = max(sqrt(OUTLYING * self.variance), fabs(self.drift), QUANTA * self.bins.quantum)
        self.far = far + self.bins.rounding

    def _depth(self, i: int) -> float:
        """How far this bin lies from its neighbours, if that is too far."""
        length = min(2 * REACH + 1, self.size)
        start = min(max(i - REACH, 0), self.size - length)
        for j in range(length):
            self.scratch[j] = self.typical[i] - self.typical[start + j] + self.drift * (start + j - i)
        depth = middle(self.scratch, length)
        return depth if fabs(depth) > self.far else 0.0

    def _end_of_move(self, end: int, inward: int) -> int:
        """The bin nearest to this end of the window that is not part of a move which reaches that end.

        What has not come back is a move, unless the window has other dips to that side, about as deep.
        """
        i, depth = end, self.depth[end]
        while 0 <= i < self.size and self.depth[i] * depth > 0:
            i += inward
        dips, deepest, was_in, j = 0, 0.0, False, i
        while 0 <= j < self.size and depth:
            is_in = self.depth[j] * depth > WORSE * self.far * fabs(depth)  # beyond any doubt
            dips, deepest, was_in = dips + (is_in and not was_in), max(deepest, self.depth[j] / depth), is_in
            j += inward
        return end if dips >= HABIT and WORSE * deepest >= 1 else i

    def _mend(self, start: int, last: int) -> None:
        """If the means lie to one side of the medians throughout, all are dragged. On a slope a median may lag."""
        drag, count = 0.0, 0
        for i in range(self.size):
            drag += min(max(self.value[i] - self.typical[i], -self.far), self.far) / self.size
        is_coarse = self.far <= QUANTA * self.bins.quantum + self.bins.rounding  # then the means know more
        are_dragged = fabs(drag) > max(DRAG * self.far, fabs(self.drift)) and not is_coarse
        for i in range(start, last + 1):
            seen = self.typical[i] - self.depth[i]
            if are_dragged or fabs(seen - self.value[i]) > self.far:
                self.value[i], count = seen, count + 1
        self.is_habitual = count >= HABIT

    def mended(self, is_mirrored: bool) -> Bins:
        """As bins of their own, whose noise is that of what is left. Mirrored, the oldest comes last."""
        bins, found = self.bins, Bins(self.size)
        most = self.variance if self.is_habitual else float("inf")
        for k in range(self.size):
            i = self.size - 1 - k if is_mirrored else k
            at = self.first + i
            position, count = -bins.position[at] if is_mirrored else bins.position[at], bins.count[at]
            found.put(position, self.value[i], count, min(bins.energy[at], most * count), 0.0, bins.label[at])
        found.settle(-float("inf"), bins.quantum)
        return found
