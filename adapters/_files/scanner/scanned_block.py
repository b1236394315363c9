"""A grid as a block. The scanner reads the usual spellings, and leaves the other cells to the careful parsers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import COMPILED, Floats

from ..cells.time_parser import from_numbers
from ..columns.block import Block, Indices, Mask, Needs, rows_of
from ..columns.time_column import TimeColumn
from ..columns.value_column import ValueColumn
from ..text.decoding import decode
from . import column_parsers
from .split_block import Grid

# Below this, the fixed costs outweigh the speed. As plain Python, the scanner is slower than the careful path.
SMALLEST_BLOCK = 4096 if COMPILED else float("inf")


def is_worth_scanning(block: bytes) -> bool:
    return len(block) >= SMALLEST_BLOCK


def texts(cells: list[bytes]) -> list[str]:
    return decode(b"\n".join(cells)).split("\n") if cells else []


class ScannedBlock(Block):
    """`places` has the grid's column for each that is needed. Nothing is counted before `values` is called."""

    def __init__(self, grid: Grid, places: Mapping[int, int], needs: Needs) -> None:
        self._grid, self._places, self.count = grid, places, grid.rows
        self._plain = {
            column.index: column_parsers.floats(grid, places[column.index], column.decimal or ".")
            for column in needs.values
        }
        self.is_odd: Mask = np.zeros(self.count, np.bool_)  # the rows with a value that is no plain number
        self.has_blanks = self.could_settle_decimal = False  # for which the plain numbers too have a vote
        for column in needs.values:
            is_odd = np.isnan(self._plain[column.index])
            odd = grid.cells(places[column.index], rows_of(is_odd))
            self.is_odd |= is_odd
            self.has_blanks |= b"" in odd
            self.could_settle_decimal |= column.decimal is None and b"," in b"".join(odd)

    def cells(self, column: int, rows: list[int] | None = None) -> Sequence[str]:
        return texts(self._grid.cells(self._places[column], list(range(self.count)) if rows is None else rows))

    def values(self, column: ValueColumn) -> Floats:
        return self._with_the_rest(column, self._plain[column.index])

    def keys(self, column: int) -> tuple[Sequence[str], Indices]:
        spellings, ids = column_parsers.distinct(self._grid, self._places[column])
        return texts(spellings), ids

    def times(self, time: TimeColumn) -> NDArray[Any]:
        form, places = time.form, [self._places[at] for at in time.columns]
        assert form is not None
        if form.is_numeric and len(places) == 1:
            numbers = column_parsers.floats(self._grid, places[0], form.decimal or ".")
            times = from_numbers(numbers, form)
            if odd_rows := rows_of(np.isnan(numbers)):
                times[odd_rows] = time.parse(self.time_cells(time, odd_rows))
            return times
        has_usual_clock = form.kind in ("date", "yearless") and not time.is_respelled
        if has_usual_clock and places[-1] - places[0] == len(places) - 1:
            firsts, runs, offsets = column_parsers.date_runs(self._grid, places[0], places[-1])
            times = time.parse(self.time_cells(time, firsts)).take(runs)
            times += offsets.view("timedelta64[us]")
            return times
        return super().times(time)
