"""Lines of records as columns, whatever their syntax."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import ClassVar

from ..batch import COMMENT
from ..cells.kinds import is_comment
from ..cells.numbers import is_quantity
from ..columns.block import MALFORMED, Block, Needs, TextBlock
from ..columns.names import hints_at_time
from ..columns.roles import values_before
from ..columns.sample import RESERVED, SERIES, Sample
from ..head import Head
from ..options import LONGEST_LINE, MOST_COLUMNS, InputError, UndecidedError, are_strays, quoted
from ..text.decoding import split_lines
from .base import Format
from .fields import ASIDES, MORE, NULL, UNIT, WARNING, Fields, Wanted, part_by_unit

_RECORDS_SAMPLED = 400


def sample_of(records: Iterator[Fields]) -> Sample:
    """The first records, and after them the first cell of each field that comes later."""
    first = list(islice(records, _RECORDS_SAMPLED))
    late: dict[str, str | None] = dict.fromkeys(name for fields in first for name in fields)
    for fields in records if len(late) <= MOST_COLUMNS else ():
        if not fields.keys() <= late.keys():
            late |= {name: cell for name, cell in fields.items() if name not in late}
    if len(late) > MOST_COLUMNS:
        raise InputError(f"the records have more than the limit of {MOST_COLUMNS:,} fields")
    names = [name for name in late if name not in ASIDES]
    columns = [[each.get(name, "") for each in first] if (cell := late[name]) is None else [cell] for name in names]
    return Sample(names, columns, are_fields=True)


def _after_greeting(records: list[Fields]) -> list[Fields]:
    """A device starts with lines such as "RSSI: -60", whose names never come again."""
    numeric = [[name for name, cell in fields.items() if name != "time" and is_quantity(cell)] for fields in records]
    counts = Counter(name for names in numeric for name in names)
    return records[next((at for at, names in enumerate(numeric) if any(counts[name] > 1 for name in names)), 0) :]


def _without_strays(records: list[Fields]) -> list[Fields]:
    """A garbled line has names of its own, which must not make it unclear which field to read."""
    counts = Counter(name for fields in records for name in fields)
    usual = [fields for fields in records if all(counts[name] > 1 for name in fields)]
    has_readings = any(is_quantity(cell) and not hints_at_time(name) for each in usual for name, cell in each.items())
    return usual if has_readings and are_strays(len(records) - len(usual), len(records)) else records


def _why_empty(records: list[Fields], head: Head) -> str:
    if aside := next((fields[name] for fields in records for name in (WARNING, MORE) if name in fields), None):
        return f"the input has no readings: {aside}"
    return f"the input has no record on a line of its own (it begins {quoted(head.lines[0])}){head.advice}"


class Records(Format):
    """A format whose `parse` makes records of each line. The fields are found from the first lines."""

    nulls = (NULL,)
    is_log: ClassVar[bool] = False  # other lines may come between the records, and are no fault
    is_comment = staticmethod(is_comment)

    def __init__(self, head: Head, wanted: Wanted | None = None) -> None:
        super().__init__(head)
        self._wanted = wanted = wanted or Wanted.of(head.options)
        self._units: dict[str, str] = dict(head.earlier.get("units", {}))
        self._parsed: dict[str, list[Fields] | None] = {}  # the long lines of the sample, until they are read
        records = list(filter(None, self._records(head.lines, keeps_long_lines=True)[0]))
        self._known_names = {*RESERVED, *ASIDES}.union(*records)
        if wanted.lenient and head.options.value is None:
            records = _without_strays(records)
        if any(UNIT in fields for fields in records):
            part_by_unit(records, self._units)
            self._parsed.clear()  # as it has renamed their series
        sample = sample_of(iter(_after_greeting(records) if self.is_log and not wanted.values else records))
        self.sample = replace(sample, advice=head.advice)
        if not sample.names:
            raise UndecidedError(_why_empty(records, head))
        if head.options.value and not wanted.values and head.earlier and not head.earlier["names"]:
            # These lines may lack a field that was read before, and the sensors must keep their names.
            absent = [name for name in values_before(head.earlier) if name and name not in sample.names]
            self.sample = self.sample.with_columns(absent, [[""]] * len(absent))
            self._known_names.update(absent)
        self.could_be_greeting = self.is_log and not self._has_a_field_again()

    def _has_a_field_again(self) -> bool:
        """A log has then shown all of them."""
        sample = self.sample
        readings = (at for at, name in enumerate(sample.names) if name != "time" and is_quantity(sample.example(at)))
        return any(len(sample.filled(at)) > 1 for at in readings)

    def _records(self, lines: Sequence[str], *, keeps_long_lines: bool = False) -> tuple[list[Fields | None], int]:
        """With None for a line that is malformed; and the count of comments."""
        found: list[Fields | None] = []
        content = [line for line in lines if not self.is_comment(line)]
        for line in content:
            is_long = len(line) > LONGEST_LINE
            records = self._parsed.pop(line) if is_long and line in self._parsed else self.parse(line, self._wanted)
            if is_long and keeps_long_lines:
                self._parsed[line] = records
            if self._wanted.lenient and records and max(map(len, records)) > MOST_COLUMNS:
                records = None
            found += [{} if self.is_log else None] if records is None else records
        return found, len(lines) - len(content)

    def read(self, piece: bytes, needs: Needs, *, is_last: bool) -> Block:
        records, comments = self._records(split_lines(piece))
        self._head.tally.left_out[COMMENT] += comments
        if new := self._take_note(list(filter(None, records))):
            needs = self._with_fields(new, list(filter(None, records)), needs)
        names = [self.sample.names[index] for index in needs.columns]
        columns = [[MALFORMED if fields is None else fields.get(name, "") for fields in records] for name in names]
        # A record without the field belongs to other series, if there are any. Else it is a gap in the one series.
        has_own_series = needs.key is not None and self.sample.names[needs.key] == SERIES
        return TextBlock(columns, needs, is_sparse=len(needs.values) > 1 or has_own_series)

    def _take_note(self, records: list[Fields]) -> set[str]:
        """Gives the names that are new, unless the values were asked for."""
        names = set().union(*records)
        if UNIT in names:
            part_by_unit(records, self._units)
        if WARNING in names:
            for warning in filter(None, (fields.get(WARNING) for fields in records)):
                self._head.notify(warning)
        if records:
            self.last_notice = records[-1].get(MORE, "")
        return set() if self._wanted.values else names - self._known_names

    def _with_fields(self, new: set[str], records: list[Fields], needs: Needs) -> Needs:
        if len(self._known_names) + len(new) > MOST_COLUMNS:
            self._head.notify(f"new fields are left out, as they would pass the limit of {MOST_COLUMNS:,}")
            return needs
        self._known_names |= new
        records = [fields for fields in records if not new.isdisjoint(fields)]
        late = sample_of(iter(records))
        names = [name for name in late.names if name in new]
        self.sample = self.sample.with_columns(names, [late.columns[late.names.index(name)] for name in names])
        return needs.with_fields(late, names) if needs.with_fields else needs

    def memory(self) -> dict[str, object]:
        return super().memory() | {"units": dict(self._units)}
