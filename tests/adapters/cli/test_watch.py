"""Finished files. The independent answer is a lone Monitor given the same readings."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from watching import command, library_alerts, lines_of, watch, without, zigzag

from monodrift import Monitor
from monodrift.adapters._cli import pictures

VALUES = zigzag(500)


@pytest.fixture
def log(tmp_path):
    def write(text):
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return tmp_path / "log.csv"

    return write


@pytest.mark.parametrize(
    "options",
    [{}, {"expect": "rising"}, {"threshold": 0.7, "min_change": 20, "false_alarm_rate": 0.1, "confidence": 0.8}],
)
def test_alerts_are_the_library_s(log, options):
    flags = [word for name, value in options.items() for word in ("--" + name.replace("_", "-"), value)]
    outcome = watch(log(lines_of(VALUES)), "--window", 100, *flags)
    expected = library_alerts(VALUES, window=100, **options)
    assert expected
    assert without(outcome.alerts, "key", "id") == expected
    assert {alert["key"] for alert in outcome.alerts} == {None}
    assert len({alert["id"] for alert in outcome.alerts}) == len(expected)
    assert f"500 readings, {len(expected)} alerts" in outcome.err


def test_text_is_one_sentence_an_alert(log):
    outcome = command("watch", log(lines_of(VALUES)), "--window", "1e2")
    assert outcome.out.splitlines() == [str(alert) for alert in Monitor(100).update_many(VALUES)]


@pytest.mark.parametrize("zone", [None, UTC])
@pytest.mark.parametrize("window", [100, "100m"])
def test_dates_come_back_as_dates(log, zone, window):
    times = [datetime(2024, 3, 1, tzinfo=zone) + timedelta(minutes=i) for i in range(500)]
    alerts = watch(log("time,level\n" + lines_of(times, VALUES)), "--window", window).alerts
    expected = library_alerts(VALUES, times, window=window)
    assert [alert["t"] for alert in alerts] == [alert["t"].isoformat() for alert in expected] != []
    for found, alert in zip(alerts, expected, strict=True):
        assert abs(datetime.fromisoformat(found["onset"]) - alert["onset"]) < timedelta(milliseconds=1)


@pytest.mark.parametrize("window", [100, "100s"])
def test_each_key_has_its_own_monitor_and_alerts_keep_the_order_of_the_rows(log, window):
    series = {"a": VALUES, "b": zigzag(500, leg=110, seed=1)}
    rows = "".join(f"{t},{key},{values[t]}\n" for t in range(500) for key, values in series.items())
    alerts = watch(log("time,tank,level\n" + rows), "--key", "tank", "--window", window).alerts
    for key, values in series.items():
        expected = library_alerts(values, [float(t) for t in range(500)], window=window)
        assert without([alert for alert in alerts if alert["key"] == key], "key", "id") == expected != []
    assert [alert["t"] for alert in alerts] == sorted(alert["t"] for alert in alerts)


def test_a_key_cannot_drive_the_terminal(log):
    rows = "".join(json.dumps({"k": "a\x1b[2J\nb", "v": value}) + "\n" for value in VALUES)
    outcome = command("watch", log(rows), "--key", "k", "--window", 100)
    assert "\x1b" not in outcome.out + outcome.err
    assert {line.partition(": ")[0] for line in outcome.out.splitlines()} == {r"a\x1b[2J\nb"}


def test_a_key_past_the_limit_is_refused(log):
    path = log("tank,level\na,1\nb,2\nc,3\n")
    assert watch(path, "--key", "tank", "--max-keys", 2).is_refusal("'c'", "2 keys", "--max-keys")
    assert watch(path, "--key", "tank", "--max-keys", 3).code == 0


def test_that_refusal_loses_neither_alerts_nor_rows(log, tmp_path):
    path = log("tank,level\n" + lines_of("a" * 500, VALUES) + "b,1\n")
    options = ["--key", "tank", "--window", 100, "--state", tmp_path / "s.bin"]
    refused, again = watch(path, *options, "--max-keys", 1), watch(path, *options, "--max-keys", 2)
    assert refused.is_refusal("--max-keys")
    assert refused.alerts == again.alerts != []
    assert "501 readings from 2 sensors" in again.err


def test_a_file_that_runs_newest_first_gives_the_same_alerts(log):
    forward = watch(log("time,level\n" + lines_of(range(500), VALUES)), "--window", "100s")
    backward = watch(log("time,level\n" + lines_of(range(499, -1, -1), VALUES[::-1])), "--window", "100s")
    assert backward.alerts == forward.alerts != []


def test_the_summary_has_skips_late_readings_and_a_window_that_is_too_long(log):
    err = watch(log("time,level\n" + lines_of(range(5000, 5010), VALUES) + "5,1\n5010,NaN\n"), "--window", "1h").err
    assert "10 readings, 0 alerts" in err
    assert "1 late reading" in err
    assert "skipped 1 of 12 rows" in err
    assert "too few readings for a verdict with --window 1h" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--window", "3"], "--window"),
        (["--window", "soon"], "--window"),
        (["--window", "nan"], "--window"),
        (["--window", "1h"], "--time"),
        (["--threshold", "0.2"], "--threshold"),
        (["--min-change", "-1"], "--min-change"),
        (["--max-keys", "0"], "--max-keys"),
        (["--value", "depth"], "'level'"),
        (["--publish", "alerts"], "MQTT"),
        (["--ca-file", "ca.pem"], "mqtts://"),
        (["--plot", "a.png", "--follow"], "--follow"),
        (["--plot", "a.doc"], ".png"),
    ],
)
def test_a_mistake_gets_one_line(log, arguments, words):
    outcome = watch(log("level\n" + lines_of(VALUES)), *arguments)
    assert outcome.is_refusal(words)
    assert (outcome.out, outcome.err.count("\n")) == ("", 1)


def test_no_file_and_no_readings_are_errors(log, tmp_path):
    assert watch(tmp_path / "absent.csv").is_refusal("absent.csv")
    assert watch(log("level\n-1\n-1\n"), "--missing", "-1").is_refusal("no readings")


def test_a_finished_watch_is_drawn_for_each_key(log, tmp_path):
    times = [datetime(2024, 3, 1) + timedelta(minutes=i) for i in range(500)]
    path = log("time,tank,level\n" + lines_of(times, ["a/1", "b"] * 250, VALUES))
    assert watch(path, "--key", "tank", "--window", "2h", "--plot", tmp_path / "p.png").code == 0
    assert {file.name: file.read_bytes()[1:4] for file in tmp_path.glob("*.png")} == {
        "p-1-a_1.png": b"PNG",
        "p-2-b.png": b"PNG",
    }


def test_a_plot_has_a_limit(log, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "MOST_READINGS", 499)
    assert watch(log(lines_of(VALUES)), "--plot", tmp_path / "p.png").is_refusal("--plot", "499 readings")
