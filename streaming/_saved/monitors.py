"""Between a live monitor and its record in the newest format."""

import json
import math
from functools import lru_cache
from typing import Any, get_args

import numpy as np

from .._input.times import FAMILIES
from .._options import TABLE, Options, checked_options
from .._results import State
from .._streams.counted import CountedStream
from .._streams.onsets import Onset
from .._streams.stream import Stream
from .._streams.timed import TimedStream
from .._window.bins import CAPACITY
from .._window.table import Table
from . import cache, format1, format2, format3
from .envelope import NewerError, reading, seal, unseal
from .record import Record, fill, require, restore_fields, saved_fields

_ONSET = tuple(format3.TOLD["onset"])


def new_stream(options: Options) -> Stream:
    return TimedStream(options) if options.timed else CountedStream(options)


def save(stream: Stream) -> bytes:
    return seal("Monitor", format3.write(record_of(stream)))


def load(data: object) -> Stream:
    version, body = unseal("Monitor", data)
    with reading("Monitor"):
        if version == 1:
            return stream_of(format1.migrated(format1.read(body)))
        return stream_of(format2.migrated(format2.read(body)) if version == 2 else format3.read(body))


def saved_options(arguments: dict[str, Any]) -> Options:
    return _options_from(json.dumps(arguments))


@lru_cache(maxsize=64)
def _options_from(text: str) -> Options:
    """The monitors of a fleet have the same."""
    arguments = json.loads(text)
    if unknown := [name for name in arguments if name not in TABLE]:
        raise NewerError(f"the option {unknown[0]!r}, which is newer than this release")
    return checked_options(arguments)


def record_of(stream: Stream) -> Record:
    """Its arrays are the monitor's own, not copies."""
    holders, cached = _holders(stream), cache.save(stream)
    facts = {"options": stream.options.given(), **saved_fields(holders, format3.FACTS)}
    told = saved_fields(holders, format3.TOLD) | {"onset": dict(zip(_ONSET, stream.latest_onset, strict=True))}
    told["rulebook"] = stream.rulebook.told()
    # A turn that has not been told of is for the statistics to find again.
    legs, heading = stream.tracker.legs.all, stream.incidents.heading
    if leg := next((leg for leg in reversed(legs) if leg.sign != -heading), None):
        told["move"] = {"sign": leg.sign, "position": leg.onset, "label": leg.label}
    return Record({"facts": facts, "told": told, "cache": cached.fields}, _columns(holders) | cached.arrays)


def stream_of(record: Record) -> Stream:
    stream = new_stream(saved_options(record.fields["facts"]["options"]))
    _restore_facts(stream, record)
    restore_told(stream, record.fields["told"])
    cache.restore(stream, record)
    return stream


def _holders(stream: Stream) -> dict[str, Any]:
    """The object whose attributes are each part's fields."""
    tracker = stream.tracker
    return {
        "stream": stream,
        **({"timeline": stream.timeline} if isinstance(stream, TimedStream) else {"counter": stream}),
        "open": stream.open,
        "sample": stream.open.sample,
        "unwinder": stream.open.unwinder,
        "window": tracker,
        "bins": tracker.bins,
        "history": tracker.history,
        "cycle": tracker.cycle,
        "verdict": tracker,
        "incidents": stream.incidents,
        "surge": stream.incidents.surge,
    }


def _columns(holders: dict[str, Any]) -> dict[str, Any]:
    return {
        f"{part}.{name}": _column(holder, name)
        for part, names in format3.COLUMNS.items()
        if (holder := holders[part]) is not None
        for name in names.split()
    }


def _column(holder: Any, name: str) -> Any:
    if isinstance(holder, Table):
        return holder.numbers(name)
    return np.asarray(getattr(holder, name))[: getattr(holder, "size", None)]


def _restore_facts(stream: Stream, record: Record) -> None:
    holders, bins = _holders(stream), stream.tracker.bins
    restore_fields(holders, record.fields["facts"], format3.FACTS)
    bins.size, stream.tracker.history.size = (len(record.arrays[f"{part}.value"]) for part in ("bins", "history"))
    sample = stream.open.sample
    sample.size = len(record.arrays.get("sample.values", ()))
    require(sample.wait >= 0 < sample.stride, "the sample's stride is not a count")
    require(0 <= bins.settled <= bins.size < CAPACITY, "there are too many bins")
    require(stream.tracker.history.size <= stream.tracker.history.capacity, "the history is too long")
    columns = _columns(holders)
    for name, column in columns.items():
        fill(column, record.arrays.get(name, column))
    require(stream.family in FAMILIES, "the family of its times is unknown")
    require(min(stream.open.count, stream.open.n) >= 0, "a count is negative")
    require(math.isfinite(stream.tracker.now), "the window's place is not a number")
    is_sound = (columns["bins.count"] >= 1).all() and np.isfinite(columns["bins.value"]).all()
    is_sound = is_sound and np.isfinite(np.append(columns["bins.offset"], columns["sample.values"])).all()
    require(is_sound, "a bin is empty or not a number")
    bins.rebuild()


def restore_told(stream: Stream, told: dict[str, Any]) -> None:
    restore_fields(_holders(stream), told, format3.TOLD)
    stream.rulebook.restore(told.get("rulebook", {}))
    if "onset" in told:
        stream.latest_onset = Onset(*(told["onset"][name] for name in _ONSET))
    require({stream.tracker.state, stream.incidents.known} <= set(get_args(State)), "a state is unknown")
