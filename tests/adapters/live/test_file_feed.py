"""What `watch` gets from a file: several values, shuffled rows, local times. All simulated."""

import io
import random
import sys
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from watching import lines_of, watch, without, zigzag

VALUES = zigzag(600)
TIMES = [datetime(2024, 3, 30, tzinfo=UTC) + timedelta(minutes=5 * n) for n in range(600)]


def saved(path, header, *columns):
    path.write_text(f"{header}\n{lines_of(*columns)}")
    return path


def test_each_value_is_a_sensor_and_resumes(tmp_path):
    log, options = tmp_path / "log.csv", ("--window", 100, "--state", tmp_path / "state.bin")
    first = watch(saved(log, "a,b", VALUES[:250], VALUES[::-1]), "--value", "a", "--value", "b", *options)
    second = watch(saved(log, "a,b", VALUES, VALUES[::-1]), *options)
    for name in "ab":
        alone = without(watch(log, "--value", name, "--window", 100).alerts, "key", "id")
        assert without([a for a in first.alerts + second.alerts if a["key"] == name], "key", "id") == alone != []


def test_shuffled_rows_are_sorted(tmp_path):
    rows = random.Random(0).sample(list(zip(TIMES, VALUES, strict=True)), 600)
    shuffled = watch(saved(tmp_path / "log.csv", "time,v", *zip(*rows, strict=True)), "--window", "8h")
    assert shuffled.alerts == watch(saved(tmp_path / "log.csv", "time,v", TIMES, VALUES), "--window", "8h").alerts != []


def test_local_times_give_what_utc_gives(tmp_path):
    local = [time.astimezone(ZoneInfo("Europe/Berlin")).replace(tzinfo=None) for time in TIMES]
    zoned = watch(saved(tmp_path / "log.csv", "time,v", local, VALUES), "--window", "8h", "--timezone", "Europe/Berlin")
    assert zoned.alerts == watch(saved(tmp_path / "log.csv", "time,v", TIMES, VALUES), "--window", "8h").alerts != []


def test_arrival_stands_in_for_a_pipes_own_times(monkeypatch, tmp_path):
    text = "time,v\n" + lines_of(TIMES[::-1], VALUES)
    monkeypatch.setattr(sys, "stdin", io.StringIO(text))
    outcome = watch("-", "--window", "1h", "--time", "arrival")
    assert "600 readings" in outcome.err
    assert "late" not in outcome.err
    assert watch(saved(tmp_path / "log.csv", text), "--window", "1h", "--time", "arrival").is_refusal("a pipe")
