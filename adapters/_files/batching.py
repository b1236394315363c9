"""Lines as batches, once the first of them have shown the format and the columns."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .batch import Batch, Position, Tally
from .cells.kinds import Kind, column_kind
from .cells.numbers import ValueParser, common_unit, decimal_mark, reads_both_ways
from .columns.roles import choose_columns, likely_key
from .columns.time_column import TimeColumn
from .formats.json_lines import Records, is_json
from .formats.table import MALFORMED, Table
from .options import (
    LONGEST_KEY,
    InputError,
    Notify,
    ReadOptions,
    UndecidedError,
    is_mostly_bad,
    quoted,
)
from .scanner.fast_path import Columns, read_block
from .text.lines import split_lines


@lru_cache(maxsize=1 << 14)
def _key_name(cell: str) -> str:
    name = unicodedata.normalize("NFC", cell.strip(" \t\0")).encode(errors="replace").decode()
    if len(name) > LONGEST_KEY:
        raise InputError(f"the key {quoted(name)} is longer than the limit of {LONGEST_KEY:,} characters")
    return name


def _number_keys(spellings: Sequence[str], ids: NDArray[np.intp]) -> tuple[list[str], NDArray[np.intp]]:
    """Merge the spellings of each key. A row without one gets -1."""
    places = {"": -1}
    merged = [places.setdefault(_key_name(spelling), len(places) - 1) for spelling in spellings]
    is_unchanged = len(places) - 1 == len(merged)
    return list(places)[1:], ids if is_unchanged else np.array(merged, dtype=np.intp).take(ids)


def _passes_a_thousand(cells: Sequence[str]) -> bool:
    """Such as 998, 999, 1.000, 1.001."""
    return any(cell.strip().isdigit() and len(cell.strip()) == 3 for cell in cells)


class RowParser:
    """`earlier` is what `memory` gave for the same log before a restart or a rotation."""

    def __init__(
        self,
        lines: list[str],
        options: ReadOptions,
        earlier: Position,
        tally: Tally,
        notify: Notify,
        look_ahead: Callable[[], Iterator[bytes]],
    ) -> None:
        if not lines:
            raise UndecidedError("the input is empty")
        self._tally, self._look_ahead = tally, look_ahead
        self.layout = Records(lines) if is_json(lines) else Table(lines, options, earlier.get("names", ()), notify)
        sample = self.layout.sample
        if options.value is None and earlier.get("value") and sample.names.count(earlier["value"]) == 1:
            options = replace(options, value=earlier["value"])
        self._choice = choice = choose_columns(sample, options)
        self.value_name = sample.names[choice.value] or f"column {choice.value + 1}"
        self._time = TimeColumn(sample, choice, options, earlier.get("time"), notify, self._times_ahead)
        order = self._time.order(None if choice.key is None else sample.columns[choice.key])
        self.newest_first = order == "backward"
        if order == "shuffled" and options.times != "required":
            notify(f"the rows are taken as they come, though {sample.describe(choice.time[0])} is not in order")
        decimal = options.decimal or self._find_decimal(earlier.get("decimal"), notify)
        self._values = ValueParser(options.missing, decimal, common_unit(sample.columns[choice.value]), tally)
        self.rows = self._numbers = self._malformed = 0
        if choice.key is None and (key := likely_key(sample, choice)) is not None:
            notify(f"{sample.describe(key)} has several names, read here as one series; --key {key + 1} parts them")

    def _find_decimal(self, earlier: str | None, notify: Notify) -> str | None:
        sample = self.layout.sample
        cells = sample.columns[self._choice.value]
        if mark := decimal_mark(cells) or earlier:
            return mark
        if isinstance(self.layout, Records):
            return None
        numeric = (column for column in sample.columns[:100] if column_kind(column) == Kind.NUMBER)
        mark = decimal_mark(cell for column in numeric for cell in column)
        unclear = None if mark else next(filter(reads_both_ways, cells), None)
        has_semicolons = self.layout.delimiter == ";"  # which spreadsheets use where the comma marks decimals
        if unclear and "," in unclear and has_semicolons:
            notify(f"reading {quoted(unclear)} with a decimal comma; if it marks thousands, give --decimal point")
            return ","
        if unclear and "." in unclear and self.layout.delimiter != "," and _passes_a_thousand(cells):
            raise InputError(
                f"the point in {quoted(unclear)} may mark decimals or thousands: "
                "give --decimal point or --decimal comma"
            )
        if unclear and has_semicolons:
            notify(f"reading {quoted(unclear)} with a decimal point; if it marks thousands, give --decimal comma")
        return mark

    def memory(self) -> Position:
        """What has been learnt about the file, and could be learnt differently from other rows."""
        sample, form = self.layout.sample, self._time.form
        return {
            "names": list(sample.names) if isinstance(self.layout, Table) else [],
            "value": sample.names[self._choice.value],
            "decimal": self._values.decimal,
            "time": form and dict(vars(form)),
            "counts": [self.rows, self._numbers, self._values.not_numbers, self._malformed, self._time.readable],
            "open": list(self.layout.open_lines),
            "above": self.layout.records_to_skip,
        }

    def go_on_from(self, position: Position) -> None:
        self.rows, self._numbers, self._values.not_numbers, self._malformed, self._time.readable = position["counts"]
        self.layout.open_lines, self.layout.records_to_skip = list(position["open"]), position["above"]

    def _times_ahead(self) -> Iterator[list[list[str]]]:
        layout = copy(self.layout)
        layout.open_lines, layout.records_to_skip = [], 0
        for block in self._look_ahead():
            yield layout.cells(split_lines(block), self._choice.time, is_last=True)

    def parse(self, block: bytes, *, is_last: bool = False) -> Batch:
        choice = self._choice
        times = choice.time if self._time.is_read else ()
        columns = None
        if isinstance(self.layout, Table):
            columns = read_block(block, self.layout, (choice.value, times, choice.key), self._values, self._time)
        columns = columns or self._read_carefully(block, times, is_last)
        return self._batch(columns) if columns else Batch()

    def _read_carefully(self, block: bytes, time_indices: Sequence[int], is_last: bool) -> Columns | None:
        key_indices = () if self._choice.key is None else (self._choice.key,)
        indices = (self._choice.value, *time_indices, *key_indices)
        cells, *others = self.layout.cells(split_lines(block), indices, is_last=is_last)
        if not cells:
            return None
        if malformed := cells.count(MALFORMED):
            is_sound = np.array([cell != MALFORMED for cell in cells])
            values = np.full(len(cells), np.nan)
            values[is_sound] = self._values.parse([cell for cell in cells if cell != MALFORMED])
            self._tally.skip("malformed", malformed)
            self._malformed += malformed
        else:
            values = self._values.parse(cells)
        times = self._time.parse(others[: len(time_indices)]) if time_indices else None
        if not key_indices:
            return values, times, None
        spellings: dict[str, int] = {}
        ids = np.array([spellings.setdefault(cell, len(spellings)) for cell in others[-1]], dtype=np.intp)
        return values, times, (list(spellings), ids)

    def _batch(self, columns: Columns) -> Batch:
        values, times, keys = columns
        rows = np.arange(self.rows + 1, self.rows + 1 + len(values))
        self.rows += len(values)
        self._tally.rows += len(values)
        is_number = ~np.isnan(values)
        self._numbers += int(np.count_nonzero(is_number))
        if times is not None:
            is_timeless = self._time.count_unreadable(times, is_number)
            if self._time.is_required and is_timeless.any():
                self._tally.skip("without a readable time", int(np.count_nonzero(is_timeless)))
                values[is_timeless], is_number[is_timeless] = np.nan, False
        batch = Batch(values, rows, times, self._time.is_aware)
        if keys is None:
            return batch
        names, ids = _number_keys(*keys)
        batch = replace(batch, key_names=names, key_ids=ids)
        has_key = ids >= 0
        if has_key.all():
            return batch
        self._tally.skip("without a key", int(np.count_nonzero(is_number & ~has_key)))
        return batch.take(has_key)

    def check(self, patience: int | None) -> None:
        """Refuse input that is mostly unreadable."""
        if is_mostly_bad(self._malformed, self.rows - self._malformed, patience):
            raise InputError(
                f"most rows ({self._malformed:,} of {self.rows:,}) are not shaped like the first ones; if commas "
                "separate cells and also mark decimals, save the file with semicolons"
            )
        bad = self._values.not_numbers
        if is_mostly_bad(bad, self._numbers, patience):
            sample, example = self.layout.sample, self._values.first_not_number
            raise InputError(
                f"{sample.describe(self._choice.value)} is mostly not numbers ({bad:,} of {self.rows:,} rows"
                f"{', such as ' + quoted(example) if example else ''}): choose another with --value, or name the "
                f"word for a gap with --missing; the columns are {sample.listing()}"
            )
        self._time.check(patience)
