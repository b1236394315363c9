"""Delimited text, and bare numbers, which are a table of one column."""

import re
from collections.abc import Sequence

from ..cells.kinds import (
    ALIGNED,
    SPACES,
    Kind,
    column_of,
    is_comment,
    join_quoted,
    kind_of,
    split_line,
)
from ..columns.roles import FEW_ROWS, Sample, folded
from ..options import MOST_COLUMNS, InputError, Notify, ReadOptions, quoted
from .delimiter import find_delimiter
from .header import filled_width, find_heading

MALFORMED = "\0"  # in place of every cell of a row that has the wrong shape; no real cell has a NUL
_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?|sum|summe|gesamt|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std",
    re.IGNORECASE,
)
_TOP_LINES = 400
_MIDDLE_LINES = 100
_BOTTOM_LINES = 60
_MOST_LINES_ABOVE = 20_000


def thinned(lines: list[str]) -> list[str]:
    """The first lines, the last, and different ones from all over the middle."""
    top, rest = lines[:_TOP_LINES], lines[_TOP_LINES:]
    middle = list(dict.fromkeys(rest[:-_BOTTOM_LINES]))
    return top + middle[:: max(1, len(middle) // _MIDDLE_LINES)] + rest[-_BOTTOM_LINES:]


class Table:
    """Finds the layout from the first lines, then splits any lines into the cells of chosen columns."""

    def __init__(self, lines: list[str], options: ReadOptions, known_names: Sequence[str], notify: Notify) -> None:
        self._notify = notify
        lines = lines[:_MOST_LINES_ABOVE] + thinned(lines[_MOST_LINES_ABOVE:])
        self.delimiter = options.delimiter or find_delimiter(thinned(lines))
        records = join_quoted(lines, self.delimiter, is_last=True)[0]
        if self.delimiter and any(len(split_line(record, self.delimiter)) > MOST_COLUMNS for record in records[-3:]):
            raise InputError(f"the input has more than the limit of {MOST_COLUMNS:,} columns")
        wanted = {folded(name) for name in (options.value, options.time, options.key) if name and not name.isdigit()}
        heading = find_heading(thinned(records), self.delimiter, wanted)
        if heading.records_above >= _TOP_LINES:
            heading = find_heading(records, self.delimiter, wanted)
        self.kinds, self.width = heading.kinds, len(heading.kinds)
        # After a rotation, a logger often goes on without writing its header again.
        names = heading.names or (known_names if len(known_names) == self.width else [""] * self.width)
        self._above = set(records[: heading.records_above])
        self.records_to_skip = heading.records_above
        self.open_lines: list[str] = []
        rows = [row for row in self.rows(thinned(records[heading.records_above :]), quiet=True) if row[0] != MALFORMED]
        self.sample = Sample(names, [column_of(rows, index) for index in range(self.width)])

    @property
    def could_be_greeting(self) -> bool:
        """A device's "Logger 2 ready" looks like a row, until more lines have come."""
        is_prose = self.delimiter in (SPACES, ALIGNED) and Kind.TEXT in self.kinds
        return is_prose and not any(self.sample.names) and len(self.sample.columns[0]) < FEW_ROWS

    def cells(self, lines: list[str], columns: Sequence[int], *, is_last: bool) -> list[list[str]]:
        records, self.open_lines = join_quoted(self.open_lines + lines, self.delimiter, is_last=is_last)
        skipped = min(self.records_to_skip, len(records))
        self.records_to_skip -= skipped
        rows = self.rows(records[skipped:])
        return [column_of(rows, index) for index in columns]

    def rows(self, records: list[str], *, quiet: bool = False) -> list[list[str]]:
        rows = []
        for record in records:
            row = split_line(record, self.delimiter)
            # Nearly every row is settled by this first test.
            is_plain = len(row) == self.width and record[0] in "0123456789" and record not in self._above
            if not is_plain:
                if not filled_width(row) or record in self._above or self._is_comment(record, row):
                    continue
                if self._is_summary(row):
                    if not quiet:
                        self._notify(f"left out the summary row {quoted(record)}")
                    continue
                if self._is_malformed(row):
                    row = [MALFORMED] * self.width
            rows.append(row)
        return rows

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
            return self.kinds[-1].is_typed or kind_of(row[self.width]).is_typed
        return self.delimiter in (SPACES, ALIGNED) and any(kind.is_typed for kind in self.kinds[len(row) :])
