"""A finished file of history, held whole and split by sensor, for `tune` and `watch --learn`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from monodrift._for_adapters import Floats, as_times, usable

from .._files import Batch, InputError, Reader, ReadOptions
from .._live.feed import NO_KEY, Clock
from .progress import Progress

MOST_READINGS = 20_000_000  # about a gigabyte while they are sorted


class Series(NamedTuple):
    values: Floats
    seconds: Floats | None  # in order, with any that are missing last


class Recording(NamedTuple):
    series: dict[str, Series]  # by key, as a watch names them
    clock: Clock
    reader: Reader


def read_recording(path: str, options: ReadOptions, progress: Progress) -> Recording:
    reader, batches, size = Reader(path, replace(options, sorts=True), notify=progress.notice), [], 0
    for batch in reader:
        progress.update(reader.tally.rows, reader.progress)
        if (size := size + len(batch)) > MOST_READINGS:
            raise InputError(f"{reader.name} is over the limit of {MOST_READINGS:,} readings of history")
        batches += [batch] * bool(len(batch))
    whole = Batch.joined(batches) if batches else Batch()
    if not usable(whole.values).any():
        skips = reader.tally.describe_skips()
        raise InputError(f"{reader.name} has no readings" + (f"; {skips}" if skips else ""))
    is_dated = whole.times is not None and whole.times.dtype.kind == "M"
    clock: Clock = ("utc" if whole.aware else "naive") if is_dated else "number"
    return Recording(_by_key(whole.take(slice(None, None, -1)) if reader.newest_first else whole), clock, reader)


def _by_key(whole: Batch) -> dict[str, Series]:
    seconds = None if whole.times is None else as_times(whole.times, len(whole)).seconds
    ids = np.zeros(len(whole), np.intp) if whole.key_ids is None else whole.key_ids
    order = np.lexsort((ids,) if seconds is None else (seconds, ids))
    parts = np.split(order, np.bincount(ids).cumsum()[:-1])
    return {
        key: Series(whole.values[rows], None if seconds is None else seconds[rows])
        for key, rows in zip(whole.key_names or [NO_KEY], parts, strict=False)
        if len(rows)
    }
