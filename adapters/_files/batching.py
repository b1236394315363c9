"""Lines as batches, once the first of them have shown the format and the columns."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .batch import Batch, Position, Tally
from .cells.keys import key_name, number_keys, series_key
from .cells.numbers import decimal_mark
from .columns.date_parts import joined
from .columns.interleaving import has_unnamed_series, key_advice, likely_key, named_key
from .columns.roles import Choice, choose_columns
from .columns.sample import SERIES
from .columns.span import probed_rows
from .columns.time_column import TimeColumn
from .columns.value_column import ValueColumn, table_mark, warn_of_unclear_mark
from .formats.records import Records
from .formats.table import MALFORMED, Table
from .options import InputError, LineError, Notify, ReadOptions, is_mostly_bad
from .scanner.column_parsers import Indices
from .scanner.fast_path import Parsed, read_block
from .text.lines import split_lines


class RowParser:
    """`earlier` is what `memory` gave for the same log before a restart or a rotation."""

    def __init__(
        self,
        layout: Table | Records,
        options: ReadOptions,
        earlier: Position,
        tally: Tally,
        notify: Notify,
        look_ahead: Callable[[], Iterator[bytes]],
    ) -> None:
        self.layout, self._tally, self._notify, self._look_ahead = layout, tally, notify, look_ahead
        sample = layout.sample
        self.choice = choice = self._choose(options, earlier)
        self.time = TimeColumn(sample, choice, options, earlier, notify, self._times_ahead)
        self.values = self._value_columns(options, earlier)
        self.rows = self._malformed = 0
        self._label = None  # a column that would name several series, should it ever change
        if choice.key is None and (key := likely_key(sample, choice)) is not None:
            notify(key_advice(sample, key))
        elif choice.key is None:
            self._label = named_key(sample, choice)
            if has_unnamed_series(sample, choice):
                notify(
                    "rows that share a time seem to be several series, read here as one: --key needs a column of names"
                )

    def _choose(self, options: ReadOptions, earlier: Position) -> Choice:
        """Other rows could make other columns the obvious ones, so those that were read before are kept."""
        names = self.layout.sample.names
        before = [earlier.get("value"), *(other[0] for other in earlier.get("others", ()))]
        are_known = all(name and names.count(name) == 1 for name in before)
        if options.value is None and are_known:
            options = replace(options, value=",".join(map(str, before)))
        choice = choose_columns(self.layout.sample, options)
        return (
            replace(choice, values=tuple(map(names.index, before))) if choice.is_every_value and are_known else choice
        )

    def _value_columns(self, options: ReadOptions, earlier: Position) -> list[ValueColumn]:
        layout, sample = self.layout, self.layout.sample
        shared_mark = cache(lambda: table_mark(sample, self.choice.kinds))
        marks = [earlier.get("decimal"), *(other[1] for other in earlier.get("others", ()))]
        columns = []
        for place, index in enumerate(self.choice.values):
            cells = sample.columns[index]
            mark = options.decimal or decimal_mark(cells) or (marks[place] if place < len(marks) else None)
            if mark is None and isinstance(layout, Table):
                mark = shared_mark() or warn_of_unclear_mark(cells, layout.delimiter, self._notify)
            columns.append(ValueColumn(sample, index, options, mark, self._tally))
        return columns

    def memory(self) -> Position:
        """What has been learnt about the file, and could be learnt differently from other rows."""
        names, time, (first, *others) = self.layout.sample.names, self.time, self.values
        return {
            "names": list(names) if isinstance(self.layout, Table) else [],
            "value": names[first.index],
            "decimal": first.parser.decimal,
            "others": [[names[c.index], c.parser.decimal, c.numbers, c.parser.not_numbers] for c in others],
            "time": time.form and dict(vars(time.form)),
            "time_names": time.names,
            "paces": dict(time.zone.paces) if time.zone else {},
            "counts": [self.rows, first.numbers, first.parser.not_numbers, self._malformed, time.readable],
            "open": list(self.layout.open_lines),
            "above": self.layout.records_to_skip,
        }

    def go_on_from(self, position: Position) -> None:
        first, *others = self.values
        self.rows, first.numbers, first.parser.not_numbers, self._malformed, self.time.readable = position["counts"]
        for column, saved in zip(others, position.get("others", ()), strict=False):
            column.numbers, column.parser.not_numbers = saved[2:]
        self.layout.open_lines, self.layout.records_to_skip = list(position["open"]), position["above"]

    def _times_ahead(self) -> Iterator[list[list[str]]]:
        layout = copy(self.layout)
        layout.open_lines, layout.records_to_skip = [], 0
        with suppress(LineError):  # the reading itself will come to it
            for block in self._look_ahead():
                yield layout.cells(split_lines(block), self.choice.time.columns, is_last=True)

    def parse(self, block: bytes, *, is_last: bool = False) -> Batch:
        parsed = read_block(block, self.layout, self.values, self.time, self.choice.key, self._label)
        parsed = parsed or self._read_carefully(block, is_last)
        return self._batch(parsed) if parsed else Batch()

    def _read_carefully(self, block: bytes, is_last: bool) -> Parsed | None:
        key, time = self.choice.key, self.time
        indices = [at for at in (*self.choice.values, *time.columns, key, self._label) if at is not None]
        cells = dict(zip(indices, self.layout.cells(split_lines(block), indices, is_last=is_last), strict=True))
        if not (count := len(cells[indices[0]])):
            return None
        is_sound = np.array([cell != MALFORMED for cell in cells[indices[0]]])
        malformed = count - int(np.count_nonzero(is_sound))
        self._tally.skip("malformed", malformed * len(self.values))
        self._malformed += malformed
        # A record without the field belongs to other series, if there are any. Else it is a gap in the one series.
        sample = self.layout.sample
        is_sparse = sample.are_fields and (len(self.values) > 1 or (key is not None and sample.names[key] == SERIES))
        is_present = np.array([[cell != "" for cell in cells[at]] for at in self.choice.values]) if is_sparse else None
        values = np.full((len(self.values), count), np.nan)
        for place, column in enumerate(self.values):
            rows = np.flatnonzero(is_sound if is_present is None else is_sound & is_present[place])
            own = cells[column.index]
            values[place, rows] = column.parser.parse(own if len(rows) == count else [own[at] for at in rows.tolist()])
        if is_present is not None:
            self._tally.skip("without a value", int(np.count_nonzero(~is_present.any(axis=0))))
            is_present &= is_sound
        times = time.parse([cells[at] for at in time.columns]) if time.is_read else None
        keys = None
        if key is not None:
            spellings: dict[str, int] = {}
            ids = np.array([spellings.setdefault(cell, len(spellings)) for cell in cells[key]], dtype=np.intp)
            keys = list(spellings), ids
        return Parsed(list(values), times, keys, lambda at, rows: [cells[at][row] for row in rows], is_present)

    def _batch(self, parsed: Parsed) -> Batch:
        count, times = len(parsed.values[0]), parsed.times
        rows = np.arange(self.rows + 1, self.rows + 1 + count)
        self.rows += count
        self._tally.rows += count
        names, ids = number_keys(*parsed.keys) if parsed.keys else ([], None)

        def key_of_row(row: int) -> str:
            return "" if ids is None or ids[row] < 0 else names[ids[row]]

        if times is not None and self.time.zone:
            times = self.time.zone.to_utc(times, key_of_row)
        self._survey(parsed, times, ids, key_of_row)
        for column, values in zip(self.values, parsed.values, strict=True):
            is_number = ~np.isnan(values)
            column.numbers += int(np.count_nonzero(is_number))
            if times is not None:
                is_timeless = self.time.count_unreadable(times, is_number)
                if self.time.is_required and is_timeless.any():
                    self._tally.skip("without a readable time", int(np.count_nonzero(is_timeless)))
                    values[is_timeless] = np.nan
        batch = Batch(parsed.values[0], rows, times, self.time.is_aware, ids, names)
        is_kept = None if parsed.is_present is None else parsed.is_present.T.ravel()
        if len(self.values) > 1:
            batch = self._side_by_side(batch, parsed.values)
            self._tally.values += len(batch) if is_kept is None else int(np.count_nonzero(is_kept))
        if batch.key_ids is not None and not (has_key := batch.key_ids >= 0).all():
            self._tally.skip("without a key", int(np.count_nonzero(~np.isnan(batch.values) & ~has_key)))
            is_kept = has_key if is_kept is None else is_kept & has_key
        return batch if is_kept is None else batch.take(is_kept)

    def _side_by_side(self, batch: Batch, values: Sequence[NDArray[Any]]) -> Batch:
        """Each row's values one after another, each under a key of its own."""
        width = len(values)
        keys = [None] if batch.key_ids is None else batch.key_names
        ids = np.zeros(len(batch), np.intp) if batch.key_ids is None else batch.key_ids
        return replace(
            batch,
            values=np.stack(values, axis=1).ravel(),
            rows=batch.rows.repeat(width),
            times=None if batch.times is None else batch.times.repeat(width),
            key_ids=(width * ids[:, None] + np.arange(width)).ravel(),  # those without a key stay below 0
            key_names=[series_key(key, column.name) for key in keys for column in self.values],
        )

    def _survey(
        self, parsed: Parsed, times: NDArray[Any] | None, ids: Indices | None, key: Callable[[int], str]
    ) -> None:
        time, sample, count = self.time, self.layout.sample, len(parsed.values[0])
        rows = probed_rows(count, ids)
        if times is not None:
            time.span.see_times(times)
        elif time.form is not None:
            if not all(cell.strip(" \0") for cell in parsed.cells(time.columns[0], [0, count - 1])):
                every = parsed.cells(time.columns[0], list(range(count)))
                timed = [row for row, cell in enumerate(every) if cell.strip(" \0")]
                rows = sorted({*rows, *timed[:1], *timed[-1:]})
            cells = joined([parsed.cells(at, rows) for at in time.columns], time.parts)
            time.span.see_cells(list(map(key, rows)), cells)
        if self._label is not None:
            labels = {key_name(cell) for cell in [*parsed.cells(self._label, rows), sample.example(self._label)]}
            if len(labels - {""}) > 1:
                self._notify(key_advice(sample, self._label))
                self._label = None

    def check(self, patience: int | None) -> None:
        """Refuse input that is mostly unreadable."""
        if is_mostly_bad(self._malformed, self.rows - self._malformed, patience):
            advice = "; if commas separate cells and also mark decimals, save the file with semicolons"
            raise InputError(
                f"most rows ({self._malformed:,} of {self.rows:,}) are not shaped like the first ones"
                + advice * isinstance(self.layout, Table)
            )
        bad = [column for column in self.values if is_mostly_bad(column.parser.not_numbers, column.numbers, patience)]
        if bad and (len(bad) == len(self.values) or not self.choice.is_every_value):
            raise bad[0].complaint(self.rows)
        self.time.check(patience)
