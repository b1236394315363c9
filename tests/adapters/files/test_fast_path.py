"""The vectorised path against Python's own parsers, and against the careful path."""

import random
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monodrift.adapters._files import _fast, _rows, _spans
from monodrift.adapters._files._grid import Grid


def column(cells):
    return Grid.of("".join(f"{cell}\n" for cell in cells).encode(), "", 1).column(0)


@pytest.mark.parametrize(
    "spell", [repr, "{:.0f}".format, "{:+.3f}".format, "{:.12f}".format, "{:.18e}".format, "{:E}".format]
)
def test_usual_numbers_are_rounded_exactly_as_float_rounds_them(spell):
    rng = np.random.default_rng(1)
    cells = list(map(spell, (rng.uniform(1, 10, 20_000) * rng.choice([-1e-3, -1, 0.1, 1e2, 1e5], 20_000)).tolist()))
    values, is_odd = _spans.floats(column(cells), ".")
    assert not is_odd.any()
    assert values.tolist() == list(map(float, cells))


@given(st.lists(st.text("0123456789" * 3 + ".-+eE x", max_size=27) | st.floats().map(repr), min_size=1))
def test_a_number_is_right_or_left_to_the_careful_path(cells):
    values, is_odd = _spans.floats(column(cells), ".")
    assert values[~is_odd].tolist() == [float(cell) for cell, odd in zip(cells, is_odd, strict=True) if not odd]


def test_the_edges_of_exactness():
    cells = [
        "9007199254740993",
        "9999999999999999999",
        "18446744073709551617",
        "99999999999999999999.5",
        "1e+22",
        ".5",
        "5.",
    ]
    values, is_odd = _spans.floats(column([*cells, ".", "-", "", "1.2.3", "e+05", "1é"]), ".")
    assert is_odd.tolist() == [False, False, True, True, False, False, False] + [True] * 6
    assert all(value == float(cell) for value, cell, odd in zip(values, cells, is_odd, strict=False) if not odd)


def test_many_keys_are_told_apart():
    cells = [f"plant/{n * 7919 % 30_000}/level"[: 6 + n % 20] for n in range(60_000)]
    spellings, ids = _spans.distinct(column(cells))
    assert [spellings[at].decode() for at in ids] == cells
    assert [spelling.decode() for spelling in spellings] == list(dict.fromkeys(cells))


TIMES = {
    "ISO": datetime.isoformat,
    "milliseconds": lambda time: time.isoformat(" ", "milliseconds") + "Z",
    "nanoseconds": lambda time: f"{time:%FT%T.%f}{time.second:03}+0{time.hour % 3}:00",
    "day first": lambda time: f"{time:%d/%m/%Y %T}",
    "AM and PM": lambda time: f"{time:%m/%d/%Y %I:%M:%S %p}",
    "minutes": lambda time: f"{time:%F %H:%M}",
    "epoch": lambda time: str((time - datetime(1970, 1, 1)).total_seconds()),
}
ODD_CELLS = [
    "",
    "NaN",
    "unavailable",
    " 7 ",
    "1e3",
    "-200",
    "1e999",
    "x",
    "\uff11\uff12",
    "2024-01-13 25:00:00",
    "\ufeff5",
]


@pytest.mark.parametrize("times", TIMES)
@pytest.mark.parametrize("style", ["{t},{k},{v}\n", '"{k}";"{v}";"{t}"\r\n', "{v}, {t}, {k}\n"])
def test_both_paths_give_the_same_batches(read, monkeypatch, times, style):
    rng, time = random.Random(times + style), datetime(2024, 1, 12, 9)
    lines = [style.format(t="time", k="k", v="v")]
    for row in range(2500):
        time += timedelta(seconds=rng.choice([1, 60, 250.25, -3]))
        cells = {"t": TIMES[times](time), "k": rng.choice(["a", "Kühl ", "a long name" * 3, ""]), "v": rng.gauss(0, 50)}
        if row > 50 and rng.random() < 0.05:
            cells[rng.choice("tv")] = rng.choice(ODD_CELLS)
        lines.append(style.format(**cells).replace(".", "," if ";" in style and times == "ISO" else "."))
    lines += [lines[0], style.format(t="", k="Total", v=5), "# " + lines[9]]
    used = []
    monkeypatch.setattr(_rows, "read_block", lambda *args: used.append(_fast.read_block(*args)) or used[-1])
    monkeypatch.setattr("monodrift.adapters._files._reader._LIVE_BLOCK_BYTES", 8000)
    options = {"value": "v", "key": "k", "time": "time", "times": "required", "missing": ("-200",), "live": True}
    fast = read("".join(lines), **options)
    assert sum(columns is not None for columns in used) >= 5
    monkeypatch.setattr(_rows, "read_block", lambda *_: None)
    careful = read(None, **options)
    for field in ("values", "times", "keys", "rows"):
        assert getattr(fast, field) == getattr(careful, field)
    assert fast.reader.tally.skipped == careful.reader.tally.skipped


@pytest.mark.parametrize("block", [b"1,2\n3\n4,5,6\n", b'"a,b"\n1,2\n', b"1,2\r3\n", b'"a""b",1\n', b"1,2"])
def test_irregular_blocks_are_declined(block):
    assert Grid.of(block, ",", 2) is None
