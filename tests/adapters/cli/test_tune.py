"""`monodrift tune`, and the file that it writes for `watch --config`. All series are simulated."""

import csv
import tomllib
from datetime import datetime, timedelta

import numpy as np
import pytest
from watching import command, watch

from monodrift import tune

STEPS = np.arange(1500)
NOISE = np.random.default_rng(0).normal(size=1500).round(3)
STEPPED = NOISE + 30 * (STEPS >= 700) - 30 * (STEPS >= 1200)
DATES = [datetime(2026, 5, 1) + timedelta(minutes=int(step)) for step in STEPS]


@pytest.fixture
def table(tmp_path):
    def write(**columns):
        with (tmp_path / "log.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])
        return tmp_path / "log.csv"

    return write


def paged(*arguments):
    alerts = watch(*arguments).alerts
    return [(each["key"], each["n"] // 100) for each in alerts if each["kind"] != "recovered" and not each["follow_up"]]


def test_it_gives_the_librarys_options_and_prints_what_it_saves(table, tmp_path):
    outcome = command("tune", table(time=DATES, level=NOISE), "--ceiling", 9, "--output", tmp_path / "a.toml")
    assert tomllib.loads(outcome.out) == tune(NOISE, DATES, ceiling=9).options
    assert ((tmp_path / "a.toml").read_text(), "<- chosen" in outcome.out) == (outcome.out, True)


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        ({"time": DATES}, ["--events", "2026-05-01T11:40,2026-05-01 20:00"]),
        ({"time": DATES}, ["--events", "2026-05-01T11:40", "--events", "2026-05-01T18:00Z", "--timezone", "CET"]),
        ({"time": DATES}, ["--events", "2026-05-01T11:40,2026-05-01T20:00", "--window", 200]),
        ({"time": STEPS * 2.5}, ["--events", "1750,3000"]),
        ({}, ["--events", "700,1200"]),
    ],
)
def test_a_watch_with_the_file_pages_for_the_events(table, tmp_path, columns, flags):
    path = table(**columns, level=STEPPED)
    assert "2 of 2" in command("tune", path, *flags, "--output", tmp_path / "a.toml").out
    assert paged(path, "--config", tmp_path / "a.toml") == [(None, 7), (None, 12)]


def test_each_key_gets_its_own_options_whatever_its_name_and_a_short_one_a_notice(table, tmp_path):
    names = ["*", 'a"\\ [b]\x1b$é', "short"]
    keys = [names[0]] * 1500 + [names[1]] * 1500 + [names[2]] * 5
    path = table(time=DATES * 2 + DATES[:5], name=keys, level=[*(NOISE + STEPS), *STEPPED, *NOISE[:5]])
    with (tmp_path / "events.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("name", "time"), (names[1], DATES[700]), (names[1], DATES[1200])])
    flags = ["--key", "name", "--events", tmp_path / "events.csv", "--sustain", "2m", "--plot", tmp_path / "p.png"]
    outcome = command("tune", path, *flags, "--output", tmp_path / "a.toml")
    assert ("'short': the history is too short" in outcome.err, "\x1b" in outcome.out) == (True, False)
    assert [each["expect"] for each in tomllib.loads(outcome.out)["sensor"]] == ["rising", "flat"]
    assert [each for each in paged(path, "--config", tmp_path / "a.toml") if each[0] != "short"] == [
        (names[1], 7),
        (names[1], 12),
    ]
    assert len(list(tmp_path.glob("p-*.png"))) == 2


def test_each_column_is_tuned_and_then_watched(table, tmp_path):
    path = table(time=DATES, up=NOISE + STEPS, down=NOISE - STEPS)
    results = command("tune", path, "--format", "jsonl", "--month-first", "--output", tmp_path / "a.toml").alerts
    assert {each["key"]: each["options"]["expect"] for each in results} == {"up": "rising", "down": "falling"}
    swapped = table(time=DATES, up=NOISE - STEPS, down=NOISE - STEPS)
    assert [key for key, _ in paged(swapped, "--config", tmp_path / "a.toml")] == ["up"]


def test_a_file_is_never_overwritten(table):
    path = table(level=NOISE)
    before = path.read_bytes()
    assert command("tune", path, "--output", path).is_refusal("exists already")
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--window 30d", "too short: it covers 1d"),
        ("--window 1h --period 1h", "--window is too short for its period"),
        ("--min-change -1", "--min-change must be"),
        ("--events 2026-06-01", "runs from 2026-05-01 00:00:00 to 2026-05-02 00:59:00"),
        ("--events 1/5/2026", "such as 2026-05-01T14:30"),
        ("--events 2026-05-01T03:00Z", "--timezone"),
        ("--events nowhere.csv", "nowhere.csv"),
        ("--output nowhere/a.toml", "no folder"),
    ],
)
def test_a_mistake_is_named(table, flags, words):
    assert command("tune", table(time=DATES, level=NOISE), *flags.split()).is_refusal(words)
