"""What to do about a file's times: read them, do without them, or ask."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..cells.dates import parse_stamp
from ..cells.numbers import to_float
from ..cells.time_parser import (
    TimeFormat,
    could_be_spreadsheet_days,
    find_time_format,
    parse_times,
    shown_day_order,
)
from ..options import InputError, Notify, ReadOptions, UndecidedError, is_mostly_bad, quoted
from .roles import Choice, Sample

# A few steps back are late rows or a clock being set; these shares of them are a file sorted otherwise.
_BACKWARD_SHARE = 0.8
_SHUFFLED_SHARE = 0.25
_LEADING_DATE = re.compile(r"(?<![\d:./-])\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)(?!\d)")

Order = Literal["forward", "backward", "shuffled"]


def _joined(columns: Sequence[Sequence[str]]) -> Sequence[str]:
    return columns[0] if len(columns) == 1 else [f"{date} {clock}" for date, clock in zip(*columns, strict=False)]


class TimeColumn:
    def __init__(
        self,
        sample: Sample,
        choice: Choice,
        options: ReadOptions,
        earlier: dict[str, Any] | None,
        notify: Notify,
        look_ahead: Callable[[], Iterator[list[list[str]]]],
    ) -> None:
        self._notify, self._look_ahead = notify, look_ahead
        self.is_required = options.times == "required"
        self._is_asked_for = self.is_required or (options.time is not None and options.times != "ignore")
        self._has_looked_ahead = False
        self.readable = self._unreadable = 0
        self._first_unreadable = ""
        self.form: TimeFormat | None = None
        self.is_read = False
        if not choice.time:
            if self.is_required:
                raise sample.error(f"no column of times was found; name one with --time: {sample.listing()}")
            return
        self._name = sample.describe(choice.time[0])
        self._cells = _joined([sample.columns[index] for index in choice.time])
        self.form = find_time_format(sample.names[choice.time[0]], self._cells, options)
        if self.form is None:
            if self._is_asked_for:
                example = sample.example(choice.time[0])
                error = InputError if example and len(self._cells) > 2 else UndecidedError
                raise error(f"{self._name} has {quoted(example)}, which is not a time such as 2024-01-31 13:00")
            return
        if earlier and TimeFormat(**earlier).is_numeric == self.form.is_numeric and options.time_unit is None:
            self.form = TimeFormat(**earlier)
            self.form.day_first = self.form.day_first if options.day_first is None else options.day_first
        self.is_read = options.times != "ignore"
        if self.is_required and self.form.kind == "elapsed" and options.time_unit is None:
            first = to_float(self._cells[0], self.form.decimal)
            if could_be_spreadsheet_days(first) and self.form.unit == "s":
                notify(f"reading {self._name} as seconds; if it holds a spreadsheet's dates, give --time-unit excel")

    @property
    def is_aware(self) -> bool:
        return self.is_read and self.form is not None and self.form.aware

    def order(self, keys: Sequence[str] | None) -> Order:
        """How the sampled rows of each key run, in whichever day/month order they can be read."""
        if self.form is None:
            return "forward"
        times = parse_times(self._cells, replace(self.form, last_clock=None), lambda _: True)
        steps: Counter[bool] = Counter()
        latest: dict[str, Any] = {}
        for key, time in zip(keys or repeat(""), times, strict=False):
            if not np.isnan(time):
                if latest.setdefault(key, time) != time:
                    steps[bool(time < latest[key])] += 1
                latest[key] = time
        share = steps[True] / steps.total() if steps[True] > 1 else 0
        return "backward" if share >= _BACKWARD_SHARE else "shuffled" if share >= _SHUFFLED_SHARE else "forward"

    def parse(self, columns: Sequence[Sequence[str]]) -> NDArray[Any]:
        assert self.form is not None
        cells = _joined(columns)
        times = parse_times(cells, self.form, self._settle_day_order)
        if not self._first_unreadable:
            self._first_unreadable = next((cells[row] for row in np.flatnonzero(np.isnan(times))[:1]), "")
        return times

    def _settle_day_order(self, example: str) -> bool | None:
        if self._has_looked_ahead:
            return None
        self._has_looked_ahead = True
        for columns in self._look_ahead():
            dates = {match[0] for cell in columns[0] if (match := _LEADING_DATE.search(cell))}
            if (order := shown_day_order(map(parse_stamp, dates))) is not None:
                return order
        if re.match(r"\s*\d+\.", example):
            self._notify(f"reading {quoted(example)} as day.month.year; if it is not, give --month-first")
            return True
        question = f"the dates do not show whether {quoted(example)} has the day or the month first"
        if self._is_asked_for:
            raise InputError(f"{question}: give --day-first or --month-first")
        self._notify(f"{question}, so they are not used; give --day-first or --month-first")
        return None

    def count_unreadable(self, times: NDArray[Any], is_number: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Marks the rows that have a reading but no time."""
        is_timeless: NDArray[np.bool_] = np.isnan(times) & is_number
        unreadable = int(np.count_nonzero(is_timeless))
        self._unreadable += unreadable
        self.readable += int(np.count_nonzero(is_number)) - unreadable
        return is_timeless

    def check(self, patience: int | None) -> None:
        bad, good = self._unreadable, self.readable
        if self._is_asked_for and is_mostly_bad(bad, good, patience):
            raise InputError(
                f"{self._name} is mostly not readable as times ({bad:,} of {bad + good:,} rows, "
                f"such as {quoted(self._first_unreadable)})"
            )
