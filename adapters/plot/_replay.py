"""Runs a series through a monitor, and places what the monitor said along the picture's axis."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from monodrift import Alert, Estimate, Monitor
from monodrift._for_adapters import Floats, usable

from ._axis import Axis

LOOKS = 500  # estimates across the picture: about one for every two pixels, however long the series


@dataclass(frozen=True)
class Mark:
    alert: Alert
    onset: float
    seen: float


@dataclass(frozen=True)
class Replay:
    x: Floats
    estimates: list[Estimate]  # one at each x
    marks: list[Mark]

    @property
    def group_size(self) -> int | None:
        """The usual group size, which changes as α is re-selected. Warming up counts only if that is all there is."""
        sized = [estimate for estimate in self.estimates if estimate.group_size]
        sizes = sorted(e.group_size or 0 for e in [e for e in sized if e.state != "warming"] or sized[-1:])
        return sizes[len(sizes) // 2] if sizes else None


def replay(monitor: Monitor, readings: Floats, axis: Axis, seconds: Floats | None, duration: float | None) -> Replay:
    """`seconds` and `duration` are those of a duration window. A count window's alerts are placed by their `n`."""
    x, accepted = axis.x, np.flatnonzero(usable(readings))
    looks: list[tuple[float, Estimate]] = []
    marks: list[Mark] = []
    for start, stop in pairwise(_stops(x)):
        for alert in monitor.update_many(readings[start:stop], None if seconds is None else seconds[start:stop]):
            if seconds is None:
                onset, seen = accepted[max(alert.onset, 1) - 1], accepted[alert.n - 1]
            else:
                seen = start + np.argmax(seconds[start:stop] == alert.t)
                onset = _last_row_by(seconds[: seen + 1], alert.onset)
            marks.append(Mark(alert, x[onset], x[seen]))
            if alert.state == "stale" and duration:  # it went stale during the gap, which has no rows
                looks.append((min(x[onset] + duration * axis.per_second, x[seen]), alert.estimate))
                looks.append((x[seen], replace(alert.estimate, state="warming" if monitor.n > alert.n else "stale")))
            else:
                looks.append((x[seen], alert.estimate))
        looks.append((x[stop - 1], monitor.estimate()))
    looks.sort(key=lambda look: look[0])
    return Replay(np.array([place for place, _ in looks]), [estimate for _, estimate in looks], marks)


def _stops(x: Floats) -> list[int]:
    """Counts of rows after which to look, evenly spread along the axis."""
    if not len(x):
        return []
    even = np.searchsorted(x, np.linspace(x[0], x[-1], LOOKS), side="right")
    return sorted({0, *even.tolist(), len(x)})


def _last_row_by(seconds: Floats, moment: float) -> int:
    """The last row at or before `moment`, sought from the end: the times need not be in order."""
    start = len(seconds)
    while start:
        start = max(2 * start - len(seconds) - 1024, 0)
        if len(rows := np.flatnonzero(seconds[start:] <= moment)):
            return start + int(rows[-1])
    return 0
