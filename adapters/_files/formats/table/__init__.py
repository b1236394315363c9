"""Delimited text, and bare numbers, which are a table of one column."""

from ..base import Format, Head, Layout
from .layout import Table


class Delimited(Format):
    name, title, rank, has_header = "table", "a table", 90, True

    def recognise(self, head: Head) -> str:
        return "its lines are in no other format"

    def layout(self, head: Head) -> Layout:
        return Table(head)
