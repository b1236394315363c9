"""What today's statistics have worked out, saved so that a monitor continues exactly.

It is no part of the format. When a part comes to hold or to mean something else, raise its version: what was saved
under another is then discarded, and rebuilt from the facts and what has been told.
"""

import math
from typing import Any, Protocol

import numpy as np

from .._conventions import FEWEST_BINS, SURE
from .._streams.counted import CountedStream
from .._streams.stream import Stream
from .._verdict.legs import Leg
from .._verdict.states import FEWEST_KEPT
from .._window.bins import CAPACITY
from .adoption import adopt
from .record import Record, fill, require, restore_fields, saved_fields, schema_of


class Part(Protocol):
    """Its arrays are named after it."""

    version: int

    def save(self, stream: Stream) -> Record: ...
    def restore(self, stream: Stream, saved: Record) -> None: ...
    def rebuild(self, stream: Stream, told: dict[str, Any]) -> None: ...


class _Spikes:
    version = 1
    schema = schema_of(
        {
            "filter": {
                float: "limit reach quantum anchor step step_to last last_change",
                int: "seen outside loudness loud_at step_at",
            }
        }
    )

    def save(self, stream: Stream) -> Record:
        return Record(saved_fields({"filter": stream.open.spikes}, self.schema), {})

    def restore(self, stream: Stream, saved: Record) -> None:
        restore_fields({"filter": stream.open.spikes}, saved.fields, self.schema)

    def rebuild(self, stream: Stream, told: dict[str, Any]) -> None:
        spikes, bins = stream.open.spikes, stream.tracker.bins
        spikes.quantum = bins.quantum or math.inf
        if bins.size >= FEWEST_BINS:
            spikes.set_limit(bins.jump, bins.size)


class _Verdict:
    version = 1
    schema = schema_of(
        {
            "scan": {float: "past_level past_variance past_bins"},
            "legs": {float: "since"},
            "tracker": {float: "next_review learnt_at extent"},
        }
    )

    def save(self, stream: Stream) -> Record:
        scan, legs = stream.tracker.scan, stream.tracker.legs.all
        rows = np.ravel([(g.sign, g.onset, g.label, g.base, g.anchor, g.size, g.is_slow) for g in legs])
        arrays = {"verdict.bars": np.asarray(scan.bars), "verdict.excess": np.asarray(scan.excess)}
        return Record(saved_fields(self._holders(stream), self.schema), arrays | {"verdict.legs": rows})

    def restore(self, stream: Stream, saved: Record) -> None:
        tracker = stream.tracker
        restore_fields(self._holders(stream), saved.fields, self.schema)
        bars, excess = saved.arrays["verdict.bars"].tolist(), saved.arrays["verdict.excess"].tolist()
        require(len(bars) == len(excess) == len(tracker.scan.bars), "an array has the wrong length")
        tracker.scan.bars, tracker.scan.excess = bars, excess
        for sign, onset, label, base, anchor, size, is_slow in saved.arrays["verdict.legs"].reshape(-1, 7).tolist():
            leg = tracker.legs.newest = Leg(1 if sign > 0 else -1, onset, label, base)
            leg.anchor, leg.size, leg.is_slow = anchor, size, bool(is_slow)
            tracker.legs.all.append(leg)
        require(math.isfinite(tracker.next_review), "the next review's place is not a number")
        is_founded = tracker.bins.size >= FEWEST_KEPT and tracker.state != ("flat" if tracker.legs.all else "mixed")
        require(tracker.state == "warming" or is_founded, "the verdict is unfounded")

    def rebuild(self, stream: Stream, told: dict[str, Any]) -> None:
        move = told.get("move", {})
        adopt(stream, int(np.sign(move.get("sign", 0))), move.get("position", math.nan), move.get("label", math.nan))

    @staticmethod
    def _holders(stream: Stream) -> dict[str, Any]:
        return {"scan": stream.tracker.scan, "legs": stream.tracker.legs, "tracker": stream.tracker}


class _Description:
    version = 1
    schema = schema_of({"tracker": {float: "variance described_at", int: "best_group"}})

    def save(self, stream: Stream) -> Record:
        return Record(saved_fields({"tracker": stream.tracker}, self.schema), {})

    def restore(self, stream: Stream, saved: Record) -> None:
        restore_fields({"tracker": stream.tracker}, saved.fields, self.schema)
        require(0 <= stream.tracker.best_group < CAPACITY, "a group is longer than the window")

    def rebuild(self, stream: Stream, told: dict[str, Any]) -> None:
        stream.tracker.describe()


class _Grouping:
    """α and, where that is fixed in a count window, the paper's own groups."""

    version = 1
    schema = schema_of(
        {
            "tracker": {float: "alpha", int: "group selected_n"},
            "stream": {int: "groups_full_at"},
        }
    )

    def save(self, stream: Stream) -> Record:
        saved = Record(saved_fields(self._holders(stream), self.schema), {})
        if stream.open.groups is not None:
            *saved.fields["groups"], saved.arrays["grouping.steps"] = stream.open.groups.__reduce__()[2]
        return saved

    def restore(self, stream: Stream, saved: Record) -> None:
        restore_fields(self._holders(stream), saved.fields, self.schema)
        require(0 <= stream.tracker.group < CAPACITY, "a group is longer than the window")
        if stream.open.groups is not None:
            stream.open.groups.__setstate__((*saved.fields["groups"], saved.arrays["grouping.steps"]))

    def rebuild(self, stream: Stream, told: dict[str, Any]) -> None:
        stream.tracker.select(stream.open.n)
        if isinstance(stream, CountedStream) and stream.open.n:
            stream.groups_full_at = stream.open.n + int(stream.options.window)

    @staticmethod
    def _holders(stream: Stream) -> dict[str, Any]:
        return {"tracker": stream.tracker, "stream": None if stream.open.groups is None else stream}


class _Readings:
    """What a monitor with a limit keeps of the readings themselves."""

    version = 1
    schema = schema_of(
        {
            "crossings": {float: "newest second third", bool: "is_near is_due"},
            "envelope": {
                float: "total count age newest highest lowest last_mean last_highest last_lowest earlier_mean"
            },
        }
    )

    def save(self, stream: Stream) -> Record:
        saved, envelope = Record(saved_fields(self._holders(stream), self.schema), {}), stream.open.envelope
        if envelope is not None:
            saved.arrays["readings.swings"] = np.array([envelope.up, envelope.down])[:, : envelope.size].ravel()
        return saved

    def restore(self, stream: Stream, saved: Record) -> None:
        restore_fields(self._holders(stream), saved.fields, self.schema)
        if "readings.swings" not in saved.arrays:  # it had no limit when it was saved
            self.rebuild(stream, {})
        elif (envelope := stream.open.envelope) is not None:
            up, down = saved.arrays["readings.swings"].reshape(2, -1)
            fill(np.asarray(envelope.up)[: len(up)], up)
            fill(np.asarray(envelope.down)[: len(down)], down)
            envelope.size = len(up)

    def rebuild(self, stream: Stream, told: dict[str, Any]) -> None:
        """The swings are guessed from the bins, so that echoes and slosh do not page as if they were new."""
        envelope, bins, cycle = stream.open.envelope, stream.tracker.bins, stream.tracker.cycle
        if envelope is None:
            return
        positions, counts = bins.numbers("position"), bins.numbers("count")
        middles = bins.numbers("value") + bins.numbers("offset")
        swings = SURE * np.sqrt(bins.numbers("jump") / 2) * (counts > 1)  # a jump has twice a reading's variance
        for position, step, middle, swing in zip(
            positions, np.diff(positions, prepend=positions[:1]), middles, swings, strict=True
        ):
            middle += 0.0 if cycle is None else cycle.at(position)
            envelope.note(middle + swing)
            envelope.note(middle - swing)
            envelope.advance(step / stream.tracker.length)

    @staticmethod
    def _holders(stream: Stream) -> dict[str, Any]:
        return {"crossings": stream.open.crossings, "envelope": stream.open.envelope}


# Each may rest on those before it.
PARTS: dict[str, Part] = {
    "spikes": _Spikes(),
    "verdict": _Verdict(),
    "description": _Description(),
    "grouping": _Grouping(),
    "readings": _Readings(),
}


def save(stream: Stream) -> Record:
    cache = Record({}, {})
    for name, part in PARTS.items():
        fields, arrays = part.save(stream)
        cache.fields[name] = {"version": part.version, **fields}
        cache.arrays.update(arrays)
    return cache


def restore(stream: Stream, record: Record) -> None:
    """Into a stream that has its facts, and knows what it has told."""
    for name, part in PARTS.items():
        fields = record.fields["cache"].get(name, {})
        if fields.get("version") == part.version:
            part.restore(stream, Record(fields, record.arrays))
        else:
            part.rebuild(stream, record.fields["told"])
