"""Small simulated files, in a folder for each format. `expected.toml` gives the layout of each.

`series` has the readings under KEY/COLUMN, `time` the time's columns and `span` its ends. `skipped` counts rows and
`left_out` lines, by reason. `notices` has a part of each notice. What is not given must be empty.
"""

import argparse
import shlex
import tomllib
from dataclasses import asdict
from pathlib import Path

import pytest

from monodrift.adapters._cli.input_options import add_input_arguments, read_options
from monodrift.adapters._files import FORMATS, check_position

CORPUS = Path(__file__).with_name("corpus")
EXPECTED = {
    listing.with_name(name): expected
    for listing in sorted(CORPUS.glob("*/expected.toml"))
    for name, expected in tomllib.loads(listing.read_text(encoding="utf-8")).items()
}
SAVERS = {
    "as it is": str.encode,
    "by Windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}
each_file = pytest.mark.parametrize("path", EXPECTED, ids=lambda path: f"{path.parent.name}/{path.name}")


def options_of(path):
    add_input_arguments(parser := argparse.ArgumentParser())
    args = parser.parse_args(shlex.split(EXPECTED[path].get("options", "")))
    return asdict(read_options(args, "labels")) | {"wide": True, "sorts": True}


def readings(result):
    named = {"/".join(filter(None, result.reader.split_key(key))): values for key, values in result.series.items()}
    return {name: [value for value in values if value is not None] for name, values in named.items()}


def test_every_file_and_every_text_format_is_listed():
    assert {path for path in CORPUS.glob("*/*") if path.name != "expected.toml"} == EXPECTED.keys()
    assert {path.parent.name for path in EXPECTED} == {name for name, each in FORMATS.items() if not each.magic}


@each_file
@pytest.mark.parametrize("saver", SAVERS)
def test_the_layout(read, path, saver):
    expected = EXPECTED[path]
    result = read(SAVERS[saver](path.read_text(encoding="utf-8")), **options_of(path))
    times, tally = list(filter(lambda time: time is not None, result.times or [])), result.reader.tally
    assert result.reader.format_name == path.parent.name
    assert readings(result) == expected["series"]
    assert result.position["time_names"] == expected.get("time", [])
    assert list(map(str, times[:1] + times[-1:])) == expected.get("span", [])
    assert (tally.reasons, +tally.left_out) == (expected.get("skipped", {}), expected.get("left_out", {}))
    told = [*filter(None, result.notices.split(" | ")), *filter(lambda line: "reply" in line, result.reader.overview())]
    assert len(told) == len(expected.get("notices", [])), told
    assert all(part in notice for part, notice in zip(expected.get("notices", []), told, strict=True)), told


@pytest.mark.parametrize(
    "name", ["table/alternating.txt", "table/alternating_as_wide.txt", "table/no_year.csv", "table/used_of_limit.txt"]
)
def test_resuming_after_any_of_the_last_lines(read, name):
    path = CORPUS / name
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    whole = read("".join(lines), **options_of(path))
    for cut in range(len(lines) * 2 // 3, len(lines)):
        first = read("".join(lines[:cut]), **options_of(path))
        check_position(first.position)
        rest = read("".join(lines), resume=first.position, **options_of(path))
        assert first.values + rest.values == whole.values
        assert (first.times or []) + (rest.times or []) == (whole.times or [])
