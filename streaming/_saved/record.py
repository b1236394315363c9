"""A saved monitor as plain data: a JSON object of named fields, then named arrays of little-endian doubles.

A format is a schema for those. Nothing here or in a format's module knows the classes of a live monitor.
"""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._input.values import Floats
from .envelope import framed, unframe

# For each part, the names of its fields of each type.
Schema = Mapping[str, Mapping[type, str]]


class Record(NamedTuple):
    fields: dict[str, Any]
    arrays: dict[str, Floats]


def pack(record: Record) -> tuple[bytes, bytes]:
    text = json.dumps(record.fields, separators=(",", ":")).encode()
    return framed(text), np.concatenate(list(record.arrays.values())).astype("<f8").tobytes()


def unpack(body: memoryview, schema: Schema) -> tuple[dict[str, Any], Floats]:
    """The fields, their types checked, and all the doubles."""
    text, rest = unframe(body)
    fields = json.loads(text.tobytes())
    for part in schema.keys() & fields:
        for kind, names in schema[part].items():
            for name in names.split():
                require(type(fields[part][name]) is kind, f"{part}.{name} has the wrong type")
    return fields, np.frombuffer(rest, "<f8")


def split(doubles: Floats, lengths: Mapping[str, int]) -> dict[str, Floats]:
    require(min(lengths.values()) >= 0, "a length is negative")
    require(sum(lengths.values()) <= len(doubles), "numbers are missing")
    require(sum(lengths.values()) == len(doubles), "numbers are left over")
    arrays = {}
    for name, length in lengths.items():
        arrays[name], doubles = doubles[:length], doubles[length:]
    return arrays


def require(condition: object, problem: str) -> None:
    if not condition:
        raise ValueError(problem)
