"""The fast path's rules: which rows the scanner may read, and which go to the careful parsers. Both give one batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import COMPILED, Floats

from ..cells.kinds import ALIGNED, SPACES, Kind
from ..cells.numbers import ValueParser
from ..cells.time_parser import from_numbers
from ..columns.time_column import TimeColumn
from ..formats.table import Table
from ..text.lines import decode
from . import column_parsers
from .column_parsers import Indices
from .split_block import Grid, split

# Below this, the fixed costs outweigh the speed. As plain Python, the scanner is slower than the careful path.
SMALLEST_BLOCK = 4096 if COMPILED else float("inf")

# Values, times, and the spellings of keys with each row's place among them.
Columns = tuple[Floats, NDArray[Any] | None, tuple[Sequence[str], Indices] | None]


def _texts(cells: list[bytes]) -> list[str]:
    return decode(b"\n".join(cells)).split("\n") if cells else []


def _rows_of(mask: NDArray[np.bool_]) -> list[int]:
    rows: list[int] = mask.nonzero()[0].tolist()
    return rows


def _are_all_data(grid: Grid, table: Table, is_odd: NDArray[np.bool_]) -> bool:
    """Ask the table about each line that could be a comment, a repeated header, a total or empty."""
    is_suspect = is_odd.copy()
    if not table.kinds[0].is_typed:
        is_suspect |= grid.starts_with(0, b"#/%` \t\xef\x1a")
    for index, kind in enumerate(table.kinds):
        if kind == Kind.TIME or (index == 0 and kind.is_typed):
            is_suspect |= ~grid.starts_with(index, b"0123456789+-")
    lines = _texts(grid.lines(_rows_of(is_suspect)))
    return all(map(str.strip, lines)) and len(table.rows(lines, quiet=True)) == len(lines)


def _times(grid: Grid, time: TimeColumn, indices: Sequence[int]) -> NDArray[Any]:
    def parse(rows: list[int]) -> NDArray[Any]:
        return time.parse([_texts(grid.cells(index, rows)) for index in indices])

    assert time.form is not None
    if time.form.is_numeric and len(indices) == 1:
        numbers = column_parsers.floats(grid, indices[0], time.form.decimal or ".")
        times = from_numbers(numbers, time.form)
        if odd_rows := _rows_of(np.isnan(numbers)):
            times[odd_rows] = parse(odd_rows)
        return times
    if time.form.kind == "date" and indices[-1] - indices[0] in (0, 1):
        firsts, runs, offsets = column_parsers.date_runs(grid, indices[0], indices[-1])
        times = parse(firsts).take(runs)
        times += offsets.view("timedelta64[us]")
        return times
    return parse(list(range(grid.rows)))


def read_block(
    block: bytes, table: Table, columns: tuple[int, Sequence[int], int | None], values: ValueParser, time: TimeColumn
) -> Columns | None:
    """None, with nothing counted, if the block needs the careful path."""
    value_index, time_indices, key_index = columns
    if len(block) < SMALLEST_BLOCK or table.delimiter in (SPACES, ALIGNED) or table.open_lines or table.records_to_skip:
        return None
    grid = split(block, table.delimiter, table.width)
    if grid is None:
        return None
    numbers = column_parsers.floats(grid, value_index, values.decimal or ".")
    is_odd = np.isnan(numbers)
    odd_cells = _texts(grid.cells(value_index, _rows_of(is_odd)))
    could_settle_decimal = values.decimal is None and any("," in cell for cell in odd_cells)  # all cells have a vote
    if could_settle_decimal or not _are_all_data(grid, table, is_odd):
        return None
    if odd_cells:
        numbers[is_odd] = values.parse(odd_cells)
    times = _times(grid, time, time_indices) if time_indices else None
    keys = None if key_index is None else column_parsers.distinct(grid, key_index)
    return values.screen(numbers), times, keys and (_texts(keys[0]), keys[1])
