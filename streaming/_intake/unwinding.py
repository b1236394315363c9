"""Makes one continuous signal of a counter that restarts, of values that go round, or of a store that is topped up."""

from math import fabs, floor

from .. import _conventions

MEMORY = 16.0  # readings over which the usual step is averaged
NEAR_ZERO = 0.1  # of the count before the drop
SUDDEN = _conventions.SUDDEN
LEAST_TOP_UP = 3.0  # of the sensor's smallest steps, at least, since one that is seldom made is no top-up
FEW_STEPS = 4.0  # a counter that restarted may already have made this many usual steps


class Unwinder:
    """`offset` is what is added to the sensor's own value. `wrap` is 0 for values that do not go round."""

    def __init__(self, resets: bool, wrap: float, top_up: int) -> None:
        self.resets, self.wrap, self.top_up = resets, wrap, top_up  # the last is the sign of a refill, or 0
        self.quantum, self.sudden, self.sudden_at = float("inf"), 0.0, 0  # the last sudden move, and its `seen`
        self.has_refilled = False  # since the last bin closed
        self.offset = self.step = 0.0
        self.seen = 0
        self.last = self.second = self.third = 0.0  # for a counter as they came, otherwise unwound
        self.restarted_from = 0.0  # while a drop may yet turn out to be bad readings

    def unwind(self, x: float) -> float:
        if self.seen == 0:
            self.last = self.second = self.third = x
        self.seen += 1
        if self.top_up:
            return self._refill(x)
        return self._count(x) if self.resets else self._go_round(x)

    def peek(self, x: float) -> float:
        """What `unwind` would give, changing nothing."""
        before = self.offset, self.step, self.seen, self.last, self.second, self.third, self.restarted_from
        of_refills = self.quantum, self.sudden, self.sudden_at, self.has_refilled
        unwound = self.unwind(x)
        self.quantum, self.sudden, self.sudden_at, self.has_refilled = of_refills
        self.offset, self.step, self.seen, self.last, self.second, self.third, self.restarted_from = before
        return unwound

    def unwind_all(self, values: "memoryview[float]") -> None:
        for i in range(len(values)):
            values[i] = self.unwind(values[i])

    def distance(self, level: float, value: float) -> float:
        """From a level of the continuous signal to one of the sensor's own values; round a circle, the shorter way."""
        return value - self.own_terms(level) if self.resets or self.top_up else self._nearest(value, level) - level

    def own_terms(self, level: float) -> float:
        """A level of the continuous signal as the sensor would now give it."""
        if self.top_up:
            return level - self.offset
        if self.resets:
            return max(level - self.offset, min(self.last, 0.0))
        return level - self.wrap * floor(level / self.wrap)

    def _count(self, x: float) -> float:
        # The lower of two readings, so that coming back from one that was far too high is no drop.
        before, few = min(self.last, self.second), FEW_STEPS * self.step
        if self.restarted_from > few and x - self.last > max(self.restarted_from / 2, few):
            self.offset -= self.restarted_from
            self.restarted_from, self.last = 0.0, x
        elif (
            self.wrap > 0
            and x < self.last - self.wrap / 2
            and self.wrap - self.last + x <= max(few, NEAR_ZERO * self.wrap)
        ):
            self.offset += self.wrap
            self.last = x
        elif x < before / 2 and fabs(x) <= max(NEAR_ZERO * before, few):
            self.restarted_from = min(self.last, 2 * before + few)
            self.offset += self.restarted_from
            self.last = x
        else:
            if x > self.restarted_from / 2:
                self.restarted_from = 0.0
            self._note_step(min(fabs(x - self.last), fabs(x - self.second), few if few > 0 else fabs(x)))
        self.second, self.last = self.last, x
        return x + self.offset

    def _refill(self, x: float) -> float:
        """A sudden move that is soon undone was a glitch or a dip: both of its halves stay in, or both out."""
        move, self.last = x - self.last, x
        if self.seen <= MEMORY / 2 or fabs(move) <= max(SUDDEN * self.step, LEAST_TOP_UP * self.quantum):
            self._note_step(fabs(move))
            self.quantum = min(self.quantum, fabs(move)) if move else self.quantum
            return x + self.offset
        undoes = self.seen - self.sudden_at <= MEMORY and fabs(move + self.sudden) < fabs(self.sudden) / 2
        if (self.sudden if undoes else move) * self.top_up > 0:
            self.offset -= -self.sudden if undoes else move
            self.has_refilled = not undoes
        self.sudden, self.sudden_at = 0.0 if undoes else move, self.seen
        return x + self.offset

    def _go_round(self, x: float) -> float:
        # The middle of three forecasts, so that one wild reading cannot add a whole turn.
        a, b, c = self.last + self.step, self.second + 2 * self.step, self.third + 3 * self.step
        expected = a if self.seen <= 3 else max(min(a, b), min(max(a, b), c))
        self._note_step(self._nearest(x, self.last) - self.last)
        self.third, self.second, self.last = self.second, self.last, self._nearest(x, expected)
        return self.last

    def _nearest(self, x: float, to: float) -> float:
        return x + self.wrap * floor((to - x) / self.wrap + 0.5)

    def _note_step(self, step: float) -> None:
        if self.seen > 1:
            self.step += (step - self.step) / min(self.seen - 1.0, MEMORY)


def unwinder_for(resets: bool, wrap: float | None, top_up: int) -> Unwinder | None:
    return Unwinder(resets, wrap or 0.0, top_up) if resets or wrap or top_up else None
