"""What a service's reply says of itself: that more pages follow, or that something went wrong."""

from typing import Any

from ...columns.names import last_name
from ...options import quoted
from ..fields import MORE, NULL, WARNING, Fields

_CURSORS = ("nexttoken", "nextpagetoken", "nextcursor", "nextmarker", "nextlink", "nextpage", "continuationtoken")
_FLAGS = ("hasmore", "partial", "ispartial", "truncated", "istruncated")


def _promises_more(name: str, cell: str) -> bool:
    word = last_name(name).lower().replace("_", "").replace("-", "")
    if word in _CURSORS:
        return cell not in ("", NULL, "false")
    return (word in _FLAGS and cell == "true") or (word == "next" and "/" in cell) or cell == "PartialData"


def with_asides(records: list[Fields], beside: Fields, warnings: Any) -> list[Fields]:
    """They go with the last record. `beside` are the reply's own fields."""
    signs = (cell if cell == "PartialData" else name for name, cell in beside.items() if _promises_more(name, cell))
    if sign := next(signs, None):
        records[-1][MORE] = f"the reply has {quoted(sign)}, so it is only a part: fetch the other pages too"
    elif of_a_series := next((record[MORE] for record in records if MORE in record), None):
        records[-1][MORE] = of_a_series
    if warnings and isinstance(warnings, list):
        others = f" and {len(warnings) - 1:,} more" * (len(warnings) > 1)
        records[-1][WARNING] = f"the reply has the warning {quoted(str(warnings[0]), 200)}{others}"
    return records
