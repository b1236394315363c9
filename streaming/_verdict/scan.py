"""Tests slopes over spans of every length, and tells which movement is more than noise."""

from array import array
from math import exp, fabs, log, sqrt

from .._input.values import zeros
from .._noise import shapes
from .._noise.model import Noise
from .._window.bins import Bins

SPANS = array("q", shapes.SPANS)

# A span that fits into the window r times must reach z² = 2·log(LOOKS·r / false_alarm_rate). LOOKS stands for the
# overlapping places, the spans, both signs, and the second alert that ends a false one. It is set by simulation on
# the worst steady signal, a flat one in correlated noise.
LOOKS = 250.0
MARGIN = 2.0  # standard errors by which a move must pass `min_change`
# Movement that the state already rests on is held to lower bars, so that a borderline signal does not flap.
EASED = 0.68  # of z²
EASED_CHANGE = 0.8  # of `min_change`


class Scan:
    def __init__(self, bins: Bins, false_alarm_rate: float, min_change: float) -> None:
        self.bins = bins
        self.false_alarm_rate = false_alarm_rate
        self.min_change = min_change
        self.bars = array("d", [float("inf")] * len(SPANS))  # move² / white-noise variance that each span needs
        self.start = 0  # where the span found by `newest` begins

    def calibrate(self, noise: Noise) -> None:
        if noise.freedom <= 0:
            return
        for k in range(len(SPANS)):
            square = 2 * log(LOOKS * max(float(self.bins.settled) / SPANS[k], 1.0) / self.false_alarm_rate)
            # Student's t with the same tail, since the noise is itself estimated.
            self.bars[k] = noise.factor[k] * noise.freedom * (exp(min(square / noise.freedom, 50.0)) - 1)

    def whole_bar(self) -> float:
        """The bar of a span as long as the window."""
        k = 0
        while k < len(SPANS) - 1 and SPANS[k] < self.bins.size:
            k += 1
        return self.bars[k]

    def _excess(self, start: int, stop: int, k: int, eased: bool) -> float:
        """How far the span's line, just fitted, has surely moved; 0 unless that is beyond noise and `min_change`."""
        move = fabs(self.bins.move)
        least = self.bars[k] * self.bins.variance
        if not move * move > (EASED * least if eased else least):
            return 0.0
        doubt = sqrt(least) * MARGIN / 5  # the bars lie near five standard errors
        if self.min_change > 0:
            # A line through a step rises half as much again as the step does; the span's ends do not.
            end = max((stop - start) >> 3, 1)
            change = min(move, fabs(self.bins.mean_value(stop - end, stop) - self.bins.mean_value(start, start + end)))
            if change <= (EASED_CHANGE * self.min_change if eased else self.min_change + doubt):
                return 0.0
        return move - doubt

    def newest(self, stop: int, oldest: float, eased: bool) -> int:
        """The sign of the shortest significant span that ends at `stop` and lies after position `oldest`, or 0."""
        for k in range(len(SPANS)):
            start = max(stop - SPANS[k], 0)
            first = start
            while start < stop and self.bins.position[start] <= oldest:
                start += 1
            if stop - start < SPANS[0]:
                break
            self.bins.fit_line(start, stop)
            if self._excess(start, stop, k, eased) > 0:
                self.start = start
                return 1 if self.bins.move > 0 else -1
            if start == 0 or start > first:
                break
        return 0

    def movement(self, ease_rises: bool, ease_falls: bool) -> tuple[float, float]:
        """The most rise, and the most fall, that significant spans add up to without overlapping."""
        size = self.bins.size
        rises, falls = zeros(size + 1), zeros(size + 1)  # the best totals of the newest so many bins
        for age in range(size):
            stop = size - age
            if age:
                rises[age] = max(rises[age], rises[age - 1])
                falls[age] = max(falls[age], falls[age - 1])
            stride = 2
            for k in range(len(SPANS)):
                span = min(SPANS[k], stop)
                # Spans overlap by about two thirds; a finer grid finds little more.
                while 4 * stride <= SPANS[k]:
                    stride *= 2
                if age & (stride - 1) or span < SPANS[0]:
                    break
                self.bins.fit_line(stop - span, stop)
                if self.bins.move > 0:
                    rises[age + span] = max(
                        rises[age + span], rises[age] + self._excess(stop - span, stop, k, ease_rises)
                    )
                else:
                    falls[age + span] = max(
                        falls[age + span], falls[age] + self._excess(stop - span, stop, k, ease_falls)
                    )
                if span == stop:
                    break
        return max(rises[size], rises[max(size - 1, 0)]), max(falls[size], falls[max(size - 1, 0)])
