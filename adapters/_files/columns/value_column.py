"""One column of readings: its decimal mark, its unit, and whether it is numbers after all."""

from collections.abc import Sequence
from functools import cache

from ..batch import Position, Tally
from ..cells.kinds import Kind
from ..cells.numbers import (
    BYTES,
    CLOCK,
    ValueParser,
    common_unit,
    decimal_mark,
    has_unclear_comma,
    is_part_of_a_whole,
    reads_both_ways,
)
from ..options import InputError, Notify, ReadOptions, are_strays, quoted
from .date_parts import is_clock_alone, is_date_alone
from .roles import Choice
from .sample import Sample

_COLUMNS_WITH_A_VOTE = 100


def _passes_a_thousand(cells: Sequence[str]) -> bool:
    """Such as 998, 999, 1.000, 1.001."""
    return any(cell.strip().isdigit() and len(cell.strip()) == 3 for cell in cells)


def _table_mark(sample: Sample, kinds: Sequence[Kind]) -> str | None:
    """The decimal mark that a table's columns show together."""
    numeric = (
        cells for cells, kind in zip(sample.columns, kinds[:_COLUMNS_WITH_A_VOTE], strict=False) if kind == Kind.NUMBER
    )
    return decimal_mark(cell for cells in numeric for cell in cells)


def _warn_of_unclear_mark(cells: Sequence[str], delimiter: str, notify: Notify, *, is_lenient: bool) -> str | None:
    """For a table that shows no decimal mark. Gives the one to assume, if any."""
    unclear = next(filter(reads_both_ways, cells), None)
    has_semicolons = delimiter == ";"  # which spreadsheets use where the comma marks decimals
    if unclear and "," in unclear and has_semicolons:
        notify(f"reading {quoted(unclear)} with a decimal comma; if it marks thousands, give --decimal point")
        return ","
    if unclear and "." in unclear and delimiter != "," and _passes_a_thousand(cells):
        problem = f"the point in {quoted(unclear)} may mark decimals or thousands"
        if not (is_lenient and are_strays(sum(map(reads_both_ways, cells)), len(cells))):
            raise InputError(f"{problem}: give --decimal point or --decimal comma")
        notify(f"{problem}, and is read as marking decimals; if it does not, give --decimal comma")
    elif unclear and has_semicolons:
        notify(f"reading {quoted(unclear)} with a decimal point; if it marks thousands, give --decimal comma")
    return None


class ValueColumn:
    def __init__(self, sample: Sample, index: int, options: ReadOptions, decimal: str | None, tally: Tally) -> None:
        self._sample, self.index, self.name = sample, index, sample.name(index)
        if sample.names.count(self.name) > 1:
            self.name += f" (column {index + 1})"
        cells = sample.columns[index]
        try:
            unit = CLOCK if is_clock_alone(cells) and not is_date_alone(cells) else None
            unit = unit or common_unit(cells, allows_strays=bool(options.lenient))
        except InputError as error:
            raise InputError(f"in {sample.describe(index)}, {error}") from None
        self.parser = ValueParser(options.missing, decimal, unit, tally)
        self.numbers, self.is_size = 0, unit in BYTES

    def complaint(self, rows: int) -> InputError:
        example = self.parser.first_not_number
        return InputError(
            f"{self._sample.describe(self.index)} is mostly not numbers ({self.parser.not_numbers:,} of {rows:,} rows"
            f"{', such as ' + quoted(example) if example else ''}): choose another with --value, or name the "
            f"word for a gap with --missing; the columns are {self._sample.listing()}{self._sample.advice}"
        )


def value_columns(
    sample: Sample,
    choice: Choice,
    options: ReadOptions,
    earlier: Position,
    delimiter: str | None,
    tally: Tally,
    notify: Notify,
) -> list[ValueColumn]:
    shared_mark = cache(lambda: _table_mark(sample, choice.kinds))
    marks = iter([earlier.get("decimal"), *(other[1] for other in earlier.get("others", ()))])
    columns = []
    for index in choice.values:
        cells, saved = sample.columns[index], next(marks, None)
        mark = options.decimal or decimal_mark(cells) or saved
        if mark is None and delimiter is not None:
            mark = shared_mark() or _warn_of_unclear_mark(cells, delimiter, notify, is_lenient=bool(options.lenient))
        if is_part_of_a_whole(example := sample.example(index)):
            notify(f"of a cell such as {quoted(example)}, the part before the / is read")
        columns.append(column := ValueColumn(sample, index, options, mark, tally))
        column.parser.unit = earlier.get("sizes", {}).get(column.name, column.parser.unit)
        if options.lenient and (earlier or are_strays(sum(map(has_unclear_comma, cells)), len(cells))):
            column.parser.on_unclear = notify
    return columns
