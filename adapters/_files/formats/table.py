"""Delimited text, and bare numbers, which are a table of one column."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..cells.kinds import (
    ALIGNED,
    MOST_LINES_IN_A_CELL,
    SPACES,
    Kind,
    closes_quote,
    column_of,
    filled_width,
    is_comment,
    join_quoted,
    kind_of,
    split_line,
)
from ..columns.names import folded
from ..columns.sample import FEW_ROWS, Sample
from ..options import MOST_COLUMNS, InputError, LineError, Notify, ReadOptions, quoted
from .delimiter import find_delimiter
from .header import Heading, find_heading, kinds_of

MALFORMED = "\0"  # in place of every cell of a row that has the wrong shape; no real cell has a NUL
_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std",
    re.IGNORECASE,
)
_TOP_LINES = 400
_MIDDLE_LINES = 100
_BOTTOM_LINES = 60


def thinned(lines: list[str]) -> list[str]:
    """The first lines, the last, and different ones from all over the middle."""
    top, rest = lines[:_TOP_LINES], lines[_TOP_LINES:]
    middle = list(dict.fromkeys(rest[:-_BOTTOM_LINES]))
    return top + middle[:: max(1, len(middle) // _MIDDLE_LINES)] + rest[-_BOTTOM_LINES:]


class Table:
    """Finds the layout from the first lines, then splits any lines into the cells of chosen columns."""

    def __init__(
        self, lines: list[str], options: ReadOptions, known_names: Sequence[str], notify: Notify, *, is_bare: bool
    ) -> None:
        """`is_bare` says that the lines are all data, and that `known_names` are their columns'."""
        self._notify = notify
        self.delimiter = options.delimiter or find_delimiter(thinned(lines))
        records = join_quoted(lines, self.delimiter, is_last=True)[0]
        if self.delimiter and any(len(split_line(record, self.delimiter)) > MOST_COLUMNS for record in records[-3:]):
            raise InputError(f"the input has more than the limit of {MOST_COLUMNS:,} columns")
        if is_bare:
            rows = [split_line(record, self.delimiter) for record in thinned(records)]
            heading = Heading(list(known_names), kinds_of(rows, len(known_names)), 0)
        else:
            heading = self._find_heading(records, options)
        self.kinds, self.width = heading.kinds, len(heading.kinds)
        # After a rotation, a logger often goes on without writing its header again.
        names = heading.names or (known_names if len(known_names) == self.width else [""] * self.width)
        self._names = list(names)
        self._above = set(records[: heading.records_above])
        # Where a header block comes again, its numbers may differ, but its lines start with the same words.
        firsts = {
            row[0]
            for record in records[: heading.records_above][-_TOP_LINES:]
            if (row := split_line(record, self.delimiter))
        }
        self.labels = {cell for cell in firsts if kind_of(cell) == Kind.TEXT != self.kinds[0]}
        self.records_to_skip = heading.records_above
        self.open_lines: list[str] = []
        self.unclosed = ""  # a line whose quote has been open for longer than a cell may be
        rows = [row for row in self.rows(thinned(records[heading.records_above :]), quiet=True) if row[0] != MALFORMED]
        self.sample = Sample(names, [column_of(rows, index) for index in range(self.width)])

    def _find_heading(self, records: list[str], options: ReadOptions) -> Heading:
        given = [name for name in (options.value, options.time, options.key) if name]
        wanted = {folded(item) for name in given for item in (name, *name.split(",")) if not item.isdigit()}
        heading = find_heading(thinned(records), self.delimiter, wanted)
        if heading.records_above < _TOP_LINES:
            return heading
        # Of a long preamble, only the end can hold the header.
        first_row = records.index(thinned(records)[heading.records_above])
        skipped = max(0, first_row - len(records) // _MIDDLE_LINES - _TOP_LINES)
        heading = find_heading(records[skipped:], self.delimiter, wanted)
        return replace(heading, records_above=skipped + heading.records_above)

    @property
    def could_be_greeting(self) -> bool:
        """A device's "Logger 2 ready" looks like a row, until more lines have come."""
        is_prose = self.delimiter in (SPACES, ALIGNED) and Kind.TEXT in self.kinds
        return is_prose and not any(self.sample.names) and len(self.sample.columns[0]) < FEW_ROWS

    def cells(self, lines: list[str], columns: Sequence[int], *, is_last: bool) -> list[list[str]]:
        records, self.open_lines, unclosed = join_quoted(self.open_lines + lines, self.delimiter, is_last=is_last)
        if unclosed or self.unclosed:
            self._refuse_long_cell(records + self.open_lines, unclosed)
        skipped = min(self.records_to_skip, len(records))
        self.records_to_skip -= skipped
        rows = self.rows(records[skipped:])
        return [column_of(rows, index) for index in columns]

    def _refuse_long_cell(self, records: list[str], unclosed: set[int]) -> None:
        """A quote that is closed in the end was no stray one, and the lines inside it were no rows."""
        for at, record in enumerate(records):
            if self.unclosed and (closes := closes_quote(record, self.delimiter)) is not None:
                if closes:
                    limit = f"has a quoted cell of more than the limit of {MOST_LINES_IN_A_CELL} lines"
                    raise LineError(self.unclosed, limit)
                self.unclosed = ""
            if at in unclosed:
                self.unclosed = record

    def rows(self, records: list[str], *, quiet: bool = False) -> list[list[str]]:
        rows = []
        for record in records:
            row = split_line(record, self.delimiter)
            # Nearly every row is settled by this first test.
            is_plain = len(row) == self.width and record[0] in "0123456789" and row[-1] != self._names[-1]
            if not is_plain or record in self._above:
                if not filled_width(row) or self._is_heading(record, row) or self._is_comment(record, row):
                    continue
                if self._is_summary(row):
                    if not quiet:
                        self._notify(f"left out the summary row {quoted(record)}")
                    continue
                if self._is_malformed(row):
                    row = [MALFORMED] * self.width
                elif self.delimiter == SPACES and len(row) > self.width:
                    row[self.width - 1 :] = [" ".join(row[self.width - 1 :])]
            rows.append(row)
        return rows

    def _is_heading(self, record: str, row: list[str]) -> bool:
        """sar's comes again with a new time before it."""
        has_names = self.width > 2 and bool(self._names[-1]) and row[-2:] == self._names[-2:]
        return record in self._above or has_names or (row[0] in self.labels and self.width > 1)

    def _is_comment(self, record: str, row: list[str]) -> bool:
        could_be_name = self.kinds[0] == Kind.TEXT and len(row) == self.width and not record.startswith("# ")
        return is_comment(record) and not could_be_name

    def _is_summary(self, row: list[str]) -> bool:
        """A word such as "Total" where a number or time belongs, or in a row that has no time."""
        for index, (kind, cell) in enumerate(zip(self.kinds, row, strict=False)):
            if _SUMMARY.fullmatch(cell.strip(" :")):
                times = [other for kind, other in zip(self.kinds, row, strict=False) if kind == Kind.TIME]
                is_timeless = bool(times) and all(kind_of(time) != Kind.TIME for time in times)
                return is_timeless or (index == 0 and kind.is_typed)
        return False

    def _is_malformed(self, row: list[str]) -> bool:
        """Cells may have shifted: two lines were glued together, or a gap left no trace between spaces."""
        if filled_width(row) > self.width:
            has_free_text = self.delimiter in (SPACES, ALIGNED) and self.kinds[-1] == Kind.TEXT
            return not has_free_text and (self.kinds[-1].is_typed or kind_of(row[self.width]).is_typed)
        return self.delimiter in (SPACES, ALIGNED) and any(kind.is_typed for kind in self.kinds[len(row) :])
