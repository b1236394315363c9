"""How many columns a table has and what they hold, and whether a row is like its data."""

from collections import Counter
from itertools import filterfalse, pairwise
from typing import NamedTuple

from ...cells.kinds import Kind, column_kind, kind_of
from ...columns.date_parts import is_clock_alone, is_date_alone
from .conventions import is_numbered_header
from .metadata import ROWS_JUDGED
from .splitting import SPACES, Row, column_of

_FREE_TEXT = ("command", "cmd", "args", "comment", "message", "note", "notes", "description", "name")


class Shape(NamedTuple):
    body: list[Row]  # rows that are surely data
    kinds: list[Kind]


def has_readings(row: Row) -> bool:
    return any(kind_of(cell).is_typed for cell in row)


def is_torn(row: Row, kinds: list[Kind]) -> bool:
    """The end of a row, as where a stream was joined late: its last cells are readings, and its first is no name."""
    tail = list(zip(reversed(kinds), map(kind_of, reversed(row[1:] or row)), strict=False))
    ends_alike = (Kind.NUMBER, Kind.NUMBER) in tail and all(own in (kind, Kind.MISSING) for kind, own in tail)
    is_name = not any(map(str.isdigit, row[0])) and (not row[0].strip() or any(map(str.isalpha, row[0])))
    return ends_alike and not (is_name and len(row) >= len(kinds)) and not is_numbered_header(row)


def _names_the_numbers(row: Row, kinds: list[Kind]) -> bool:
    """Different words over all of several columns of numbers."""
    cells = [cell for kind, cell in zip(kinds, row, strict=False) if kind == Kind.NUMBER]
    return len(set(cells)) == kinds.count(Kind.NUMBER) > 1 and all(kind_of(cell) == Kind.TEXT for cell in cells)


def _mostly_fits(pairs: list[tuple[Kind, Kind]]) -> bool:
    fitting = sum(expected == found for expected, found in pairs)
    clashing = sum(found not in (expected, Kind.MISSING) for expected, found in pairs)
    if not fitting or not clashing:
        return bool(fitting)
    return (Kind.TIME, Kind.TIME) in pairs or (pairs[0][0] == pairs[0][1] and fitting >= clashing)


def is_data(row: Row, kinds: list[Kind]) -> bool:
    if 2 * len(row) <= len(kinds) or _names_the_numbers(row, kinds) or is_numbered_header(row):
        return False
    return _mostly_fits([(kind, kind_of(cell)) for kind, cell in zip(kinds, row, strict=False) if kind.is_typed])


def is_row_of_gaps(row: Row, kinds: list[Kind]) -> bool:
    """A data row whose readings are all missing, as opposed to a row of units."""
    readings = [cell for kind, cell in zip(kinds, row, strict=False) if kind != Kind.TEXT]
    return all(kind_of(cell) == Kind.MISSING for cell in readings) and any(cell.strip(" -") for cell in row)


def _names_above(rows: list[Row], shape: Shape) -> Row | None:
    kinds = shape.kinds
    first = next((at for at, row in enumerate(rows) if len(row) >= len(kinds) and is_data(row, kinds)), 0)
    if names := next(filterfalse(has_readings, reversed(rows[:first])), None):
        columns = [column_of(shape.body, index) for index in range(len(kinds))]
        spread = sum(is_date_alone(date) and is_clock_alone(clock) for date, clock in pairwise(columns))
        if spread and len(names) + spread <= len(kinds) and kinds[len(names) - 1].is_typed:
            return names + [""] * spread  # one name covers a date and its clock
    return names


def _width_with_free_text(shape: Shape, names: Row | None) -> int:
    """Between spaces, the words of a last column of text, such as a command line, would pass for more columns."""
    body, kinds = shape
    ends = (len(row) for row in body if kind_of(row[-1]) == Kind.TEXT or len(row) >= len(kinds))
    width = len(names) if names else min(ends)
    if kinds[width - 1 : width] != [Kind.TEXT] or Kind.NUMBER not in kinds[:width]:
        return len(kinds)
    varies = len(set(map(len, body))) > 1 or (names and names[-1].lower() in _FREE_TEXT)
    return width if varies or {Kind.NUMBER, Kind.TIME}.isdisjoint(kinds[width:]) else len(kinds)


def find_shape(rows: list[Row], delimiter: str) -> Shape | None:
    """None if no row has a number."""
    if not (with_readings := list(filter(has_readings, rows))):
        return None
    body = with_readings[len(with_readings) // 2 :][-ROWS_JUDGED:]
    width = Counter(map(len, body)).most_common(1)[0][0]
    shape = Shape(body, [column_kind(column_of(body, index)) for index in range(width)])
    if delimiter == SPACES:
        return Shape(body, shape.kinds[: _width_with_free_text(shape, _names_above(rows, shape))])
    return shape
