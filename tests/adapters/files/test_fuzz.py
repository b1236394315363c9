"""Damaged files give readings or an InputError, never a crash."""

import contextlib
import json
import random

import pytest

from monodrift.adapters._files import InputError

SEEDS = [
    b'title\n"time";"k";"v"\n' + b'"13/01/2024 10:00";a;1,5\r\n' * 6,
    b"t v\n" + b"1700000000 2.5\n" * 6,
    b'{"time": "2024-01-01T00:00:00Z", "k": "a", "v": [1.5]}\n' * 6,
    b'[\n{"v": 1},\n{"v": 2}\n]',
    b"m,a=b v=1.5,w=2i 1700000000000\n" * 6,
    b"10:00:00.1 -> Temp: 1.5 C, Hum: 2 %\n" * 6,
    b'10:00:00 a/b {"Time": "2024-01-01T00:00:00", "x": {"v": 1.5}}\n' * 6,
    b'{"r": [{"metric": {"a": "b"}, "values": [[1700000000, "1"], [1700000001, "2"]]}], "time": [1, 2], "v": [3, 4]}',
    b'[{"bn": "a:", "bt": 1700000000, "n": "b", "v": 1}, {"n": "c", "t": 1, "v": 2}]',
    b"Year Month Day hh v cmd\n" + b"2024 1 2 3 1.5 a b\n2024 1 2 4 2.5 c\n" * 3,
]
SPLINTERS = [
    *(bytes([byte]) for byte in b'",;\t \n\r#\0-.:[]{}\xff'),
    b"e999",
    b"9" * 30,
    b"\\ud800",
    b"sep=",
    b"Total",
]


@pytest.mark.parametrize("seed", range(len(SEEDS)))
def test_damage_never_crashes_the_reader(read, seed):
    rng, readable = random.Random(seed), 0
    for _ in range(150):
        content = bytearray(SEEDS[seed])
        for _ in range(rng.choice([1, 1, 2, 8])):
            at = rng.randrange(len(content) + 1)
            content[at : at + rng.choice([0, 1, 9])] = rng.choice(SPLINTERS)
        with contextlib.suppress(InputError):
            choices = {"key": [None, None, "2"], "value": [None, "all"], "times": ["ignore", "labels", "required"]}
            result = read(bytes(content), timezone="CET", **{name: rng.choice(each) for name, each in choices.items()})
            result.reader.overview()
            json.dumps(result.position, allow_nan=False)
            readable += 1
    assert readable


def test_rows_mostly_narrower_than_they_are_filled(read):
    """The commonest width is 1, but the commonest filled width is 4: the header was once aligned to the latter."""
    body = "1\n" * 9 + "1\n" * 3 + "1,2,3,4\n" * 2 + "1,2,3,4,\n" * 2 + "1,2,3,4,,\n" * 2
    with pytest.raises(InputError):
        read("a,b\n" + body, delimiter=",", value="c")


def test_a_broken_iso_date_does_not_settle_the_day_order(read):
    with pytest.raises(InputError, match="--day-first"):
        read("time,v\n01/02/2024,1\n2024-01-13 25:00,2\n01/03/2024,3\n", times="required")


def test_endless_open_quotes_are_refused(read):
    with pytest.raises(InputError, match="no rows with numbers"):
        read('a,"b\n' * 30_000)
