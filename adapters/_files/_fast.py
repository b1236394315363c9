"""The fast path's rules: which rows numpy may read, and which go to the careful parsers. Both give the same batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._values import Floats
from monodrift.adapters._files import _spans
from monodrift.adapters._files._cells import ALIGNED, SPACES, Kind
from monodrift.adapters._files._grid import Grid, starts_with
from monodrift.adapters._files._lines import decode
from monodrift.adapters._files._numbers import ValueParser
from monodrift.adapters._files._spans import Indices, Spans
from monodrift.adapters._files._table import Table
from monodrift.adapters._files._time_column import TimeColumn
from monodrift.adapters._files._times import from_numbers

# Below this, numpy's fixed costs outweigh its speed.
SMALLEST_BLOCK = 4096

# Values, times, and the spellings of keys with each row's place among them.
Columns = tuple[Floats, NDArray[Any] | None, tuple[Sequence[str], Indices] | None]


def _texts(spans: Spans, rows: Indices) -> list[str]:
    return list(map(decode, spans.cells(rows)))


def _are_all_data(grid: Grid, table: Table, is_odd: NDArray[np.bool_]) -> bool:
    """Ask the table about each line that could be a comment, a repeated header, a total or empty."""
    is_suspect = is_odd.copy()
    if not table.kinds[0].is_typed:
        is_suspect |= starts_with(grid.column(0), b"#/%` \t\xef\x1a")
    for index, kind in enumerate(table.kinds):
        if kind == Kind.TIME or (index == 0 and kind.is_typed):
            is_suspect |= ~starts_with(grid.column(index), b"0123456789+-")
    lines = _texts(grid.lines, np.flatnonzero(is_suspect))
    return all(map(str.strip, lines)) and len(table.rows(lines, quiet=True)) == len(lines)


def _times(grid: Grid, time: TimeColumn, indices: Sequence[int]) -> NDArray[Any]:
    columns = [grid.column(index) for index in indices]

    def parse(rows: Indices) -> NDArray[Any]:
        return time.parse([_texts(column, rows) for column in columns])

    assert time.form is not None
    if time.form.is_numeric and len(columns) == 1:
        numbers, is_odd = _spans.floats(columns[0], time.form.decimal or ".")
        times = from_numbers(numbers, time.form)
        if is_odd.any():
            times[is_odd] = parse(np.flatnonzero(is_odd))
        return times
    if time.form.kind == "date" and indices[-1] - indices[0] in (0, 1):
        return _spans.dates(Spans(columns[0].data, columns[0].starts, columns[-1].ends), parse)
    return parse(np.arange(len(columns[0].starts)))


def read_block(
    block: bytes, table: Table, columns: tuple[int, Sequence[int], int | None], values: ValueParser, time: TimeColumn
) -> Columns | None:
    """None, with nothing counted, if the block needs the careful path."""
    value_index, time_indices, key_index = columns
    if len(block) < SMALLEST_BLOCK or table.delimiter in (SPACES, ALIGNED) or table.open_lines or table.records_to_skip:
        return None
    grid = Grid.of(block, table.delimiter, table.width)
    if grid is None:
        return None
    spans = grid.column(value_index)
    numbers, is_odd = _spans.floats(spans, values.decimal or ".")
    keys = None if key_index is None else _spans.distinct(grid.column(key_index))
    if (keys is None and key_index is not None) or not _are_all_data(grid, table, is_odd):
        return None
    if is_odd.any():
        numbers[is_odd] = values.parse(_texts(spans, np.flatnonzero(is_odd)))
    times = _times(grid, time, time_indices) if time_indices else None
    return values.screen(numbers), times, keys and (decode(b"\n".join(keys[0])).split("\n"), keys[1])
