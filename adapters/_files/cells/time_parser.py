"""A time column as seconds or dates: epoch units, day/month order, and clocks that pass midnight."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats

from ..options import SECONDS_IN, ReadOptions
from .dates import DAY, MICROSECONDS, Stamp, day_number, parse_stamp
from .numbers import decimal_mark, is_number, plain_floats, to_float

KINDS = ("date", "compact", "clock", "epoch", "excel", "elapsed")  # a compact date is 20240131
NO_TIME = np.iinfo(np.int64).min  # NaT
# 1985 to 2100. Smaller numbers are more likely a count from the start; the four epoch units cannot overlap.
_EPOCH_SECONDS = (4.7e8, 4.1e9)
_SPREADSHEET_DAYS = (25_569, 73_051)  # 1970 to 2100
_DATETIME_SECONDS = (-62_135_596_800, 253_402_300_799)  # the years 1 to 9999
COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:([0-2]\d)([0-5]\d)([0-5]\d)?)?")
_UNIT_WORDS = {
    "ns": "ns nanos nanoseconds",
    "us": "us µs μs usec micros microseconds",
    "ms": "ms msec millis milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "d day days",
}


def words(name: str) -> list[str]:
    """The words of a column's name, however they are joined."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def epoch_unit(number: float) -> str | None:
    low, high = _EPOCH_SECONDS
    return next((unit for unit in ("s", "ms", "us", "ns") if low <= number * SECONDS_IN[unit] <= high), None)


def could_be_spreadsheet_days(number: float) -> bool:
    return _SPREADSHEET_DAYS[0] <= number <= _SPREADSHEET_DAYS[1]


def shown_day_order(stamps: Iterable[Stamp | None]) -> bool | None:
    """Whether the day comes first, by the dates that exist in one order only."""
    votes = sum((stamp.month_first is None) - (stamp.day_first is None) for stamp in stamps if stamp)
    return votes > 0 if votes else None


@dataclass
class TimeFormat:
    """How a column spells its times. It is saved with a position, so that a resumed file is read as before."""

    kind: str  # one of KINDS
    unit: str = "s"
    decimal: str | None = None
    aware: bool = False
    day_first: bool | None = None
    last_clock: float | None = None  # in seconds since the first midnight

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("epoch", "excel", "elapsed")

    @property
    def is_local(self) -> bool:
        """Dates without a zone."""
        return self.kind in ("date", "compact", "excel") and not self.aware


def find_time_format(name: str, cells: Sequence[str], options: ReadOptions) -> TimeFormat | None:
    """None if no cell is a time."""
    numbers = [cell.strip() for cell in cells if is_number(cell)]
    stamps = [stamp for cell in cells if (stamp := parse_stamp(cell))]
    if len(stamps) > len(numbers):
        if 2 * sum(stamp.has_date for stamp in stamps) < len(stamps):
            return TimeFormat("clock")
        return TimeFormat("date", aware=any(stamp.aware for stamp in stamps), day_first=options.day_first)
    if not numbers:
        return None
    if options.time_unit is None and all(COMPACT_DATE.fullmatch(number) for number in numbers):
        return TimeFormat("compact")
    decimal = options.decimal or decimal_mark(numbers)
    typical = sorted(to_float(number, decimal) for number in numbers)[len(numbers) // 2]
    named = (unit for unit, spellings in _UNIT_WORDS.items() if set(words(name)) & set(spellings.split()))
    unit = options.time_unit or next(named, None)
    is_called_date = bool({"date", "datetime", "datum"} & set(words(name)))
    if unit == "excel" or (unit is None and is_called_date and could_be_spreadsheet_days(typical)):
        return TimeFormat("excel", "d", decimal)
    unit = unit or epoch_unit(typical) or "s"
    is_epoch = epoch_unit(typical * SECONDS_IN[unit]) == "s"
    return TimeFormat("epoch" if is_epoch else "elapsed", unit, decimal, aware=is_epoch)


def _compact_stamp(cell: str) -> Stamp | None:
    match = COMPACT_DATE.fullmatch(cell.strip())
    if not match:
        return parse_stamp(cell)
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
    days = day_number(year, month, day)
    return Stamp(days, days, ((hour * 60 + minute) * 60 + second) * MICROSECONDS, False)


def from_numbers(numbers: Floats, form: TimeFormat) -> NDArray[Any]:
    with np.errstate(over="ignore", invalid="ignore"):
        if form.kind == "elapsed":
            seconds = numbers * SECONDS_IN[form.unit] if SECONDS_IN[form.unit] >= 1 else numbers / _per_second(form)
            return np.where(np.isfinite(seconds), seconds, np.nan)
        if form.kind == "excel":  # to the millisecond, a spreadsheet's own precision
            micro = np.rint((numbers - _SPREADSHEET_DAYS[0]) * (DAY / 1000)) * 1000
        else:
            micro = np.rint(numbers * (SECONDS_IN[form.unit] * MICROSECONDS))
        ticks = micro.astype(np.int64)
        ticks[~((micro >= _DATETIME_SECONDS[0] * 1e6) & (micro < _DATETIME_SECONDS[1] * 1e6))] = NO_TIME
        return ticks.view("datetime64[us]")


def _per_second(form: TimeFormat) -> int:
    return round(1 / SECONDS_IN[form.unit])


def parse_times(cells: Sequence[str], form: TimeFormat, ask_order: Callable[[str], bool | None]) -> NDArray[Any]:
    """`ask_order` gets a date such as 01/02/2024 if these cells do not show whether the day comes first."""
    if form.is_numeric:
        numbers = plain_floats(cells, form.decimal)
        if numbers is None:
            form.decimal = form.decimal or decimal_mark(cells)
            numbers = np.array([to_float(cell, form.decimal) for cell in cells], dtype=np.float64)
        return from_numbers(numbers, form)
    if form.kind == "clock":
        return _clock_seconds(cells, form)
    parse = _compact_stamp if form.kind == "compact" else parse_stamp
    stamps = {cell: parse(cell) for cell in dict.fromkeys(cells)}
    if form.day_first is None:
        form.day_first = shown_day_order(stamps.values())
    if form.day_first is None:
        unclear = next((cell for cell, stamp in stamps.items() if stamp and stamp.day_first != stamp.month_first), None)
        form.day_first = None if unclear is None else ask_order(unclear)
    micro = {cell: _microseconds(stamp, form.day_first) for cell, stamp in stamps.items()}
    return np.array([micro[cell] for cell in cells], dtype=np.int64).view("datetime64[us]")


def _microseconds(stamp: Stamp | None, day_first: bool | None) -> int:
    if stamp is None or (day_first is None and stamp.day_first != stamp.month_first):
        return NO_TIME
    days = stamp.day_first if day_first else stamp.month_first
    if days is None:
        return NO_TIME
    micro = days * DAY + (stamp.clock or 0)
    return micro if _DATETIME_SECONDS[0] <= micro // MICROSECONDS <= _DATETIME_SECONDS[1] else NO_TIME


def _clock_seconds(cells: Sequence[str], form: TimeFormat) -> Floats:
    """Times of day without a date. A step back of over half a day has passed midnight."""
    day = DAY / MICROSECONDS
    seconds = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        stamp = parse_stamp(cell, is_clock=True)
        if stamp and stamp.clock is not None:
            clock = stamp.clock / MICROSECONDS
            if form.last_clock is not None and clock < day:
                clock += day * round((form.last_clock - clock) / day)
            seconds[row] = form.last_clock = clock
    return seconds
