"""Between a live monitor and its record in the newest format."""

import math
from typing import Any, get_args

import numpy as np

from .._input.times import FAMILIES
from .._options import checked_options
from .._results import State
from .._streams.counted import CountedStream
from .._streams.stream import Stream
from .._streams.timed import TimedStream
from .._verdict.legs import Leg
from .._verdict.states import FEWEST_KEPT
from .._window.bins import CAPACITY
from . import format1, format2
from .adoption import adopt
from .envelope import reading, seal, unseal
from .record import Record, pack, require

# For each part, each saved name with the attribute that holds it today. To rename an attribute, say so here.
_RENAMED: dict[tuple[str, str], str] = {}
_ATTRIBUTES = {
    part: {name: _RENAMED.get((part, name), name) for names in kinds.values() for name in names.split()}
    for part, kinds in format2.SCHEMA.items()
}


def _parts(stream: Stream) -> dict[str, Any]:
    tracker = stream.tracker
    parts = {
        "stream": stream,
        **({"timeline": stream.timeline} if isinstance(stream, TimedStream) else {"counter": stream}),
        "open": stream.open,
        "unwinder": stream.open.unwinder,
        "spikes": stream.open.spikes,
        "bins": tracker.bins,
        "history": tracker.history,
        "cycle": tracker.cycle,
        "scan": tracker.scan,
        "legs": tracker.legs,
        "tracker": tracker,
        "incidents": stream.incidents,
        "limit": stream.limit,
    }
    return {name: part for name, part in parts.items() if part is not None}


def _views(stream: Stream) -> dict[str, Any]:
    """Each saved array that a monitor holds as one."""
    bins, history, scan, cycle = stream.tracker.bins, stream.tracker.history, stream.tracker.scan, stream.tracker.cycle
    columns = (bins.position, bins.value, bins.count, bins.energy, bins.jump, bins.label)
    views = {f"bins.{name}": np.asarray(c)[: bins.size] for name, c in zip(format2.BIN_COLUMNS, columns, strict=True)}
    for name, column in zip(format2.HISTORY_COLUMNS, (history.position, history.value, history.variance), strict=True):
        views[f"history.{name}"] = np.asarray(column)[: history.size]
    views |= {"scan.bars": np.asarray(scan.bars), "scan.excess": np.asarray(scan.excess)}
    return views if cycle is None else views | {"cycle.profile": np.asarray(cycle.profile)}


def save(stream: Stream) -> bytes:
    legs, arrays = stream.tracker.legs.all, _views(stream)
    fields: dict[str, Any] = {"options": stream.options.arguments(), "leg_count": len(legs)}
    for name, part in _parts(stream).items():
        fields[name] = {saved: getattr(part, attribute) for saved, attribute in _ATTRIBUTES[name].items()}
    arrays["latest_onset"] = stream.latest_onset
    arrays["legs"] = np.ravel([(g.sign, g.onset, g.label, g.base, g.anchor, g.size, g.is_slow) for g in legs])
    if stream.open.groups is not None:
        *fields["groups"], arrays["steps"] = stream.open.groups.__reduce__()[2]
        fields["group_steps"] = len(arrays["steps"])
    return seal("Monitor", pack(Record(fields, arrays)))


def load(data: object) -> Stream:
    version, body = unseal("Monitor", data)
    with reading("Monitor"):
        if version == 2:
            return _restore(format2.read(body))
        record = format1.migrated(format1.read(body))
        stream = _restore(record, has_legs=False)
        adopt(stream, int(np.sign(record.fields["tracker"]["direction"])), record.fields["tracker"]["onsets"])
        return stream


def _restore(record: Record, has_legs: bool = True) -> Stream:
    options = checked_options(**record.fields["options"])
    stream = TimedStream(options) if options.timed else CountedStream(options)
    tracker = stream.tracker
    for name, part in _parts(stream).items():
        for saved, attribute in _ATTRIBUTES[name].items():
            setattr(part, attribute, record.fields[name][saved])
    require(0 <= tracker.bins.settled <= tracker.bins.size < CAPACITY, "there are too many bins")
    for name, view in _views(stream).items():
        require(len(view) == len(record.arrays[name]), f"{name} has the wrong length")
        view[:] = record.arrays[name]
    stream.latest_onset = tuple(record.arrays["latest_onset"].tolist())
    for sign, onset, label, base, anchor, size, is_slow in record.arrays["legs"].reshape(-1, 7).tolist():
        leg = tracker.legs.newest = Leg(1 if sign > 0 else -1, onset, label, base)
        leg.anchor, leg.size, leg.is_slow = anchor, size, bool(is_slow)
        tracker.legs.all.append(leg)
    if stream.open.groups is not None:
        stream.open.groups.__setstate__((*record.fields["groups"], record.arrays["steps"]))
    _check(stream, has_legs)
    tracker.bins.rebuild()
    return stream


def _check(stream: Stream, has_legs: bool) -> None:
    tracker, bins = stream.tracker, stream.tracker.bins
    counts, values = np.asarray(bins.count)[: bins.size], np.asarray(bins.value)[: bins.size]
    require({tracker.state, stream.incidents.known} <= set(get_args(State)), "a state is unknown")
    require(stream.family in FAMILIES, "the family of its times is unknown")
    require(min(stream.open.count, stream.open.n, tracker.group) >= 0, "a count is negative")
    require(math.isfinite(tracker.next_review + tracker.now), "the window's place is not a number")
    require((counts >= 1).all() and np.isfinite(values).all(), "a bin is empty or not a number")
    if has_legs and tracker.state != "warming":
        require(
            bins.size >= FEWEST_KEPT and bool(tracker.legs.all) != (tracker.state == "flat"), "the verdict is unfounded"
        )
