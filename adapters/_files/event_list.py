"""A short table of moments, such as a list of incidents: a time on each row, and perhaps a sensor's name and a note."""

from collections.abc import Collection, Sequence
from contextlib import closing
from itertools import dropwhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cells.date_order import DateOrder
from .cells.dates import parse_day
from .cells.kinds import is_comment
from .cells.numbers import decimal_mark, is_number, to_float
from .cells.time_parser import find_time_format, parse_times
from .formats.table.conventions import declared_delimiter
from .formats.table.delimiter import find_delimiter
from .formats.table.splitting import BLANKS, NO_DELIMITER, split_line
from .options import InputError, Notify, ReadOptions, quoted
from .text.decoding import split_lines
from .text.source import Source

LARGEST_FILE = 1 << 22  # bytes


class EventList(NamedTuple):
    keys: Sequence[str | None]
    cells: Sequence[str]  # the times as they are written
    times: NDArray[Any]  # numbers, or datetime64
    aware: bool  # the dates had a zone, and are now in UTC


def read_event_list(path: str, sensors: Collection[str], day_first: bool | None, notify: Notify) -> EventList:
    """The column that names `sensors` has the keys, and the first other one of dates, or else of numbers, the times."""
    rows = list(dropwhile(lambda row: not any(map(_is_time, row)), _rows(_lines(path, notify))))  # titles and headers
    if not rows:
        raise InputError("it has no times, such as 2026-05-01 14:30")
    columns = [[row[k] if k < len(row) else "" for row in rows] for k in range(max(map(len, rows)))]
    named = [sum(cell in sensors for cell in column if cell) for column in columns]
    key = named.index(max(named)) if max(named) and len(columns) > 1 else None
    others = [k for k in range(len(columns)) if k != key]
    found = [k for test in (_is_date, _is_number) for k in others if 2 * sum(map(test, columns[k])) > len(rows)]
    if not found:
        raise InputError("no column holds times, such as 2026-05-01 14:30")
    if key is None and found[0] > 0 and any(sensors) and not any(map(_is_time, columns[0])):
        key = 0  # names that the history lacks, which must not pass for notes
    keys = [None] * len(rows) if key is None else [cell or None for cell in columns[key]]
    return EventList(keys, columns[found[0]], *_times(columns[found[0]], day_first, notify))


def _lines(path: str, notify: Notify) -> list[str]:
    data = b""
    with closing(Source(path, ReadOptions(), LARGEST_FILE >> 4, notify, follow=False)) as source:
        for chunk in source.chunks:
            if len(data := data + chunk) > LARGEST_FILE:
                raise InputError(f"it is over the limit of {LARGEST_FILE >> 20} MiB")
    return split_lines(data)


def _rows(lines: list[str]) -> list[list[str]]:
    if not lines:
        return []
    delimiter = find_delimiter(lines)
    lines = [line for line in lines[bool(declared_delimiter(lines[0])) :] if not is_comment(line)]
    if delimiter in BLANKS and all(_is_time(line.strip()) for line in lines[1:] or lines):  # a date, and its clock
        delimiter = NO_DELIMITER
    rows = ([cell.strip() for cell in split_line(line, delimiter)] for line in lines)
    return [row for row in rows if any(row)]


def _is_number(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and is_number(cell)


def _is_date(cell: str) -> bool:
    return bool(cell) and not is_number(cell) and parse_day(cell) is not None


def _is_time(cell: str) -> bool:
    return _is_number(cell) or _is_date(cell)


def _times(cells: list[str], day_first: bool | None, notify: Notify) -> tuple[NDArray[Any], bool]:
    def refuse(example: str) -> None:
        raise InputError(f"{quoted(example)} may have the day or the month first; give --day-first or --month-first")

    form = find_time_format("", cells, ReadOptions(day_first=day_first))
    if form is None or form.is_numeric or form.kind == "compact":  # as alerts give them, whatever their size
        mark = decimal_mark(cells)
        return np.array([to_float(cell, mark) for cell in cells]), False
    return parse_times(cells, form, DateOrder(notify, ask=refuse)), form.aware
