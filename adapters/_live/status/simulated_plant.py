"""The simulated sensors of `monodrift demo --serve`. They read once a second, and repeat themselves each hour.

To redraw the manual's picture, run `monodrift demo --serve 9464`, and five seconds later (as root, with --no-sandbox):

    chromium --headless --disable-background-networking --hide-scrollbars --window-size=1200,550
        --screenshot=docs/images/status-page.png http://127.0.0.1:9464/
"""

import numpy as np

from ..feed import Rows
from ..plan import Plan

FIRST_SHOWN = 1800  # seconds into the simulation, by when some sensors are in trouble
_CYCLE = 3600
# The corners of each one's course, as seconds and levels, and its noise. Where the level is NaN, it sends nothing.
_COURSES: dict[str, tuple[list[float], list[float], float]] = {
    "tank/north/level": ([0, 1620, 2100, 3600], [120, 201, 160, 235], 1.5),
    "tank/south/level": ([0, 3600], [80, 215], 1.5),
    "pump/bearing/temperature": ([0, 1380, 2100, 2700, 3600], [61, 61, 70, 61, 61], 0.4),
    "cold-room/temperature": ([0, 3600], [4, 4], 0.15),
    "forklift/battery": ([0, 3600], [96, 42], 0.5),
    "roof/wind": ([0, 1000, 1001, 2400, 2401, 3600], [6, 6, np.nan, np.nan, 6, 6], 1.0),
}
PLAN = Plan(
    {"window": "10m", "expect": None},
    [
        ("tank/*", {"expect": "rising"}),
        ("*/temperature", {"expect": "flat"}),
        ("*/battery", {"expect": "falling", "floor": 45, "horizon": "30m"}),
    ],
)


def rows(second: int, began: float) -> Rows:
    """Those of one second of a simulation that `began` at this Unix time."""
    random, within = np.random.default_rng(second), second % _CYCLE
    values = [
        float(random.normal(np.interp(within, times, levels), noise)) for times, levels, noise in _COURSES.values()
    ]
    return Rows(values, [began + second] * len(values), list(_COURSES), ["utc"] * len(values))
