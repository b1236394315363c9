"""`monodrift backtest`, `tune --together`, and files of events, on simulated histories."""

import tomllib
from datetime import datetime, timedelta

import numpy as np
import pytest
from signals import noisy
from watching import command

from monodrift import backtest

STEPS = np.arange(1500)
DATES = [datetime(2026, 5, 13) + timedelta(minutes=int(step)) for step in STEPS]
LEVELS = {"north": noisy(STEPS / 10), "süd": noisy(50.0 * (STEPS >= 700) + 70 * (STEPS >= 1200), 1)}


@pytest.fixture
def history(tmp_path):
    rows = (f"{date},{key},{values[i]}\n" for i, date in enumerate(DATES) for key, values in LEVELS.items())
    (path := tmp_path / "history.csv").write_text("time,tank,level\n" + "".join(rows), encoding="utf-8")
    return path


def test_each_key_and_the_total_have_the_library_s_figures(history):
    flags = "--key", "tank", "--window", "4h", "--ceiling", 100, "--only", "limit"
    *each, total = command("backtest", history, *flags, "--format", "jsonl").alerts
    for line, (key, values) in zip(each, LEVELS.items(), strict=True):
        found = backtest(values, DATES, window="4h", ceiling=100, only="limit")
        assert (line["key"], [event["lead"] for event in line["events"]]) == (key, found.leads)
        assert [event["at"] for event in line["events"]] == [at.isoformat() for at in found.events]
    assert (total["total"], total["count"], total["ahead"], total["late"], total["plain"]["count"]) == (
        True,
        2,
        1,
        1,
        2,
    )
    table = command("backtest", history, *flags).out
    assert all(words in table for words in ("süd  2026-05-13 20:00:00", "in total", "plain rule", "hours ahead"))


def test_the_plot_marks_the_events(history, tmp_path):
    flags = "--key", "tank", "--window", "4h", "--ceiling", 140, "--plot", tmp_path / "p.svg"
    assert command("backtest", history, *flags).code == 0
    assert ["should page" in path.read_text("utf-8") for path in sorted(tmp_path.glob("p-*.svg"))] == [True, False]


EVENT_FILES = {
    "key first": "süd,2026-05-13T11:40\nsüd,2026-05-13T20:00\n",
    "semicolons": "tank;when\r\nsüd;13.05.2026 11:40\r\nsüd;13.05.2026 20:00\r\n",
    "tabs and the time first": "2026-05-13 11:40:00\tsüd\n2026-05-13 20:00:00\tsüd\n",
    "a title and empty cells": "Incidents,,\ntank,when,\nsüd,2026-05-13 11:40,\nsüd,2026-05-13 20:00,\n",
    "notes": 'when,tank,note\n2026-05-13 11:40,süd,"valve 2, stuck"\n5/13/2026 8:00 PM,süd,\n',
    "a comment and a declared delimiter": "sep=;\n# incidents\nsüd;2026-05-13 11:40\nsüd;2026-05-13 20:00",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", EVENT_FILES)
def test_a_file_of_events_is_read_however_it_was_saved(history, tmp_path, layout, encoding):
    (tmp_path / "events.csv").write_bytes(EVENT_FILES[layout].encode(encoding))
    flags = "--key", "tank", "--window", "2h", "--events", tmp_path / "events.csv", "--format", "jsonl"
    north, south, _ = command("backtest", history, *flags).alerts
    assert (north["events"], south["missed"]) == ([], 0)
    assert [event["at"] for event in south["events"]] == ["2026-05-13T11:40:00", "2026-05-13T20:00:00"]


@pytest.mark.parametrize("text", ["2026-05-13 11:40\n", "time\n2026-05-13 11:40\n", "2026-05-13 11:40;valve 2\n"])
def test_an_event_without_a_key_is_of_every_sensor(history, tmp_path, text):
    (tmp_path / "events.csv").write_text(text, encoding="utf-8")
    flags = "--key", "tank", "--window", "2h", "--events", tmp_path / "events.csv", "--format", "jsonl"
    assert [line["count"] for line in command("backtest", history, *flags).alerts] == [1, 1, 2]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("east,2026-05-13 11:40\n", "'east', which the history does not have"),
        ("05/06/2026 11:40\n", "--day-first"),
        ("when\n2026-05-13 11:40\nsoon\n2026-05-13 12:40\n", "'soon' is not a time"),
        ("a,1\nc,d\ne,f\n", "no column holds times"),
        ("", "no times"),
        ("2026-05-13 11:40\n" * 300_000, "limit of 4 MiB"),
    ],
    ids=range(6),
)
def test_a_bad_file_of_events_is_refused_with_its_cause(history, tmp_path, text, words):
    (tmp_path / "events.csv").write_text(text, encoding="utf-8")
    assert command(
        "backtest", history, "--key", "tank", "--window", "2h", "--events", tmp_path / "events.csv"
    ).is_refusal(words)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "needs --window"),
        ("--window 1h --period 1h", "--window is too short"),
        ("--window 1h --events turns --events 5", "cannot go"),
    ],
)
def test_a_mistake_is_named(history, flags, words):
    assert command("backtest", history, "--key", "tank", *flags.split()).is_refusal(words)


def test_units_too_short_by_themselves_are_tuned_together_and_then_watched(tmp_path):
    rows = (f"{unit},{n},{8 * np.exp(n / (130 + 3 * unit)):.2f}\n" for unit in range(12) for n in range(20, 280, 20))
    (path := tmp_path / "cracks.csv").write_text("unit,cycles,mm\n" + "".join(rows), encoding="utf-8")
    flags = "--key", "unit", "--time", "cycles", "--axis", "cycle", "--ceiling", 30, "--horizon", 40
    assert "--together" in command("tune", path, *flags).err
    outcome = command("tune", path, *flags, "--together", "--output", tmp_path / "a.toml")
    assert ("12 of 12" in outcome.out, "sensor" in tomllib.loads(outcome.out)) == (True, False)
    alerts = command("watch", path, "--config", tmp_path / "a.toml", "--format", "jsonl").alerts
    assert len({alert["key"] for alert in alerts if alert["forecast"]}) == 12


def test_tune_says_when_its_choice_is_silent_and_takes_turns(tmp_path):
    waves = noisy(sum(80 * np.exp(-(((STEPS - at) / 50) ** 2)) for at in (400, 800, 1200)))
    np.savetxt(path := tmp_path / "waves.csv", waves)
    assert "--events turns" in command("tune", path).err
    assert "6 of 6" in command("tune", path, "--events", "turns").out
