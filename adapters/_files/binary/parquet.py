"""Parquet files, a batch of rows at a time."""

import io
from collections.abc import Iterator
from typing import IO, Any

from ..._extras import needs_extra
from ..options import InputError

with needs_extra("parquet"):
    import pyarrow as pa  # type: ignore[import-untyped, unused-ignore]
    from pyarrow import compute, csv, parquet  # type: ignore[import-untyped, unused-ignore]

_CELLS_IN_A_BATCH = 1 << 17
_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def _flat(table: Any) -> Any:
    """Nested fields get dotted names, as in JSON."""
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    return table


def _writable(column: Any) -> Any:
    """Lists and bytes are left empty, so that the other columns keep their numbers."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _writable(column.cast(kind.value_type))
    if pa.types.is_duration(kind):
        return compute.divide(column.cast(pa.int64()).cast(pa.float64(), safe=False), float(_PER_SECOND[kind.unit]))
    if pa.types.is_timestamp(kind) and kind.tz:
        return column.cast(pa.timestamp(kind.unit, "UTC"))
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return compute.replace_substring_regex(column, r"[\r\n]", " ")
    is_plain = pa.types.is_primitive(kind) or pa.types.is_decimal(kind)
    return column if is_plain and not pa.types.is_null(kind) else pa.nulls(len(column), pa.string())


def as_csv(file: IO[bytes]) -> tuple[list[str], Iterator[bytes]]:
    """The columns' names, and the rows without a header."""
    try:
        source = parquet.ParquetFile(file, buffer_size=1 << 20, pre_buffer=False)
        names = _flat(source.schema_arrow.empty_table()).column_names
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file is damaged or cut short: {error}") from None
    return ["" if name.startswith("__index_level_") else name for name in names], _rows(source, len(names))


def _rows(source: Any, width: int) -> Iterator[bytes]:
    try:
        for batch in source.iter_batches(_CELLS_IN_A_BATCH // max(width, 1) + 1, use_threads=False):
            columns = [_writable(column) for column in _flat(pa.Table.from_batches([batch])).columns]
            text = io.BytesIO()
            csv.write_csv(pa.table(columns, list(map(str, range(width)))), text, csv.WriteOptions(include_header=False))
            yield text.getvalue()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet file cannot be read: {error}") from None
