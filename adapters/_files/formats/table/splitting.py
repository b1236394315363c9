"""Lines as records, and records as cells."""

import csv
import re
from collections.abc import Iterable, Sequence

from ...cells.kinds import Kind, is_comment, kind_of

SPACES = " "  # as a delimiter: any run of spaces and tabs
ALIGNED = "  "  # runs of two or more, so that cells can hold single spaces
BLANKS = (SPACES, ALIGNED)
NO_DELIMITER = ""
MOST_LINES_IN_A_CELL = 50

_SPACED_CELL = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')
_NO_BREAK = re.compile(r"(?<!\d)\u00a0|\u00a0(?!\d{3}\b)")  # unless it groups thousands
_GAP = re.compile(r"[ \t]{2,}|\t")

Row = list[str]
Rows = dict[int, Row]  # by their place among the records


def column_of(rows: Iterable[Sequence[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def filled_width(row: Sequence[str]) -> int:
    """The width without the empty cells that trailing separators make."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def is_row_of_names(row: Row, width: int) -> bool:
    names = row[:width]
    return len(set(names)) == width and all(kind_of(cell) == Kind.TEXT for cell in names)


def _split_at_blanks(line: str, delimiter: str) -> Row:
    if "\u00a0" in line:
        line = _NO_BREAK.sub(" ", line)
    if delimiter == SPACES:
        return [in_quotes or bare for in_quotes, bare in _SPACED_CELL.findall(line)]
    return [cell.strip('"') for cell in _GAP.split(line.strip())]


def split_line(line: str, delimiter: str) -> Row:
    if delimiter == NO_DELIMITER:
        return [line.strip().strip('"')]
    if delimiter in BLANKS:
        return _split_at_blanks(line, delimiter)
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # a cell beyond the csv module's limit, which is global and so not ours to raise
            pass
    return line.split(delimiter)


def _is_inside_quotes(record: str, delimiter: str) -> bool | None:
    """Whether the record ends in a quoted cell; None if its quotes are malformed."""
    try:
        next(csv.reader([record], delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        return True if "end of data" in str(error) else None
    return False


def closes_quote(line: str, delimiter: str) -> bool | None:
    """Whether a line would properly end a quoted cell that is open; None if it would leave it open."""
    is_open = _is_inside_quotes(f'"{line}', delimiter) if '"' in line else True
    return None if is_open else is_open is False


def _quoted_lines(lines: list[str], start: int, delimiter: str) -> tuple[int, bool | None]:
    """The end of a record whose first line leaves a quote open, and whether it is open still."""
    for end in range(start + 2, min(len(lines), start + MOST_LINES_IN_A_CELL) + 1):
        if '"' in lines[end - 1] and not (is_open := _is_inside_quotes("\n".join(lines[start:end]), delimiter)):
            return end, is_open
    return min(len(lines), start + MOST_LINES_IN_A_CELL), True


def join_quoted(lines: list[str], delimiter: str, *, is_last: bool) -> tuple[list[str], list[str], set[int]]:
    """Join the lines of cells that hold line breaks.

    Gives the records, the lines of one that is still open, and the records whose quote outlasted the limit.
    A quote that is not closed properly and soon, as in a line cut off by a crash, spoils only its own line.
    """
    if delimiter in (NO_DELIMITER, *BLANKS):
        return lines, [], set()
    records: list[str] = []
    unclosed = set()
    start = 0
    while start < len(lines):
        record, end = lines[start], start + 1
        if record.count('"') % 2 and not is_comment(record) and _is_inside_quotes(record, delimiter):
            last, is_open = _quoted_lines(lines, start, delimiter)
            if is_open is False:
                record, end = "\n".join(lines[start:last]), last
            elif is_open and last - start == MOST_LINES_IN_A_CELL:
                unclosed.add(len(records))
            elif is_open and not is_last:
                return records, lines[start:], unclosed
        records.append(record)
        start = end
    return records, [], unclosed
