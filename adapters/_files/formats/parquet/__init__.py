"""Parquet files. They need an extra, which is imported only when one is met."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...batch import Position
from ...columns.block import Block, Needs
from ...head import Head
from ...options import InputError
from ..base import Format, Pieces


class Parquet(Format):
    name, title, rank, magic = "parquet", "a Parquet file", 0, (b"PAR1\x15",)

    def __init__(self, head: Head) -> None:
        if head.options.header_row or head.options.skip_rows:
            raise InputError("a Parquet file has only names and rows: leave out --header-row and --skip-rows")
        from .batches import Batches

        super().__init__(head)
        self._batches = Batches(head.unpacked, marks_rows="marks_rows" in head.earlier)
        self.sample = self._batches.sample

    def read(self, piece: Any, needs: Needs, *, is_last: bool) -> Block:
        from .arrow import ArrowBlock

        return ArrowBlock(piece, needs)

    def pieces(self, lines: Pieces) -> Pieces:
        return self._batches

    def ahead(self, pieces: Iterator[Any], column: int) -> Iterator[Sequence[str]]:
        return super().ahead(self._batches.from_the_top(), column)

    def memory(self) -> Position:
        return super().memory() | {"marks_rows": True}
