"""The fast path's rules: which rows the scanner may read, and which go to the careful parsers. Both give one batch."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import COMPILED, Floats

from ..cells.kinds import ALIGNED, SPACES, Kind
from ..cells.time_parser import from_numbers
from ..columns.time_column import TimeColumn
from ..columns.value_column import ValueColumn
from ..formats.records import Records
from ..formats.table import Table
from ..text.lines import decode
from . import column_parsers
from .column_parsers import Indices
from .json_template import split_json
from .split_block import Grid, split

# Below this, the fixed costs outweigh the speed. As plain Python, the scanner is slower than the careful path.
SMALLEST_BLOCK = 4096 if COMPILED else float("inf")


class Parsed(NamedTuple):
    values: list[Floats]  # of each column of readings
    times: NDArray[Any] | None
    keys: tuple[Sequence[str], Indices] | None  # their spellings, and each row's place among them
    cells: Callable[[int, list[int]], list[str]]  # of the time's or the label's column, in these rows
    is_present: NDArray[np.bool_] | None = None  # by column and row, if a record need not have every field


def _texts(cells: list[bytes]) -> list[str]:
    return decode(b"\n".join(cells)).split("\n") if cells else []


def _rows_of(mask: NDArray[np.bool_]) -> list[int]:
    rows: list[int] = mask.nonzero()[0].tolist()
    return rows


def _are_all_data(grid: Grid, table: Table, is_odd: NDArray[np.bool_]) -> bool:
    """Ask the table about each line that could be a comment, a repeated header, a total or empty."""
    is_suspect = is_odd.copy()
    if not table.kinds[0].is_typed:
        is_suspect |= grid.starts_with(0, b"#/%` \t\xef\x1a" + bytes(label.encode()[0] for label in table.labels))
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
    if time.form.kind == "date" and not time.parts and indices[-1] - indices[0] == len(indices) - 1:
        firsts, runs, offsets = column_parsers.date_runs(grid, indices[0], indices[-1])
        times = parse(firsts).take(runs)
        times += offsets.view("timedelta64[us]")
        return times
    return parse(list(range(grid.rows)))


def _grid(block: bytes, layout: Table | Records, used: list[int]) -> tuple[Grid, dict[int, int]] | None:
    """With the place in it of each column that is used."""
    if isinstance(layout, Records):
        template, names = split_json(block, layout), layout.sample.names
        if template is None or any(names[at] not in template.places for at in used):
            return None
        return template.grid, {at: template.places[names[at]] for at in used}
    if layout.delimiter in (SPACES, ALIGNED) or layout.open_lines or layout.records_to_skip:
        return None
    grid = None if layout.unclosed and b'"' in block else split(block, layout.delimiter, layout.width)
    return (grid, {at: at for at in used}) if grid else None


def read_block(
    block: bytes,
    layout: Table | Records,
    values: Sequence[ValueColumn],
    time: TimeColumn,
    key: int | None,
    label: int | None,
) -> Parsed | None:
    """None, with nothing counted, if the block needs the careful path."""
    used = [at for at in (*(column.index for column in values), *time.columns, key, label) if at is not None]
    if len(block) < SMALLEST_BLOCK or not (found := _grid(block, layout, used)):
        return None
    grid, places = found
    numbers = [column_parsers.floats(grid, places[column.index], column.parser.decimal or ".") for column in values]
    are_odd = [np.isnan(own) for own in numbers]
    odd_cells = [_texts(grid.cells(places[c.index], _rows_of(odd))) for c, odd in zip(values, are_odd, strict=True)]
    for column, cells in zip(values, odd_cells, strict=True):
        could_settle_decimal = column.parser.decimal is None and any("," in cell for cell in cells)  # all have a vote
        if could_settle_decimal or (isinstance(layout, Records) and "" in cells):
            return None
    if isinstance(layout, Table) and not _are_all_data(grid, layout, reduce(np.logical_or, are_odd)):
        return None
    for column, own, is_odd, cells in zip(values, numbers, are_odd, odd_cells, strict=True):
        if cells:
            own[is_odd] = column.parser.parse(cells)
        column.parser.screen(own)
    times = _times(grid, time, [places[at] for at in time.columns]) if time.is_read else None
    keys = None if key is None else column_parsers.distinct(grid, places[key])
    return Parsed(
        numbers, times, keys and (_texts(keys[0]), keys[1]), lambda at, rows: _texts(grid.cells(places[at], rows))
    )
