"""A live source outlasts any bad row, and a restart goes on after it. All simulated."""

import io
import json
import signal
import sys
from contextlib import closing

import numpy as np
import pytest
from watching import Watcher, watch

from monodrift.adapters._files import InputError, ReadOptions
from monodrift.adapters._live.sources.file_feed import FileFeed

NOON = 1709294400
SPELLINGS = {
    "table": ("time,tank,level,note\n", lambda n: f"{np.datetime64(NOON + n, 's')},a,{n},x\n"),
    "units": ("time,tank,level\n", lambda n: f"{NOON + n},a,{n} W\n"),
    "lines": ("", lambda n: json.dumps({"time": NOON + n, "tank": "a", "level": n}) + "\n"),
    "indented": ("", lambda n: json.dumps({"time": NOON + n, "tank": "a", "level": n}, indent=2) + "\n"),
    "array": ("[\n", lambda n: f'  {{"time": {NOON + n}, "tank": "a", "level": {n}}},\n'),
}
BAD_ROWS = {
    "a long line": ("table", "x" * 3_000_000 + "\n"),
    "a long key": ("table", f"2024-03-01T12:00:00,{'k' * 1001},1,x\n"),
    "a stray quote": ("table", '"2024-03-01T12:00:00,a,1,x\n'),
    "an unclear comma": ("table", '2024-03-01T12:00:00,a,"1,500",x\n'),
    "an unclear date": ("table", "01/02/2024 12:00,a,1,x\n"),
    "noise": ("table", "\1\2\3" * 900 + "\n"),
    "too many cells": ("table", "1," * 20_000 + "\n"),
    "another unit": ("units", f"{NOON},a,1 kW\n"),
    "deep nesting": ("lines", '{"b":' * 2000 + "1" + "}" * 2000 + "\n"),
    "too many fields": ("lines", json.dumps({f"f{n}": n for n in range(10_001)}) + "\n"),
    "a field that must be understood": ("lines", '{"bn": "a", "v": 1, "x_": 1}\n'),
    "a long key in JSON": ("lines", json.dumps({"time": NOON, "tank": "k" * 1001, "level": 1}) + "\n"),
    "a record cut short": ("indented", '{\n  "time": 17,\n  "ta\n'),
    "a record without end": ("indented", '{\n  "time": "' + "x" * 3_000_000 + "\n"),
    "a record without its start": ("indented", '017,\n  "level": 1\n}\n'),
    "a damaged item": ("array", '  {"time": 17, "tank": oops},\n'),
}


def rows(spelling, numbers):
    return "".join(map(SPELLINGS[spelling][1], numbers))


def follow(path, last, position=None):
    """Up to the reading `last`."""
    options = ReadOptions(value="level", time="time", key="tank")
    feed = FileFeed(str(path), options, lambda _: None, timed=True, follow=True, resumable=True)
    if position:
        feed.restore(json.loads(json.dumps(position)))
    values = []
    with closing(iter(feed)) as steps:
        for _, step in zip(range(400), steps, strict=False):
            values += [value for value in step.values if value == value]
            if last in values:
                break
    return values, feed.tally.skipped + feed.tally.left_out.total(), feed.dump(whole=True)


@pytest.mark.parametrize("before", [3, 3000])
@pytest.mark.parametrize("name", BAD_ROWS)
def test_a_bad_row_is_counted_once_and_costs_no_other(tmp_path, name, before):
    (spelling, bad), path, end = BAD_ROWS[name], tmp_path / "log", before + 100
    path.write_text(SPELLINGS[spelling][0] + rows(spelling, range(before)) + bad + rows(spelling, range(before, end)))
    values, skipped, position = follow(path, end - 1)
    assert (values, skipped) == (list(range(end)), 1)
    with path.open("a") as file:
        file.write(rows(spelling, [end]))
    assert follow(path, end, position)[:2] == ([end], 0)


def test_two_stray_quotes_far_apart_are_no_cell(tmp_path):
    first, second = '2024-03-01T12:00:00,a,0,"cut\n', '2024-03-01T12:02:00,a,100,6"\n'
    (path := tmp_path / "log").write_text(SPELLINGS["table"][0] + first + rows("table", range(1, 100)) + second)
    assert follow(path, 100)[:2] == (list(range(101)), 0)


@pytest.mark.parametrize("size", [5000, 2**20 - 5, 9_000_000])
def test_the_hole_that_copytruncate_leaves_costs_no_row(tmp_path, size):
    (path := tmp_path / "log").write_text(SPELLINGS["table"][0] + rows("table", range(100)))
    position = follow(path, 99)[2]
    with path.open("w") as file:
        file.seek(size)
        file.write(rows("table", range(100, 200)))
    values, skipped, position = follow(path, 199, position)
    assert (values, skipped) == (list(range(100, 200)), 0)
    with path.open("a") as file:
        file.write(rows("table", [200]))
    assert follow(path, 200, position)[:2] == ([200], 0)


def test_a_bad_spell_at_the_top_of_the_next_file_is_a_gap(tmp_path):
    (path := tmp_path / "log").write_text(SPELLINGS["table"][0] + rows("table", range(200)))
    position = follow(path, 199)[2]
    path.write_text(SPELLINGS["table"][0] + "2024-03-01T12:04:00,a,ERR,x\n" * 3000 + rows("table", [300]))
    assert follow(path, 300, position)[:2] == ([300], 3000)
    with pytest.raises(InputError, match="mostly not numbers"):
        follow(path, 300)


@pytest.mark.parametrize(
    ("header", "row", "bad"), [("", "temp={}", "mp=7"), ("ts,level\n", "17092944{0:02},{0}", "?x")]
)
def test_a_garbled_line_among_the_first_upsets_no_guess(monkeypatch, header, row, bad):
    lines = [*map(row.format, range(10)), bad, *map(row.format, range(10, 60))]
    monkeypatch.setattr(sys, "stdin", io.StringIO(header + "\n".join(lines) + "\n"))
    outcome = watch("-")
    assert (outcome.code, "60 readings" in outcome.err) == (0, True), outcome.err


def test_a_pipe_skips_what_a_finished_file_refuses(tmp_path, monkeypatch):
    text = SPELLINGS["table"][0] + rows("table", range(50)) + BAD_ROWS["a long key"][1] + rows("table", [50])
    monkeypatch.setattr(sys, "stdin", io.StringIO(text))
    assert "skipped 1 of 52 rows: 1 with too long a key" in watch("-", "--key", "tank").err
    (tmp_path / "log").write_text(text)
    assert watch(tmp_path / "log", "--key", "tank").is_refusal("1,000 characters")


def counting(start, stop):
    return "".join(f"{n % 2}\n" for n in range(start, stop))


def test_a_kill_just_after_a_rotation_loses_no_row(tmp_path):
    path, options = tmp_path / "log.csv", ("--state", tmp_path / "state", "--window", 1000)
    path.write_text("level\n" + counting(0, 100))
    with Watcher(path, "--follow", *options) as watcher, path.open("a") as writer:
        watcher.until((tmp_path / "state").exists)
        path.rename(tmp_path / "log.csv.1")
        writer.write(counting(100, 200))
        writer.flush()
        path.write_text("level\n" + counting(200, 300))
        watcher.until_notice("was replaced")
        assert "lost" not in watcher.stop(signal.SIGKILL).err
    with path.open("a") as writer:
        writer.write(counting(300, 310))
    assert "(310 with the saved state)" in watch(path, *options).err


@pytest.mark.parametrize("is_running", [True, False])
def test_rows_that_two_rotations_hide_are_told_of_or_read_at_the_next_start(tmp_path, is_running):
    path, options = tmp_path / "log.csv", ("--state", tmp_path / "state", "--window", 1000)
    path.write_text("level\n" + counting(0, 100))
    with Watcher(path, "--follow", *options) as watcher:
        watcher.until((tmp_path / "state").exists)
        watcher.process.send_signal(signal.SIGSTOP) if is_running else watcher.stop(signal.SIGKILL)
        for number in (2, 1):
            path.rename(tmp_path / f"log.csv.{number}")
            path.write_text("level\n" + counting(number, 50))
        if is_running:
            watcher.process.send_signal(signal.SIGCONT)
            watcher.until_notice("was replaced")
            assert "the rows in log.csv.1 may be lost" in watcher.err
    assert is_running or "(197 with the saved state)" in watch(path, *options).err
