"""A date that is split over columns: year, month, day, hour and so on."""

import re
from collections.abc import Callable, Sequence
from datetime import date as calendar_day
from functools import partial
from itertools import pairwise, takewhile
from typing import NamedTuple

from ..cells.dates import MONTHS, full_year, parse_stamp
from ..cells.numbers import CLOCK, to_float
from .names import folded
from .sample import Sample, nearly_all

Parts = dict[str, int]  # the column of each part; "date" and "clock" stand for three parts each

DAY_AND_FRACTION = ("days", "fraction")  # the parts of a spreadsheet's number for a time

_ORDER = ("year", "month", "day", "hour", "minute", "second")
_NAMES = {
    "year": "year yr yy yyyy jahr année año ano",
    "month": "month mon mo mm monat mois mes",
    "day": "day dy dd da tag jour día dia doy yday jday dayofyear dayofmonth",
    "hour": "hour hr hh hhmm stunde heure hora",
    "minute": "minute min mn mi mm minuto",
    "second": "second sec ss sekunde",
}
# A day can be of the year, and an hour can have its minutes attached, as in 1330.
_RANGES = {"year": (0, 2200), "month": (1, 12), "day": (1, 366), "hour": (0, 2400), "minute": (0, 59)}
_UNNAMED_RANGES = _RANGES | {"year": (1800, 2200), "day": (1, 31), "hour": (0, 24)}
_CELLS_JUDGED = 40
_WHOLE = re.compile(r"\s*(\d{1,4})(?:[.,]0*)?\s*")


class Time(NamedTuple):
    columns: tuple[int, ...] = ()
    parts: tuple[str, ...] = ()  # what each column is, if the date is split into numbers


def _whole(cell: str) -> int:
    """-1 if it is neither a whole number nor a month's name."""
    match = _WHOLE.fullmatch(cell)
    return int(match[1]) if match else MONTHS.get(cell.strip().lower(), -1)


def _some(cells: Sequence[str]) -> list[str]:
    filled = list(filter(None, cells))
    return filled[:: 1 + len(filled) // _CELLS_JUDGED]


def is_date_alone(cells: Sequence[str]) -> bool:
    stamps = [parse_stamp(cell) for cell in _some(cells)]
    return 2 * sum(bool(stamp and stamp.has_date and stamp.clock is None) for stamp in stamps) > len(stamps)


def is_clock_alone(cells: Sequence[str]) -> bool:
    stamps = [parse_stamp(cell, is_clock=True) for cell in _some(cells)]
    return 2 * sum(stamp is not None for stamp in stamps) > len(stamps)


def spell_a_time(columns: Sequence[Sequence[str]], parse: Callable[[str], object]) -> bool:
    """Whether neighbouring cells do together."""
    found = [bool(parse(cell)) for cell in _some(joined(columns, ()))]
    return 2 * sum(found) > len(found)


def _could_hold(sample: Sample, index: int, part: str) -> bool:
    cells = sample.filled(index)
    low, high = (_RANGES if sample.names[index] else _UNNAMED_RANGES).get(part, (0, 60))
    if part == "second":
        cells = [re.split("[.,]", cell)[0] for cell in cells]
    return bool(cells) and nearly_all([low <= _whole(cell) <= high for cell in cells])


def _named(sample: Sample, among: Sequence[int], part: str) -> int | None:
    names = _NAMES[part].split()
    called = (at for at in among if re.sub(r"[(\[].*|[ _#]", "", folded(sample.names[at])) in names)
    return next((at for at in called if _could_hold(sample, at, part)), None)


def _places(sample: Sample, free: Sequence[int], parts: Parts, part: str) -> list[int]:
    among = [at for at in free if at not in parts.values()]
    if part not in ("minute", "second") or sample.are_fields:
        return among
    after = [*parts.values()][-1] + 1  # elsewhere, "min" and "mm" are measurements
    return [at for at in among if at == after or folded(sample.names[at]) == part]


def _by_name(sample: Sample, free: Sequence[int], date: int | None) -> Parts:
    parts: Parts = {} if date is None else {"date": date}
    for part in _ORDER[3 * len(parts) :]:
        if (found := _named(sample, _places(sample, free, parts, part), part)) is not None:
            parts[part] = found
        elif part != "month":
            break
    return parts


def _is_in_order(rows: list[tuple[int, ...]]) -> bool:
    return nearly_all([a <= b for a, b in pairwise(rows)]) or nearly_all([a >= b for a, b in pairwise(rows)])


def _in_turn(sample: Sample, columns: Sequence[int], date: int | None = None) -> Parts:
    """From the year down, or from the hour after a `date`, for as long as the columns fit."""
    parts = {} if date is None else {"date": date}
    for at, part in zip([at for at in columns if at != date], _ORDER[3 * len(parts) :], strict=False):
        if part == "hour" and is_clock_alone(sample.columns[at]):
            return parts | {"clock": at}
        if not _could_hold(sample, at, part):
            break
        parts[part] = at
    return parts


def _by_content(sample: Sample, free: Sequence[int]) -> Parts:
    """Year, month and day side by side, and as many finer parts as it takes to tell the rows apart."""
    year = next(filter(partial(_could_hold, sample, part="year"), free[:-3]), len(sample.names))
    parts = [*_in_turn(sample, [*takewhile(free.__contains__, range(year, len(sample.names) - 1))]).items()]
    rows = list(zip(*(map(_whole, sample.columns[at]) for _, at in parts), strict=False))
    count = next((n for n in range(3, len(parts)) if len({row[:n] for row in rows}) == len(rows)), len(parts))
    return dict(parts[:count]) if count >= 3 and _is_in_order([row[:count] for row in rows]) else {}


def _as_time(sample: Sample, parts: Parts) -> Time:
    """An hour with its minutes attached is a part of its own."""
    is_long = "hour" in parts and "minute" not in parts and max(sample.numbers(parts["hour"]), default=0) >= 100
    is_long = is_long or ("hour" in parts and folded(sample.names[parts["hour"]]) == "hhmm")
    return Time(tuple(parts.values()), tuple("hhmm" if part == "hour" and is_long else part for part in parts))


def obvious_parts(sample: Sample, free: Sequence[int], date: int | None = None) -> Time | None:
    """Those from the year on, or those that go with a column of dates."""
    parts = _by_name(sample, free, date) if any(sample.names) or date is not None else _by_content(sample, free)
    if "day" in parts and not parts.keys() & {"hour", "clock"}:
        after = max(parts.values()) + 1
        if after in free and is_clock_alone(sample.columns[after]):
            parts["clock"] = after
    is_calendar_year = list(parts) == ["year"] and min(sample.numbers(parts["year"]), default=0) >= 1000
    return _as_time(sample, parts) if len(parts) > 1 or is_calendar_year else None


def listed_parts(sample: Sample, indices: Sequence[int]) -> Time | None:
    """What each of the user's columns is: by their names, else by their order. None if they are mere text."""
    date = next((at for at in indices if is_date_alone(sample.columns[at])), None)
    if (found := obvious_parts(sample, indices, date)) and len(found.columns) == len(indices):
        return found
    parts = _in_turn(sample, indices, date)
    return _as_time(sample, parts) if len(parts) == len(indices) and list(parts) != ["date", "clock"] else None


def _text(cells: dict[str, str]) -> str:
    year, month, day, hour, minute = (
        _whole(cells[part]) if part in cells else int(part in ("month", "day")) for part in _ORDER[:5]
    )
    if min(year, month, day, hour, minute) < 0:
        return " ".join(cells.values())
    year = full_year(f"{year:02}")
    if "month" not in cells and day <= _RANGES["day"][1]:
        month, day = _month_and_day(year, day)
    if "hhmm" in cells:
        hour, minute = divmod(_whole(cells["hhmm"]), 100)
    second = re.sub(r"^\d(?!\d)", r"0\g<0>", cells.get("second", "0").strip())
    clock = cells.get("clock") or f"{hour}:{minute:02}:{second}"
    return f"{cells.get('date') or f'{year:04}-{month:02}-{day:02}'} {clock}"


def _month_and_day(year: int, day_of_year: int) -> tuple[int, int]:
    found = calendar_day(max(year, 1), 1, 1).toordinal() + day_of_year - 1
    return calendar_day.fromordinal(min(max(found, 1), calendar_day.max.toordinal())).timetuple()[1:3]


def fraction_of_day(cell: str) -> float:
    return to_float(cell, None, CLOCK) / 86_400 if ":" in cell else to_float(cell, None)


def joined(columns: Sequence[Sequence[str]], parts: Sequence[str]) -> Sequence[str]:
    """Each row's time as one text. Without `parts`, the columns are its words."""
    if not parts:
        return columns[0] if len(columns) == 1 else list(map(" ".join, zip(*columns, strict=False)))
    if tuple(parts) == DAY_AND_FRACTION:
        return [repr(to_float(day, None) + fraction_of_day(fraction)) for day, fraction in zip(*columns, strict=False)]
    return [_text(dict(zip(parts, row, strict=True))) for row in zip(*columns, strict=False)]
