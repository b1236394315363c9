"""Where a table's data begin, and which lines name its columns, among titles, settings, comments and units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...cells.kinds import Kind, is_comment, kind_of
from ...columns.names import folded, is_time_name
from ...options import ReadOptions, UndecidedError, quoted
from .conventions import uncommented
from .metadata import first_data_row, without_settings
from .naming import names_of, placed_over, with_second_line
from .shape import find_shape, has_readings, is_data, is_row_of_gaps, is_torn
from .splitting import BLANKS, Row, Rows, filled_width, is_row_of_names, split_line

_UNIT = re.compile(
    r"[\[(].*[\])]|-+|[°º].*|deg.*|%.*|.{1,3}/.{1,3}|(?:yy|dd|hh|mm)[ymdhs:/. -]+|[kmµh]?(?:v|a|w|wh|pa|g|m|s|l|hz|bar)"
    r"|[cfkh]|sec|min|ppm|ppb|psi|rpm|lux|utc|volts|units?|celsius|ts|rn|avg|smp|tot|max",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    kinds: list[Kind]
    records_above: int  # how many precede the data
    names: Sequence[str] = ()  # one for each column, if there is a header
    aliases: Sequence[str] = ()
    header_lines: int = 0


def wanted_names(options: ReadOptions) -> set[str]:
    given = filter(None, (options.value, options.time, options.key))
    return {folded(item) for name in given for item in (name, *name.split(",")) if not item.isdigit()}


class Top:
    """A table's first records. `wanted` are the folded names that the user asked for."""

    def __init__(self, records: list[str], delimiter: str, wanted: set[str], advice: str) -> None:
        self._records, self._delimiter, self._wanted = records, delimiter, wanted
        rows = {at: split_line(record, delimiter) for at, record in enumerate(records) if not is_comment(record)}
        self._rows = {at: row for at, row in rows.items() if filled_width(row)}
        shape = find_shape(list(self._rows.values()), delimiter)
        if shape is None:
            example = f" (it begins {quoted(records[0])})" if records else ""
            raise UndecidedError(f"the input has no rows with numbers{example}{advice}")
        self._shape, self._kinds, self._width = shape, shape.kinds, len(shape.kinds)
        self._fitting = [at for at, row in self._rows.items() if is_data(row, self._kinds)] or [max(self._rows)]

    def guessed(self) -> Heading:
        start = first_data_row(self._rows, self._fitting, self._kinds, self._wanted)
        above = self._candidates(start)
        if not above:
            return Heading(self._kinds, self._first_gap(-1, start))
        header = max(above, key=lambda at: self._rank(at, above[at]))
        second = next((at for at in (header - 1, header + 1) if self._could_be_second(at, header, start)), None)
        return self._heading(header, above[header], second, self._first_gap(header, start))

    def given(self, lines: int, *, has_only_data_below: bool) -> Heading:
        """The header is the first record, or the first two, or there is none."""
        if not lines:
            return Heading(self._kinds, 0)
        if len(self._records) <= lines:
            raise UndecidedError("the input has no rows under the header that --header-row gives")
        start = next((at for at in self._fitting if at >= lines and not has_only_data_below), lines)
        row = self._row(lines - 1)
        return self._heading(lines - 1, row, 0 if lines > 1 else None, self._first_gap(lines - 1, start), is_sure=True)

    def _row(self, at: int) -> Row:
        return self._rows.get(at) or uncommented("".join(self._records[at : at + 1]), self._delimiter, self._width)

    def _first_gap(self, header: int, start: int) -> int:
        """Rows without readings can come before the first that has some."""
        gaps = (at for at, row in self._rows.items() if header < at < start and is_row_of_gaps(row, self._kinds))
        return next(gaps, start)

    def _candidates(self, start: int) -> Rows:
        rows = {at: row for at, row in self._rows.items() if at < start}
        above = {at: row for at, row in rows.items() if 2 * len(row) >= self._width}
        above = {at: row for at, row in above.items() if not is_row_of_gaps(row, self._kinds)}
        if 0 in above and is_torn(above[0], self._kinds) and not self._wanted & set(map(folded, above[0])):
            del above[0]
        for at in filter(self._is_commented_header, range(start)):
            if min(above, default=start) > at or self._wanted & set(map(folded, self._row(at))):
                above[at] = self._row(at)
        above = self._after_last_section(above) or above
        return without_settings(above, rows, self._wanted, is_prose_a_row=self._delimiter in BLANKS)

    def _is_commented_header(self, at: int) -> bool:
        if not is_comment(self._records[at]) or self._records[at].startswith("```"):
            return False
        row = self._row(at)
        return len(row) == self._width and not has_readings(row) and not any(cell.endswith(":") for cell in row)

    def _after_last_section(self, above: Rows) -> Rows:
        """A line such as "[Data]" before a row of names puts all that is above it aside."""
        rows, width = self._rows, self._width
        marks = [at for at, after in pairwise(rows) if filled_width(rows[at]) == 1 < width and after in above]
        later = {at: row for at, row in above.items() if marks and at > marks[-1]}
        names = next(iter(later.values()), [])
        return later if is_row_of_names(names, width) and not any(map(_UNIT.fullmatch, names[1:width])) else {}

    def _rank(self, at: int, row: Row) -> tuple[int, ...]:
        names, width = {folded(cell) for cell in row} - {""}, self._width
        is_like_data = self._kinds[0] != Kind.TIME and row[0].strip() and row[0] in (own[0] for own in self._shape.body)
        fits = width - 1 <= len(row) and filled_width(row) <= width
        has_time = any(map(is_time_name, row[:width])) and len(names) > 1
        good_names = sum(not (_UNIT.fullmatch(name) or kind_of(name).is_typed) for name in names)
        is_plain = at in self._rows or has_time
        return not is_like_data, len(names & self._wanted), fits, is_plain, has_time, good_names, at

    def _could_be_second(self, at: int, header: int, start: int) -> bool:
        if not 0 <= at < start or (at in self._rows) != (header in self._rows):
            return False
        row = self._row(at)
        cells = [cell for cell in row if cell.strip(" -=")]
        if self._delimiter in BLANKS:
            return len(cells) > 1 and not has_readings(cells)
        is_title = cells in ([], row[:1])
        return len(row) >= self._width - 1 and not is_title and not has_readings(cells)

    def _heading(self, header: int, row: Row, second: int | None, start: int, *, is_sure: bool = False) -> Heading:
        names = names_of(row, self._shape, self._delimiter)
        kinds = self._kinds + [Kind.MISSING] * (len(names) - self._width)
        if second is None:
            return Heading(kinds, start, names, header_lines=1)
        cells = self._row(second)
        if self._delimiter in BLANKS and len(cells) != len(names):
            cells, is_flush = placed_over(self._records[second], cells, self._records[header], names)
            is_sure |= is_flush and second < header
        return Heading(kinds, start, *with_second_line(names, cells, is_above=second < header, is_sure=is_sure), 2)
