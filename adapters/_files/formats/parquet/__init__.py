"""Parquet files. They need an extra, which is imported only when one is met."""

from collections.abc import Iterator
from typing import IO

from ...options import InputError, Notify, ReadOptions
from ..base import Format, Head, Layout


class Parquet(Format):
    name, title, rank, magic = "parquet", "a Parquet file", 0, (b"PAR1\x15",)

    def unpack(self, file: IO[bytes], options: ReadOptions, notify: Notify) -> Iterator[bytes]:
        if options.header_row or options.skip_rows:
            raise InputError("a Parquet file has only names and rows: leave out --header-row and --skip-rows")
        self._file = file
        return iter(())

    def layout(self, head: Head) -> Layout:
        from .layout import ParquetLayout

        return ParquetLayout(self._file, head)
