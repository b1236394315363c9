"""A summary of a series in bounded memory, and the notices that name the option which it lacks."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from monodrift._for_adapters import FEWEST_PERIODS, Floats, duration_seconds, usable

from ..._files.options import Notify, quoted
from .cycle import FEWEST_POINTS, Cycle, duration, find_cycle
from .restarts import Restarts

MOST_SURVEYS = 64  # in one run, which keeps their cost apart from the size of a fleet
_MOST_POINTS = 2048
_GROWTH = 1.5  # of a series from one look at it to the next
_SAME_PERIOD = 0.1  # the share by which two looks may differ
_MOST_WAITING = 256  # single readings


class Survey:
    """Its points are the means of `_stride` readings each. `options` has a window only in a watch."""

    def __init__(self, key: str | None, options: Mapping[str, Any], hints: "Hints") -> None:
        self._name, self._options, self._hints = quoted(key) if key else "the signal", options, hints
        self._restarts = Restarts()
        self._points: Floats = np.empty((2, 0))  # times over values
        self._rest: Floats = np.zeros(2)  # the sums of the `_in_rest` readings after the last point
        self._stride, self._in_rest, self._rows, self._looked_at = 1, 0, 0, 0
        self._due = FEWEST_POINTS
        self._is_timed = self._is_confirmed = False  # what was seen is, by two looks in a row
        self._cycle: Cycle | None = None
        self._restarts_seen = 0
        self._waiting: list[tuple[float, float | None]] = []

    def add_one(self, value: float, seconds: float | None) -> None:
        self._waiting.append((value, seconds))
        if len(self._waiting) >= min(_MOST_WAITING, self._due - self._rows):
            self._add_waiting()

    def _add_waiting(self) -> None:
        if waiting := self._waiting:
            self._waiting = []
            values, seconds = np.array(waiting, np.float64).T
            self.add(values, None if waiting[0][1] is None else seconds)

    def add(self, values: Floats, seconds: Floats | None) -> None:
        """In the order of time or its reverse. Without times a gap keeps its place, as it does under a period."""
        self._is_timed = seconds is not None
        while len(values) and not self._hints.are_all_given:
            size = self._due - self._rows
            self._gather(values[:size], None if seconds is None else seconds[:size])
            values, seconds = values[size:], None if seconds is None else seconds[size:]
            if self._rows >= self._due:
                self._due = math.ceil(_GROWTH * self._rows)
                self._look()

    def finish(self) -> None:
        self._add_waiting()
        if self._rows > self._looked_at:
            self._look()
        self._advise()

    def _gather(self, values: Floats, seconds: Floats | None) -> None:
        kept = usable(values) if seconds is None else usable(values) & usable(seconds)
        times = np.arange(self._rows, self._rows + len(values), dtype=np.float64) if seconds is None else seconds
        self._rows += len(values)
        if not kept.all():
            times, values = times[kept], values[kept]
        if not len(values):
            return
        self._restarts.add(values[::-1] if times[0] > times[-1] else values)
        starts = np.append(0, np.arange(self._stride - self._in_rest, len(values), self._stride))
        sums = np.array([np.add.reduceat(times, starts), np.add.reduceat(values, starts)])
        sums[:, 0] += self._rest
        whole, self._in_rest = divmod(self._in_rest + len(values), self._stride)
        self._points, self._rest = np.hstack([self._points, sums[:, :whole] / self._stride]), sums[:, whole:].sum(1)
        while (size := self._points.shape[1]) > _MOST_POINTS:
            if size % 2:
                self._rest, self._in_rest = (
                    self._rest + self._stride * self._points[:, -1],
                    self._in_rest + self._stride,
                )
            self._points, self._stride = (self._points[:, : size - 1 : 2] + self._points[:, 1::2]) / 2, 2 * self._stride

    def _look(self) -> None:
        self._looked_at, were_plain = self._rows, self._restarts_seen > 0
        self._restarts_seen = self._restarts.count if self._restarts.are_plain else 0
        if self._restarts_seen:
            self._cycle, self._is_confirmed = None, were_plain
        elif self._options.get("period") is None and "period" not in self._hints.given:
            cycle, known = find_cycle(*self._points), self._cycle
            is_same = bool(cycle and known and math.isclose(cycle.period, known.period, rel_tol=_SAME_PERIOD))
            if is_same or not (
                known and self._is_confirmed
            ):  # coarser points may no longer show a cycle that was plain
                self._cycle, self._is_confirmed = cycle, is_same
        if self._hints.is_live and self._is_confirmed:
            self._advise()

    def _advise(self) -> None:
        if self._restarts_seen:
            advice = "if it is a counter that restarts, give --resets"
            if self._restarts.wrap:
                advice = f"if it goes round, give --wrap {self._restarts.wrap:.0f}; {advice}"
            self._hints.give("resets", f"{self._name} has dropped to near zero {self._restarts_seen:,} times: {advice}")
        elif self._cycle:
            flags = self._flags(self._cycle)
            self._hints.give("period", f"{self._name} repeats itself: to look past the cycle, give {flags}")

    def _flags(self, cycle: Cycle) -> str:
        period = cycle.as_seconds() if self._is_timed else cycle.as_count()
        flags = f"--period {duration(period) if self._is_timed else f'{period:.10g}'}"
        window, least = self._options.get("window"), FEWEST_PERIODS * period
        if window is not None and (duration_seconds(window) or window) < least * (1 - 1e-9):
            flags += f" with --window {_longer(least) if self._is_timed else math.ceil(least)} or more"
        return flags


def _longer(seconds: float) -> str:
    """Rounded up to whole units."""
    text = duration(seconds)
    amount = text.rstrip("dhms")
    return f"{math.ceil(float(amount))}{text.removeprefix(amount)}"


class Hints:
    """Each option is named once in a run, for the first series that needs it.

    Unless `is_live`, that waits for `finish`, as more cycles give a better figure for the period.
    """

    def __init__(self, notify: Notify) -> None:
        self._notify, self.is_live = notify, False
        self.given: set[str] = set()
        self.surveys: list[Survey] = []

    @property
    def are_all_given(self) -> bool:
        return self.given >= {"period", "resets"}

    def survey(self, key: str | None, options: Mapping[str, Any], most: int = MOST_SURVEYS) -> Survey | None:
        """None if there are `most` already. Declared restarts, wrapping or refills would show as a false cycle."""
        if len(self.surveys) >= most or any(options.get(name) for name in ("resets", "wrap", "refills")):
            return None
        self.surveys.append(Survey(key, options, self))
        return self.surveys[-1]

    def give(self, option: str, message: str) -> None:
        if option not in self.given:
            self.given.add(option)
            self._notify(message)

    def finish(self) -> None:
        for survey in self.surveys:
            survey.finish()
