"""Excel and OpenDocument workbooks. They need an extra, which is imported only when one is met.

A sheet has titles, units and totals as any table has, so it is read as one, with its columns' types beside it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from ...cells.kinds import Kind
from ...columns.block import Block, Needs
from ...options import Notify, ReadOptions, UndecidedError
from ..base import Format, Head, Layout
from ..table.layout import Table
from ..table.sieve import EMPTY


class _SheetTable(Table):
    """A sheet's empty rows are as a text's blank lines: not counted, and quickly passed over."""

    def read(self, piece: bytes, needs: Needs, *, is_last: bool) -> Block:
        block = super().read(piece if self._records_to_skip or piece.strip(b',"\n') else b"", needs, is_last=is_last)
        del self._head.tally.left_out[EMPTY]
        return block


class Workbook(Format):
    name, title, rank, magic = "workbook", "a workbook", 1, (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

    def unpack(self, file: IO[bytes], options: ReadOptions, notify: Notify) -> Iterator[bytes]:
        from .sheets import Sheet

        self._sheet = Sheet(file, options, notify)
        return self._sheet.lines()

    def layout(self, head: Head) -> Layout:
        if not head.lines:
            raise UndecidedError("the sheet is empty; see --sheet and --skip-rows")
        advice = " (see --sheet, --header-row and --skip-rows)"
        table = _SheetTable(replace(head, options=replace(head.options, delimiter=","), advice=advice))
        types = [self._sheet.types.get(at, Kind.MISSING) for at in range(len(table.sample.names))]
        table.sample = replace(table.sample, types=types)
        return table
