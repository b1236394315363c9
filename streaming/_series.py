"""One verdict for a finished series."""

import copy
from typing import Any

import numpy as np

from monodrift._bins import MOST_BINS, typical
from monodrift._cells import Cells
from monodrift._formula import index_of_increase
from monodrift._options import Options, check_alpha, check_confidence, check_seed
from monodrift._results import Estimate, State
from monodrift._scale import alpha_of, group_at, select_group
from monodrift._spikes import SpikeFilter
from monodrift._times import as_times, joined
from monodrift._values import Floats, as_floats, usable
from monodrift._verdict import judge
from monodrift._window import FEWEST_BINS, Window, estimate_from

BLOCK = 8192  # readings summarised at a time, however they arrive
LONGEST_GAP = (
    16.0  # in usual spacings. The index ignores the pace of time, and one wild timestamp would crush the rest.
)
_COUNT, _TIME, _RAW, _VALUE, _ENERGY = range(5)


class SeriesSummary:
    """A finished series of unknown length, in bounded memory. With times, the order of the rows does not matter."""

    def __init__(self) -> None:
        self.n = self.skipped = 0
        self._timed: bool | None = None
        self._family = ""
        self._waiting: list[Floats] = []  # times over values
        self._cells: Cells | None = None
        self._spikes = SpikeFilter()
        self._level = 0.0

    def update_many(self, values: Any, times: Any = None) -> None:
        readings = as_floats(values)
        if self._timed not in (None, times is not None):
            raise ValueError("give times with all the readings of a series, or with none")
        kept = usable(readings)
        if times is None:
            seconds = np.arange(self.n, self.n + np.count_nonzero(kept), dtype=np.float64)
        else:
            stamps = as_times(times, len(readings))
            self._family = joined(self._family, stamps.family)
            kept &= usable(stamps.seconds)
            seconds = stamps.seconds[kept]
        self._timed = times is not None
        self.skipped += len(readings) - len(seconds)
        waiting = self.n % BLOCK + len(seconds)
        self.n += len(seconds)
        if len(seconds):
            self._waiting.append(np.array([seconds, readings[kept]]))
        if waiting >= BLOCK:
            rows = np.concatenate(self._waiting, axis=1)
            self._waiting = [rows[:, waiting - waiting % BLOCK :].copy()]
            for start in range(0, waiting - BLOCK + 1, BLOCK):
                self._summarise(rows[:, start : start + BLOCK])
        elif len(self._waiting) > 64:  # rows that come one at a time would cost an array each
            self._waiting = [np.concatenate(self._waiting, axis=1)]

    def estimate(self, confidence: float = 0.95, seed: int | None = None, alpha: float | None = None) -> Estimate:
        alpha = check_alpha(alpha)
        options = Options(self.n, False, confidence=check_confidence(confidence), alpha=alpha, seed=check_seed(seed))
        if self.n < 2:
            return estimate_from(None, None, alpha, None, self.n, "warming")
        window, raw = self.window(options)
        bins = window.bins
        state: State = "warming"
        rise = fall = 0.0
        if bins.size >= FEWEST_BINS:
            rise, fall = window.scan.movement(False, False)
            state = judge(window, state, rise, fall)
        means = window.means()
        moving = rise > 0 or fall > 0
        group = select_group(bins, window.noise.memory, moving) if alpha is None else group_at(bins, alpha)
        if self._timed:
            size = round(group * self.n / bins.size)
        else:
            size = group * int(means.count[0])
            raw = raw[: self.n // size * group]  # as in the paper, without an unfinished last group
        found = window.bootstrap(means, rise > 0, fall > 0) if moving else None
        grouped = index_of_increase(raw, group_size=group)
        return estimate_from(found, grouped, alpha or alpha_of(bins, group), size, self.n, state)

    def window(self, options: Options) -> tuple[Window, Floats]:
        """The series as a window, and its bins' means with the spikes left in."""
        whole = copy.copy(self)
        whole._cells, whole._spikes = copy.copy(self._cells), self._spikes.copy()
        if self.n % BLOCK:
            whole._summarise(np.concatenate(self._waiting, axis=1))
        assert whole._cells is not None
        sums = whole._cells.regrouped(MOST_BINS)[1]
        means = sums / sums[_COUNT]
        gaps = np.diff(means[_TIME])
        usual = float(np.median(gaps)) if len(gaps) else 1.0
        positions = np.concatenate([[0.0], np.cumsum(np.clip(gaps / (usual or 1.0), 1e-3, LONGEST_GAP))])
        window = Window(options)
        rows = (positions, whole._level + means[_VALUE], sums[_COUNT], means[_ENERGY])
        for position, value, count, energy in np.array(rows).T.tolist():
            window.bins.append(position, value, count, energy, 0.0, 0.0)
        window.bins.settle(-np.inf, whole._spikes.quantum)
        if window.bins.size >= FEWEST_BINS:
            window.learn(0.0)
        return window, whole._level + means[_RAW]

    def _summarise(self, rows: Floats) -> None:
        times, values = np.ascontiguousarray(rows[:, np.argsort(rows[0], kind="stable")] if self._timed else rows)
        if self._cells is None:
            gaps = np.diff(times)
            width = float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0
            self._cells = Cells(times[0] - width / 2, width, 5)
            self._level = float(np.sort(values)[len(values) // 2])
            # The first readings have none before them to show that they are spikes.
            self._spikes.clean_all(*np.full((3, 1), np.median(values[:3] if len(values) > 2 else values[:1])))
        jumps = np.abs(np.diff(values))
        if len(jumps) >= FEWEST_BINS:
            self._spikes.quantum = min(self._spikes.quantum, _repeated_quantum(jumps))
            self._spikes.set_limit(typical(jumps * jumps, len(jumps)))
        cleaned, bends = np.empty((2, len(values)))
        self._spikes.clean_all(values, cleaned, bends)
        since, level = times - self._cells.origin, self._level
        self._cells.add(times, np.array([np.ones(len(times)), since, values - level, cleaned - level, bends**2 / 6]))


def _repeated_quantum(jumps: Floats) -> float:
    """The smallest change, unless one glitch could be the only source of it."""
    changes = jumps[jumps > 0]
    return float(changes.min()) if len(changes) > 2 else np.inf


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
