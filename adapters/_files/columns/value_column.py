"""One column of readings: its decimal mark, its unit, and whether it is numbers after all."""

from collections.abc import Sequence
from functools import cache
from itertools import chain, repeat

from ..cells import numbers
from ..cells.kinds import Kind
from ..cells.numbers import ValueParser, decimal_mark, reads_both_ways
from ..head import Head
from ..options import InputError, are_strays, quoted
from .date_parts import is_clock_alone, is_date_alone
from .roles import Choice
from .sample import Sample

_COLUMNS_WITH_A_VOTE = 100


def _table_mark(sample: Sample, kinds: Sequence[Kind]) -> str | None:
    """The decimal mark that a table's columns show together."""
    voters = (at for at, kind in enumerate(kinds[:_COLUMNS_WITH_A_VOTE]) if kind == Kind.NUMBER)
    return decimal_mark(cell for at in voters for cell in sample.columns[at])


def _warn_of_unclear_mark(cells: Sequence[str], delimiter: str, head: Head) -> str | None:
    """For a table that shows no decimal mark. Gives the one to assume, if any."""
    if not (unclear := next(filter(reads_both_ways, cells), None)):
        return None
    has_semicolons = delimiter == ";"  # which spreadsheets use where the comma marks decimals
    if "," in unclear and has_semicolons:
        head.notify(f"reading {quoted(unclear)} with a decimal comma; if it marks thousands, give --decimal point")
        return ","
    passes_a_thousand = any(len(cell) == 3 and cell.isdigit() for cell in map(str.strip, cells))  # 999, 1.000
    if "." in unclear and delimiter != "," and passes_a_thousand:
        problem = f"the point in {quoted(unclear)} may mark decimals or thousands"
        if not (head.options.lenient and are_strays(sum(map(reads_both_ways, cells)), len(cells))):
            raise InputError(f"{problem}: give --decimal point or --decimal comma")
        head.notify(f"{problem}, and is read as marking decimals; if it does not, give --decimal comma")
    elif has_semicolons:
        head.notify(f"reading {quoted(unclear)} with a decimal point; if it marks thousands, give --decimal comma")
    return None


class ValueColumn(ValueParser):
    def __init__(self, sample: Sample, index: int, head: Head, decimal: str | None) -> None:
        self._sample, self.index, self.name, self.numbers = sample, index, sample.name(index), 0
        if sample.names.count(self.name) > 1:
            self.name += f" (column {index + 1})"
        cells, is_lenient = sample.columns[index], bool(head.options.lenient)
        try:
            is_clock = is_clock_alone(cells) and not is_date_alone(cells)
            unit = numbers.CLOCK if is_clock else numbers.common_unit(cells, allows_strays=is_lenient)
        except InputError as error:
            raise InputError(f"in {sample.describe(index)}, {error}") from None
        super().__init__(head.options.missing, decimal, head.earlier.get("sizes", {}).get(self.name, unit), head.tally)
        if numbers.is_part_of_a_whole(example := sample.example(index)):
            head.notify(f"of a cell such as {quoted(example)}, the part before the / is read")
        if is_lenient and (head.earlier or are_strays(sum(map(numbers.has_unclear_comma, cells)), len(cells))):
            self.on_unclear = head.notify

    def complaint(self, rows: int) -> InputError:
        example = f", such as {quoted(self.first_not_number)}" * bool(self.first_not_number)
        return InputError(
            f"{self._sample.describe(self.index)} is mostly not numbers ({self.not_numbers:,} of {rows:,} rows"
            f"{example}): choose another with --value, or name the word for a gap with --missing; "
            f"the columns are {self._sample.listing()}{self._sample.advice}"
        )


def value_columns(sample: Sample, choice: Choice, head: Head, delimiter: str | None) -> list[ValueColumn]:
    shared_mark = cache(lambda: _table_mark(sample, choice.kinds))
    saved = chain([head.earlier.get("decimal")], (other[1] for other in head.earlier.get("others", ())), repeat(None))
    columns = []
    for index, earlier in zip(choice.values, saved, strict=False):
        mark = head.options.decimal or decimal_mark(sample.columns[index]) or earlier
        if mark is None and delimiter is not None:
            mark = shared_mark() or _warn_of_unclear_mark(sample.columns[index], delimiter, head)
        columns.append(ValueColumn(sample, index, head, mark))
    return columns
