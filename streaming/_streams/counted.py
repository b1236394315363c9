"""A window of so many readings. Times, if there are any, only label its alerts."""

import math
from typing import Any

from .._accumulators import RollingIndexOfIncrease
from .._formula import grouping
from .._input.times import Times, in_form_of, to_seconds
from .._input.values import Floats, float_view
from .._intake.open_bin import OpenBin
from .._options import Options
from .._results import Alert
from .stream import Stream


class CountedStream(Stream):
    def __init__(self, options: Options) -> None:
        groups = None
        if options.alpha is not None:
            count, size = grouping(int(options.window), options.alpha)
            groups = RollingIndexOfIncrease(size, count)
        super().__init__(options, OpenBin(options.bin_size, groups))

    def take(self, value: float, seconds: float, t: Any) -> Alert | None:
        return self.close(t) if self.open.add(value) else None

    def take_many(self, values: Floats, times: Times | None) -> list[Alert]:
        readings, alerts, i = float_view(values), [], -1
        while (i := self.open.fill(readings, i + 1)) < len(readings):
            if alert := self.close(None if times is None else times.supplied(i)):
                alerts.append(alert)
        return alerts

    def close(self, t: Any) -> Alert | None:
        label = math.nan if t is None else to_seconds(t)[0]
        self.open.close(self.tracker.window.bins, self.closed_at + 0.5, label)
        return self.bin_closed(self.closed_at + 1, None if math.isnan(label) else t)

    def oldest(self) -> float:
        return (self.open.n - self.options.window) / self.open.capacity

    def open_position(self) -> float:
        return self.closed_at + self.open.count / self.open.capacity / 2

    def onset(self, position: float, label: float, t: Any) -> Any:
        # A bin's label is the time of its last reading, so that reading stands for the bin in both scales.
        return round((position + 0.5) * self.open.capacity) if t is None else in_form_of(t, label)

    @property
    def group_size(self) -> int | None:
        return super().group_size if self.open.groups is None else self.open.groups.group_size

    def grouped_index(self) -> float | None:
        return super().grouped_index() if self.open.groups is None else self.open.groups.get()
