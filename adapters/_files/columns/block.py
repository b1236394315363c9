"""Successive rows, whose columns are read only as they are asked for. Every format hands its rows over so."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats

from .date_parts import joined
from .sample import Sample
from .time_column import TimeColumn
from .value_column import ValueColumn

MALFORMED = "\0"  # in place of every cell of a row that has the wrong shape; no real cell has a NUL

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Needs(NamedTuple):
    """What will be asked of a block."""

    columns: list[int]
    values: Sequence[ValueColumn] = ()
    key: int | None = None
    # Is given the first records that have new fields, and those fields' names. It answers with what is needed now.
    with_fields: "Callable[[Sample, list[str]], Needs] | None" = None


def rows_of(mask: Mask) -> list[int]:
    rows: list[int] = mask.nonzero()[0].tolist()
    return rows


class Block(ABC):
    count: int
    malformed = 0  # of those rows
    is_present: Mask | None = None  # by value column and row, if a record need not have every field

    @abstractmethod
    def cells(self, column: int, rows: list[int] | None = None) -> Sequence[str]: ...

    @abstractmethod
    def values(self, column: ValueColumn) -> Floats:
        """NaN for a row that is skipped, which the column's parser counts."""

    @abstractmethod
    def keys(self, column: int) -> tuple[Sequence[str], Indices]:
        """The different cells, and each row's place among them."""

    def time_cells(self, time: TimeColumn, rows: list[int] | None = None) -> Sequence[str]:
        return joined([self.cells(at, rows) for at in time.columns], time.parts)

    def times(self, time: TimeColumn) -> NDArray[Any]:
        return time.parse(self.time_cells(time))

    def _with_the_rest(self, column: ValueColumn, plain: Floats) -> Floats:
        """`plain` has NaN for each cell that needs the careful parser."""
        if odd := rows_of(np.isnan(plain)):
            plain[odd] = column.parse(self.cells(column.index, odd))
        return column.screen(plain)


class TextBlock(Block):
    """The careful path, with a string for each cell. If it `is_sparse`, an empty cell is no gap in its series."""

    def __init__(self, columns: Sequence[list[str]], needs: Needs, *, is_sparse: bool = False) -> None:
        self._columns = dict(zip(needs.columns, columns, strict=True))
        self.count, self.malformed = len(columns[0]), columns[0].count(MALFORMED)
        blanks = ("", MALFORMED) if is_sparse else (MALFORMED,)
        self._is_read = {
            column.index: np.array([cell not in blanks for cell in self._columns[column.index]], dtype=np.bool_)
            for column in needs.values
        }
        if is_sparse:
            self.is_present = np.array(list(self._is_read.values()))

    def cells(self, column: int, rows: list[int] | None = None) -> Sequence[str]:
        own = self._columns[column]
        return own if rows is None else [own[row] for row in rows]

    def values(self, column: ValueColumn) -> Floats:
        values, is_read = np.full(self.count, np.nan), self._is_read[column.index]
        values[is_read] = column.parse(self.cells(column.index, None if is_read.all() else rows_of(is_read)))
        return values

    def keys(self, column: int) -> tuple[Sequence[str], Indices]:
        spellings: dict[str, int] = {}
        ids = np.array([spellings.setdefault(cell, len(spellings)) for cell in self._columns[column]], dtype=np.intp)
        return list(spellings), ids
