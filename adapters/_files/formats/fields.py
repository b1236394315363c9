"""The one interface of every format that is not a table: a line, or an MQTT payload's, gives records of fields."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from ..cells.time_parser import words
from ..columns.names import folded, matches
from ..options import ALL, ReadOptions

Fields = dict[str, str]  # numbers stay text, so that they are read by the same rules as a table's cells


@lru_cache(maxsize=1 << 12)
def _fits(name: str, wanted: tuple[str, ...]) -> bool:
    return any(matches([name], each, are_fields=True) for each in wanted if not each.isdecimal())


@lru_cache(maxsize=1 << 12)
def _is_id(name: str) -> bool:
    return words(name)[-1:] == ["id"]


class Wanted(NamedTuple):
    """The names that the user gave. They settle what a format leaves open, such as which list holds the records."""

    values: tuple[str, ...] = ()
    others: tuple[str, ...] = ()  # of the time and the key

    @classmethod
    def of(cls, options: ReadOptions) -> "Wanted":
        values = tuple(item.strip() for item in (options.value or ALL).split(",") if folded(item) != ALL)
        return cls(
            values, tuple(item.strip() for name in (options.time, options.key) if name for item in name.split(","))
        )

    def is_value(self, name: str) -> bool:
        return _fits(name, self.values)

    def is_label(self, name: str) -> bool:
        """Whether a number that describes a series, and so must not pass for a measurement, is needed all the same."""
        return _is_id(name) or _fits(name, self.others)


# None if the line is not in the format.
Syntax = Callable[[str, Wanted], list[Fields] | None]
