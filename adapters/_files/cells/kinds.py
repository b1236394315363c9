"""What kind of thing a cell or a column holds."""

from collections import Counter
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from .dates import parse_stamp
from .numbers import MISSING, SPREADSHEET_ERRORS, is_quantity

_LONGEST_TYPED_CELL = 400


class Kind(Enum):
    MISSING = "missing"
    NUMBER = "number"
    TIME = "time"
    TEXT = "text"

    @property
    def is_typed(self) -> bool:
        return self in (Kind.NUMBER, Kind.TIME)


def kind_of(cell: str) -> Kind:
    text = cell.strip()
    return Kind.TEXT if len(text) > _LONGEST_TYPED_CELL else _kind_of_short(text)


@lru_cache(maxsize=8192)
def _kind_of_short(text: str) -> Kind:
    if text.casefold() in MISSING:
        return Kind.MISSING
    return Kind.TIME if parse_stamp(text) else Kind.NUMBER if is_quantity(text) else Kind.TEXT


def column_kind(cells: Iterable[str]) -> Kind:
    """The commonest kind, not counting missing cells."""
    counts = Counter(map(kind_of, cells))
    del counts[Kind.MISSING]
    return max((Kind.NUMBER, Kind.TIME, Kind.TEXT), key=counts.__getitem__) if counts else Kind.MISSING


def is_comment(line: str) -> bool:
    text = line.lstrip()
    return text.startswith(("#", "//", "%", "```")) and not text.lower().startswith(SPREADSHEET_ERRORS)
