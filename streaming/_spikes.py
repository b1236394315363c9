"""Limits spikes of one or two readings, without waiting for later readings, and measures the noise as it goes.

A real step passes whole at its third reading, and readings that never fall still never fall.
"""

from math import fabs, sqrt

from monodrift._values import Floats

LONGEST_SPIKE = 2  # a third reading out of range means that the level has really moved
SPIKE_JUMPS = 4.0  # in root-mean-square jumps: normal noise goes further once in 16,000 readings
QUANTA = 1.5  # a sensor's smallest step, or a 0/1 signal's only one, is never a spike


class SpikeFilter:
    def __init__(self) -> None:
        self.limit = float("inf")
        self.quantum = float("inf")  # the smallest change ever seen
        self.anchor = 0.0  # the last reading that passed unchanged
        self.outside = 0
        self.seen = 0
        self.last = self.last_step = 0.0
        self.jump = 0.0  # the last reading's distance from the anchor
        self.bend = 0.0  # the last second difference, which measures noise and ignores slope

    def clean(self, x: float) -> float:
        if self.seen == 0:
            self.anchor = self.last = x
        self.seen += 1
        self.jump = jump = fabs(x - self.anchor)
        if jump < self.quantum and jump > 0:
            self.quantum = jump
        if jump <= self.limit:
            self.outside = 0
            self.anchor = x
        elif self.outside == LONGEST_SPIKE:
            self.anchor = x
        else:
            self.outside += 1
            x = self.anchor + self.limit if x > self.anchor else self.anchor - self.limit
        step = x - self.last
        self.bend = step - self.last_step if self.seen > 2 else 0.0
        self.last, self.last_step = x, step
        return x

    def set_limit(self, mean_square_jump: float) -> None:
        self.limit = SPIKE_JUMPS * sqrt(mean_square_jump)
        if self.quantum < float("inf"):
            self.limit = max(self.limit, QUANTA * self.quantum)

    def clean_all(self, values: Floats, cleaned: Floats, bends: Floats) -> None:
        for i in range(len(values)):
            cleaned[i] = self.clean(float(values[i]))
            bends[i] = self.bend

    def copy(self) -> "SpikeFilter":
        twin = SpikeFilter()
        twin.limit, twin.quantum, twin.anchor, twin.outside = self.limit, self.quantum, self.anchor, self.outside
        twin.seen, twin.last, twin.last_step = self.seen, self.last, self.last_step
        return twin
