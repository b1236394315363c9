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
from .cells.numbers import BYTES
from .columns.block import Block, Indices, Mask, Needs
from .columns.interleaving import key_advice, look_for_series
from .columns.roles import choose_as_before
from .columns.span import probed_rows
from .columns.time_column import TimeColumn
from .columns.value_column import value_columns
from .formats import Format, Head
from .options import LONGEST_KEY, InputError, ReadOptions, is_mostly_bad, quoted
from .text.decoding import count_lines
from .text.sampling import LIVE_PATIENCE

_LEADING_DATE = re.compile(r"(?<![\d:./-])\d\d?[-/.] ?\d\d?(?:[-/.] ?(?:\d{4}|\d\d?)|\.)?(?![\d:])")


def is_proven(options: ReadOptions, earlier: Position) -> bool:
    """A live log has been read rightly, so bad rows at the top of its next file are a gap and no wrong guess."""
    return bool(options.lenient and earlier.get("is_proven"))


class RowParser:
    def __init__(self, layout: Format, head: Head, look_ahead: Callable[[], Iterator[bytes]]) -> None:
        self.layout, self._tally, self._notify, self._look_ahead = layout, head.tally, head.notify, look_ahead
        self._is_lenient, self._is_proven = bool(head.options.lenient), is_proven(head.options, head.earlier)
        sample = layout.sample
        self.choice = choice = choose_as_before(sample, head.options, head.earlier)
        self.time = TimeColumn(sample, choice, head, self._dates_ahead)
        self.values = value_columns(sample, choice, head, layout.delimiter)
        self.rows = self._malformed = 0
        self._label = look_for_series(sample, choice, head.notify) if choice.key is None else None
        used = (*choice.values, *choice.time.columns, choice.key, self._label)
        self._needs = Needs([at for at in used if at is not None], self.values, choice.key)

    def memory(self) -> Position:
        """What has been learnt about the file, and could be learnt differently from other rows."""
        names, time, (first, *others) = self.layout.sample.names, self.time, self.values
        return self.layout.memory() | {
            "value": names[first.index],
            "decimal": first.decimal,
            "others": [[names[c.index], c.decimal, c.numbers, c.not_numbers] for c in others],
            "sizes": {column.name: column.unit for column in self.values if column.unit in BYTES},
            "time": time.lasting_form and dict(vars(time.lasting_form)),
            "time_names": time.names,
            "paces": dict(time.zone.paces) if time.zone else {},
            "counts": [self.rows, first.numbers, first.not_numbers, self._malformed, time.readable],
            "is_proven": self._is_proven or (time.readable if time.is_required else first.numbers) >= LIVE_PATIENCE,
        }

    def go_on_from(self, position: Position) -> None:
        first, *others = self.values
        self.rows, first.numbers, first.not_numbers, self._malformed, self.time.readable = position["counts"]
        for column, saved in zip(others, position.get("others", ()), strict=False):
            column.numbers, column.not_numbers = saved[2:]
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
        names, ids = (
            ([], None) if (key := self.choice.key) is None else number_keys(*block.keys(key), self.layout.nulls)
        )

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
                self.time.count_readings(times, own, is_number)

    def _kept(self, batch: Batch, values: list[Floats], block: Block) -> Batch:
        batch = self._side_by_side(batch, values) if len(values) > 1 else batch
        batch = batch if block.is_present is None else batch.take(block.is_present.T.ravel())
        self._tally.values += len(batch) * (len(values) > 1)
        if batch.key_ids is not None:
            batch = self._without(batch, batch.key_ids < 0, "without a key")
        if batch.key_ids is None or max(map(len, batch.key_names), default=0) <= LONGEST_KEY:
            return batch
        limit = f"longer than the limit of {LONGEST_KEY:,} characters"
        if not self._is_lenient:
            raise InputError(f"the key {quoted(max(batch.key_names, key=len))} is {limit}")
        self._notify(f"rows whose key is {limit} are skipped")
        is_long = np.array([len(name) > LONGEST_KEY for name in batch.key_names])
        return self._without(batch, is_long.take(batch.key_ids), "with too long a key")

    def _without(self, batch: Batch, is_bad: Mask, reason: str) -> Batch:
        if not is_bad.any():
            return batch
        self._tally.skip(reason, int(np.count_nonzero(is_bad & ~np.isnan(batch.values))))
        return batch.take(~is_bad)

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
            time.span.probe(lambda own: block.time_cells(time, own), rows, key, time.form)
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
        bad = [column for column in self.values if is_mostly_bad(column.not_numbers, column.numbers, patience)]
        if bad and (len(bad) == len(self.values) or not self.choice.is_every_value):
            raise bad[0].complaint(self.rows)
        self.time.check(patience)
