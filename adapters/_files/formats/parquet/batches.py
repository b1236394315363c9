"""A Parquet file, a batch of rows at a time."""

import zlib
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any

from ...columns.sample import Sample
from ...options import MOST_COLUMNS, InputError, UndecidedError
from .arrow import as_cells, as_text, flat, kind_of_type, pa, parquet, plain

_CELLS_IN_A_BATCH = 1 << 17
_TOP_ROWS, _LATER_ROWS = 400, 160  # in the sample
_MARKED_ROWS, _MARKED_COLUMNS = 16, 32  # a file is known by so much of its start, and of what precedes the mark
_MARKED_BYTES = 1024


def _columns(table: Any) -> list[Any]:
    return [plain(column.combine_chunks()) for column in table.columns]


def _fingerprint(table: Any) -> bytes:
    return as_text(_columns(table.select(range(min(table.num_columns, _MARKED_COLUMNS)))))


class Batches:
    """The file's `Pieces`, whose marks count rows."""

    def __init__(self, file: IO[bytes], *, marks_rows: bool) -> None:
        try:
            self._source = parquet.ParquetFile(file, buffer_size=1 << 20, pre_buffer=False)
            empty = flat(self._source.schema_arrow.empty_table())
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise InputError(f"the Parquet file is damaged or cut short: {error}") from None
        if empty.num_columns > MOST_COLUMNS:
            raise InputError(f"the input has more than the limit of {MOST_COLUMNS:,} columns")
        self._batch_rows = _CELLS_IN_A_BATCH // max(empty.num_columns, 1) + 1
        self._marks_rows, self._done, self._tail = marks_rows, 0, empty
        self._coming = self.from_the_top()
        if (first := next(self._coming, None)) is None:
            raise UndecidedError("the input is empty")
        self._coming, self._start = chain([first], self._coming), _fingerprint(first[:1])
        later = range(_TOP_ROWS, len(first), len(first) // _LATER_ROWS + 1)
        rows = pa.array([*range(min(len(first), _TOP_ROWS)), *later], pa.int64())
        columns = [column.take(rows) for column in _columns(first)]
        names = ["" if name.startswith("__index_level_") else name for name in empty.column_names]
        self.sample = Sample(names, list(map(as_cells, columns)), types=[kind_of_type(own.type) for own in columns])

    def from_the_top(self) -> Iterator[Any]:
        try:
            for batch in filter(len, self._source.iter_batches(self._batch_rows, use_threads=False)):
                yield flat(pa.Table.from_batches([batch]))
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"the Parquet file cannot be read: {error}") from None

    @property
    def is_exhausted(self) -> bool:
        return bool(self._done >= self._source.metadata.num_rows)

    def take(self, most: int | None = None) -> Any:
        if (table := next(self._coming, None)) is None:
            return None
        if most is not None and most < len(table):
            table, self._coming = table[:most], chain([table[most:]], self._coming)
        self._done += len(table)
        self._tail = pa.concat_tables([self._tail, table[-_MARKED_ROWS:]], promote_options="default")[-_MARKED_ROWS:]
        return table

    def mark(self) -> list[int]:
        return [self._done, zlib.crc32(self._start + _fingerprint(self._tail))]

    def skip_to(self, mark: list[int]) -> bool:
        rows = mark[0] if self._marks_rows else self._rows_before(mark)
        while rows is not None and self._done < rows and self.take(rows - self._done) is not None:
            pass
        return self.mark() == mark if self._marks_rows else rows is not None

    def _rows_before(self, mark: list[int]) -> int | None:
        """Earlier releases marked an offset in the rows as CSV, with a checksum as for any text."""
        first = last = b""
        left, rows = mark[0], 0
        for table in self.from_the_top():
            text = as_text(list(map(_as_formerly, table.columns)))[:left]
            first, last = (first + text)[:_MARKED_BYTES], (last + text)[-_MARKED_BYTES:]
            left, rows = left - len(text), rows + text.count(b"\n")
            if not left:
                break
        return rows if not left and zlib.crc32(first + last) == mark[1] else None


def _as_formerly(column: Any) -> Any:
    kind = getattr(column.type, "value_type", column.type)
    was_read = pa.types.is_primitive(kind) or pa.types.is_decimal(kind) or str(kind) in ("string", "large_string")
    return plain(column.combine_chunks()) if was_read else pa.nulls(len(column), pa.string())
