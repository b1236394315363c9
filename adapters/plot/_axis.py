"""Where each row of a series lies along a picture: at its time if the times can be an axis, else at its number."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from numpy.typing import NDArray

from monodrift._for_adapters import ELAPSED, LARGEST_READING, NUMBERS, Floats, Times

DAY = 86_400.0
CALENDAR = (-6e10, 2.5e11)  # seconds since 1970, safely inside the years 1 to 9999 that matplotlib can label
WILD = 100.0  # a time this many spans from the bulk of the others is wrong, and would crush them into one pixel
MOST_AHEAD = 0.5  # of the rows' span, that is added for a forecast
MOST_MISPLACED = 0.1  # of the rows. With more times missing or out of order, the rows are drawn by number.


@dataclass(frozen=True)
class Axis:
    x: Floats  # of each row; never falls
    label: str
    per_second: float = 0.0  # of x; 0 when the rows are drawn by number
    zone: tzinfo | None = None  # set when x is a date

    def per_reading(self, is_accepted: NDArray[np.bool_]) -> float:
        """The mean length of x from one accepted reading to the next."""
        return float(np.ptp(self.x[is_accepted])) / max(is_accepted.sum() - 1, 1) if is_accepted.any() else 0.0

    def mark(self, axes: Axes, until: float = -np.inf) -> None:
        """Give `axes` its limits, ticks and label. It goes on past the last row to `until`, within reason."""
        if len(self.x) and self.x[0] < self.x[-1]:
            axes.set_xlim(self.x[0], np.clip(until, self.x[-1], self.x[-1] + MOST_AHEAD * np.ptp(self.x)))
        axes.set_xlabel(self.label, parse_math=False)
        if self.zone is not None:
            locator = dates.AutoDateLocator(tz=self.zone)  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_locator(locator)
            axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, self.zone))  # type: ignore[no-untyped-call]
        elif not self.per_second:
            axes.xaxis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 2.5, 5, 10], integer=True))
            axes.xaxis.set_major_formatter("{x:,.0f}")


def axis_of(readings: Floats, times: Times | None, name: str | None = None, learnt: int = 0) -> Axis:
    """`name` is the option `axis`. Reading numbers count accepted readings from 1, the `learnt` too, as alerts do."""
    dated = times is not None and times.family not in (NUMBERS, ELAPSED)
    clock = None if times is None else _steady_clock(times.seconds, CALENDAR if dated else None)
    if times is None or clock is None:
        return Axis(learnt + np.cumsum(np.abs(readings) <= LARGEST_READING, dtype=np.float64), "reading")
    if not dated:
        return Axis(clock, name or ("time" if times.family == NUMBERS else "seconds"), 1.0)
    zone = getattr(times.supplied(int(np.nanargmin(times.seconds))), "tzinfo", None)
    epoch = dates.date2num(datetime(1970, 1, 1))  # type: ignore[no-untyped-call]
    return Axis(epoch + clock / DAY, "time" if zone is None else f"time ({zone})", 1 / DAY, zone or UTC)


def _steady_clock(seconds: Floats, limits: tuple[float, float] | None) -> Floats | None:
    """The times, with each missing, wild or late one held at the time before it. None if that is too many."""
    low, high = limits or (-LARGEST_READING, LARGEST_READING)
    sound = (seconds >= low) & (seconds <= high)
    if not sound.any():
        return None
    early, late = np.quantile(seconds[sound], [MOST_MISPLACED / 2, 1 - MOST_MISPLACED / 2], method="nearest")
    sound &= (seconds >= early - WILD * (late - early)) & (seconds <= late + WILD * (late - early))
    clock: Floats = np.maximum.accumulate(np.where(sound, seconds, seconds[sound][0]))
    return clock if clock[0] < clock[-1] and np.mean(clock != seconds) <= MOST_MISPLACED else None
