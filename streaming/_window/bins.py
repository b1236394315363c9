"""The window as at most a few hundred bins, with running sums that give any span's mean and rise in O(1).

Every occupied bin has the same weight, however many readings it holds. Memory is 20 KiB at any window.
"""

from math import fabs

from .. import _build, _conventions
from .._buffers import Numbers
from .._input.values import zeros
from .table import Table

MOST_BINS = 256  # more gave no better estimates
REVIEWS = 16  # times a window that old bins are dropped and the verdict is reviewed
CAPACITY = MOST_BINS + MOST_BINS // REVIEWS + 4
COLUMNS = ("position", "value", "count", "energy", "jump", "label", "offset")

OUTLYING, LOUDER, FEWEST_BINS = _conventions.OUTLYING, _conventions.LOUDER, _conventions.FEWEST_BINS
RESOLUTION = 2.0**-48  # noise is never taken to be finer than the rounding of the values themselves
FEW_READINGS = 64.0  # a rise in the noise that only so many show counts twice, since bursts have heavy tails
END = 8  # an end of a span is one such part of it: long enough to be steady, and short enough to miss little of a ramp
FLICKER = 0.02  # a sensor that stands still may yet flicker by its smallest step, in this share of its readings


def trimmed_mean(squares: Numbers, length: int, outlying: float, mean: float) -> float:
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


def typical(squares: Numbers, length: int) -> float:
    """The mean square, without the few that a step or a glitch has blown up. More would be the noise itself."""
    outlying = max(OUTLYING, min(length, int(MOST_BINS)) / FEWEST_BINS)
    return trimmed_mean(squares, length, outlying, float("inf"))


class Bins(Table):
    """`position` is the readings' mean place, in bin widths."""

    def __init__(self, capacity: int = CAPACITY) -> None:
        Table.__init__(self, COLUMNS, capacity)
        self.count = self.column_at(2)
        self.energy = self.column_at(3)  # one reading's noise variance, were the noise white
        self.jump = self.column_at(4)  # the mean square jump between readings
        self.label = self.column_at(5)  # a count window: the time of the last reading; with `hold`, the real readings
        self.offset = self.column_at(6)  # of the readings' median from `value`; 0 under a declared cycle
        self.settled = 0  # the size when the sums were last rebuilt
        self.readings = self.quantum = 0.0
        self.usual_energy = self.usual_variance = self.rounding = self.level = 0.0
        self.move = self.leverage = self.variance = 0.0
        if not _build.COMPILED:  # compiled, they are there already
            self.y = zeros(CAPACITY + 1)  # running sums of the values
            self.ky = zeros(CAPACITY + 1)  # and of each times its place after the settled bins

    def append(self, position: float, value: float, count: float, energy: float, jump: float, label: float) -> None:
        i = self.size
        self.put(position, value, count, energy, jump, label)
        self.readings += count
        self._carry_sums(i)

    def drop_newest(self) -> None:
        self.size -= 1
        self.readings -= self.count[self.size]

    def put(self, position: float, value: float, count: float, energy: float, jump: float, label: float) -> None:
        """Append, and leave the sums to `settle`."""
        i = self.size
        if i == self.capacity:
            raise OverflowError("the window has no room for another bin")
        self.position[i] = position
        self.value[i] = value
        self.count[i] = count
        self.energy[i] = energy
        self.jump[i] = jump
        self.label[i] = label
        self.offset[i] = 0.0
        self.size += 1

    def settle(self, oldest: float, quantum: float) -> None:
        """Drop the bins up to position `oldest`, and start the sums afresh so that they keep no trace of them."""
        self.drop_oldest(self.first_after(oldest))
        self.settled = self.size
        self.quantum = quantum if quantum < float("inf") else 0.0
        self.rebuild()

    def rebuild(self) -> None:
        """Sum outwards from the newest settled bin, so that a huge old value costs the newer ones no precision."""
        last = self.settled
        self.level = level = self.value[last - 1] if last else 0.0
        self.y[last] = self.ky[last] = y = ky = readings = share = energy = loudest = 0.0
        for i in range(last - 1, -1, -1):
            self.y[i] = y = y - (self.value[i] - level)
            self.ky[i] = ky = ky - (i - last) * (self.value[i] - level)
            readings, share = readings + self.count[i], share + 1 / self.count[i]
            energy, loudest = energy + self.energy[i], max(loudest, self.energy[i])
        for i in range(last, self.size):
            self._carry_sums(i)
            readings += self.count[i]
        self.readings, self.rounding = readings, RESOLUTION * fabs(level)
        # Usually none is outlying, which spares a pass.
        energy = energy / last if 0 < loudest * last <= OUTLYING * energy else typical(self.energy, last)
        self.usual_energy = max(energy, FLICKER * self.quantum * self.quantum)
        self.usual_variance = self.usual_energy * share / max(last, 1) + self.rounding * self.rounding

    def _carry_sums(self, i: int) -> None:
        self.y[i + 1] = self.y[i] + (self.value[i] - self.level)
        self.ky[i + 1] = self.ky[i] + (i - self.settled) * (self.value[i] - self.level)

    def typical_energy(self) -> float:
        return typical(self.energy, self.size)

    def rise(self, start: int, stop: int) -> float:
        """That of the least-squares line over the span, were its bins evenly spaced."""
        count, centre = float(stop - start), 0.5 * (start + stop - 1) - self.settled
        return 12 * (self.ky[stop] - self.ky[start] - centre * (self.y[stop] - self.y[start])) / (count * (count + 1))

    def fit_line(self, start: int, stop: int) -> None:
        """Set `move` to the least-squares line's rise over the span. Its variance is `leverage` times a bin's.

        `variance` is a bin's in white noise, by the span's own bins, so that a burst raises the bar for itself at once.
        """
        centre, level = self.mean_position(start, stop), self.mean_value(start, stop)
        spread = fit = own = weighted = 0.0
        for i in range(start, stop):
            x, variance = self.position[i] - centre, self._variance_of(i)
            spread, fit = spread + x * x, fit + x * (self.value[i] - level)
            own, weighted = own + variance, weighted + x * x * variance
        if spread <= 0:
            self.move = self.leverage = self.variance = 0.0
            return
        reach = (self.position[stop - 1] - self.position[start]) / spread
        self.move, self.leverage = reach * fit, reach * reach * spread
        self.variance = self._cautious(max(weighted / spread, own / (stop - start)), start, stop)

    def white_variance(self, start: int, stop: int) -> float:
        """A bin's variance in white noise, by this span's own bins if they are louder than usual."""
        own = 0.0
        for i in range(start, stop):
            own += self._variance_of(i)
        return self._cautious(own / (stop - start), start, stop)

    def _variance_of(self, i: int) -> float:
        """A sparse bin can look calm by chance, but what it lacks in readings is known."""
        share = 1 / self.count[i]
        return max(self.energy[i] * share, self.usual_energy * share - self.usual_variance)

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
        rise, end = self.rise(start, stop), max((stop - start) // END, 1)
        between_ends = self.mean_value(stop - end, stop) - self.mean_value(start, start + end)
        return between_ends if fabs(between_ends) < fabs(rise) else rise

    def among_medians(self, start: int, level: float) -> float:
        """The level, kept within the range of the bins' medians from `start` on."""
        lowest, highest = float("inf"), -float("inf")
        for i in range(start, self.size):
            lowest, highest = min(lowest, self.value[i] + self.offset[i]), max(highest, self.value[i] + self.offset[i])
        return min(max(level, lowest), highest)

    def mean_value(self, start: int, stop: int) -> float:
        return self.level + (self.y[stop] - self.y[start]) / (stop - start)

    def mean_position(self, start: int, stop: int) -> float:
        total = 0.0
        for i in range(start, stop):
            total += self.position[i] - self.position[start]
        return self.position[start] + total / (stop - start)
