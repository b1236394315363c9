"""The kinds of file. Each is a module or a folder here whose `Format` registers itself on being imported."""

from ..head import Head
from . import json, line_protocol, logs, parquet, table, workbook
from .base import FORMATS, Format, candidates, recognise

__all__ = ["FORMATS", "Format", "Head", "candidates", "recognise"]
__all__ += ["json", "line_protocol", "logs", "parquet", "table", "workbook"]
