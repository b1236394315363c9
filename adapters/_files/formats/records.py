"""Lines of records as columns, whatever their syntax."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from ..cells.kinds import Kind, is_comment, kind_of
from ..cells.numbers import is_quantity
from ..columns.names import hints_at_time
from ..columns.sample import RESERVED, Sample
from ..options import MOST_COLUMNS, InputError, Notify, ReadOptions, UndecidedError, quoted
from .fields import Fields, Wanted
from .syntaxes import Format
from .table import MALFORMED

_RECORDS_SAMPLED = 400


def sample_of(records: Iterator[Fields]) -> Sample:
    """The first records, and after them the first cell of each field that comes later."""
    first = list(islice(records, _RECORDS_SAMPLED))
    columns: dict[str, list[str]] = {name: [] for fields in first for name in fields}
    for fields in records if len(columns) <= MOST_COLUMNS else ():
        columns |= {name: [cell] for name, cell in fields.items() if name not in columns}
    if len(columns) > MOST_COLUMNS:
        raise InputError(f"the records have more than the limit of {MOST_COLUMNS:,} fields")
    cells = [late or [fields.get(name, "") for fields in first] for name, late in columns.items()]
    return Sample(list(columns), cells, are_fields=True)


def _after_greeting(records: list[Fields]) -> list[Fields]:
    """A device starts with lines such as "RSSI: -60", whose names never come again."""
    numeric = [[name for name, cell in fields.items() if name != "time" and is_quantity(cell)] for fields in records]
    counts = Counter(name for names in numeric for name in names)
    return records[next((at for at, names in enumerate(numeric) if any(counts[name] > 1 for name in names)), 0) :]


class Records:
    """Finds the fields from the first lines, then gives the chosen fields of any lines as cells."""

    def __init__(self, lines: list[str], found: Format, options: ReadOptions, notify: Notify) -> None:
        self.format, self.wanted, self._notify = found, Wanted.of(options), notify
        records = list(filter(None, self._records(lines)))
        is_open = found.is_log and not self.wanted.values
        self.sample = sample_of(iter(_after_greeting(records) if is_open else records))
        if not self.sample.names:
            raise UndecidedError(f"the input has no record on a line of its own (it begins {quoted(lines[0])})")
        self.known_names = {*RESERVED, *(name for fields in records for name in fields)}
        self.open_lines: list[str] = []
        self.records_to_skip = 0

    @property
    def could_be_greeting(self) -> bool:
        """A log has shown all of its fields once one of them comes again."""
        numeric = (at for at in range(len(self.sample.names)) if kind_of(self.sample.example(at)) == Kind.NUMBER)
        readings = [at for at in numeric if self.sample.names[at] != "time"]
        return self.format.is_log and all(len(self.sample.filled(at)) < 2 for at in readings)

    def _records(self, lines: Sequence[str]) -> Iterator[Fields | None]:
        """None for a line that is malformed."""
        for line in lines:
            if not is_comment(line):
                records = self.format.parse(line, self.wanted)
                if records is None:
                    yield {} if self.format.is_log else None
                else:
                    yield from records

    def cells(self, lines: list[str], columns: Sequence[int], *, is_last: bool) -> list[list[str]]:
        names = [self.sample.names[index] for index in columns]
        records = list(self._records(lines))
        if not self.wanted.values:
            self._note_new_fields(records)
        return [[MALFORMED if fields is None else fields.get(name, "") for fields in records] for name in names]

    def _note_new_fields(self, records: list[Fields | None]) -> None:
        for fields in records:
            if fields and not fields.keys() <= self.known_names and len(self.known_names) <= MOST_COLUMNS:
                new = [name for name in fields if name not in self.known_names]
                self.known_names.update(new)
                for name in new:
                    if kind_of(fields[name]) == Kind.NUMBER and not hints_at_time(name):
                        self._notify(
                            f"{quoted(name)} is not in the first records, so it is read only if --value names it"
                        )
