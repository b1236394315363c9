"""What a signal does while nothing is wrong: which way it goes, and how far it swings within a window."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .._input.values import Floats, float_view, median
from .._intake.unwinding import unwinder_for
from .._options import TABLE, Options
from .past import Past

_SPIKE_SPAN = 5  # readings. Their median passes over two wild ones, which would set a size that no fault reaches.
_SLOTS = 64  # in a period, at most
_PARTS = 64  # of a window. A swing is between their means, as a monitor sees no quicker move.
_GROUPS = 16  # of the history, for its direction: a random walk goes one way through so many once in 300 times
_FEWEST_GROUPS = 4  # of a healthy stretch
_ONE_WAY = TABLE["threshold"].default  # of the movement
_MOST_STEPS = 2 / 3  # of the steps between groups must go that way too, since one step is no trend


def unwound(values: Floats, options: Options) -> Floats:
    """Without restarts, wrapping and refills, as a monitor has them."""
    values = values.copy()
    if unwinder := unwinder_for(options.resets, options.wrap, options.top_up):
        unwinder.unwind_all(float_view(values))
    return values


def direction_of(stretches: list[Floats]) -> str:
    """The way that a signal goes within these stretches, whatever it does from one to the next."""
    found, size = [np.empty(0)], sum(map(len, stretches))
    for values in stretches:
        if len(values) >= _FEWEST_GROUPS:
            groups = np.array_split(values, max(_GROUPS * len(values) // size, _FEWEST_GROUPS))
            found.append(np.diff([median(group) for group in groups]))
    steps = np.concatenate(found)
    for name, own in (("rising", steps), ("falling", -steps)):
        if np.count_nonzero(own > 0) > _MOST_STEPS * len(own) and own[own > 0].sum() >= _ONE_WAY * np.abs(own).sum():
            return name
    return "flat"


class Healthy:
    """The readings away from the events, without what these options tell a monitor to look past."""

    def __init__(self, past: Past, options: Options) -> None:
        values = unwound(past.y, options)
        if options.period:
            values -= _cycle(past.t, values, options.period, past.pace)
        if not options.hold:  # where one reading may stand for hours
            spans = sliding_window_view(np.pad(values, _SPIKE_SPAN // 2, mode="reflect"), _SPIKE_SPAN)
            values = np.sort(spans)[:, _SPIKE_SPAN // 2]
        stretches = past.stretches(past.t)
        kept = stretches >= 0
        self._t, self._y, self._stretches = past.t[kept], values[kept], stretches[kept]
        self._rounding = 1e-9 * float(np.ptp(values))

    def direction(self) -> str:
        return direction_of(np.split(self._y, np.flatnonzero(np.diff(self._stretches)) + 1))

    def swing(self, window: float, expect: str | None) -> float:
        """The largest move within any window that goes against `expect`."""
        if not len(self._t):
            return 0.0
        parts = np.floor((self._t - self._t[0]) * _PARTS / window)
        starts = np.flatnonzero(np.diff(parts + (_PARTS + 1) * self._stretches, prepend=-1))
        parts = parts[starts] + (_PARTS + 1) * self._stretches[starts]  # so that no window spans an event
        means, rise, fall = _means(self._y, starts), 0.0, 0.0
        for lag in range(1, _PARTS + 1):
            moves = (means[lag:] - means[:-lag])[parts[lag:] - parts[:-lag] <= _PARTS]
            rise, fall = moves.max(initial=rise), -moves.min(initial=-fall)
        largest = float(fall if expect == "rising" else rise if expect == "falling" else max(rise, fall))
        return largest if largest > self._rounding else 0.0


def _means(values: Floats, starts: NDArray[np.intp]) -> Floats:
    means: Floats = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
    return means


def _cycle(times: Floats, values: Floats, period: float, pace: float) -> Floats:
    """The mean shape of a period, about the line through the periods' means."""
    rounds, phases = np.divmod((times - times[0] + pace / 2) / period, 1)
    is_whole = rounds < max(rounds[-1], 1)
    starts = np.flatnonzero(np.diff(rounds[is_whole], prepend=-1))
    middles = _means(times[is_whole], starts)
    is_inside = (times >= middles[0]) & (times <= middles[-1])
    if not is_inside.any():
        return np.zeros(len(values))
    swings = values - np.interp(times, middles, _means(values[is_whole], starts))
    slots = (phases * min(_SLOTS, max(round(period / pace), 1))).astype(np.intp)
    counts = np.bincount(slots[is_inside])
    filled = np.flatnonzero(counts)
    at, shape = (np.bincount(slots[is_inside], each[is_inside])[filled] / counts[filled] for each in (phases, swings))
    return np.asarray(np.interp(phases, at, shape, period=1))
