"""The window as at most a few hundred bins, with running sums that fit a line to any span of them in O(1).

Every occupied bin has the same weight, however many readings it holds. Memory is 31 KiB at any window.
"""

from array import array
from math import fabs

from .. import _build, _conventions
from .._input.values import Floats, zeros

MOST_BINS = 256  # more gave no better estimates
REVIEWS = 16  # times a window that old bins are dropped and the verdict is reviewed
CAPACITY = MOST_BINS + MOST_BINS // REVIEWS + 4
SHORTEST_SPAN = 4  # bins, the fewest that can show a slope

OUTLYING, LOUDER = _conventions.OUTLYING, _conventions.LOUDER
FEW_OUTLIERS = 5.0  # more than this many in a window are the noise of a sensor that moves in jumps
RESOLUTION = 2.0**-48  # noise is never taken to be finer than the rounding of the values themselves
FEW_READINGS = 64.0  # a variance from this many is doubled by Student's correction at the scan's bars
FLICKER = 0.02  # a sensor that stands still may yet flicker by its smallest step, in this share of its readings


def trimmed_mean(squares: "array[float] | Floats", length: int, outlying: float, mean: float) -> float:
    """The mean of those among the first `length` squares that are at most `outlying` times it, sought from `mean`."""
    lowest = highest = float("nan")  # the limits between which a pass keeps the same squares as the last
    while not lowest <= outlying * mean <= highest:  # each pass moves the mean the same way, so this ends
        total, kept, limit, lowest, highest = 0.0, 0, outlying * mean, 0.0, float("inf")
        for i in range(length):
            if squares[i] <= limit:
                total, kept, lowest = total + squares[i], kept + 1, max(lowest, squares[i])
            else:
                highest = min(highest, squares[i])
        if not kept or not total < float("inf"):
            return mean if length else 0.0
        mean = total / kept
    return mean


def typical(squares: "array[float] | Floats", length: int) -> float:
    """The mean square, without the few that a step or a glitch has blown up."""
    return trimmed_mean(squares, length, max(OUTLYING, min(length, int(MOST_BINS)) / FEW_OUTLIERS), float("inf"))


class Bins:
    def __init__(self) -> None:
        self.position = zeros(CAPACITY)  # the readings' mean place, in bin widths
        self.value = zeros(CAPACITY)
        self.count = zeros(CAPACITY)
        self.energy = zeros(CAPACITY)  # one reading's noise variance, were the noise white
        self.jump = zeros(CAPACITY)  # the mean square jump between readings
        self.label = zeros(CAPACITY)  # a count window: the time of the last reading; with `hold`, the real readings
        self.offset = zeros(CAPACITY)  # of the readings' median from `value`
        self.size = 0
        self.settled = 0  # the size when the sums were last rebuilt
        self.quantum = 0.0
        self.usual_energy = self.usual_variance = self.rounding = self._origin = self._level = 0.0
        self.move = self.leverage = self.variance = 0.0
        # Running sums of position (x), value (y) and a bin mean's variance (u). Compiled, they are there already.
        if not _build.COMPILED:
            self.x = zeros(CAPACITY + 1)
            self.xx = zeros(CAPACITY + 1)
            self.y = zeros(CAPACITY + 1)
            self.xy = zeros(CAPACITY + 1)
            self.u = zeros(CAPACITY + 1)
            self.ux = zeros(CAPACITY + 1)
            self.uxx = zeros(CAPACITY + 1)

    def append(self, position: float, value: float, count: float, energy: float, jump: float, label: float) -> None:
        self.put(position, value, count, energy, jump, label)
        self._accumulate(self.size - 1, self.size, 1)

    def put(self, position: float, value: float, count: float, energy: float, jump: float, label: float) -> None:
        """Append, and leave the sums to `settle`."""
        i = self.size
        if i == len(self.position):
            raise OverflowError("the window has no room for another bin")
        self.position[i] = position
        self.value[i] = value
        self.count[i] = count
        self.energy[i] = energy
        self.jump[i] = jump
        self.label[i] = label
        self.offset[i] = 0.0
        self.size += 1

    def first_after(self, position: float) -> int:
        low, high = 0, self.size
        if not high or position < self.position[0]:
            return 0
        if position < self.position[high - 1]:  # bins are usually evenly spaced, so this guess is usually right
            guess = int((position - self.position[0]) / (self.position[high - 1] - self.position[0]) * (high - 1))
            if self.position[guess] <= position < self.position[min(guess + 1, high - 1)]:
                return guess + 1
        while low < high:
            middle = (low + high) >> 1
            if self.position[middle] <= position:
                low = middle + 1
            else:
                high = middle
        return low

    def settle(self, oldest: float, quantum: float) -> None:
        """Drop the bins up to position `oldest`, and start the sums afresh so that they keep no trace of them."""
        gone = self.first_after(oldest)
        self.size -= gone
        if gone:
            for i in range(self.size):
                self.position[i] = self.position[i + gone]
                self.value[i] = self.value[i + gone]
                self.count[i] = self.count[i + gone]
                self.energy[i] = self.energy[i + gone]
                self.jump[i] = self.jump[i + gone]
                self.label[i] = self.label[i + gone]
                self.offset[i] = self.offset[i + gone]
        self.settled = self.size
        self.quantum = quantum if quantum < float("inf") else 0.0
        self.rebuild()

    def rebuild(self) -> None:
        """Sum outwards from the newest settled bin, so that a huge old value costs the newer ones no precision."""
        last = self.settled
        self._origin = self.position[last - 1] if last else 0.0
        self._level = self.value[last - 1] if last else 0.0
        self.rounding = RESOLUTION * fabs(self._level)
        self.usual_energy = max(typical(self.energy, last), FLICKER * self.quantum * self.quantum)
        share = 0.0
        for i in range(last):
            share += 1 / self.count[i]
        self.usual_variance = self.usual_energy * share / max(last, 1) + self.rounding * self.rounding
        self.x[last] = self.xx[last] = self.y[last] = self.xy[last] = 0.0
        self.u[last] = self.ux[last] = self.uxx[last] = 0.0
        self._accumulate(last, 0, -1)
        self._accumulate(last, self.size, 1)

    def _accumulate(self, at: int, end: int, way: int) -> None:
        """Carry the sums on from place `at` to place `end`."""
        sum_x, sum_xx, sum_y, sum_xy = self.x[at], self.xx[at], self.y[at], self.xy[at]
        sum_u, sum_ux, sum_uxx, sign = self.u[at], self.ux[at], self.uxx[at], float(way)
        while at != end:
            i, at = at - (way < 0), at + way
            x, y, share = self.position[i] - self._origin, sign * (self.value[i] - self._level), 1 / self.count[i]
            # A sparse bin can look calm by chance, but what it lacks in readings is known.
            u = sign * max(self.energy[i] * share, self.usual_energy * share - self.usual_variance)
            self.x[at] = sum_x = sum_x + sign * x
            self.xx[at] = sum_xx = sum_xx + sign * x * x
            self.y[at] = sum_y = sum_y + y
            self.xy[at] = sum_xy = sum_xy + x * y
            self.u[at] = sum_u = sum_u + u
            self.ux[at] = sum_ux = sum_ux + u * x
            self.uxx[at] = sum_uxx = sum_uxx + u * x * x

    def fit_line(self, start: int, stop: int) -> None:
        """Set `move` to the least-squares line's rise over the span. Its variance is `leverage` times a bin's.

        `variance` is a bin's in white noise, by the span's own bins, so that a burst raises the bar for itself at once.
        """
        x = self.x[stop] - self.x[start]
        centre = x / (stop - start)
        spread = self.xx[stop] - self.xx[start] - centre * x
        if spread <= 0:
            self.move = self.leverage = self.variance = 0.0
            return
        inverse = 1 / spread
        reach = (self.position[stop - 1] - self.position[start]) * inverse
        self.move = reach * (self.xy[stop] - self.xy[start] - centre * (self.y[stop] - self.y[start]))
        self.leverage = reach * reach * spread
        own = self.uxx[stop] - self.uxx[start]
        own += centre * (centre * (self.u[stop] - self.u[start]) - 2 * (self.ux[stop] - self.ux[start]))
        self.variance = self._cautious(max(own * inverse, (self.u[stop] - self.u[start]) / (stop - start)), start, stop)

    def white_variance(self, start: int, stop: int) -> float:
        """A bin's variance in white noise, by this span's own bins if they are louder than usual."""
        return self._cautious((self.u[stop] - self.u[start]) / (stop - start), start, stop)

    def _cautious(self, own: float, start: int, stop: int) -> float:
        """Noise that is clearly louder than usual is known from the span's few readings alone, and may be worse."""
        louder = max(own - LOUDER * self.usual_variance, 0.0)
        return max(own, self.usual_variance) + louder * FEW_READINGS / ((stop - start) * self.count[start])

    def scatter(self) -> float:
        """The variance of all the bins about their line."""
        self.fit_line(0, self.size)
        slope = self.move / (self.position[self.size - 1] - self.position[0])
        centre, level, total = self.mean_position(0, self.size), self.mean_value(0, self.size), 0.0
        for i in range(self.size):
            residual = self.value[i] - level - slope * (self.position[i] - centre)
            total += residual * residual
        return total / (self.size - 2)

    def change(self, start: int, stop: int) -> float:
        """The span's net move. A line through a step rises half as much again as the step; the span's ends do not."""
        self.fit_line(start, stop)
        between_ends = self.between_ends(start, stop)
        return between_ends if fabs(between_ends) < fabs(self.move) else self.move

    def between_ends(self, start: int, stop: int) -> float:
        """From the span's first eighth to its last."""
        end = max((stop - start) >> 3, 1)
        return self.mean_value(stop - end, stop) - self.mean_value(start, start + end)

    def mean_value(self, start: int, stop: int) -> float:
        return self._level + (self.y[stop] - self.y[start]) / (stop - start)

    def mean_position(self, start: int, stop: int) -> float:
        return self._origin + (self.x[stop] - self.x[start]) / (stop - start)

    def readings(self) -> float:
        total = 0.0
        for i in range(self.size):
            total += self.count[i]
        return total
