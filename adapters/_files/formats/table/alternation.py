"""Tables that take turns, each under its own header, as a monitor prints them at every interval."""

from collections import Counter
from itertools import pairwise

from ...cells.dates import parse_stamp
from ...cells.kinds import Kind, kind_of
from ...columns.names import folded
from ...options import quoted
from .conventions import without_time_of_writing, without_title
from .shape import has_readings
from .splitting import Row, is_row_of_names, split_line

_FIRST_ROUND = 50  # records; a pipe has given no more when its layout must be known

Names = tuple[str, ...]


def _names_in(row: Row) -> Names:
    """Empty if it is no header."""
    if len(row) < 2 or row[-1][:1].isdigit():
        return ()
    names = list(filter(None, without_time_of_writing([cell.strip() for cell in row])))
    return tuple(names) if len(names) > 1 and is_row_of_names(names, len(names)) else ()


def _headers(rows: list[Row]) -> list[tuple[Names, int]]:
    """Each with the width of the row of readings under it."""
    found = ((_names_in(row), row, below) for row, below in pairwise(rows))
    return [
        (names, len(below))
        for names, row, below in found
        if names and len(without_title(row, len(below))) == len(below) and not _names_in(below) and has_readings(below)
    ]


class Alternation:
    """One of the tables is read. Where its rows are no wider or narrower than another's, the last header tells."""

    def __init__(self, widths: dict[Names, int], chosen: Names, delimiter: str) -> None:
        self._widths, self._chosen, self._delimiter = widths, chosen, delimiter
        self._own_width = widths[chosen] if list(widths.values()).count(widths[chosen]) == 1 else None
        self.is_in_other: bool | None = None  # until the first header

    @classmethod
    def find(cls, records: list[str], delimiter: str, wanted: set[str]) -> "Alternation | None":
        rows = [split_line(record, delimiter) for record in records]
        headers = _headers(rows)
        widths = dict(headers)
        if len(widths) < 2 or headers[len(widths) :] != headers[: -len(widths)]:
            return None
        asked = {names: len(wanted & set(map(folded, names))) for names in widths}
        is_first_round = len(rows) < _FIRST_ROUND and any(asked.values()) and len({*widths.values()}) == len(widths)
        if len(headers) == len(widths) and not is_first_round:
            return None
        counts = Counter(len(row) for row in rows if row and kind_of(row[-1]) == Kind.NUMBER)
        return cls(widths, max(widths, key=lambda own: (asked[own], counts[widths[own]], widths[own])), delimiter)

    def describe(self) -> str:
        short = {names: quoted(" ".join(names[:3]) + " ..." * (len(names) > 3)) for names in self._widths}
        chosen, others = short.pop(self._chosen), ", ".join(short.values())
        return f"tables alternate: reading {chosen} and not {others}; --value names a column of another"

    def header(self, records: list[str]) -> str:
        return next(record for record in records if _names_in(split_line(record, self._delimiter)) == self._chosen)

    def own_rows(self, records: list[str]) -> list[str]:
        """Without the headers."""
        kept: list[str] = []
        for record in records:
            row = split_line(record, self._delimiter)
            if (names := _names_in(row)) in self._widths:
                self.is_in_other = names != self._chosen
            elif self._is_own(row) and not parse_stamp(record):  # a line can give the time of each round
                kept.append(record)
        return kept

    def _is_own(self, row: Row) -> bool:
        return self.is_in_other is False or (self.is_in_other is not None and len(row) == self._own_width)
