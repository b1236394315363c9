"""Each warning's forecast, drawn from its moment on to its limit."""

import numpy as np
from matplotlib.axes import Axes

from monodrift._for_adapters import introspection

from ._panels import LIMIT, MOST_GUIDES
from ._replay import Mark

LONGEST_RANGE = 2.0  # times the expected time. The rest of a forecast's range is cut off.


def draw_forecasts(axes: Axes, marks: list[Mark], unit: float) -> float:
    """`unit` is the length along the axis of a forecast's second or reading. Return how far the curves reach."""
    warnings = [(mark, mark.alert.limit) for mark in marks if mark.alert.forecast and mark.alert.limit is not None]
    heights, furthest, label = axes.get_ylim(), -np.inf, "forecast"
    for mark, limit in warnings[-MOST_GUIDES:]:
        values, forecasts = zip(*introspection.forecast_path(mark.alert.estimate, limit), strict=True)
        times = np.minimum(forecasts, LONGEST_RANGE * forecasts[-1].expected)
        expected, earliest, latest = (mark.seen + unit * times).T
        axes.fill_betweenx(values, earliest, latest, color=LIMIT, alpha=0.12, linewidth=0, gid="forecast range")
        axes.plot(expected, values, color=LIMIT, linewidth=1, linestyle="-.", label=label, gid="forecast")
        furthest, label = max(furthest, expected[-1]), "_in the legend once"
    axes.set_ylim(heights)  # a limit that is too far to be drawn must not flatten the signal
    return float(furthest)
