"""The kinds of file. Each is a module or a folder here whose `Format` registers itself on being imported."""

from . import json, line_protocol, logs, parquet, table, workbook
from .base import FORMATS, Format, Head, Layout, candidates, recognise

__all__ = ["FORMATS", "Format", "Head", "Layout", "candidates", "recognise"]
__all__ += ["json", "line_protocol", "logs", "parquet", "table", "workbook"]
