"""What to do about a file's times: read them, do without them, or ask."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..cells.clock_setting import follow_clock
from ..cells.date_order import DateOrder, DatesAhead
from ..cells.numbers import MISSING, to_float
from ..cells.time_parser import TimeFormat, could_be_spreadsheet_days, find_time_format, parse_times
from ..cells.zones import Zone
from ..head import Head
from ..options import ARRIVAL, InputError, NotYetError, UndecidedError, is_mostly_bad, quoted
from .date_parts import joined
from .names import counted_unit, is_axis_name, is_count_name
from .roles import Choice
from .sample import FEW_ROWS, Sample
from .span import Span, successive
from .year import guess_year

# A few steps back are late rows or a clock being set; these shares of them are a file sorted otherwise.
_BACKWARD_SHARE = 0.8
_SHUFFLED_SHARE = 0.25
_OPEN_ORDER = re.compile(r"\D*\d\d?[-/.] ?\d")
_SPELLING = "--time-format gives another spelling"

Order = Literal["forward", "backward", "shuffled"]


def _described(sample: Sample, columns: Sequence[int]) -> str:
    if len(columns) == 1:
        return sample.describe(columns[0])
    return "columns " + ", ".join(quoted(sample.names[at]) if sample.names[at] else str(at + 1) for at in columns)


def _is_missing(cell: str) -> bool:
    """As before a receiver's first fix. A time that is split over columns has a word from each."""
    return all(word in MISSING for word in cell.casefold().split())


def _order(times: NDArray[Any], keys: Iterable[str]) -> Order:
    """How the rows of each key run."""
    are_back = [times[row] < times[before] for before, row in successive(times, keys) if times[row] != times[before]]
    share = sum(are_back) / len(are_back) if sum(are_back) > 1 else 0
    return "backward" if share >= _BACKWARD_SHARE else "shuffled" if share >= _SHUFFLED_SHARE else "forward"


class TimeColumn:
    def __init__(self, sample: Sample, choice: Choice, head: Head, ahead: DatesAhead) -> None:
        self._options = options = head.options
        self._notify, self._tally, self._earlier = head.notify, head.tally, head.earlier
        self._date_order = DateOrder(head.notify, ahead, self._ask_day_order)
        self.columns, self.parts = choice.time
        self.names = [sample.name(index) for index in self.columns]
        self.name = _described(sample, self.columns)
        self.is_required = options.times == "required"
        self._is_asked_for = self.is_required or (options.time is not None and options.times == "labels")
        self.readable = self._unreadable = 0  # a time that is missing is neither
        self._first_unreadable = ""
        self.zone: Zone | None = None
        self.order: Order = "forward"
        self.is_read = self.is_sorted = self.is_count = False
        self.counted_unit: str | None = None  # of times that are taken for seconds, though they are called otherwise
        cells = joined([sample.columns[index] for index in self.columns], self.parts)
        self._has_open_order = not options.lenient or 2 * sum(map(bool, map(_OPEN_ORDER.match, cells))) >= len(cells)
        self.form = found = self._find_form(sample, cells)
        if found is not None:
            self.form = self._as_before(found)
            is_plain = self.form.kind == "elapsed"
            self.is_count = is_plain and (bool(options.axis) or is_count_name(self.names[0]))
            if is_plain and not (options.axis or options.time_unit):
                self.counted_unit = counted_unit(self.names[0])
            self._settle_order(self.form, sample, choice, cells)
            self.is_read = options.times != "ignore" or self.is_sorted
            self._prepare(self.form, sample, cells, is_new=self.form is found)
        self.lasting_form = self.form  # `form` is that of the block at hand
        self.span = Span("" if self.is_count or self.counted_unit else " s", newest_first=self.is_newest_first)

    def _find_form(self, sample: Sample, cells: Sequence[str]) -> TimeFormat | None:
        if not self.columns:
            if axis := self._options.axis:
                problem = f"no column was found for --axis {quoted(axis)}"
                raise sample.error(f"{problem}; name one with --time: {sample.listing()}")
            if self.is_required and self._options.time == ARRIVAL:
                raise InputError("--time arrival is for watching a pipe, a followed file or MQTT")
            if self.is_required:
                raise sample.error(f"no column of times was found; name one with --time: {sample.listing()}")
            return None
        form, pattern = find_time_format(sample.names[self.columns[0]], cells, self._options), self._options.time_format
        if form is None and self._is_asked_for:
            if not (example := next((cell for cell in cells if not _is_missing(cell)), "")):
                raise NotYetError(f"{self.name} holds no time")
            error = InputError if sum(not _is_missing(cell) for cell in cells) >= FEW_ROWS else UndecidedError
            usual = f"is not a time such as 2024-01-31 13:00; {_SPELLING}"
            usual = "is not a plain number, as --axis needs" if self._options.axis else usual
            problem = f"does not fit --time-format {quoted(pattern)}" if pattern else usual
            raise error(f"{self.name} has {quoted(example)}, which {problem}")
        return form

    def _as_before(self, found: TimeFormat) -> TimeFormat:
        """The format in which this column was read before a restart, unless the user has corrected it since."""
        options, earlier = self._options, self._earlier
        if not earlier.get("time") or (form := TimeFormat(**earlier["time"])).is_overruled_by(options):
            return found
        if options.day_first is not None:
            form.day_first, form.year_first = options.day_first, False
        if "time_names" in earlier:
            is_same_column = earlier["time_names"] == self.names
        else:
            is_same_column = options.time is None or (form.kind, form.unit) == (found.kind, found.unit)
        return form if is_same_column and form.is_numeric == found.is_numeric else found

    def _settle_order(self, form: TimeFormat, sample: Sample, choice: Choice, cells: Sequence[str]) -> None:
        times = parse_times(cells, replace(form, last_clock=None), DateOrder(ask=lambda _: True))
        self.order = _order(times, repeat("") if choice.key is None else sample.columns[choice.key])
        if self.order != "shuffled":
            return
        # Clocks cannot show their days, and seconds that are out of order may be durations, unless they lead the row.
        is_axis = self._options.axis or (self.columns[0] < choice.values[0] and is_axis_name(self.names[0]))
        if self._options.sorts and (is_axis if form.kind == "elapsed" else form.kind != "clock"):
            self.is_sorted = self.is_required = self._is_asked_for = True
            self._notify(f"the rows are not in order, so they are taken by the times in {self.name}")
        elif not self.is_required:
            self._notify(f"the rows are taken as they come, though the times in {self.name} are not in order")

    def _prepare(self, form: TimeFormat, sample: Sample, cells: Sequence[str], *, is_new: bool) -> None:
        options = self._options
        is_guess = (form.kind, form.unit, options.time_unit, self.is_count) == ("elapsed", "s", None, False)
        if is_guess and could_be_spreadsheet_days(to_float(cells[0], form.decimal)):
            self._notify(f"reading {self.name} as seconds; if it holds a spreadsheet's dates, give --time-unit excel")
        if not self.is_read:
            return
        if self.counted_unit and not options.finds_axis:
            self._notify(
                f"{self.name} is taken for the time; to count in its own unit, give --axis {self.counted_unit}"
            )
        if options.timezone and form.is_local:
            self.zone = Zone(options.timezone, self._earlier.get("paces"))
        if form.kind == "yearless" and options.year is None and is_new:
            self._notify(guess_year(form, cells, sample.preamble))

    @property
    def is_newest_first(self) -> bool:
        return self.order == "backward"

    @property
    def is_respelled(self) -> bool:
        """The cells do not mean what they would alone: they are parts, or follow the user's pattern."""
        return bool(self.parts or self._options.time_format)

    @property
    def is_aware(self) -> bool:
        return self.is_read and self.form is not None and (self.form.aware or self.zone is not None)

    def follow_clock(self, newest: Sequence[str]) -> None:
        """Before a live block is parsed, with its last cells."""
        assert self.lasting_form is not None
        if self._options.axis:
            return
        form, self.lasting_form = follow_clock(self.names[0], newest, self.lasting_form, self._options)
        if form is not self.form:
            self.form, self.span, zone = form, Span(" s"), self._options.timezone
            self.zone = Zone(zone, None) if zone and form.is_local else None

    def parse(self, cells: Sequence[str]) -> NDArray[Any]:
        assert self.form is not None
        return parse_times(cells, self.form, self._date_order)

    def _ask_day_order(self, example: str) -> bool | None:
        if not self._has_open_order:  # a stray, among dates that are spelled otherwise
            return None
        if re.match(r"\s*\d+\.", example):
            self._notify(f"reading {quoted(example)} as day.month.year; if it is not, give --month-first")
            return True
        question = f"the dates do not show whether {quoted(example)} has the day or the month first"
        if self._is_asked_for:
            raise InputError(f"{question}: give --day-first or --month-first")
        self._notify(f"{question}, so they are not used; give --day-first or --month-first")
        return None

    def count_readings(
        self, times: NDArray[Any], values: NDArray[Any], cells: Callable[[list[int]], Sequence[str]]
    ) -> None:
        """Where times are required, a reading without one becomes a gap."""
        is_number = ~np.isnan(values)
        timeless = np.flatnonzero(np.isnan(times) & is_number).tolist()
        self.readable += int(np.count_nonzero(is_number)) - len(timeless)
        if timeless and self._is_asked_for:
            unreadable = [cell for cell in cells(timeless) if not _is_missing(cell)]
            self._unreadable += len(unreadable)
            self._first_unreadable = self._first_unreadable or "".join(unreadable[:1])
        if self.is_required:
            self._tally.skip("without a readable time", len(timeless))
            values[timeless] = np.nan

    def check(self, patience: int | None) -> None:
        bad, good = self._unreadable, self.readable
        if self._is_asked_for and is_mostly_bad(bad, good, patience):
            advice = "--axis needs plain numbers" if self._options.axis else _SPELLING
            raise InputError(
                f"{self.name} is mostly not readable as times ({bad:,} of {bad + good:,} rows, "
                f"such as {quoted(self._first_unreadable)}); {advice}"
            )
