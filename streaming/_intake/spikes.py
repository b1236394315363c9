"""Limits spikes of one or two readings, without waiting for later readings, and measures the noise as it goes.

A real step passes whole at its third reading, and readings that never fall still never fall.
"""

from math import exp, fabs, log, sqrt

from .. import _conventions
from .._buffers import Numbers, address
from .._window.bins import typical

QUANTA = _conventions.QUANTA
LONGEST_SPIKE = 2  # a third reading out of range means that the level has really moved
SPIKE_JUMPS = 4.0  # in root-mean-square jumps: normal noise goes further once in 16,000 readings
GROSS = 3.0  # times the limit. Such a jump is no tail of the noise: it is ignored, or else it is a step.
# A jump past the limit adds to `loudness`, and each reading takes 1 off. So the limit widens only while more than a
# quarter of the jumps pass it, which is louder noise and not spikes.
LOUD_JUMP = 4
LOUD = 10  # three such jumps in a row
LOUDEST = 32
STEP_READINGS = 8  # a step that has held this long, with no other jump, was not noise
BEND_VARIANCE = 6.0  # that of a second difference of white noise, relative to the noise's own
LONG_GAP = 0.1  # of a period, in which a cycle may move further than a usual jump
GEOMETRIC_MEANS = 8.0  # the mean of squared normals is 3.6 times their geometric mean
SELDOM_STILL = 0.9  # the share of jumps that are not zero
READINGS_NEEDED = 12  # to know what a usual jump is
UNKNOWN = float("inf")


def _usual_jump(squares: Numbers, length: int) -> float:
    """The mean square jump that the spike limit rests on. Frequent dropouts sway a geometric mean far less."""
    mean = typical(squares, length)
    logs, moved, product = 0.0, 0.0, 1.0
    for i in range(length):
        if squares[i] > 0:
            moved += 1
            product *= squares[i]
            if not 1e-50 < product < 1e50:  # logarithms are slow, so one is taken only when it must be
                logs, product = logs + log(product + 1e-320), 1.0
    if moved == 0:
        return mean
    geometric = exp((logs + log(product)) / moved)
    if moved > SELDOM_STILL * length:
        return min(mean, GEOMETRIC_MEANS * geometric)
    # A signal that often stands still has no other noise than its jumps, and trimming could take them all.
    return max(mean, geometric * (QUANTA / SPIKE_JUMPS) * (QUANTA / SPIKE_JUMPS))


class SpikeFilter:
    def __init__(self) -> None:
        self.limit = UNKNOWN
        self.reach = 0.0  # the limit, as widened
        self.quantum = UNKNOWN  # the smallest change ever seen
        self.anchor = 0.0  # the last reading that passed unchanged
        self.seen = 0
        self.outside = 0  # readings in a row beyond the reach
        self.loudness = self.loud_at = 0
        self.step = 0.0  # a step on trial, not yet counted as noise
        self.step_to = 0.0
        self.step_at = 0
        self.last = self.last_change = 0.0
        self.jump = 0.0  # the last reading's distance from the anchor
        self.bend = 0.0  # the last second difference, which measures noise and ignores slope

    def clean(self, x: float) -> float:
        if self.seen == 0:
            self.anchor = self.last = x
        self.seen += 1
        self.jump = jump = fabs(x - self.anchor)
        if jump > self.limit or self.outside or self.step != 0:
            return self._clean_unusual(x)
        if jump < self.quantum and jump > 0:
            self.quantum = jump
        self.anchor = x
        self._follow(x)
        return x

    def expect_jump(self) -> None:
        """Let the next reading through whole: a cycle has moved on during a gap."""
        self.outside = LONGEST_SPIKE

    def set_limit(self, jumps: Numbers, length: int) -> None:
        """By the first `length` squared jumps."""
        self.limit_by(address(jumps), length)

    def limit_by(self, jumps: Numbers, length: int) -> None:
        self.limit = max(SPIKE_JUMPS * sqrt(_usual_jump(jumps, length)), self._least_limit())

    def renew_limit(self, jumps: Numbers, length: int) -> None:
        """By a sample of the jumps, if it is far off: a change by chance would shift the level of a skewed signal."""
        before = self.limit
        self.set_limit(jumps, length)
        if before / GROSS < self.limit < before * GROSS:
            self.limit = before

    def _least_limit(self) -> float:
        return QUANTA * self.quantum if self.quantum < UNKNOWN else 0.0

    def _follow(self, x: float) -> None:
        change = x - self.last
        self.bend = change - self.last_change if self.seen > 2 else 0.0
        self.last, self.last_change = x, change

    def _clean_unusual(self, x: float) -> float:
        jump, held = self.jump, self.outside
        if jump > self.limit:
            self._note_loud()
        reach = max(self.limit, self.reach) if jump > self.limit else self.limit
        is_gross = jump > reach and jump > GROSS * self.limit
        if jump < self.quantum and jump > 0:
            self.quantum = jump
        if jump > reach and held < LONGEST_SPIKE:
            self.outside += 1
            allowed = 0.0 if jump > GROSS * reach else reach
            x = max(self.anchor + allowed, self.last) if x > self.anchor else min(self.anchor - allowed, self.last)
            self._follow(x)
        elif held and is_gross and self.step == 0:
            self.step, self.step_to, self.step_at = x - self.anchor, x, self.seen
            self.anchor = self.last = x
            self.outside = 0
            self.bend = 0.0
            return x
        else:
            self.anchor = x
            self.outside = held if jump > reach else 0
            self._follow(x)
            if held:  # a jump that was let through in parts is noise of its full size
                self.bend = max(fabs(self.bend), jump)
        if self.step != 0:
            self._try_step(x, jump)
        return x

    def _note_loud(self) -> None:
        self.loudness = min(max(self.loudness - (self.seen - self.loud_at), 0) + LOUD_JUMP, LOUDEST)
        self.loud_at = self.seen
        if self.loudness == LOUD_JUMP:
            self.reach = self.limit
        elif self.loudness >= LOUD and self.jump > self.reach:
            self.reach *= 2
        if not self.outside:  # or a jump being held would, as the smallest yet, let itself through
            self.reach = max(self.reach, self._least_limit())

    def _try_step(self, x: float, jump: float) -> None:
        if jump > self.limit or (self.step_to - x) / self.step > 0.5:
            # A step is two second differences of its size.
            self.bend = sqrt(self.bend * self.bend + 2 * self.step * self.step)
            self.step = 0.0
        elif self.seen - self.step_at >= STEP_READINGS:
            self.step = 0.0
