"""Limits spikes of one or two readings, without waiting for later readings, and measures the noise as it goes.

A real step passes whole at its third reading, and readings that never fall still never fall.
"""

from math import fabs, sqrt

LONGEST_SPIKE = 2  # a third reading out of range means that the level has really moved
SPIKE_JUMPS = 4.0  # in root-mean-square jumps: normal noise goes further once in 16,000 readings
LOUD_READINGS = 32  # jumps past the limit that come this close together are louder noise, and double the limit
SETTLING_READINGS = 12  # it takes this many to tell a step from the start of louder noise
QUANTA = 1.5  # a sensor's smallest step, or a 0/1 signal's only one, is never a spike
BEND_VARIANCE = 6.0  # that of a second difference of white noise, relative to the noise's own
UNKNOWN = float("inf")


class SpikeFilter:
    def __init__(self) -> None:
        self.limit = float("inf")
        self.quantum = UNKNOWN  # the smallest change ever seen
        self.anchor = 0.0  # the last reading that passed unchanged
        self.outside = 0
        self.seen = 0
        self.reach = 0.0  # the limit, as doubled
        self.loud_at = -LOUD_READINGS  # the last reading that went past the limit
        self.held_at = -SETTLING_READINGS  # the last reading that was limited
        self.last = self.last_step = 0.0
        self.jump = 0.0  # the last reading's distance from the anchor
        self.bend = 0.0  # the last second difference, which measures noise and ignores slope

    def clean(self, x: float) -> float:
        if self.seen == 0:
            self.anchor = self.last = x
        self.seen += 1
        self.jump = jump = fabs(x - self.anchor)
        delayed = self.outside > 0
        if jump > self.limit:
            if self.seen - self.loud_at > LOUD_READINGS:
                self.reach = self.limit
            self.reach = max(self.reach, self._least_limit())
            self.loud_at = self.seen
        if jump < self.quantum and jump > 0:
            self.quantum = jump
        if jump <= self.limit or jump <= self.reach:
            self.outside = 0
            self.anchor = x
        elif self.outside == LONGEST_SPIKE:
            self.anchor = x
        else:
            x = self.anchor + self.reach if x > self.anchor else self.anchor - self.reach
            self.outside += 1
            self.reach *= 2
            self.held_at = self.seen
            delayed = False
        step = x - self.last
        self.bend = step - self.last_step if self.seen > 2 else 0.0
        if delayed:  # a jump that was let through in parts is noise of its full size
            self.bend = max(fabs(self.bend), jump)
        self.last, self.last_step = x, step
        return x

    def is_settled(self) -> bool:
        return self.seen - self.held_at >= SETTLING_READINGS

    def set_limit(self, mean_square_jump: float) -> None:
        self.limit = max(SPIKE_JUMPS * sqrt(mean_square_jump), self._least_limit())

    def _least_limit(self) -> float:
        return QUANTA * self.quantum if self.quantum < UNKNOWN else 0.0
