"""Arrow's columns as a block. Numbers and times keep their types; only text is parsed."""

import io
from collections.abc import Sequence
from typing import Any
from uuid import UUID

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats

from ...._extras import needs_extra
from ...cells.kinds import Kind
from ...cells.time_parser import as_dates, from_numbers
from ...columns.block import Block, Indices, Needs
from ...columns.time_column import TimeColumn
from ...columns.value_column import ValueColumn
from ...scanner.scanned_block import ScannedBlock, is_worth_scanning
from ...scanner.split_block import split
from ...text.decoding import decode

with needs_extra("parquet"):
    import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
    from pyarrow import compute, csv, parquet  # type: ignore[import-untyped, unused-ignore]

__all__ = ["compute", "pa", "parquet"]

_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_TEXT = ("string", "large_string", "string_view")
_BYTES = ("binary", "large_binary", "binary_view", "fixed_size_binary")


def flat(table: Any) -> Any:
    """Nested fields get dotted names, as in JSON."""
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return table


def _spelled(raw: bytes, *, could_be_uuid: bool) -> str:
    """Bytes are text if they can be. Otherwise their digits keep different keys apart."""
    text = raw.decode(errors="replace").rstrip("\0")
    if text.isprintable() and "\ufffd" not in text:
        return text
    return str(UUID(bytes=raw)) if could_be_uuid and len(raw) == 16 else raw.hex()


def _from_bytes(column: Any, *, is_uuid: bool) -> Any:
    is_fixed = pa.types.is_fixed_size_binary(column.type)
    distinct = column.cast(pa.large_binary()).dictionary_encode()
    spellings = [
        str(UUID(bytes=raw)) if is_uuid else _spelled(raw, could_be_uuid=is_fixed)
        for raw in distinct.dictionary.to_pylist()
    ]
    return pa.array(spellings, pa.string()).take(distinct.indices)


def plain(column: Any) -> Any:
    """As numbers, seconds, times in UTC or strings. Lists are left empty, so that the others keep their places."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return plain(column.dictionary).take(column.indices)
    if hasattr(kind, "storage_type"):
        return _from_bytes(column.storage, is_uuid=True) if "uuid" in kind.extension_name else plain(column.storage)
    if str(kind).partition("[")[0] in _BYTES:
        return _from_bytes(column, is_uuid=False)
    if str(kind) in _TEXT:
        return column.cast(pa.string())
    if pa.types.is_nested(kind) or pa.types.is_null(kind):
        return pa.nulls(len(column), pa.string())
    if pa.types.is_duration(kind):
        return compute.divide(column.cast(pa.int64()).cast(pa.float64(), safe=False), _PER_SECOND[kind.unit])
    if pa.types.is_timestamp(kind):
        return column.cast(pa.timestamp(kind.unit, kind.tz and "UTC"))
    return column


def kind_of_type(kind: Any) -> Kind:
    """Of a plain column."""
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return Kind.NUMBER
    return Kind.TIME if pa.types.is_temporal(kind) else Kind.TEXT


def one_line(column: Any) -> Any:
    return compute.replace_substring_regex(column, r"[\r\n]", " ") if pa.types.is_string(column.type) else column


def as_cells(column: Any) -> list[str]:
    """Some writers put text of other encodings in a string."""
    cells = one_line(column).cast(pa.string()).fill_null("").cast(pa.binary()).to_pylist()
    return list(map(decode, cells))


def as_text(columns: list[Any]) -> bytes:
    table, text = pa.table(list(map(one_line, columns)), list(map(str, range(len(columns))))), io.BytesIO()
    csv.write_csv(table, text, csv.WriteOptions(include_header=False))
    return text.getvalue()


def _floats(column: Any) -> Floats:
    if not (pa.types.is_integer(column.type) or pa.types.is_float64(column.type)):
        column = column.cast(pa.string())  # so a float32's 20.1 stays 20.1
    return np.array(column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


class ArrowBlock(Block):
    def __init__(self, table: Any, needs: Needs) -> None:
        self._columns = {at: plain(table.column(at).combine_chunks()) for at in needs.columns}
        self.count = len(table)

    def _is(self, column: int, kind: Kind) -> bool:
        return kind_of_type(self._columns[column].type) == kind

    def _scanned(self, columns: Sequence[int], values: Sequence[ValueColumn] = ()) -> ScannedBlock | None:
        """Text that holds numbers or dates is as quickly read as a table's."""
        text = as_text([self._columns[at] for at in columns])
        grid = split(text, ",", len(columns)) if is_worth_scanning(text) else None
        places = {at: place for place, at in enumerate(columns)}
        return ScannedBlock(grid, places, Needs([], values)) if grid else None

    def cells(self, column: int, rows: list[int] | None = None) -> Sequence[str]:
        own = self._columns[column]
        return as_cells(own if rows is None else own.take(pa.array(rows, pa.int64())))

    def values(self, column: ValueColumn) -> Floats:
        if self._is(column.index, Kind.NUMBER):
            return self._with_the_rest(column, _floats(self._columns[column.index]))
        scanned = self._scanned([column.index], [column])
        if scanned and not scanned.could_settle_decimal:
            return scanned.values(column)
        return column.parse(self.cells(column.index))

    def keys(self, column: int) -> tuple[Sequence[str], Indices]:
        distinct = self._columns[column].cast(pa.string()).fill_null("").dictionary_encode()
        return as_cells(distinct.dictionary), distinct.indices.to_numpy().astype(np.intp)

    def times(self, time: TimeColumn) -> NDArray[Any]:
        first, form = self._columns[time.columns[0]], time.form
        if form and len(time.columns) == 1 and not time.is_respelled:
            if form.is_numeric and self._is(time.columns[0], Kind.NUMBER):
                return from_numbers(_floats(first), form)
            if pa.types.is_timestamp(first.type) or pa.types.is_date(first.type):
                return as_dates(first.to_numpy(zero_copy_only=False).astype("datetime64[us]").view(np.int64))
        return scanned.times(time) if (scanned := self._scanned(time.columns)) else super().times(time)
