"""Makes one continuous signal of a counter that restarts, of values that go round, or of a store that is topped up."""

from math import fabs, floor, fmod, isnan

from .. import _conventions

NONE = float("nan")
MEMORY = 16  # readings over which the usual step is averaged, and for which a dip or a spike may last
NEAR_ZERO = 0.1  # of the count before the drop
SUDDEN = _conventions.SUDDEN
LEAST_TOP_UP = 3.0  # of the sensor's smallest steps, at least, since one that is seldom made is no top-up
FEW_STEPS = 4.0  # a counter that restarted may already have made this many usual steps
SINKING = 2.0  # usual steps a reading by which a store's level may fall. A reading that falls faster may be a dip.
OUTDATED = 10.0  # times the largest recent move. A usual step so large is left over from a glitch.
MANY_FALLS = 6  # sudden ones among MEMORY readings. Dips are rarer, so the usual step must be too small.
# An offset this many times the largest recent move leaves that move 12 bits of a double. If it is also so many times
# the reading, then no real total has made it.
DROWNS_MOVES, DROWNS_READING = 2.0**40, 2.0**16


class Unwinder:
    """`offset` is what is added to the sensor's own value. `wrap` is 0 for values that do not go round."""

    def __init__(self, resets: bool, wrap: float, top_up: int) -> None:
        self.resets, self.wrap, self.top_up = resets, wrap, top_up  # the last is the sign of a refill, or 0
        self.offset = self.step = 0.0
        self.seen = 0
        self.last = self.second = self.third = 0.0  # unwound if they go round, otherwise as they came
        self.reading = self.largest_move = 0.0  # the newest as it came, and since the last check for a glitch
        self.restarted_from = 0.0  # while a drop may yet turn out to be bad readings
        # Of a store: its smallest step, its level without any dip, and the readings for which a dip has lasted.
        self.quantum, self.level, self.dip = float("inf"), NONE, 0
        self.falls = 0  # the sudden ones since the last check for a glitch
        # While a top-up may yet turn out to be a spike: its `seen`, and the level and offset before it.
        self.sudden_at, self.level_before, self.offset_before = 0, NONE, 0.0
        self.has_refilled = False  # since the last bin closed

    def unwind(self, x: float) -> float:
        if self.wrap and not self.resets:
            x = fmod(x, self.wrap)  # or counting the turns in an absurd value would leave a huge rounding error
        if self.seen == 0:
            self.last = self.second = self.third = self.reading = x
        self.seen += 1
        self.largest_move, self.reading = max(self.largest_move, fabs(x - self.reading)), x
        if self.seen % MEMORY == 0:
            self._forget_glitch()
        if self.top_up:
            return self._refill(x)
        return self._count(x) if self.resets else self._go_round(x)

    def peek(self, x: float) -> float:
        """What `unwind` would give, changing nothing."""
        twin = Unwinder(self.resets, self.wrap, self.top_up)
        twin.offset, twin.step, twin.seen, twin.restarted_from = self.offset, self.step, self.seen, self.restarted_from
        twin.last, twin.second, twin.third, twin.reading = self.last, self.second, self.third, self.reading
        twin.largest_move, twin.quantum, twin.level, twin.dip = self.largest_move, self.quantum, self.level, self.dip
        twin.sudden_at, twin.level_before, twin.offset_before = self.sudden_at, self.level_before, self.offset_before
        twin.falls = self.falls
        return twin.unwind(x)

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

    def _forget_glitch(self) -> None:
        """Correct a usual step that the newest readings contradict, and drop an offset that drowns their moves.

        The continuous signal then steps back to the sensor's own value, as it does after any other glitch.
        """
        largest, falls, self.largest_move, self.falls = self.largest_move, self.falls, 0.0, 0
        if largest == 0:
            return
        if fabs(self.step) > OUTDATED * largest:
            self.step = largest
        elif falls >= MANY_FALLS:  # it shrank while the sensor was stuck
            self.step = max(self.step, largest / SUDDEN)
        offset = self.offset if self.resets or self.top_up else self.last - self.reading
        if fabs(offset) > max(DROWNS_MOVES * largest, DROWNS_READING * fabs(self.reading)):
            self.offset = self.offset_before = self.restarted_from = 0.0
            self.last = self.second = self.third = self.reading

    def _count(self, x: float) -> float:
        # The lowest of three readings, so that coming back from a spike of one or two is no drop.
        before, few = min(self.last, self.second, self.third), FEW_STEPS * self.step
        if self.restarted_from > few and x - self.last > max(self.restarted_from / 2, few):
            self.offset -= self.restarted_from
            self.restarted_from, self.last, self.second = 0.0, x, x
        elif (
            self.wrap > 0
            and x < self.last - self.wrap / 2
            and 0 <= self.wrap - self.last + x <= max(few, NEAR_ZERO * self.wrap)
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
        self.third, self.second, self.last = self.second, self.last, x
        return x + self.offset

    def _refill(self, x: float) -> float:
        """A top-up is a sudden rise above the level, so the way back from a dip is none. Up is the way of a top-up."""
        up, last, self.last = self.top_up, self.last, x
        sudden = max(SUDDEN * self.step, LEAST_TOP_UP * self.quantum) if 2 * self.seen > MEMORY else float("inf")
        if isnan(self.level):
            self.level = last
        if fabs(x - last) <= sudden:
            self._note_step(fabs(x - last))
            self.quantum = min(self.quantum, fabs(x - last)) if x != last else self.quantum
        elif self._may_be_spike() and up * (x - last) < 0:  # take it back, and book below whatever is left of it
            self.offset, self.level, self.has_refilled = self.offset_before, self.level_before, False
            if up * (x - self.level) <= sudden:
                self.level_before = NONE
        self.falls += up * (x - last) < -sudden
        rise = up * (x - self.level)
        if rise > sudden:
            self._top_up(x - (last if fabs(last - self.level) <= sudden else self.level))
        self.dip = self.dip + 1 if rise < -sudden and self.dip < MEMORY else 0
        if not self.dip:
            self.level = x if rise < -sudden else up * max(up * x, up * self.level - SINKING * self.step)
        return x + self.offset

    def _may_be_spike(self) -> bool:
        return self.seen - self.sudden_at <= MEMORY and not isnan(self.level_before)

    def _top_up(self, size: float) -> None:
        if not self._may_be_spike():
            self.sudden_at, self.level_before, self.offset_before = self.seen, self.level, self.offset
        self.offset -= size
        self.has_refilled = True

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
            self.step += (step - self.step) / min(self.seen - 1, MEMORY)


def unwinder_for(resets: bool, wrap: float | None, top_up: int) -> Unwinder | None:
    return Unwinder(resets, wrap or 0.0, top_up) if resets or wrap or top_up else None
