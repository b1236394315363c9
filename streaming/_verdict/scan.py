"""Tests the newest bins, over spans of every length, for a slope or a step that is unusual for this sensor."""

from math import fabs, log, sqrt

from .. import _conventions
from .._noise.wander import Wander
from .._window.bins import Bins
from .._window.history import History

SURE, LASTING, CYCLE_LEFT = _conventions.SURE, _conventions.LASTING, _conventions.CYCLE_LEFT
# In bins. A turn is found at most a quarter later than by the best span. Only steps use those beyond the window.
SPANS = [4, 5, 6, 8, 10, 13, 16, 20, 25, 32, 40, 50, 64, 80, 100, 128, 160, 200, 256, 384, 512, 768]
SPAN_COUNT = len(SPANS)
AFTER_STEP = [span // 4 for span in SPANS]  # the newest bins of a span. The rest, its baseline, then add little noise.
LONGEST_REACH = 3  # times the bins held. A longer span's newest quarter would leave under a quarter of them before it.
LONG = 20  # a span that changes so little that every second bin will do for a test; beyond twice that, every fourth
WAITS = [0 if span < LONG else 1 if span <= 2 * LONG else 3 for span in SPANS]  # as bit masks

# A span that fits into the window r times must reach z² = 2·log(LOOKS·r^1.5 / false_alarm_rate). It has r places, and
# a shorter span's means have heavier tails. LOOKS stands for the overlap of those places, the spans, both tests and
# signs, and the second alert that ends a false one.
LOOKS = 150.0
BASELINE = 1.5  # windows before the present one that a step may be measured against
# Events that have become more frequent bring their own variance. Over a lasting span only this share of it
# counts, as in a test of two proportions.
OWN_VARIANCE = 0.5


class Scan:
    """A test's `evidence` is its z² as a share of its bar, with the move's sign: beyond ±1 it is significant."""

    def __init__(self, bins: Bins, false_alarm_rate: float, min_change: float, period: int) -> None:
        self.bins = bins
        self.false_alarm_rate = false_alarm_rate
        self.min_change = min_change
        self.period = period  # in bins
        self.bars = [float("inf") for _ in range(SPAN_COUNT)]  # the z² that each span needs
        self.excess = [0.0 for _ in range(SPAN_COUNT)]  # a bin's variance beyond white noise, as each span feels it
        self.past_level = self.past_variance = self.past_bins = 0.0
        self.start = self.anchor = 0  # where the move found by `newest` was measured from, and where it had yet to end

    def calibrate(self, wander: Wander, misfit: float, size: float) -> None:
        """Set the bars, for a whole window of `size` bins. `misfit` is what is left of the cycle."""
        misfit = CYCLE_LEFT * max(misfit - self.bins.usual_variance, 0.0)
        for k in range(SPAN_COUNT):
            span = min(float(SPANS[k]), size)
            places = size / span
            self.bars[k] = 2 * log(LOOKS * places * sqrt(places) / self.false_alarm_rate)
            of_cycle = misfit * min(span, float(self.period), 2.0 * self.period * self.period / span)
            reach = min(float(SPANS[k]), (1 + BASELINE) * size)  # with the history, a span outgrows the window
            self.excess[k] = max(wander.excess(reach), 0.0 if self.min_change else wander.of_bursts(span), of_cycle)

    def recall(self, history: History, after: float, length: float) -> None:
        """Let the blocks between position `after` and the window lengthen the baseline of a step."""
        first = self.bins.position[0]
        start = history.first_after(max(after + history.width / 2, first - BASELINE * length))
        stop = history.first_after(first - history.width / 2)
        self.past_bins = max(stop - start, 0) * history.width * self.bins.size / length
        if stop > start:
            history.average(start, stop)
            self.past_level, self.past_variance = history.mean_value, history.mean_variance

    def newest(self, first: int, stop: int, heading: int, anchor: float) -> int:
        """The sign of the shortest significant move among the bins from `first` to `stop`, or 0.

        A move with `heading` goes on from position `anchor`. It counts only as a slope, since a step could be the tail
        of a move that has ended, and only if it is not making up for a drop that a longer span may yet show.
        """
        for k in range(self._spans_in(stop - first)):
            if (stop - self.bins.settled) & WAITS[k]:
                break
            evidence = self._slope(first, stop, k, 1.0)
            if fabs(evidence) <= 1:
                evidence = self._step(first, stop, k, 1.0)
                if fabs(evidence) <= 1 or evidence * heading > 0:
                    continue
            elif evidence * heading > 0 and heading * self._gain(self.bins.first_after(anchor), stop) < 0:
                continue
            return 1 if evidence > 0 else -1
        return 0

    def strength(self, first: int, stop: int, sign: int, least: float) -> float:
        """The strongest move with this sign (0: either), as a share of a significant one; 0 up to `least`."""
        best = least * least
        for k in range(self._spans_in(stop - first)):
            slope, step = self._slope(first, stop, k, best), self._step(first, stop, k, best)
            best = max(best, sign * slope, sign * step) if sign else max(best, fabs(slope), fabs(step))
        return sqrt(best) if best > least * least else 0.0

    def variance(self, start: int, stop: int) -> float:
        """Fit a line to the span, and return a bin's variance as that line feels it."""
        self.bins.fit_line(start, stop)
        return self.bins.variance + self.excess[self.nearest(stop - start)]

    def bar(self, span: int) -> float:
        """The z² that a move over so many bins needs."""
        return self.bars[self.nearest(span)]

    def nearest(self, span: int) -> int:
        """The place in `bars` and `excess` for a span of so many bins."""
        k = 0
        while k < SPAN_COUNT - 1 and SPANS[k] < span:
            k += 1
        return k

    def _gain(self, anchor: int, stop: int) -> float:
        """From the bins between `anchor` and the span just tested, to that span."""
        if self.start <= anchor:
            return 0.0
        return self.bins.mean_value(self.start, stop) - self.bins.mean_value(anchor, self.start)

    def _spans_in(self, held: int) -> int:
        """How many of SPANS to try, with so many bins."""
        if held < SPANS[0] or self.bars[0] == float("inf"):  # too few bins, or the noise is not yet known
            return 0
        count = SPAN_COUNT
        while SPANS[count - 1] > LONGEST_REACH * held:
            count -= 1
        return count

    def _slope(self, first: int, stop: int, k: int, least: float) -> float:
        """A move that even in the usual noise has less evidence than `least` is turned away in O(1), and gives 0."""
        if k and SPANS[k - 1] >= stop - first:
            return 0.0
        start = max(stop - SPANS[k], first)
        count, centre = float(stop - start), 0.5 * (start + stop - 1 - 2 * self.bins.settled)
        fit = self.bins.ky[stop] - self.bins.ky[start] - centre * (self.bins.y[stop] - self.bins.y[start])
        least *= self.bars[k] * (self.bins.usual_variance + self.excess[k])
        return self._weigh_slope(start, stop, k) if 12 * fit * fit > least * count * (count * count - 1) else 0.0

    def _weigh_slope(self, start: int, stop: int, k: int) -> float:
        self.start = self.anchor = start
        self.bins.fit_line(start, stop)
        return self._evidence(self.bins.move, self.bins.leverage * (self.bins.variance + self.excess[k]), k, stop)

    def _step(self, first: int, stop: int, k: int, least: float) -> float:
        """The newest quarter of the span against the rest, and against the history if the span reaches into that."""
        start, split = max(stop - SPANS[k], first), stop - AFTER_STEP[k]
        if k and AFTER_STEP[k] == AFTER_STEP[k - 1]:
            return 0.0
        before, after, total = float(split - start), float(stop - split), self.bins.y[split] - self.bins.y[start]
        quiet = self.bins.usual_variance
        if SPANS[k] > stop - first and self.past_bins > 0:
            before, total = before + self.past_bins, total + self.past_bins * (self.past_level - self.bins.level)
            quiet = min(quiet, self.past_variance * self.past_bins)  # the window's may be the events' own
        fit = before * (self.bins.y[stop] - self.bins.y[split]) - after * total
        if fit * fit <= least * self.bars[k] * (quiet + self.excess[k]) * before * after * (before + after):
            return 0.0
        self.start, self.anchor = start, split - 1
        return self._weigh_step(fit / (before * after), before, quiet, stop, k)

    def _weigh_step(self, move: float, before: float, quiet: float, stop: int, k: int) -> float:
        """Its baseline has `before` bins, the history's included."""
        split = self.anchor + 1
        held, own = split - self.start, self.bins.white_variance(split, stop)
        if SPANS[k] >= LASTING * self.bins.size:
            own = max(OWN_VARIANCE * own, quiet)
        past = before - held
        baseline = (held * self.bins.white_variance(self.start, split) + past * past * self.past_variance) / before
        variance = (baseline + self.excess[k]) / before + (own + self.excess[k]) / (stop - split)
        return self._evidence(move, variance, k, stop)

    def _evidence(self, move: float, variance: float, k: int, stop: int) -> float:
        evidence = move * move / (self.bars[k] * variance + 1e-300)
        if self.min_change > 0 and evidence > 0:
            beyond = fabs(self.bins.change(self.start, stop)) / (self.min_change + SURE * sqrt(variance))
            evidence = evidence if beyond > 1 else min(evidence, beyond * beyond)
        return evidence if move > 0 else -evidence
