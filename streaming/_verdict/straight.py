"""Whether the window is a plain ramp, which nobody would call flat, however usual it is for its sensor."""

from math import fabs

from .._window.bins import Bins

GROUPS = 12  # about as many as the eye follows
# The share of those groups' variance that their line leaves. White noise passes the first once in a million windows.
PLAIN = 0.06
STILL_PLAIN = 0.2


def way_in_order(bins: Bins, first: int, fewest: int, min_change: float) -> int:
    """However uneven its steps, noise does not put `fewest` levels in order. Their sign, or 0."""
    move, levels = bins.value[bins.size - 1] - bins.value[first], 1
    sign = 1 if move > 0 else -1
    for i in range(first + 1, bins.size):
        step = sign * (bins.value[i] - bins.value[i - 1])
        if step < -bins.rounding:
            return 0
        levels += step > bins.rounding
    return sign if levels >= fewest and fabs(move) > min_change else 0


def plain_way(bins: Bins, first: int, before: int, min_change: float) -> int:
    """The ramp's sign, or 0. It is easier to keep the sign that it had `before`."""
    size, count = bins.size - first, min(bins.size - first, GROUPS)
    origin, level = bins.position[first], bins.mean_value(first, bins.size)
    sum_x = sum_y = xx = xy = yy = 0.0
    for k in range(count):
        start, stop = first + k * size // count, first + (k + 1) * size // count
        x, y = bins.mean_position(start, stop) - origin, bins.mean_value(start, stop) - level
        sum_x, sum_y, xx, xy, yy = sum_x + x, sum_y + y, xx + x * x, xy + x * y, yy + y * y
    xx, xy, yy = xx - sum_x * (sum_x / count), xy - sum_x * (sum_y / count), yy - sum_y * (sum_y / count)
    sign, move = 1 if xy > 0 else -1, fabs(xy / xx) * (bins.position[bins.size - 1] - bins.position[first])
    if move <= max(min_change, GROUPS * bins.rounding):
        return 0
    return sign if yy - xy * (xy / xx) < (STILL_PLAIN if sign == before else PLAIN) * yy else 0
