"""Windows that are chosen, and windows that are too short."""

import re

import numpy as np
import pytest
from watching import Watcher, lines_of, watch, zigzag

from monodrift import Monitor


@pytest.fixture
def log(tmp_path):
    def write(text):
        (tmp_path / "log.csv").write_text(text)
        return tmp_path / "log.csv"

    return write


def chosen(outcome):
    found = re.search(r"chose --window (\d+)", outcome.err)
    return found and int(found[1])


@pytest.mark.parametrize("asking", [[], ["--window", "auto"]])
@pytest.mark.parametrize(("length", "window"), [(300, 75), (2000, 500), (2345, 590)])
def test_a_short_file_gets_a_window_that_finds_its_turn(log, asking, length, window):
    path = log(lines_of(zigzag(length, leg=length * 3 // 5)))
    outcome = watch(path, *asking)
    assert chosen(outcome) == window
    assert outcome.alerts == watch(path, "--window", window).alerts
    assert any(alert["direction"] == "falling" and alert["n"] > length * 3 // 5 for alert in outcome.alerts)


@pytest.mark.parametrize("slope", [0, 1])
@pytest.mark.parametrize("length", [4000, 7000, 12_000])
def test_the_default_stays_wherever_it_gives_a_verdict(log, slope, length):
    path = log(lines_of(np.random.default_rng(0).normal(slope * np.arange(length)).round(3)))
    assert bool(chosen(watch(path))) == ("now warming" in watch(path, "--window", 10_000).err)


def test_the_window_suits_the_usual_sensor_among_those_without_their_own(log, tmp_path):
    lengths = {"a": 400, "b": 800, "c": 1600, "stray": 1, "other": 2, "own": 12_000}
    path = log("tank,level\n" + "".join(lines_of([key] * length, zigzag(length)) for key, length in lengths.items()))
    (tmp_path / "c.toml").write_text('key = "tank"\n[[sensor]]\nmatch = "own"\nwindow = 100')
    assert chosen(watch(path, "--config", tmp_path / "c.toml")) == 200


def test_a_saved_watch_chooses_only_when_asked_and_only_once(log, tmp_path):
    assert not chosen(watch(log(lines_of(zigzag(400))), "--state", tmp_path / "a.bin"))
    assert chosen(watch(log(lines_of(zigzag(400))), "--state", tmp_path / "b.bin", "--window", "auto")) == 100
    again = watch(log(lines_of(zigzag(800))), "--state", tmp_path / "b.bin", "--window", "auto")
    assert (chosen(again), "400 readings (800 with the saved state)" in again.err) == (None, True)


def test_a_source_that_has_not_ended_cannot_have_one_chosen(log):
    assert watch(log("1\n"), "--follow", "--window", "auto").is_refusal("--window auto", "finished file")
    assert watch("-", "--window", "auto").is_refusal("--window auto", "path")


def test_an_option_that_rules_the_choice_out_is_an_error_only_if_it_was_asked_for(log):
    path = log(lines_of(zigzag(64)))
    assert watch(path, "--alpha", 0.15, "--window", "auto").is_refusal("--alpha")
    assert watch(path, "--alpha", 0.15).code == 0


@pytest.mark.parametrize("key", [[], ["--key", "tank"]])
@pytest.mark.parametrize(("gap", "said"), [(900, "15m"), (3600, "1h"), (86_400, "1d")])
def test_a_window_too_short_for_the_pace_is_called_that_once_with_one_that_works(log, key, gap, said):
    tanks = "ab" if key else "a"
    path = log("time,tank,level\n" + "".join(f"{at * gap},{tank},{at}\n" for at in range(200) for tank in tanks))
    err = watch(path, "--window", "1h", *key).err
    (advised,) = re.findall(rf"window 1h.* is too short for a reading every {said}.*; (\w+) would work", err)
    assert "too few" not in err
    better = watch(path, "--window", advised, *key).err
    assert ("now rising" in better, "too short" in better) == (True, False)


@pytest.mark.parametrize(
    "times",
    [[0, 60, *range(90_000, 96_000, 60)], range(0, 600, 60), range(0, 60_000, 240)],
    ids=["an early outage", "a short file", "sparse but enough"],
)
def test_what_is_not_too_short(log, times):
    assert "too short" not in watch(log("time,level\n" + lines_of(times, range(999))), "--window", "1h").err


def test_a_live_watch_says_so_without_waiting_for_its_end():
    with Watcher("-", "--window", "1h") as watcher:
        watcher.send("time,level\n" + lines_of(range(0, 18_000, 1800), range(10)))
        watcher.until_notice("too short for a reading every 30m")


def test_the_summary_says_why_it_was_quiet(log):
    values, monitor = np.random.default_rng(0).normal(size=900).round(3), Monitor(200, min_change=4)
    monitor.update_many(values)
    assert str(monitor.explain()) in watch(log(lines_of(values)), "--window", 200, "--min-change", 4).err
