"""One sheet of an Excel or OpenDocument workbook."""

import csv
import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import IO, Any

from ..._extras import needs_extra
from ..columns.names import matches
from ..options import InputError, Notify, quoted

with needs_extra("workbooks"):
    from python_calamine import CalamineError, CalamineWorkbook

_ROWS_IN_A_CHUNK = 5000
_ROWS_JUDGED = 200
_FEWEST_ROWS = 5  # with numbers; a sheet with fewer is a cover or a summary


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime | date | time):
        return value.isoformat()
    return " ".join(value.splitlines()) if isinstance(value, str) else value


def _rows(book: CalamineWorkbook, name: str) -> Iterator[list[Any]]:
    sheet = book.get_sheet_by_name(name)
    return sheet.iter_rows() if sheet.height else iter(())


def _rows_with_numbers(book: CalamineWorkbook, name: str) -> int:
    return sum(any(type(cell) in (int, float) for cell in row) for row in islice(_rows(book, name), _ROWS_JUDGED))


def _sheet(book: CalamineWorkbook, wanted: str | None, notify: Notify) -> str:
    names = book.sheet_names
    listing = ", ".join(map(quoted, names))
    if wanted is not None:
        if len(found := matches(names, wanted)) != 1:
            raise InputError(f"--sheet: there is no one sheet {quoted(wanted)}; the sheets are {listing}")
        return names[found[0]]
    if len(names) == 1:
        return names[0]
    name = next((name for name in names if _rows_with_numbers(book, name) >= _FEWEST_ROWS), None)
    name = name or max(names, key=lambda name: _rows_with_numbers(book, name))
    notify(f"reading the sheet {quoted(name)}; --sheet chooses among {listing}")
    return name


def as_csv(file: IO[bytes], sheet: str | None, notify: Notify) -> Iterator[bytes]:
    try:
        book = CalamineWorkbook.from_filelike(file)
        rows = _rows(book, _sheet(book, sheet, notify))
    except CalamineError as error:
        raise InputError(f"the input is a zip archive, to be unpacked, or a damaged Excel workbook ({error})") from None
    while chunk := list(islice(rows, _ROWS_IN_A_CHUNK)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in chunk)
        yield text.getvalue().encode(errors="replace")
