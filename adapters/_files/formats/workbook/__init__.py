"""Excel and OpenDocument workbooks. They need an extra, which is imported only when one is met.

A sheet has titles, units and totals as any table has, so it is read as one, with its columns' types beside it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any

from ...cells.kinds import Kind
from ...columns.block import Block, Needs
from ...head import Head
from ...options import Notify, ReadOptions, UndecidedError
from ..table import Table
from ..table.sieve import EMPTY


class Workbook(Table):
    name, title, rank, magic = "workbook", "a workbook", 1, (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

    @staticmethod
    def unpack(file: IO[bytes], options: ReadOptions, notify: Notify) -> tuple[Any, Iterator[bytes]]:
        from .sheets import Sheet

        sheet = Sheet(file, options, notify)
        return sheet.types, sheet.lines()

    def __init__(self, head: Head) -> None:
        if not head.lines:
            raise UndecidedError("the sheet is empty; see --sheet and --skip-rows")
        advice = " (see --sheet, --header-row and --skip-rows)"
        super().__init__(replace(head, options=replace(head.options, delimiter=","), advice=advice))
        types = [head.unpacked.get(at, Kind.MISSING) for at in range(len(self.sample.names))]
        self.sample = replace(self.sample, types=types)

    def read(self, piece: bytes, needs: Needs, *, is_last: bool) -> Block:
        """A sheet's empty rows are as a text's blank lines: not counted, and quickly passed over."""
        block = super().read(piece if self._records_to_skip or piece.strip(b',"\n') else b"", needs, is_last=is_last)
        del self._head.tally.left_out[EMPTY]
        return block
