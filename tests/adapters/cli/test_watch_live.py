"""Pipes and followed files, in a real process."""

import signal
from datetime import UTC, datetime, timedelta

import pytest
from watching import Watcher, library_alerts, lines_of, without, zigzag

VALUES = zigzag(500)
EXPECTED = library_alerts(VALUES, window=100)


def test_an_alert_comes_as_soon_as_its_reading():
    first = EXPECTED[0]["n"]
    with Watcher("-", "--window", 100) as watcher:
        watcher.send(lines_of(VALUES[:first]))
        watcher.until(lambda: watcher.alerts)
        watcher.send(lines_of(VALUES[first:]))
        watcher.process.stdin.close()
        outcome = watcher.wait()
    assert (outcome.code, without(outcome.alerts, "key", "id")) == (0, EXPECTED)


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 0)])
def test_a_signal_ends_it_with_a_summary(number, code):
    with Watcher("-", "--window", 100) as watcher:
        watcher.send(lines_of(VALUES[: EXPECTED[0]["n"]]))
        watcher.until(lambda: watcher.alerts)
        outcome = watcher.stop(number)
    assert outcome.code == code
    assert f"{EXPECTED[0]['n']} readings, 1 alert\n" in outcome.err
    assert "Traceback" not in outcome.err


@pytest.mark.parametrize("readings", [0, 500])
def test_a_closed_pipe_ends_it_quietly_even_with_nothing_to_say(readings):
    with Watcher("-", "--window", 100, reads_stdout=False) as watcher:
        watcher.process.stdout.close()
        watcher.send(lines_of(VALUES[:readings]))
        outcome = watcher.wait()
    assert (outcome.code, outcome.err) == (0, "")


def test_a_followed_file_is_one_stream_through_rotation(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("level\n" + lines_of(VALUES[:250]))
    with Watcher(path, "--follow", "--window", 100) as watcher:
        watcher.until(lambda: watcher.alerts)
        path.rename(tmp_path / "log.1")
        path.write_text("level\n" + lines_of(VALUES[250:]))
        watcher.until(lambda: len(watcher.alerts) >= len(EXPECTED))
        assert without(watcher.stop().alerts, "key", "id") == EXPECTED


def test_a_followed_file_outlives_a_key_past_the_limit(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("tank,level\n" + "".join(f"a,{value}\nb,1\n" for value in VALUES))
    with Watcher(path, "--follow", "--window", 100, "--key", "tank", "--max-keys", 1) as watcher:
        watcher.until(lambda: len(watcher.alerts) >= len(EXPECTED))
        outcome = watcher.stop()
    assert outcome.err.count("--max-keys") == 1
    assert "500 past the limit on keys" in outcome.err


@pytest.mark.parametrize("start", [datetime(2001, 1, 1), datetime(2090, 1, 1)])
def test_silence_is_stale_whatever_the_data_s_clock_says(start):
    times = [start + timedelta(milliseconds=10 * i) for i in range(100)]
    with Watcher("-", "--window", "0.5s") as watcher:
        watcher.send("time,level\n" + lines_of((t.isoformat(timespec="milliseconds") for t in times), VALUES))
        watcher.until(lambda: watcher.alerts)
        (alert,) = watcher.stop().alerts
    assert (alert["kind"], alert["state"], alert["onset"]) == ("drift", "stale", times[-1].isoformat())
    assert timedelta(seconds=0.5) <= datetime.fromisoformat(alert["t"]) - times[-1] < timedelta(seconds=2)


def test_a_pipe_without_times_is_stamped_on_arrival():
    before = datetime.now(UTC)
    with Watcher("-", "--window", "0.5s") as watcher:
        watcher.send(lines_of(VALUES[:50]))
        watcher.until(lambda: watcher.alerts)
        (alert,) = watcher.stop().alerts
    assert (alert["state"], alert["n"]) == ("stale", 50)
    assert before < datetime.fromisoformat(alert["onset"]) < datetime.now(UTC)


def test_dates_that_could_be_read_either_way_are_asked_about():
    with Watcher("-", "--window", "1h") as watcher:
        watcher.send("time,level\n" + "".join(f"01/02/2024 10:{minute:02},{minute}\n" for minute in range(40)))
        assert watcher.wait().is_refusal("--day-first")
