"""Lines as batches, once the first of them have shown the format and the columns."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from monodrift._values import Floats
from monodrift.adapters._files._batch import Batch, Position, Tally
from monodrift.adapters._files._cells import Kind, column_kind
from monodrift.adapters._files._columns import choose_columns, likely_key
from monodrift.adapters._files._lines import split_lines
from monodrift.adapters._files._numbers import ValueParser, common_unit, decimal_mark
from monodrift.adapters._files._options import InputError, Notify, ReadOptions, UndecidedError, quoted
from monodrift.adapters._files._records import Records, is_json
from monodrift.adapters._files._table import MALFORMED, Table
from monodrift.adapters._files._time_column import TimeColumn
from numpy.typing import NDArray

LONGEST_KEY = 1000


def _key_name(cell: str) -> str:
    name = unicodedata.normalize("NFC", cell.strip(" \t\0")).encode(errors="replace").decode()
    if len(name) > LONGEST_KEY:
        raise InputError(f"the key {quoted(name)} is longer than the limit of {LONGEST_KEY:,} characters")
    return name


def _number_keys(spellings: Sequence[str], ids: NDArray[np.intp]) -> tuple[list[str], NDArray[np.intp]]:
    """Merge the spellings of each key. A row without one gets -1."""
    places = {"": -1}
    merged = [places.setdefault(_key_name(spelling), len(places) - 1) for spelling in spellings]
    return list(places)[1:], np.array(merged, dtype=np.intp)[ids]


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
        self.newest_first = self._time.runs_backwards(None if choice.key is None else sample.columns[choice.key])
        decimal = options.decimal or self._find_decimal(earlier.get("decimal"), notify)
        self._values = ValueParser(options.missing, decimal, common_unit(sample.columns[choice.value]), tally)
        self.rows = self._numbers = 0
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
        with_comma = next((cell for cell in cells if "," in cell), None)
        if mark is None and with_comma and self.layout.delimiter == ";":
            notify(f"reading {quoted(with_comma)} with a decimal comma; if it marks thousands, give --decimal point")
            return ","
        return mark

    def memory(self) -> Position:
        """What has been learnt about the file, and could be learnt differently from other rows."""
        sample, form = self.layout.sample, self._time.form
        return {
            "names": list(sample.names) if isinstance(self.layout, Table) else [],
            "value": sample.names[self._choice.value],
            "decimal": self._values.decimal,
            "time": form and asdict(form),
            "counts": [self.rows, self._numbers, self._values.not_numbers],
            "open": list(self.layout.open_lines),
            "above": self.layout.records_to_skip,
        }

    def go_on_from(self, position: Position) -> None:
        self.rows, self._numbers, self._values.not_numbers = position["counts"]
        self.layout.open_lines, self.layout.records_to_skip = list(position["open"]), position["above"]

    def _times_ahead(self) -> Iterator[list[list[str]]]:
        layout = copy(self.layout)
        layout.open_lines, layout.records_to_skip = [], 0
        for block in self._look_ahead():
            yield layout.cells(split_lines(block), self._choice.time, is_last=True)

    def parse(self, block: bytes, *, is_last: bool = False) -> Batch:
        choice = self._choice
        time_columns = choice.time if self._time.is_read else ()
        key_columns = () if choice.key is None else (choice.key,)
        cells, *others = self.layout.cells(
            split_lines(block), (choice.value, *time_columns, *key_columns), is_last=is_last
        )
        if not cells:
            return Batch()
        if malformed := cells.count(MALFORMED):
            is_sound = np.array([cell != MALFORMED for cell in cells])
            values = np.full(len(cells), np.nan)
            values[is_sound] = self._values.parse([cell for cell in cells if cell != MALFORMED])
            self._tally.skip("malformed", malformed)
        else:
            values = self._values.parse(cells)
        times = self._time.parse(others[: len(time_columns)]) if time_columns else None
        if not key_columns:
            return self._batch(values, times, None)
        spellings: dict[str, int] = {}
        ids = np.array([spellings.setdefault(cell, len(spellings)) for cell in others[-1]], dtype=np.intp)
        return self._batch(values, times, _number_keys(list(spellings), ids))

    def _batch(
        self, values: Floats, times: NDArray[Any] | None, keys: tuple[list[str], NDArray[np.intp]] | None
    ) -> Batch:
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
        batch = replace(batch, key_names=keys[0], key_ids=keys[1])
        has_key = keys[1] >= 0
        if has_key.all():
            return batch
        self._tally.skip("without a key", int(np.count_nonzero(is_number & ~has_key)))
        return batch.take(has_key)

    def check(self, patience: int | None) -> None:
        """Refuse a column that is mostly unreadable: at the end (None), or if it starts with `patience` such cells."""
        bad, good = self._values.not_numbers, self._numbers
        if bad > good and (patience is None or bad >= patience > good):
            sample, example = self.layout.sample, self._values.first_not_number
            raise InputError(
                f"{sample.describe(self._choice.value)} is mostly not numbers ({bad:,} of {self.rows:,} rows"
                f"{', such as ' + quoted(example) if example else ''}): choose another with --value, or name the "
                f"word for a gap with --missing; the columns are {sample.listing()}"
            )
        self._time.check(patience)
