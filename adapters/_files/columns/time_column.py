"""What to do about a file's times: read them, do without them, or ask."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..batch import Position
from ..cells.dates import parse_stamp
from ..cells.numbers import to_float
from ..cells.time_parser import (
    TimeFormat,
    could_be_spreadsheet_days,
    find_time_format,
    parse_times,
    shown_day_order,
    words,
)
from ..cells.zones import Zone
from ..options import ARRIVAL, InputError, Notify, ReadOptions, UndecidedError, is_mostly_bad, quoted
from .date_parts import joined
from .roles import Choice
from .sample import Sample
from .span import Span

# A few steps back are late rows or a clock being set; these shares of them are a file sorted otherwise.
_BACKWARD_SHARE = 0.8
_SHUFFLED_SHARE = 0.25
_LEADING_DATE = re.compile(r"(?<![\d:./-])\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)(?!\d)")

Order = Literal["forward", "backward", "shuffled"]


class TimeColumn:
    def __init__(
        self,
        sample: Sample,
        choice: Choice,
        options: ReadOptions,
        earlier: Position,
        notify: Notify,
        look_ahead: Callable[[], Iterator[list[list[str]]]],
    ) -> None:
        self._notify, self._look_ahead = notify, look_ahead
        self.columns, self.parts = choice.time
        self.names = [sample.name(index) for index in self.columns]
        self.is_required = options.times == "required"
        self._is_asked_for = self.is_required or (options.time is not None and options.times == "labels")
        self._has_looked_ahead = False
        self.readable = self._unreadable = 0
        self._first_unreadable = ""
        self.form: TimeFormat | None = None
        self.zone: Zone | None = None
        self.order: Order = "forward"
        self.span = Span()
        self.is_read = self.is_sorted = False
        if not self.columns:
            if self.is_required and options.time == ARRIVAL:
                raise InputError("--time arrival is for watching a pipe, a followed file or MQTT")
            if self.is_required:
                raise sample.error(f"no column of times was found; name one with --time: {sample.listing()}")
            return
        self.name = sample.describe(self.columns[0])
        if len(self.columns) > 1:
            self.name = "columns " + ", ".join(
                quoted(sample.names[at]) if sample.names[at] else str(at + 1) for at in self.columns
            )
        self._cells = joined([sample.columns[index] for index in self.columns], self.parts)
        self.form = find_time_format(sample.names[self.columns[0]], self._cells, options)
        if self.form is None:
            if self._is_asked_for:
                example = sample.example(self.columns[0])
                error = InputError if example and len(self._cells) > 2 else UndecidedError
                raise error(f"{self.name} has {quoted(example)}, which is not a time such as 2024-01-31 13:00")
            return
        self.form = self._as_before(self.form, earlier, options)
        self.order = self._order(self.form, None if choice.key is None else sample.columns[choice.key])
        # Clocks cannot show their days, and seconds that are out of order may be durations, unless they lead the row.
        is_axis = self.columns[0] < choice.values[0] and bool({"t", "time", "timestamp"} & {*words(self.names[0])})
        can_sort = is_axis if self.form.kind == "elapsed" else self.form.kind != "clock"
        self.is_sorted = bool(options.sorts) and self.order == "shuffled" and can_sort
        if self.is_sorted:
            self.is_required = self._is_asked_for = True
            notify(f"the rows are not in order, so they are taken by the times in {self.name}")
        elif self.order == "shuffled" and not self.is_required:
            notify(f"the rows are taken as they come, though the times in {self.name} are not in order")
        self.is_read = self.is_required or options.times == "labels"
        if self.is_read and options.timezone and self.form.is_local:
            self.zone = Zone(options.timezone, earlier.get("paces"))
        if self.is_required and self.form.kind == "elapsed" and options.time_unit is None:
            first = to_float(self._cells[0], self.form.decimal)
            if could_be_spreadsheet_days(first) and self.form.unit == "s":
                notify(f"reading {self.name} as seconds; if it holds a spreadsheet's dates, give --time-unit excel")

    def _as_before(self, found: TimeFormat, earlier: Position, options: ReadOptions) -> TimeFormat:
        """The format in which this column was read before a restart, unless the user has corrected it since."""
        if not earlier.get("time") or options.time_unit is not None:
            return found
        form = TimeFormat(**earlier["time"])
        form.day_first = form.day_first if options.day_first is None else options.day_first
        if "time_names" in earlier:
            is_same_column = earlier["time_names"] == self.names
        else:
            is_same_column = options.time is None or (form.kind, form.unit) == (found.kind, found.unit)
        return form if is_same_column and form.is_numeric == found.is_numeric else found

    @property
    def is_aware(self) -> bool:
        return self.is_read and self.form is not None and (self.form.aware or self.zone is not None)

    def _order(self, form: TimeFormat, keys: Sequence[str] | None) -> Order:
        """How the sampled rows of each key run, in whichever day/month order they can be read."""
        times = parse_times(self._cells, replace(form, last_clock=None), lambda _: True)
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
        cells = joined(columns, self.parts)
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
                f"{self.name} is mostly not readable as times ({bad:,} of {bad + good:,} rows, "
                f"such as {quoted(self._first_unreadable)})"
            )
