"""Blocks of rows as batches, once the first rows have shown which columns to read."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from monodrift._for_adapters import Floats

from .batch import Batch, Position
from .cells.dates import Stamp, parse_stamp
from .cells.keys import key_name, number_keys, series_key
from .columns.block import Block, Indices, Needs
from .columns.date_parts import joined
from .columns.interleaving import has_unnamed_series, key_advice, likely_key, named_key
from .columns.roles import choose_as_before
from .columns.span import probed_rows
from .columns.time_column import TimeColumn
from .columns.value_column import value_columns
from .formats import Format, Head
from .options import LONGEST_KEY, InputError, ReadOptions, is_mostly_bad, quoted
from .text.decoding import count_lines
from .text.sampling import LIVE_PATIENCE

_LEADING_DATE = re.compile(r"(?<![\d:./-])\d\d?[-/.] ?\d\d?(?:[-/.] ?(?:\d{4}|\d\d?)|\.)?(?![\d:])")


def _timed_ends(block: Block, column: int) -> list[int]:
    """The first and the last row that have a time."""
    if all(cell.strip(" \0") for cell in block.cells(column, [0, block.count - 1])):
        return []
    timed = [row for row, cell in enumerate(block.cells(column)) if cell.strip(" \0")]
    return timed[:1] + timed[-1:]


def is_proven(options: ReadOptions, earlier: Position) -> bool:
    """A live log has been read rightly, so bad rows at the top of its next file are a gap and no wrong guess."""
    return bool(options.lenient and earlier.get("is_proven"))


class RowParser:
    def __init__(self, layout: Format, head: Head, look_ahead: Callable[[], Iterator[bytes]]) -> None:
        self.layout, self._tally, self._notify, self._look_ahead = layout, head.tally, head.notify, look_ahead
        self._is_lenient, self._is_proven = bool(head.options.lenient), is_proven(head.options, head.earlier)
        sample = layout.sample
        self.choice = choice = choose_as_before(sample, head.options, head.earlier)
        self.time = TimeColumn(sample, choice, head.options, head.earlier, head.notify, self._dates_ahead)
        self.values = value_columns(
            sample, choice, head.options, head.earlier, layout.delimiter, head.tally, head.notify
        )
        self.rows = self._malformed = 0
        # A column that would name several series, should it ever change.
        self._label = self._look_for_series() if choice.key is None else None
        used = (*choice.values, *choice.time.columns, choice.key, self._label)
        self._needs = Needs([at for at in used if at is not None], self.values, choice.key)

    def _look_for_series(self) -> int | None:
        sample, choice = self.layout.sample, self.choice
        if (key := likely_key(sample, choice)) is not None:
            self._notify(key_advice(sample, key))
            return None
        if has_unnamed_series(sample, choice):
            problem = "rows that share a time seem to be several series, read here as one"
            self._notify(f"{problem}: --key needs a column of names")
        return named_key(sample, choice)

    def memory(self) -> Position:
        """What has been learnt about the file, and could be learnt differently from other rows."""
        names, time, (first, *others) = self.layout.sample.names, self.time, self.values
        return self.layout.memory() | {
            "value": names[first.index],
            "decimal": first.parser.decimal,
            "others": [[names[c.index], c.parser.decimal, c.numbers, c.parser.not_numbers] for c in others],
            "sizes": {column.name: column.parser.unit for column in self.values if column.is_size},
            "time": time.lasting_form and dict(vars(time.lasting_form)),
            "time_names": time.names,
            "paces": dict(time.zone.paces) if time.zone else {},
            "counts": [self.rows, first.numbers, first.parser.not_numbers, self._malformed, time.readable],
            "is_proven": self._is_proven or (time.readable if time.is_required else first.numbers) >= LIVE_PATIENCE,
        }

    def go_on_from(self, position: Position) -> None:
        first, *others = self.values
        self.rows, first.numbers, first.parser.not_numbers, self._malformed, self.time.readable = position["counts"]
        for column, saved in zip(others, position.get("others", ()), strict=False):
            column.numbers, column.parser.not_numbers = saved[2:]
        self.layout.go_on_from(position)

    def _dates_ahead(self) -> Iterator[list[Stamp | None]]:
        """Lines that all have the latest date are passed over unread."""
        latest = b"\0"
        with suppress(InputError):  # the reading itself will come to it
            pieces = (each for each in self._look_ahead() if each.count(latest) < max(1, count_lines(each)))
            for cells in self.layout.ahead(pieces, self.time.columns[0]):
                dates = list(dict.fromkeys(match[0] for match in map(_LEADING_DATE.search, cells) if match))
                latest = dates[-1].encode() if dates else latest
                yield [parse_stamp(f"{date} 0:00") for date in dates]

    def parse(self, piece: Any, *, is_last: bool = False) -> Batch:
        block = self.layout.read(piece, self._needs, is_last=is_last)
        if not block.count:
            return Batch()
        self._count(block)
        values = [block.values(column) for column in self.values]
        names, ids = ([], None) if self.choice.key is None else self._keys(block, self.choice.key)

        def key_of_row(row: int) -> str:
            return "" if ids is None or ids[row] < 0 else names[ids[row]]

        if self._is_lenient and self.time.is_read and len(self.time.columns) == 1:
            self.time.follow_clock(block.cells(self.time.columns[0], list(range(block.count)[-2:])))
        times = block.times(self.time) if self.time.is_read else None
        if times is not None and self.time.zone:
            times = self.time.zone.to_utc(times, key_of_row)
        self._survey(block, times, ids, key_of_row)
        self._count_readings(values, times)
        rows = np.arange(self.rows - block.count + 1, self.rows + 1)
        return self._kept(Batch(values[0], rows, times, self.time.is_aware, ids, names), values, block)

    def _keys(self, block: Block, column: int) -> tuple[list[str], Indices | None]:
        return number_keys(*block.keys(column), self.layout.nulls)

    def _count(self, block: Block) -> None:
        self.rows += block.count
        self._tally.rows += block.count
        self._malformed += block.malformed
        self._tally.skip("malformed", block.malformed * len(self.values))
        if block.is_present is not None:
            self._tally.skip("without a value", int(np.count_nonzero(~block.is_present.any(axis=0))) - block.malformed)

    def _count_readings(self, values: list[Floats], times: NDArray[Any] | None) -> None:
        for column, own in zip(self.values, values, strict=True):
            is_number = ~np.isnan(own)
            column.numbers += int(np.count_nonzero(is_number))
            if times is not None:
                is_timeless = self.time.count_unreadable(times, is_number)
                if self.time.is_required and is_timeless.any():
                    self._tally.skip("without a readable time", int(np.count_nonzero(is_timeless)))
                    own[is_timeless] = np.nan

    def _kept(self, batch: Batch, values: list[Floats], block: Block) -> Batch:
        is_kept = None if block.is_present is None else block.is_present.T.ravel()
        if len(values) > 1:
            batch = self._side_by_side(batch, values)
            self._tally.values += len(batch) if is_kept is None else int(np.count_nonzero(is_kept))
        if batch.key_ids is not None and not (has_key := batch.key_ids >= 0).all():
            self._tally.skip("without a key", int(np.count_nonzero(~np.isnan(batch.values) & ~has_key)))
            is_kept = has_key if is_kept is None else is_kept & has_key
        batch = batch if is_kept is None else batch.take(is_kept)
        return batch if max(map(len, batch.key_names), default=0) <= LONGEST_KEY else self._without_long_keys(batch)

    def _without_long_keys(self, batch: Batch) -> Batch:
        assert batch.key_ids is not None
        is_long = np.array([len(name) > LONGEST_KEY for name in batch.key_names]).take(batch.key_ids)
        limit = f"longer than the limit of {LONGEST_KEY:,} characters"
        if not self._is_lenient:
            raise InputError(f"the key {quoted(max(batch.key_names, key=len))} is {limit}")
        self._notify(f"rows whose key is {limit} are skipped")
        self._tally.skip("with too long a key", int(np.count_nonzero(is_long & ~np.isnan(batch.values))))
        return batch.take(~is_long)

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

    def _survey(self, block: Block, times: NDArray[Any] | None, ids: Indices | None, key: Callable[[int], str]) -> None:
        time, sample, rows = self.time, self.layout.sample, probed_rows(block.count, ids)
        if times is not None:
            time.span.see_times(times)
        elif time.form is not None:
            rows = sorted({*rows, *_timed_ends(block, time.columns[0])})
            cells = joined([block.cells(at, rows) for at in time.columns], time.parts)
            time.span.see_cells(list(map(key, rows)), cells)
        if self._label is not None:
            labels = {key_name(cell) for cell in [*block.cells(self._label, rows), sample.example(self._label)]}
            if len(labels - {""}) > 1:
                self._notify(key_advice(sample, self._label))
                self._label = None

    def check(self, patience: int | None) -> None:
        """Refuse input that is mostly unreadable."""
        if self._is_proven:
            return
        if is_mostly_bad(self._malformed, self.rows - self._malformed, patience):
            commas = "; if commas separate cells and also mark decimals, save the file with semicolons"
            raise InputError(
                f"most rows ({self._malformed:,} of {self.rows:,}) are not shaped like the first ones"
                + commas * (self.layout.delimiter == ",")
                + self.layout.sample.advice
            )
        bad = [column for column in self.values if is_mostly_bad(column.parser.not_numbers, column.numbers, patience)]
        if bad and (len(bad) == len(self.values) or not self.choice.is_every_value):
            raise bad[0].complaint(self.rows)
        self.time.check(patience)
