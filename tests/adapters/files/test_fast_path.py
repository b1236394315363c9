"""The scanner against Python's own parsers, and against the careful path."""

import json
import math
import random
import runpy
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monodrift.adapters._files.scanner import column_parsers, scanned_block
from monodrift.adapters._files.scanner.split_block import split, split_between


@pytest.fixture(autouse=True)
def _scan_even_if_not_compiled(monkeypatch):
    monkeypatch.setattr(scanned_block, "SMALLEST_BLOCK", 4096)


def column(cells):
    return split("".join(f"{cell}\n" for cell in cells).encode(), "", 1)


def scanned(cells):
    """In hexadecimal, which tells -0 from 0."""
    return [value.hex() for value in column_parsers.floats(column(cells), 0, ".").tolist()]


def expected(cells):
    return [float(cell).hex() for cell in cells]


@pytest.mark.parametrize(
    "spell", [repr, "{:.0f}".format, "{:+.3f}".format, "{:.12f}".format, "{:.18e}".format, "{:E}".format]
)
def test_usual_numbers_are_rounded_exactly_as_float_rounds_them(spell):
    rng = np.random.default_rng(1)
    scales = rng.choice([-1e-3, -1, 0.1, 1e2, 1e5, 1e-30, 1e30], 20_000)
    cells = list(map(spell, (rng.uniform(1, 10, 20_000) * scales).tolist()))
    assert scanned(cells) == expected(cells)


def test_numbers_nearly_halfway_between_two_floats():
    floats = (10 ** np.random.default_rng(2).uniform(-6, 19, 5000)).tolist()
    cells = [f"{Decimal(x) + Decimal(math.ulp(x)) / 2:.{digits}e}" for x in floats for digits in (16, 17, 18, 19)]
    assert scanned(cells) == expected(cells)


@given(st.lists(st.text("0123456789" * 3 + ".-+eE x", max_size=27) | st.floats().map(repr), min_size=1))
def test_a_number_is_right_or_left_to_the_careful_path(cells):
    read = {cell: value for cell, value in zip(cells, scanned(cells), strict=True) if value != "nan"}
    assert list(read.values()) == expected(read)


def test_the_edges_of_exactness():
    cells = ["9007199254740993", "9" * 19, "18446744073709551617", "9" * 20 + ".5", "1e+22", "1e23", ".5", "5."]
    cells += ["-0", "0" * 30, "0." + "0" * 30, "0.00012345678901234567891", "4.9e-324", "1e999"]
    assert scanned(cells) == expected(cells)
    assert set(scanned([".", "-", "", "1.2.3", "e+05", "1e", "1e-", "1é", "1_0"])) == {"nan"}


def test_many_keys_are_told_apart():
    cells = [f"plant/{n * 7919 % 30_000}/level"[: 6 + n % 20] for n in range(60_000)]
    spellings, ids = column_parsers.distinct(column(cells), 0)
    assert [spellings[at].decode() for at in ids] == cells
    assert [spelling.decode() for spelling in spellings] == list(dict.fromkeys(cells))


class Fenced(bytes):
    def __getitem__(self, at):
        assert isinstance(at, slice) or 0 <= at < len(self)
        return super().__getitem__(at)


def test_the_scanner_stays_inside_its_block():
    """Its source is run as Python, which checks the indices that C does not. Both must give the same."""
    grid_source, spans_source = (
        runpy.run_path(
            Path(scanned_block.__file__).with_name(f"{name}.py"), run_name=f"{scanned_block.__package__}.{name}_source"
        )
        for name in ("split_block", "column_parsers")
    )
    parts = [*'", \r\0:.e-+0T', "", "0" * 22, "12", "10:00:00", "1 10:00:00", "1 10:00:01.", ".5", "pm", '""']
    rng, grids = random.Random(1), 0
    for _ in range(4000):
        width = rng.choice([1, 2])
        lines = [",".join("".join(rng.choices(parts, k=rng.randrange(4))) for _ in range(width)) for _ in range(2)]
        block = "".join(f"{line}\n" for line in rng.choices(lines, k=3)).encode()
        plain, built = grid_source["split"](Fenced(block), ",", width), split(block, ",", width)
        assert (plain is None) == (built is None)
        if built is not None:
            grids += 1
            np.testing.assert_equal(plain.starts_with(width - 1, b"1"), built.starts_with(width - 1, b"1"))
            for name, arguments in {"floats": (width - 1, "."), "distinct": (0,), "date_runs": (0, width - 1)}.items():
                np.testing.assert_equal(
                    spans_source[name](plain, *arguments), getattr(column_parsers, name)(built, *arguments)
                )
    assert grids > 500


@pytest.mark.parametrize("outside", [-1, 1])
def test_a_row_or_column_that_a_grid_lacks_is_refused(outside):
    grid = column(["1"])
    for ask in (
        lambda: grid.cells(0, [outside]),
        lambda: grid.lines([outside]),
        lambda: grid.starts_with(outside, b"1"),
        lambda: column_parsers.floats(grid, outside, "."),
        lambda: column_parsers.distinct(grid, outside),
        lambda: column_parsers.date_runs(grid, 0, outside),
    ):
        with pytest.raises(IndexError):
            ask()


@pytest.fixture
def blocks(monkeypatch):
    """The blocks whose values the scanner reads."""
    blocks, values = set(), scanned_block.ScannedBlock.values
    monkeypatch.setattr(scanned_block.ScannedBlock, "values", lambda self, own: blocks.add(self) or values(self, own))
    return blocks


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
def test_both_paths_give_the_same_batches(read, monkeypatch, blocks, times, style):
    rng, time = random.Random(times + style), datetime(2024, 1, 12, 9)
    lines = [style.format(t="time", k="k", v="v")]
    for row in range(2500):
        time += timedelta(seconds=rng.choice([1, 60, 250.25, -3]))
        cells = {"t": TIMES[times](time), "k": rng.choice(["a", "Kühl ", "a long name" * 3, ""]), "v": rng.gauss(0, 50)}
        if row > 50 and rng.random() < 0.05:
            cells[rng.choice("tv")] = rng.choice(ODD_CELLS)
        lines.append(style.format(**cells).replace(".", "," if ";" in style and times == "ISO" else "."))
    lines += [lines[0], style.format(t="", k="Total", v=5), "# " + lines[9]]
    monkeypatch.setattr("monodrift.adapters._files.reader._LIVE_BLOCK_BYTES", 8000)
    options = {"value": "v", "key": "k", "time": "time", "times": "required", "missing": ("-200",), "live": True}
    fast = read("".join(lines), **options)
    assert len(blocks) >= 5
    monkeypatch.setattr(scanned_block, "SMALLEST_BLOCK", float("inf"))
    careful = read(None, **options)
    for field in ("values", "times", "keys", "rows"):
        assert getattr(fast, field) == getattr(careful, field)
    assert fast.reader.tally.skipped == careful.reader.tally.skipped


@pytest.mark.parametrize("block", [b"1,2\n3\n4,5,6\n", b'"a,b"\n1,2\n', b"1,2\r3\n", b'"a""b",1\n', b"1,2"])
def test_irregular_blocks_are_declined(block):
    assert split(block, ",", 2) is None


def test_a_delimiter_inside_quotes_is_part_of_the_cell():
    grid = split(b'"a,b", "1,5"\r\nc,""\n', ",", 2)
    assert (grid.cells(0, [0, 1]), grid.cells(1, [0, 1])) == ([b"a,b", b"c"], [b"1,5", b""])


def test_plain_numbers_have_a_vote_on_a_decimal_mark_that_shows_late(read):
    result = read("k;v\n" + "a;1\n" * 10_000 + "a;2.5\n" * 9 + "a;1,500\n")
    assert result.values[-2:] == [2.5, 1500]


@pytest.mark.parametrize("rows_before", [5, 10_000])
def test_a_comma_without_decimals_is_no_number_on_either_path(read, rows_before):
    assert read("k;v\n" + "a;1,5\n" * rows_before + "a;1,\na;2,5\n").values[-2:] == [None, 2.5]


ODD_JSON = [
    "null",
    "NaN",
    "true",
    '"7"',
    '""',
    "01",
    "1.",
    "-",
    "1e",
    "1E+2",
    '"a\\"b"',
    "[1]",
    "{}",
    "-Infinity",
    "nul",
]


@pytest.mark.parametrize("value", ["v", "v,w"])
@pytest.mark.parametrize("separators", [(",", ":"), (", ", ": ")])
def test_both_paths_give_the_same_batches_of_json(read, monkeypatch, blocks, value, separators):
    rng, lines = random.Random(1), []
    for row in range(6000):
        time = datetime(2024, 1, 1) + timedelta(seconds=row)
        record = {"t": time.isoformat(), "k": rng.choice(["a", "é, {b}: "]), "e": {"v": "V", "w": str(row)}, "ok": True}
        cell = rng.choice(ODD_JSON) if row > 400 and rng.random() < 0.008 else repr(rng.gauss(0, 50))
        lines.append(json.dumps(record, separators=separators, ensure_ascii=False).replace('"V"', cell) + "\n")
    monkeypatch.setattr("monodrift.adapters._files.reader._LIVE_BLOCK_BYTES", 8000)
    fast = read("".join(lines), value=value, key="k", live=True)
    assert len(blocks) >= 20
    monkeypatch.setattr(scanned_block, "SMALLEST_BLOCK", float("inf"))
    careful = read(None, value=value, key="k", live=True)
    for field in ("series", "times", "keys", "rows"):
        assert getattr(fast, field) == getattr(careful, field)
    assert fast.reader.tally == careful.reader.tally


def test_the_json_scanner_stays_inside_its_block_and_accepts_only_json():
    source = runpy.run_path(
        Path(scanned_block.__file__).with_name("split_block.py"),
        run_name=f"{scanned_block.__package__}.split_block_source",
    )
    rng, grids, literals = random.Random(2), 0, [b'{"a":', b',"b":"', b'"}\n']
    for _ in range(4000):
        cells = ("".join(rng.choices([*'0111-.e"\\\n}', "null"], k=rng.randrange(4))) for _ in range(2))
        line = '{{"a":{},"b":"{}"}}'.format(*cells)
        block = f"{line[: rng.choice([None, None, rng.randrange(len(line))])]}\n".encode()
        plain, built = source["split_between"](Fenced(block), literals), split_between(block, literals)
        assert (plain is None) == (built is None)
        if built is not None:
            grids += 1
            record = json.loads(block, parse_int=str, parse_float=str)
            assert [built.cells(at, [0])[0].decode() for at in (0, 1)] == [record["a"] or "null", record["b"]]
    assert grids > 100
