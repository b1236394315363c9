"""A time column as seconds or dates: epoch units, years that are not written, and clocks that pass midnight."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats

from ..options import SECONDS_IN, ReadOptions
from .date_order import DateOrder
from .dates import DAY, EPOCH, LEAP_YEAR, MICROSECONDS, Stamp, day_number, parse_day, parse_stamp
from .numbers import decimal_mark, is_number, plain_floats, to_float

KINDS = ("date", "yearless", "compact", "clock", "epoch", "excel", "elapsed")  # a compact date is 20240131
_HALF_YEAR = 183  # days
NO_TIME = np.iinfo(np.int64).min  # NaT
# 1985 to 2100. Smaller numbers are more likely a count from the start; the four epoch units cannot overlap.
_EPOCH_SECONDS = (4.7e8, 4.1e9)
_SPREADSHEET_DAYS = (25_569, 73_051)  # 1970 to 2100
_LONG_FRACTION = re.compile(r"\d{3}[.,](\d{4,})")
_DAYS_JUDGED, _FEWEST_DAYS = 100, 4
_CALENDAR = range(-62_135_596_800 * MICROSECONDS, 253_402_300_800 * MICROSECONDS)  # the years 1 to 9999
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:([0-2]\d)([0-5]\d)?([0-5]\d)?)?")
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


def are_compact_dates(cells: Sequence[str]) -> bool:
    """2024013113 could also be an epoch time, but not until 2034 is near."""
    soon = datetime.now().timestamp() + _HALF_YEAR * DAY / MICROSECONDS
    return all(_COMPACT_DATE.fullmatch(cell) and (len(cell) != 10 or int(cell) > soon) for cell in cells)


def are_spreadsheet_days(cells: Sequence[str]) -> bool:
    """Their long fractions are whole seconds or minutes of a day, rounded. Other numbers are not, but by chance."""
    cells = [*{*cells[:_DAYS_JUDGED]}]
    places = min(max(map(len, _LONG_FRACTION.findall("\n".join(cells))), default=0), 9)
    days = [day for cell in cells if places and could_be_spreadsheet_days(day := to_float(cell, None))]
    if len(days) < max(_FEWEST_DAYS, len(cells) / 2):
        return False
    ticks = 86_400 if places > 5 else 1440  # in a day
    return 1e-11 < max(abs(day - round(day * ticks) / ticks) for day in days) <= 0.6 * 10.0**-places


@dataclass
class TimeFormat:
    """How a column spells its times. It is saved with a position, so that a resumed file is read as before."""

    kind: str  # one of KINDS
    unit: str = "s"
    decimal: str | None = None
    aware: bool = False
    day_first: bool | None = None
    last_clock: float | None = None  # in seconds since the first midnight
    year_first: bool | None = None
    last_day: int | None = None  # since 1970; a date without a year is put as near to it as can be
    is_stopwatch: bool = False  # its clocks have gone past 24 hours or below zero, so they do not go round
    pattern: str | None = None  # for strptime
    year: int | None = None  # as it was given, for dates without one
    is_doubted: bool = False  # see `follow_clock`
    has_counted_far: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("epoch", "excel", "elapsed")

    @property
    def is_local(self) -> bool:
        """Dates without a zone."""
        return self.kind in ("date", "yearless", "compact", "excel") and not self.aware

    def is_overruled_by(self, options: ReadOptions) -> bool:
        """Whether options that were added since it was found spell the times otherwise."""
        unit = {"excel": "excel", "compact": None}.get(self.kind, self.unit)
        has_other_unit = (self.is_numeric or unit is None) and options.time_unit not in (None, unit)
        has_other_year = self.kind == "yearless" and options.year != self.year
        return has_other_unit or has_other_year or options.time_format != self.pattern

    def start_by(self, latest: date) -> None:
        """Put the first date without a year on this day or in the year before it."""
        self.last_day = latest.toordinal() - EPOCH - _HALF_YEAR + 1


def by_pattern(pattern: str, cell: str) -> Stamp | None:
    directives = set(re.findall("%(.)", pattern))
    has_year, has_date = bool(directives & set("yYGcx")), bool(directives & set("yYGcxdjmbB"))
    year = "" if has_year else f" {LEAP_YEAR}"
    try:
        time = datetime.strptime(cell.strip() + year, pattern.strip() + " %Y" * bool(year))
    except ValueError:
        return None
    days = time.toordinal() - EPOCH if has_date else None
    clock = time - time.replace(hour=0, minute=0, second=0, microsecond=0) - (time.utcoffset() or timedelta())
    return Stamp(days, days, days, clock // timedelta(microseconds=1), time.tzinfo is not None, has_year)


def _is_off_the_dial(stamp: Stamp) -> bool:
    return not (stamp.aware or 0 <= (stamp.clock or 0) <= DAY + MICROSECONDS)


def _of_stamps(stamps: list[Stamp], options: ReadOptions) -> TimeFormat:
    dated = [stamp for stamp in stamps if stamp.has_date]
    if 2 * len(dated) < len(stamps):
        return TimeFormat("clock", is_stopwatch=any(map(_is_off_the_dial, stamps)), pattern=options.time_format)
    kind = "date" if 2 * sum(stamp.has_year for stamp in dated) >= len(dated) else "yearless"
    aware = any(stamp.aware for stamp in stamps)
    form = TimeFormat(kind, aware=aware, day_first=options.day_first, pattern=options.time_format)
    if kind == "yearless":
        form.year = options.year
        form.start_by(date(options.year, 12, 31) if options.year else date.today() + timedelta(days=1))
    return form


def _unit_in(name: str, numbers: list[str], typical: float) -> str | None:
    parts = set(words(name))
    named = next((unit for unit, spellings in _UNIT_WORDS.items() if parts & set(spellings.split())), None)
    is_date = {"date", "datetime", "datum"} & parts and could_be_spreadsheet_days(typical)
    return named or ("excel" if is_date or are_spreadsheet_days(numbers) else epoch_unit(typical))


def _of_numbers(name: str, numbers: list[str], options: ReadOptions) -> TimeFormat:
    if options.time_unit is None and are_compact_dates(numbers):
        return TimeFormat("compact")
    decimal = options.decimal or decimal_mark(numbers)
    typical = sorted(to_float(number, decimal) for number in numbers)[len(numbers) // 2]
    unit = options.time_unit or _unit_in(name, numbers, typical) or "s"
    if unit == "excel":
        return TimeFormat("excel", "d", decimal)
    is_epoch = epoch_unit(typical * SECONDS_IN[unit]) == "s"
    return TimeFormat("epoch" if is_epoch else "elapsed", unit, decimal, aware=is_epoch)


def find_time_format(name: str, cells: Sequence[str], options: ReadOptions) -> TimeFormat | None:
    """None if no cell is a time."""
    if options.axis:  # whatever they look like and the column is called, they are no dates, and are not scaled
        numbers = [cell.strip() for cell in cells if is_number(cell)]
        return TimeFormat("elapsed", decimal=options.decimal or decimal_mark(numbers)) if numbers else None
    pattern = options.time_format
    numbers = [] if pattern else [cell.strip() for cell in cells if is_number(cell)]
    stamps = list(filter(None, map(partial(by_pattern, pattern) if pattern else parse_day, cells)))
    if len(stamps) > len(numbers):
        return _of_stamps(stamps, options)
    return _of_numbers(name, numbers, options) if numbers else None


def _compact_stamp(cell: str) -> Stamp | None:
    match = _COMPACT_DATE.fullmatch(cell.strip())
    if not match:
        return parse_stamp(cell)
    year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
    days = day_number(year, month, day)
    return Stamp(days, days, days, ((hour * 60 + minute) * 60 + second) * MICROSECONDS)


def from_numbers(numbers: Floats, form: TimeFormat) -> NDArray[Any]:
    with np.errstate(over="ignore", invalid="ignore"):
        if form.kind == "elapsed":
            unit = SECONDS_IN[form.unit]
            seconds = numbers * unit if unit >= 1 else numbers / round(1 / unit)
            return np.where(np.isfinite(seconds), seconds, np.nan)
        if form.kind == "excel":  # to the millisecond, a spreadsheet's own precision
            micro = np.rint((numbers - _SPREADSHEET_DAYS[0]) * (DAY / 1000)) * 1000
        else:
            micro = np.rint(numbers * (SECONDS_IN[form.unit] * MICROSECONDS))
        return as_dates(micro)


def as_dates(micro: NDArray[Any]) -> NDArray[Any]:
    """From microseconds since 1970. NaT for what is not on the calendar."""
    ticks = micro.astype(np.int64)
    ticks[~((micro >= _CALENDAR.start) & (micro < _CALENDAR.stop))] = NO_TIME
    return ticks.view("datetime64[us]")


def _clock_stamp(cell: str) -> Stamp | None:
    return parse_stamp(cell, is_clock=True) or parse_stamp(cell)


def stamp_parser(form: TimeFormat) -> Callable[[str], Stamp | None]:
    if form.pattern:
        return partial(by_pattern, form.pattern)
    return {"compact": _compact_stamp, "clock": _clock_stamp, "yearless": parse_day}.get(form.kind, parse_stamp)


def parse_times(cells: Sequence[str], form: TimeFormat, order: DateOrder | None = None) -> NDArray[Any]:
    """What the cells show of their spelling is noted in `form`."""
    if form.is_numeric:
        return from_numbers(_numbers(cells, form), form)
    parse = stamp_parser(form)
    if form.kind == "clock":
        return _clock_seconds(map(parse, cells), form)
    stamps = {cell: parse(cell) for cell in dict.fromkeys(cells)}
    (order or DateOrder()).settle(form, stamps)
    if form.kind == "yearless":  # the same cell can come again a year later
        ticks = [_microseconds(stamps[cell], form) for cell in cells]
    else:
        micro = {cell: _microseconds(stamp, form) for cell, stamp in stamps.items()}
        ticks = [micro[cell] for cell in cells]
    return as_dates(np.array(ticks, dtype=np.int64))


def _numbers(cells: Sequence[str], form: TimeFormat) -> Floats:
    if (numbers := plain_floats(cells, form.decimal)) is not None:
        return numbers
    form.decimal = form.decimal or decimal_mark(cells)
    return np.array([to_float(cell, form.decimal) for cell in cells], dtype=np.float64)


@lru_cache(maxsize=64)
def _in_nearest_year(days: int, near: int) -> int | None:
    day, year = date.fromordinal(EPOCH + days), date.fromordinal(EPOCH + near).year
    each = (day_number(other, day.month, day.day) for other in (year - 1, year, year + 1))
    return next((found for found in each if found is not None and abs(found - near) < _HALF_YEAR), None)


def _day(stamp: Stamp, form: TimeFormat) -> int | None:
    if form.year_first and stamp.year_first is not None:
        return stamp.year_first
    if form.year_first or (form.day_first is None and stamp.day_first != stamp.month_first):
        return None
    return stamp.day_first if form.day_first else stamp.month_first


def _microseconds(stamp: Stamp | None, form: TimeFormat) -> int:
    if stamp is None or (days := _day(stamp, form)) is None:
        return NO_TIME
    if not stamp.has_year:
        if form.last_day is None or (days := _in_nearest_year(days, form.last_day)) is None:
            return NO_TIME
        form.last_day = days
    return days * DAY + (stamp.clock or 0)


def _clock_seconds(stamps: Iterable[Stamp | None], form: TimeFormat) -> Floats:
    """Times of day without a date. A step back of over half a day has passed midnight, except on a stopwatch."""
    day = DAY / MICROSECONDS
    seconds = []
    for stamp in stamps:
        clock = np.nan
        if stamp and stamp.clock is not None:
            clock = stamp.clock / MICROSECONDS
            form.is_stopwatch |= _is_off_the_dial(stamp)
            if form.last_clock is not None and not form.is_stopwatch:
                clock += day * round((form.last_clock - clock) / day)
            form.last_clock = clock
        seconds.append(clock)
    return np.array(seconds, dtype=np.float64)
