"""Format 3: the facts of a stream, what has been told of it, and a cache that any release may discard.

Fields, parts and arrays may be added within this format: what a record lacks stays as it is in a new monitor. To
rename one of these, or to change what it means, needs a new version and a migration.
"""

from .record import LARGEST_BODY, Record, pack, schema_of, split, unpack

# Beside these there are the `options`, if they are not at their defaults. A part that they do not call for is left out.
FACTS = schema_of(
    {
        "stream": {str: "family", int: "late"},
        "counter": {int: "origin index", float: "heard"},
        "timeline": {
            float: "origin index heard now lag wild leapt_value leapt_at behind_since abandoned",
            int: "behind",
            bool: "stale",
        },
        "open": {
            int: "count n skipped gap gap_at repeats",
            float: "first total energy jump opens closes newest elapsed standing",
        },
        "sample": {int: "wait stride"},
        "unwinder": {float: "offset step last second third restarted_from", int: "seen"},
        "window": {float: "now"},
        "bins": {int: "settled", float: "quantum"},
        "history": {float: "until"},
        "cycle": {float: "misfit learnt_to", bool: "is_fitted"},
    }
)
COLUMNS = {
    "bins": "position value count energy jump label offset",
    "history": "position value variance",
    "cycle": "profile",
    "sample": "values",
}
TOLD = schema_of(
    {
        "verdict": {str: "state"},
        "move": {int: "sign", float: "position label"},  # the newest, and where it began
        "onset": {float: "position label level"},  # the latest that an alert has given
        "incidents": {
            str: "known",
            int: "heading",
            list: "reported",
            float: "calm largest_rise largest_fall reported_at",
        },
        "limit": {float: "value held", int: "side", bool: "is_near"},
    }
)


def read(body: memoryview) -> Record:
    fields, doubles = unpack(body, {})
    return Record(fields, split(doubles, fields.pop("arrays")))


def write(record: Record) -> tuple[bytes, bytes]:
    lengths = {name: len(array) for name, array in record.arrays.items()}
    fields = record.fields | {"arrays": lengths}
    parts = pack(Record(fields, record.arrays))
    # Only the most groups of a fixed α go over, and a count window's positions and counts shrink to almost nothing.
    return parts if sum(map(len, parts)) <= LARGEST_BODY else pack(Record(fields | {"deflated": True}, record.arrays))
