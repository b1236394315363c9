"""A monitor's state as bytes, format 1: a JSON object of named fields, then the bins as little-endian doubles.

The names below are the format. Renaming, adding or dropping one needs a new format version and a migration.
"""

import json
import math
from itertools import chain
from typing import Any, get_args

import numpy as np

from .._input.times import FAMILIES
from .._options import checked_options
from .._results import State
from .._streams.counted import CountedStream
from .._streams.stream import Stream
from .._streams.timed import TimedStream
from .._window.bins import CAPACITY, COLUMNS
from .envelope import framed, reading, seal, unframe, unseal

_FIELDS = {
    "stream": "family late closed_at",
    "open": "count n skipped first total energy jump opens closes newest elapsed",
    "spikes": "limit reach quantum anchor seen outside loudness loud_at step step_to step_at step_failed last "
    "last_change",
    "bins": "size settled quantum",
    "noise": "freedom memory",
    "tracker": "state rises falls direction direction_since direction_seen onsets levels pace group alpha next_review "
    "scanned learnt_at selected_at selected_n",
    "incidents": "known previous reported calm",
    "timeline": "origin index heard now lag wild stale held_value held_at behind behind_since abandoned",
}


def _parts(stream: Stream) -> dict[str, object]:
    window = stream.tracker.window
    parts = {
        "stream": stream,
        "open": stream.open,
        "spikes": stream.open.spikes,
        "bins": window.bins,
        "noise": window.noise,
        "tracker": stream.tracker,
        "incidents": stream.incidents,
    }
    return parts | {"timeline": stream.timeline} if isinstance(stream, TimedStream) else parts


def _arrays(stream: Stream) -> list[Any]:
    """Views of every saved array, in order."""
    window = stream.tracker.window
    columns = [name for name in COLUMNS if name != "label" or not stream.options.timed]
    learnt = (window.noise.rough, window.noise.age, window.noise.factor, window.scan.bars)
    return [np.asarray(getattr(window.bins, name))[: window.bins.size] for name in columns] + [*map(np.asarray, learnt)]


def save(stream: Stream) -> bytes:
    fields: dict[str, Any] = {"options": stream.options.arguments()}
    for name, part in _parts(stream).items():
        fields[name] = {field: getattr(part, field) for field in _FIELDS[name].split()}
    arrays = _arrays(stream)
    if stream.open.groups is not None:
        *fields["groups"], steps = stream.open.groups.__reduce__()[2]
        arrays.append(steps)
    text = json.dumps(fields, separators=(",", ":")).encode()
    return seal("Monitor", (framed(text), np.concatenate(arrays).astype("<f8").tobytes()))


def load(data: object) -> Stream:
    body = unseal("Monitor", data)
    with reading("Monitor"):
        text, rest = unframe(body)
        fields, doubles = json.loads(text.tobytes()), np.frombuffer(rest, "<f8")
        options = checked_options(**fields["options"])
        stream = TimedStream(options) if options.timed else CountedStream(options)
        for name, part in _parts(stream).items():
            for field in _FIELDS[name].split():
                value = fields[name][field]
                _require(type(value) is type(getattr(part, field)), f"{name}.{field} has the wrong type")
                setattr(part, field, value)
        bins = stream.tracker.window.bins
        _require(0 <= bins.settled <= bins.size < CAPACITY, "there are too many bins")
        for target in _arrays(stream):
            _require(len(doubles) >= len(target), "numbers are missing")
            target[:], doubles = doubles[: len(target)], doubles[len(target) :]
        if stream.open.groups is None:
            _require(not len(doubles), "numbers are left over")
        else:
            stream.open.groups.__setstate__((*fields["groups"], doubles))
        _check(stream)
    bins.rebuild()
    return stream


def _check(stream: Stream) -> None:
    tracker, incidents, bins = stream.tracker, stream.incidents, stream.tracker.window.bins
    counts, values = np.asarray(bins.count)[: bins.size], np.asarray(bins.value)[: bins.size]
    states = (tracker.state, incidents.known, incidents.previous)
    _require(all(state in get_args(State) for state in states), "a state is unknown")
    _require(stream.family in FAMILIES and abs(tracker.direction) <= 1, "the time family or direction is unknown")
    _require(
        len(tracker.onsets) == 4 and all(len(level) == 3 for level in tracker.levels), "a list has the wrong length"
    )
    _require(
        all(type(x) is float for x in chain(tracker.onsets, *tracker.levels)),
        "a list holds something else than numbers",
    )
    _require(min(stream.open.count, stream.open.n, tracker.group) >= 0, "a count is negative")
    _require(math.isfinite(tracker.next_review + stream.closed_at), "the window's place is not a number")
    _require(bool((counts >= 1).all() and np.isfinite(values).all()), "a bin is empty or not a number")


def _require(condition: bool, problem: str) -> None:
    if not condition:
        raise ValueError(problem)
