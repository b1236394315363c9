"""One setting's backtest: a monitor is run through the history, and copies of it are tried with added moves."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._input.values import Floats
from .._monitor import Monitor
from .._options import checked
from .._results import Alert
from .._verdict.states import SIGNS
from .lengths import rounded_up
from .past import Past
from .report import Trial

_PLACES = (0.5, 0.57, 0.64, 0.71, 0.78, 0.85)  # in the history, to add moves: late, when the monitor knows its sensor
_PROBES = 3  # of those places are used, and the middle size counts
_RAMP, _PATIENCE = 1 / 16, 1 / 2  # of a window: the time that an added move takes, and in which it must page
_OCTAVES = (-12.0, 3.0)  # of the history's range, between which its size is sought
_HALVINGS = 6  # of those octaves, which finds the size to within a fifth


def backtest(past: Past, options: Mapping[str, Any]) -> Trial:
    monitor, window = Monitor(**options), checked("window", options["window"])
    pages: list[float] = []
    moves: list[float] = []
    done = 0
    for share in _PLACES:
        start = int(share * len(past.places))
        pages += _pages(monitor.update_many(past.readings[done:start], past.places[done:start]))
        done, stop = start, int(np.searchsorted(past.places, past.places[start] + _PATIENCE * window))
        if len(moves) < _PROBES and monitor.state == (monitor.expect or monitor.state) != "warming":
            sign = -SIGNS.get(monitor.expect or "", 0) or (-1) ** len(moves)
            moves += _smallest_move(monitor, past, slice(start, stop), sign, window)
    pages += _pages(monitor.update_many(past.readings[done:], past.places[done:]))
    smallest = sorted(moves)[len(moves) // 2] if moves else None
    return Trial(dict(options), len(pages), _delays(past, np.sort(pages)), smallest)


def _pages(alerts: list[Alert]) -> list[float]:
    return [alert.t for alert in alerts if alert.kind != "recovered" and not alert.follow_up]


def _delays(past: Past, pages: Floats) -> tuple[float | None, ...]:
    """A page belongs to one event only."""
    starts = past.events - past.early
    ends = np.minimum(past.events + past.reach, np.append(starts[1:], np.inf)[: len(starts)])
    firsts = np.append(pages, np.inf)[np.searchsorted(pages, starts)]
    return tuple(
        float(first - event) if first < end else None
        for event, first, end in zip(past.events, firsts, ends, strict=True)
    )


def _smallest_move(monitor: Monitor, past: Past, part: slice, sign: int, window: float) -> list[float]:
    """Empty if these readings page as they are, or no move makes them."""
    readings, places, height = past.readings[part], past.places[part], float(np.ptp(past.y))
    shape, saved = sign * np.minimum((places - places[0]) / (_RAMP * window), 1), monitor.to_bytes()

    def pages(size: float) -> bool:
        alerts = Monitor.from_bytes(saved).update_many(readings + size * shape, places)
        return bool(_pages([alert for alert in alerts if alert.rule == "movement"]))

    if not height or pages(0.0):
        return []
    (low, high), found = _OCTAVES, []
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if pages(height * 2**middle):
            high, found = middle, [rounded_up(height * 2**middle)]
        else:
            low = middle
    return found
