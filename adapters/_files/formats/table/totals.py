"""Totals under rows that have no times, where the label stands in a column of names and could be a sensor's."""

from itertools import takewhile

from ...columns.sample import FEW_ROWS
from ...text.decoding import split_lines
from .sieve import SUMMARY_WORD
from .splitting import split_line

_MOST_TOTALS = 12
_TAIL_BYTES = 1 << 12
_ALSO_MODES = {"min", "max", "minimum", "maximum", "count", "std"}  # alone, such a label is too weak a sign


class Totals:
    """They end the input, and no other row nearby or among the first has their labels."""

    def __init__(self, delimiter: str, column: int, first: list[str]) -> None:
        self._delimiter, self._column = delimiter, column
        self._of_sensors: set[str] = set()
        self._previous = self._present = b""
        self._of_sensors = set(map(self._label, first[: len(first) - self.count_in(first)]))
        self._has_rows = len(first) > FEW_ROWS

    def _label(self, record: str) -> str:
        """Empty unless it could be a total's."""
        cell = "".join(split_line(record, self._delimiter)[self._column :][:1]).strip(" :").lower()
        return cell if SUMMARY_WORD.fullmatch(cell) and cell not in self._of_sensors else ""

    def could_end(self, piece: bytes) -> bool:
        """To be asked of each block in turn."""
        self._previous, self._present = self._present, piece
        return self._has_rows and any(map(self._label, split_lines(piece[-_TAIL_BYTES:])[-1:]))

    def forget_block(self) -> None:
        """Its last records will come again with the next."""
        self._present = b""

    def count_in(self, records: list[str]) -> int:
        last = list(takewhile(bool, map(self._label, reversed(records[-_MOST_TOTALS:]))))
        if not last or len(set(last)) < len(last) or (len(last) == 1 and last[0] in _ALSO_MODES):
            return 0
        nearby = map(self._label, [*split_lines(self._previous), *records[: -len(last)]])
        return len(last) * set(last).isdisjoint(nearby)
