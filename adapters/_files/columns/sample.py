"""The first rows of an input, from which its columns are chosen."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..cells.kinds import Kind, kind_of
from ..cells.numbers import is_number, to_float
from ..options import InputError, UndecidedError, quoted
from .names import matches

SERIES = "(series)"  # the field in which a format that tells its series apart puts their names
FROM_NOW = "(seconds from now)"  # and the one for a time that is relative to the record's arrival
RESERVED = (SERIES, FROM_NOW)
FEW_ROWS = 3
_NAMES_LISTED = 40
SUCCESSIVE_ROWS = 100
_MOST_COMMAS_IN_A_NAME = 4
_LONGEST_NAME_TYPED = 60


@dataclass(frozen=True)
class Sample:
    """Column by column. A column without a name has "", and so has a record without the field."""

    names: Sequence[str]
    columns: Sequence[Sequence[str]]
    are_fields: bool = False  # of records, so later ones can have others
    aliases: Sequence[str] = ()  # under a header of two lines, each column's other name
    types: Sequence[Kind] = ()  # if the file itself gives each column one
    preamble: str = ""  # the text above the rows
    advice: str = ""  # for the end of an error that may come of a wrong guess about the format
    _numbers: dict[int, list[float]] = field(default_factory=dict, init=False)  # as each guess comes back to them

    def with_columns(self, names: Sequence[str], columns: Sequence[Sequence[str]]) -> "Sample":
        return replace(self, names=[*self.names, *names], columns=[*self.columns, *columns])

    def name(self, index: int) -> str:
        return self.names[index] or f"column {index + 1}"

    def describe(self, index: int) -> str:
        return f"column {quoted(self.names[index])}" if self.names[index] else f"column {index + 1}"

    def listing(self, indices: Sequence[int] | None = None, most: int = _NAMES_LISTED) -> str:
        if indices is None:
            indices = [at for at, name in enumerate(self.names) if name not in RESERVED and (name or self.filled(at))]
        shown = [
            ("" if self.are_fields else f"{at + 1} ")
            + (quoted(self.names[at]) if self.names[at] else f"(as in {quoted(self.example(at), 20)})")
            for at in indices[:most]
        ]
        return ", ".join(shown) + (f" and {len(indices) - len(shown):,} more" if len(indices) > len(shown) else "")

    def error(self, message: str) -> InputError:
        """Without names, columns are told apart by how their numbers run, and that takes a few rows."""
        is_too_short = not any(self.names) and len(self.columns[0]) < FEW_ROWS
        return UndecidedError(message) if is_too_short else InputError(message)

    def example(self, index: int) -> str:
        return next((cell.strip() for cell in self.columns[index] if kind_of(cell) != Kind.MISSING), "")

    def filled(self, index: int) -> list[str]:
        return list(filter(None, map(str.strip, self.columns[index])))

    def is_typed_as(self, index: int, kind: Kind) -> bool:
        return bool(self.types) and self.types[index] == kind

    def numbers(self, index: int) -> list[float]:
        """From the top of the sample only, where its rows are successive."""
        if index not in self._numbers:
            cells = self.columns[index][:SUCCESSIVE_ROWS]
            self._numbers[index] = [to_float(cell, None) for cell in cells if is_number(cell)]
        return self._numbers[index]

    def steps(self, index: int) -> list[float]:
        return [after - before for before, after in pairwise(self.numbers(index))]

    def runs_one_way(self, index: int) -> bool:
        steps = self.steps(index)
        return any(steps) and (nearly_all([step >= 0 for step in steps]) or nearly_all([step <= 0 for step in steps]))

    def matches(self, wanted: str) -> list[int]:
        found = matches(self.names, wanted, are_fields=self.are_fields)
        others = matches(self.aliases, wanted) if len(found) != 1 else []
        return others if len(others) == 1 or not found else found

    def find(self, wanted: str, option: str) -> int:
        found = self.matches(wanted)
        if len(found) > 1:
            raise InputError(f"{option} {quoted(wanted)} fits several columns; give one of {self.listing(found)}")
        if not found:
            error = UndecidedError if self.are_fields else self.error
            raise error(f"{option}: there is no column {quoted(wanted)}; the columns are {self.listing()}{self.advice}")
        return found[0]

    def spellings(self, index: int) -> list[str]:
        """The ways in which an option can name this column and no other: by its name, and in a table by its number."""
        name = self.names[index]
        can_be_typed = name.isprintable() and 0 < len(name) <= _LONGEST_NAME_TYPED and not name.startswith("-")
        ways = [name] * can_be_typed + [str(index + 1)] * (not self.are_fields and name != str(index + 1))
        return [way for way in ways if self.matches(way) == [index]]

    def split_list(self, wanted: str) -> list[str]:
        """The items of a list with commas. Names can hold commas too, so the longest that fits is taken."""
        if self.matches(wanted):
            return [wanted]
        pieces, items = wanted.split(","), []
        while pieces:
            lengths = range(min(len(pieces), 1 + _MOST_COMMAS_IN_A_NAME), 1, -1)
            length = next((n for n in lengths if self.matches(",".join(pieces[:n]).strip())), 1)
            items.append(",".join(pieces[:length]).strip())
            del pieces[:length]
        return items


def for_a_shell(text: str) -> str:
    return text if text.replace(".", "_").isidentifier() else shlex.quote(text)


def nearly_all(checks: list[bool]) -> bool:
    """A lost row or a restart must not change what a column is taken for."""
    return sum(checks) >= 0.9 * len(checks)
