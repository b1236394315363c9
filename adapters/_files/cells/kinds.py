"""Lines as cells, and what kind of thing a cell or a column holds."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import lru_cache

from .dates import parse_stamp
from .numbers import MISSING, SPREADSHEET_ERRORS, is_quantity

SPACES = " "  # as a delimiter: any run of spaces and tabs
ALIGNED = "  "  # runs of two or more, so that cells can hold single spaces
NO_DELIMITER = ""
MOST_LINES_IN_A_CELL = 50
_LONGEST_TYPED_CELL = 400

_SPACED_CELL = re.compile(r'"([^"]*)"(?![^ \t])|([^ \t]+)')
_NO_BREAK = re.compile(r"(?<!\d)\u00a0|\u00a0(?!\d{3}\b)")  # unless it groups thousands
_GAP = re.compile(r"[ \t]{2,}|\t")


class Kind(Enum):
    MISSING = "missing"
    NUMBER = "number"
    TIME = "time"
    TEXT = "text"

    @property
    def is_typed(self) -> bool:
        return self in (Kind.NUMBER, Kind.TIME)


def kind_of(cell: str) -> Kind:
    text = cell.strip()
    return Kind.TEXT if len(text) > _LONGEST_TYPED_CELL else _kind_of_short(text)


@lru_cache(maxsize=8192)
def _kind_of_short(text: str) -> Kind:
    if text.casefold() in MISSING:
        return Kind.MISSING
    return Kind.TIME if parse_stamp(text) else Kind.NUMBER if is_quantity(text) else Kind.TEXT


def column_kind(cells: Iterable[str]) -> Kind:
    """The commonest kind, not counting missing cells."""
    counts = Counter(map(kind_of, cells))
    del counts[Kind.MISSING]
    return max((Kind.NUMBER, Kind.TIME, Kind.TEXT), key=counts.__getitem__) if counts else Kind.MISSING


def column_of(rows: Iterable[Sequence[str]], index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def filled_width(row: Sequence[str]) -> int:
    """The width without the empty cells that trailing separators make."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def is_comment(line: str) -> bool:
    text = line.lstrip()
    return text.startswith(("#", "//", "%", "```")) and not text.lower().startswith(SPREADSHEET_ERRORS)


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == NO_DELIMITER:
        return [line.strip().strip('"')]
    if delimiter in (SPACES, ALIGNED) and "\u00a0" in line:
        line = _NO_BREAK.sub(" ", line)
    if delimiter == SPACES:
        return [in_quotes or bare for in_quotes, bare in _SPACED_CELL.findall(line)]
    if delimiter == ALIGNED:
        return [cell.strip('"') for cell in _GAP.split(line.strip())]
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


def join_quoted(lines: list[str], delimiter: str, *, is_last: bool) -> tuple[list[str], list[str], set[int]]:
    """Join the lines of cells that hold line breaks.

    Gives the records, the lines of one that is still open, and the records whose quote outlasted the limit.
    A quote that is not closed properly and soon, as in a line cut off by a crash, spoils only its own line.
    """
    if delimiter in (NO_DELIMITER, SPACES, ALIGNED):
        return lines, [], set()
    records: list[str] = []
    unclosed = set()
    start = 0
    while start < len(lines):
        record, end = lines[start], start + 1
        if record.count('"') % 2 and not is_comment(record) and _is_inside_quotes(record, delimiter):
            is_open: bool | None = True
            while is_open and end < min(len(lines), start + MOST_LINES_IN_A_CELL):
                record, end = f"{record}\n{lines[end]}", end + 1
                is_open = _is_inside_quotes(record, delimiter) if '"' in lines[end - 1] else True
            if is_open and end - start == MOST_LINES_IN_A_CELL:
                unclosed.add(len(records))
            elif is_open and not is_last:
                return records, lines[start:], unclosed
            if is_open is not False:
                record, end = lines[start], start + 1
        records.append(record)
        start = end
    return records, [], unclosed
