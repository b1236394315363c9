"""Records of named fields, which a line of a file or an MQTT payload gives in any format that is not a table."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ..cells.keys import key_name
from ..cells.time_parser import words
from ..columns.names import folded, matches
from ..columns.sample import SERIES
from ..options import ALL, LONGEST_KEY, ReadOptions

Fields = dict[str, str]  # numbers stay text, so that they are read by the same rules as a table's cells

NULL = "null "  # JSON's. Its space sets it apart from the word as a key, and is lost wherever else a cell is read.
# Fields that are about a record, and no columns: its unit, a notice, and one that holds only if no record follows.
ASIDES = UNIT, WARNING, MORE = "(unit)", "(warning)", "(more)"
_SEVERAL = ""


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
    format: str | None = None
    lenient: bool = False

    @classmethod
    def of(cls, options: ReadOptions) -> "Wanted":
        values = tuple(item.strip() for item in (options.value or ALL).split(",") if folded(item) != ALL)
        others = tuple(item.strip() for name in (options.time, options.key) if name for item in name.split(","))
        return cls(values, others, options.input_format, bool(options.lenient))

    def is_value(self, name: str) -> bool:
        return _fits(name, self.values)

    def is_label(self, name: str) -> bool:
        """Whether a number that describes a series, and so must not pass for a measurement, is needed all the same."""
        return _is_id(name) or _fits(name, self.others)

    def is_named(self, name: str) -> bool:
        return _fits(name, self.values + self.others)


def part_by_unit(records: Iterable[Fields], units: dict[str, str]) -> None:
    """A name that is measured in several units becomes a series for each. `units` has those of earlier records.

    A name that has had one unit so far stays as it is for that unit, so that no series is renamed halfway.
    """
    measured = [(fields, key_name(fields.get(SERIES, "")), fields[UNIT]) for fields in records if UNIT in fields]
    measured = [each for each in measured if len(each[1]) <= LONGEST_KEY]  # the others will not be read
    new: dict[str, str] = {}
    for _, name, unit in measured:
        if name not in units and new.setdefault(name, unit) != unit:
            new[name] = _SEVERAL
    units |= new
    for fields, name, unit in measured:
        if units[name] != unit:
            fields[SERIES] = f"{name} ({unit})" if name else unit
