"""Which of a table's records are its rows, and why the others are not."""

import re
from collections.abc import Callable, Sequence
from itertools import chain

from ...batch import COMMENT
from ...cells.dates import parse_day
from ...cells.kinds import Kind, is_comment, kind_of
from ...cells.time_parser import are_spreadsheet_days, words
from ...columns.block import MALFORMED
from ...columns.date_parts import spell_a_time
from ...columns.names import is_row_number_name, is_time_name
from ...columns.sample import FEW_ROWS
from .splitting import BLANKS, SPACES, Row, column_of, filled_width, split_line

EMPTY, SUMMARY, UNTIMED = "empty", "of totals", "without a time"
SUMMARY_WORD = re.compile(
    r"(?:grand |sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]{3}|[^\W\d_][:=]$")
_FAILED_CLOCK = re.compile(r"^(?:err|invalid|fail|nat$|no ?(?:fix|time|date))", re.IGNORECASE)  # beside a good reading
_LINES_ABOVE_JUDGED = 400
_FEW_UNTIMED = 0.1  # of the rows amid the timed ones; with more, the logger does not stamp each row


class Sieve:
    def __init__(self, delimiter: str, kinds: list[Kind], names: Sequence[str], above: list[str]) -> None:
        self._delimiter, self._kinds, self._names, self._width = delimiter, kinds, list(names), len(kinds)
        self._above = set(above)
        # Where a header block comes again, its numbers may differ, but its lines start with the same words.
        firsts = {cell for record in above[-_LINES_ABOVE_JUDGED:] for cell in split_line(record, delimiter)[:1]}
        self.labels = {cell for cell in firsts if kind_of(cell) == Kind.TEXT != kinds[0]}
        self.axis: int | None = None  # the column of times, if every reading has one, or of the rows' numbers
        self._usual: dict[int, set[str]] = {}
        self._starts_with_digit = True

    def learn(self, rows: list[Row]) -> None:
        """What the timed rows are like, so that settings and notes can be told from them."""
        if self._width == 1 or (axis := self._find_axis(rows)) is None:
            return
        timed = [at for at, row in enumerate(rows) if kind_of("".join(row[axis : axis + 1])) == self._kinds[axis]]
        if timed and len(timed) >= (1 - _FEW_UNTIMED) * (timed[-1] - timed[0] + 1):
            self.axis, self._starts_with_digit = axis, not rows[timed[0]][axis].strip()[0].isalpha()
            self._usual = self._texts([rows[at] for at in timed]) if len(timed) >= FEW_ROWS else {}  # as on a pipe

    def _find_axis(self, rows: list[Row]) -> int | None:
        kinds, names = self._kinds, list(enumerate(self._names[: self._width]))
        times = (at for at, name in names if kinds[at] == Kind.TIME or (kinds[at].is_typed and is_time_name(name)))
        days = (at for at, name in names if _are_days(column_of(rows, at), name))
        numbers = (at for at, name in names if at == 0 or (words(name) and is_row_number_name(name)))
        return next(chain(times, days, (at for at in numbers if _are_numbered(column_of(rows, at)))), None)

    def _texts(self, rows: list[Row]) -> dict[int, set[str]]:
        columns = (at for at, kind in enumerate(self._kinds) if not kind.is_typed or at == 0 != self.axis)
        return {at: set(map(str.strip, column_of(rows, at))) for at in columns}

    def rows(self, records: list[str], on_other: Callable[[str, str], None] = lambda *_: None) -> list[Row]:
        """`on_other` gets each record that is no row, and the reason."""
        rows, axis = [], self.axis or 0
        for record in records:
            row = split_line(record, self._delimiter)
            # Nearly every row is settled by this first test.
            is_plain = len(row) == self._width and record[0] in "0123456789" and row[-1] != self._names[-1]
            if is_plain and row[axis][:1].isdigit() and record not in self._above:
                rows.append(row)
            elif reason := self._why_no_row(record, row):
                on_other(record, reason)
            else:
                rows.append(self._in_shape(row))
        return rows

    def _why_no_row(self, record: str, row: Row) -> str | None:
        if not filled_width(row):
            return EMPTY
        if self._is_heading(record, row):
            return "of a repeated header"
        if self._is_comment(record, row):
            return COMMENT
        return SUMMARY if self._is_summary(row) else UNTIMED if self._is_untimed(row) else None

    def _is_heading(self, record: str, row: Row) -> bool:
        """It can come again with a new time before it."""
        has_names = self._width > 2 and bool(self._names[-1]) and row[-2:] == self._names[-2:]
        has_names = has_names and Kind.NUMBER not in map(kind_of, row[:-2])
        return record in self._above or has_names or (row[0] in self.labels and self._width > 1)

    def _is_comment(self, record: str, row: Row) -> bool:
        could_be_name = self._kinds[0] == Kind.TEXT and len(row) == self._width and not record.startswith("# ")
        return is_comment(record) and not could_be_name

    def _is_summary(self, row: Row) -> bool:
        """A word such as "Total" where a number or time belongs, or in a row that has no time."""
        for index, (kind, cell) in enumerate(zip(self._kinds, row, strict=False)):
            if SUMMARY_WORD.fullmatch(cell.strip(" :")):
                times = [other for kind, other in zip(self._kinds, row, strict=False) if kind == Kind.TIME]
                is_timeless = bool(times) and all(kind_of(time) != Kind.TIME for time in times)
                return is_timeless or (index == 0 and kind.is_typed) or is_time_name(self._names[index])
        return False

    def _is_untimed(self, row: Row) -> bool:
        """It has words in place of its time, or no time and a label that no timed row has."""
        if self.axis is None:
            return False
        time = "".join(row[self.axis : self.axis + 1]).strip()
        if any(map(str.isdigit, time)) and not (self._starts_with_digit and (time[0].isalpha() or time[0] == "(")):
            return False
        if kind_of(time) != Kind.MISSING:
            return kind_of(time) == Kind.TEXT and bool(_WORD.search(time)) and not _FAILED_CLOCK.search(time)
        cells = ((row[at].strip(), usual) for at, usual in self._usual.items() if at < len(row))
        return any(cell not in usual and kind_of(cell) == Kind.TEXT for cell, usual in cells)

    def _in_shape(self, row: Row) -> Row:
        if self._is_malformed(row):
            return [MALFORMED] * self._width
        if self._delimiter == SPACES and len(row) > self._width:
            row[self._width - 1 :] = [" ".join(row[self._width - 1 :])]
        return row

    def _is_malformed(self, row: Row) -> bool:
        """Cells may have shifted: two lines were glued together, or a gap left no trace between spaces."""
        if filled_width(row) > self._width:
            has_free_text = self._delimiter in BLANKS and self._kinds[-1] == Kind.TEXT
            return not has_free_text and (self._kinds[-1].is_typed or kind_of(row[self._width]).is_typed)
        return self._delimiter in BLANKS and any(kind.is_typed for kind in self._kinds[len(row) :])


def _are_days(cells: list[str], name: str) -> bool:
    """Such as 14-Mar and 45365.375, which are text and a number by their kinds."""
    return (is_time_name(name) and spell_a_time([cells], parse_day)) or are_spreadsheet_days(cells)


def _are_numbered(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells[:_LINES_ABOVE_JUDGED] if cell.isdecimal() and len(cell) < 20]
    return len(numbers) > FEW_ROWS and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
