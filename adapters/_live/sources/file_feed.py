"""A file or a pipe as the source of a watch."""

import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from monodrift._for_adapters import as_times

from ..._files import Batch, InputError, Position, Reader, ReadOptions, Tally
from ..._files.options import Notify
from ..feed import Clock, Record, Rows

MOST_ROWS_REVERSED = 5_000_000
_TIMELESS_PATIENCE = 20  # readings


def _is_regular_file(source: str) -> bool:
    try:
        return stat.S_ISREG(os.stat(sys.stdin.fileno() if source == "-" else source).st_mode)
    except (OSError, ValueError, AttributeError):  # the reader will say what is wrong, if anything is
        return False


class FileFeed:
    awaits_save = False

    def __init__(
        self, source: str, options: ReadOptions, notify: Notify, *, timed: bool, follow: bool, resumable: bool
    ) -> None:
        self._source, self._notify = source, notify
        self._timed, self._follow, self._resumable = timed, follow, resumable
        self.is_live = follow or not _is_regular_file(source)
        # A live source may do without times: its readings are then stamped as they arrive.
        needs_times = timed and (options.time is not None or not self.is_live)
        self._options = replace(options, times="required" if needs_times else "labels")
        self._position: Position | None = None
        self._dumped: Position | None = None
        self._timeless = 0
        self._has_had_time = self._has_stamped = False
        self.tally, self.value_name = Tally(), ""
        self.progress: float | None = None

    def __iter__(self) -> Iterator[Rows]:
        reader = Reader(
            self._source,
            self._options,
            live=self.is_live,
            follow=self._follow,
            resume=self._position,
            notify=self._notify,
        )
        self.tally = reader.tally
        held: list[Batch] = []
        with closing(iter(reader)) as batches:
            for batch in batches:
                self.value_name, self.progress = reader.value_name, reader.progress
                if reader.newest_first and not self.is_live:
                    self._hold(batch, held)
                    yield Rows()
                    continue
                rows = self._rows(batch)
                rows.is_provisional = batch.unfinished
                if batch.position is not None and not batch.unfinished:
                    self._position = batch.position
                yield rows
        for batch in reversed(held):
            yield self._rows(batch.take(slice(None, None, -1)))
        self._check_times(patience=1)

    def _hold(self, batch: Batch, held: list[Batch]) -> None:
        if self._resumable:
            raise InputError("the rows run newest first, so --state cannot resume them: sort them by time")
        if self.tally.rows > MOST_ROWS_REVERSED:
            raise InputError(f"the rows run newest first, and at most {MOST_ROWS_REVERSED:,} can be reversed")
        if not held:
            self._notify("the rows run newest first, so they are read from the bottom up")
        held.append(batch)

    def _rows(self, batch: Batch) -> Rows:
        if not len(batch):
            return Rows()
        seconds: list[float] | None = None
        clock: Clock = "number"
        if batch.times is not None:
            stamps = as_times(batch.times, len(batch)).seconds
            self._count_timeless(np.isnan(stamps[~np.isnan(batch.values)]).tolist())
            seconds = stamps.tolist()
            if batch.times.dtype.kind == "M":
                clock = "utc" if batch.aware else "naive"
        elif self._timed:
            if not self._has_stamped:
                self._notify("the rows have no times, so they are stamped as they arrive; --time names a column")
            seconds, clock, self._has_stamped = [time.time()] * len(batch), "arrival", True
        keys = None if batch.key_ids is None else [batch.key_names[at] for at in batch.key_ids.tolist()]
        return Rows(batch.values.tolist(), seconds, keys, [clock] * len(batch))

    def _count_timeless(self, is_timeless: list[bool]) -> None:
        """The reader is lenient with a time column that was not asked for, but a duration window depends on it."""
        if self._timed and self._options.times == "labels":
            self.tally.skip("without a readable time", sum(is_timeless))
            self._timeless += sum(is_timeless)
            self._has_had_time |= not all(is_timeless)
            self._check_times(_TIMELESS_PATIENCE)

    def _check_times(self, patience: int) -> None:
        if self._timeless >= patience and not self._has_had_time:
            raise InputError(
                "a duration window needs times, and none could be read: give --time, --day-first or --month-first"
            )

    def acknowledge(self) -> None:
        """A file keeps its rows and a pipe forgets them, whatever is said."""

    def dump(self, *, whole: bool) -> Record | None:
        is_new, self._dumped = self._position != self._dumped, self._position
        return self._position if whole or is_new else None

    def restore(self, record: Record) -> None:
        self._position = self._dumped = record
