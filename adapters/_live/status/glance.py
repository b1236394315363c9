"""All that the status page needs from inside a monitor."""

from typing import NamedTuple

import numpy as np

from monodrift import Monitor

_MOST_POINTS = 64
_TIMED_POSITIONS = 256  # in a duration window


class Glance(NamedTuple):
    level: float | None
    rate: float | None
    per_second: bool  # or else the rate is per reading
    points: list[tuple[float, float]]  # x from 0 to 1, and the value


def glance(monitor: Monitor, seconds: float | None) -> Glance:
    """`seconds` is the length of a duration window. Level and rate are those of a line through the newest quarter."""
    means = monitor._stream.means()
    position, value = means.position, means.value
    if len(value) < 2:
        return Glance(float(value[0]) if len(value) else None, None, bool(seconds), [])
    newest = slice(-max(len(value) // 4, 2), None)
    slope, level = np.polyfit(position[newest] - position[-1], value[newest], 1)
    per_position = seconds / _TIMED_POSITIONS if seconds else float(means.count[0])
    starts = np.arange(0, len(value), -(-len(value) // _MOST_POINTS))
    x, y = (np.add.reduceat(each, starts) / np.diff(starts, append=len(value)) for each in (position, value))
    points = list(zip(((x - x[0]) / (x[-1] - x[0])).tolist(), y.tolist(), strict=True))
    return Glance(float(level), float(slope) / per_position, bool(seconds), points)
