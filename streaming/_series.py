"""One verdict for a finished series."""

from typing import Any

import numpy as np

from ._formula import index_of_increase
from ._input.times import as_times, joined
from ._input.values import Floats, as_floats, float_view, median, usable
from ._intake.series_bins import Cells
from ._intake.spikes import BEND_VARIANCE, SpikeFilter
from ._options import Options, check_alpha, check_confidence, check_seed
from ._results import Estimate
from ._verdict.finished import judge_series
from ._verdict.window import FEWEST_BINS, Window, estimate_from
from ._window.bins import MOST_BINS, usual_jump
from ._window.groups import alpha_of, group_at, select_group

HEAD = 1024  # readings kept until they can show the series' spacing, level and usual jump
LONGEST_GAP = 16.0  # in usual spacings. The index ignores the pace of time, and a wild timestamp would crush the rest.


class SeriesSummary:
    """A finished series of unknown length, in bounded memory. With times, the rows may come in any order."""

    def __init__(self) -> None:
        self.n = self.skipped = 0
        self._timed: bool | None = None
        self._family = ""
        self._head: Floats = np.empty((2, 0))  # times over values
        self._cells: Cells | None = None

    def update_many(self, values: Any, times: Any = None) -> None:
        readings = as_floats(values)
        if self._timed not in (None, times is not None):
            raise ValueError("give times with all the readings of a series, or with none")
        kept, seconds = usable(readings), None
        if times is not None:
            stamps = as_times(times, len(readings))
            self._family, seconds = joined(self._family, stamps.family), stamps.seconds
            kept &= usable(seconds)
        if not kept.all():
            readings, seconds = readings[kept], None if seconds is None else seconds[kept]
        if seconds is None:
            seconds = np.arange(self.n, self.n + len(readings), dtype=np.float64)
        self._timed = times is not None
        self.skipped += len(kept) - len(readings)
        room, self.n = max(HEAD - self.n, 0), self.n + len(readings)
        if room:
            self._head = np.concatenate([self._head, [seconds[:room], readings[:room]]], axis=1)
        if self._cells is None and self.n >= HEAD:
            self._cells, self._head = _first_cells(self._head), np.empty((2, 0))
        if self._cells is not None:
            self._cells.add(float_view(seconds[room:]), float_view(readings[room:]))

    def estimate(self, confidence: float = 0.95, seed: int | None = None, alpha: float | None = None) -> Estimate:
        alpha = check_alpha(alpha)
        options = Options(self.n, False, confidence=check_confidence(confidence), alpha=alpha, seed=check_seed(seed))
        if self.n < 2:
            return estimate_from(None, None, alpha, None, self.n, "warming")
        window, raw = self.window(options)
        state, found = judge_series(window)
        bins = window.bins
        group = select_group(bins, window.noise.memory, found is not None) if alpha is None else group_at(bins, alpha)
        if self._timed:
            size = round(group * self.n / bins.size)
        else:
            size = group * int(bins.count[0])
            raw = raw[: self.n // size * group]  # as in the paper, without an unfinished last group
        grouped = index_of_increase(raw, group_size=group)
        return estimate_from(found, grouped, alpha or alpha_of(bins, group), size, self.n, state)

    def window(self, options: Options) -> tuple[Window, Floats]:
        """The series as a window, and its bins' means with the spikes left in."""
        cells = self._cells or _first_cells(self._head)
        counts, *sums = cells.regrouped(MOST_BINS)
        times, raw, values, bends = sums / counts
        gaps = np.diff(times)
        usual = median(gaps) if len(gaps) else 1.0
        positions = np.append(0.0, np.cumsum(np.clip(gaps / (usual or 1.0), 1e-3, LONGEST_GAP)))
        window = Window(options)
        for position, value, count, bend in np.array([positions, cells.level + values, counts, bends]).T.tolist():
            window.bins.append(position, value, count, bend / BEND_VARIANCE, 0.0, 0.0)
        window.bins.settle(-np.inf, cells.spikes.quantum)
        if window.bins.size >= FEWEST_BINS:
            window.learn(0.0)
        return window, cells.level + raw


def _first_cells(head: Floats) -> Cells:
    times, values = np.ascontiguousarray(head[:, np.argsort(head[0], kind="stable")])
    gaps, jumps, spikes = np.diff(times), np.abs(np.diff(values)), SpikeFilter()
    if len(values) >= FEWEST_BINS:
        # The first reading has none before it to show that it is a spike.
        spikes.anchor = spikes.last = median(values[:3])
        spikes.seen = 1
        if np.count_nonzero(jumps) > 2:  # or the only changes may be those of one glitch
            spikes.quantum = float(jumps[jumps > 0].min())
        spikes.set_limit(usual_jump(jumps * jumps, len(jumps)))
    width = max(median(gaps[gaps > 0]), 1e-100) if gaps.any() else 1.0
    middle = times[len(times) // 2]
    # A wild first time would cost all precision.
    origin = float(times[0] if middle - times[0] < 1e9 * width else middle)
    cells = Cells(origin - width / 2, width, median(values), spikes)
    cells.add(float_view(times), float_view(values))
    return cells


def estimate(values: Any, times: Any = None, *, confidence: float = 0.95, seed: int | None = None) -> Estimate:
    """The index of increase of a finished series, with its interval and verdict. Nothing needs tuning.

    With `times`, the readings may be unevenly spaced and in any order; one without a time is skipped.

    >>> estimate([x * x for x in range(100)]).state
    'rising'
    """
    readings, summary = as_floats(values), SeriesSummary()
    if times is None:
        summary.update_many(readings)
    else:
        seconds = as_times(times, len(readings)).seconds
        order = np.argsort(seconds, kind="stable")
        summary.update_many(readings[order], seconds[order])
    return summary.estimate(confidence, seed)
