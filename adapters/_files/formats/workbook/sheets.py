"""One sheet of a workbook, as lines of cells that can be read only one way."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice, starmap
from typing import IO, Any

from ...._extras import needs_extra
from ...cells.kinds import Kind
from ...cells.numbers import decimal_mark
from ...columns.names import matches
from ...options import InputError, Notify, ReadOptions, quoted
from .extent import Extents

with needs_extra("workbooks"):
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

_ROWS_IN_A_CHUNK = 5000
_ROWS_JUDGED = 200
_FEWEST_ROWS = 5  # with numbers; a sheet with fewer is a cover or a summary
_KINDS = {int: Kind.NUMBER, float: Kind.NUMBER, str: Kind.TEXT, bool: Kind.TEXT}
_DAY_ZERO = {1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}  # by the workbook's first year


def _clock(span: timedelta) -> str:
    seconds, milliseconds = divmod(round(abs(span) / timedelta(milliseconds=1)), 1000)
    sign = "-" * (span < timedelta())
    return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{milliseconds:03}"


def _one_line(text: str) -> str:
    return " ".join(text.splitlines())


_SPELLERS: dict[type, Callable[[Any], Any]] = {str: _one_line, timedelta: _clock, datetime: datetime.isoformat}


def _since_day_zero(day: date) -> timedelta:
    """Past 24 hours, a cell with the format h:mm:ss comes as a date. Excel counts a 29 February in 1900."""
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    is_past_leap_day = datetime(1900, 3, 1) <= moment < _DAY_ZERO[1904]
    return moment - _DAY_ZERO[1900 if day.year < 1904 else 1904] + timedelta(days=is_past_leap_day)


class Sheet:
    def __init__(self, file: IO[bytes], options: ReadOptions, notify: Notify) -> None:
        self._extents = Extents(file)
        self._opened: dict[str, Any] = {}
        try:
            file.seek(0)
            self._book = CalamineWorkbook.from_filelike(file)
            self._name = self._choose(options.sheet, notify)
            top = list(islice(self._rows(self._name), _ROWS_JUDGED))
        except CalamineError as error:
            problem = "the input is a zip archive, to be unpacked, or a damaged Excel workbook"
            raise InputError(f"{problem} ({error})") from None
        filled = [row for row in top if row.count("") < len(row)]
        columns = list(zip(*filled[len(filled) // 2 :], strict=True))
        self.types = {at: _commonest_kind(cells) for at, cells in enumerate(columns)}
        self._stopwatches = {at for at, cells in enumerate(columns) if self._is_stopwatch(at, cells)}
        # Where text has decimal commas, the number 1.001 must not pass for a thousand and one.
        marks = (decimal_mark(cell for cell in cells if isinstance(cell, str)) for cells in columns)
        self._pads = options.decimal == "," or "," in marks

    def _rows(self, name: str) -> Iterator[list[Any]]:
        if name not in self._opened:
            self._opened.clear()
            self._extents.check(name)
            self._opened[name] = self._book.get_sheet_by_name(name)
        return self._opened[name].iter_rows() if self._opened[name].height else iter(())

    def _rows_with_numbers(self, name: str) -> int:
        return sum(any(type(cell) in (int, float) for cell in row) for row in islice(self._rows(name), _ROWS_JUDGED))

    def _choose(self, wanted: str | None, notify: Notify) -> str:
        names = self._book.sheet_names
        visible = [sheet.name for sheet in self._book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        listing = ", ".join(quoted(name) + " (hidden)" * (name not in visible) for name in names)
        if wanted is not None:
            if len(found := matches(names, wanted)) != 1:
                raise InputError(f"--sheet: there is no one sheet {quoted(wanted)}; the sheets are {listing}")
            return names[found[0]]
        if not names:
            raise InputError("the workbook has no sheets, or is damaged")
        if len(names) == 1:
            return names[0]
        among = visible or names
        first = next((name for name in among if self._rows_with_numbers(name) >= _FEWEST_ROWS), None)
        name = first or max(among, key=self._rows_with_numbers)
        notify(f"reading the sheet {quoted(name)}; --sheet chooses among {listing}")
        return name

    def _is_stopwatch(self, column: int, cells: tuple[Any, ...]) -> bool:
        """It has clocks, perhaps only below the dates that stand for their later hours."""
        types = set(map(type, cells))
        is_early = any(isinstance(cell, date) and cell.year <= 1905 for cell in cells)
        return time in types or (is_early and any(type(row[column]) is time for row in self._rows(self._name)))

    def _number(self, value: float) -> float | str:
        if value.is_integer() and abs(value) < 2**53:
            return int(value)
        return f"{value}0" if self._pads and str(value)[-4:-3] == "." and abs(value) < 1000 else value

    def _column(self, at: int, cells: Sequence[Any]) -> list[Any]:
        if at in self._stopwatches:
            cells = [_since_day_zero(cell) if isinstance(cell, date) and cell.year <= 1905 else cell for cell in cells]
        spellers = _SPELLERS | {float: self._number}
        if len(types := set(map(type, cells))) == 1:
            return list(map(spellers.get(types.pop(), str), cells))
        return [spellers.get(type(cell), str)(cell) for cell in cells]

    def _with_signs(self, rows: Iterator[list[Any]]) -> Iterator[list[Any]]:
        first_column = self._opened[self._name].start[1] + 1
        negatives = {at: self._extents.negatives(self._name, first_column + at) for at in self._stopwatches}
        for number, row in enumerate(rows, 1):
            for at, days in negatives.items():
                if number in days and type(row[at]) is time:
                    row[at] = timedelta(days=days[number])
            yield row

    def lines(self) -> Iterator[bytes]:
        rows = self._rows(self._name)
        rows = self._with_signs(rows) if self._stopwatches else rows
        while chunk := list(islice(rows, _ROWS_IN_A_CHUNK)):
            if all(row.count("") == len(row) for row in chunk):
                yield ((b"," * (len(chunk[0]) - 1) or b'""') + b"\n") * len(chunk)
                continue
            text = io.StringIO()
            columns = starmap(self._column, enumerate(zip(*chunk, strict=True)))
            csv.writer(text, lineterminator="\n").writerows(zip(*columns, strict=True))
            yield text.getvalue().encode(errors="replace")


def _commonest_kind(cells: tuple[Any, ...]) -> Kind:
    kinds = Counter(_KINDS.get(type(cell), Kind.TIME) for cell in cells if cell != "")
    return max(kinds, key=kinds.__getitem__, default=Kind.MISSING)
