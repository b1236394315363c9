"""`watch --learn`. All series are simulated."""

import numpy as np
import pytest
from watching import lines_of, watch, without

STEPS = np.arange(1600)
# A burst in the history, and a step just after it ends
LEVEL = np.random.default_rng(0).normal(size=1600).round(3) + 9 * (abs(STEPS - 400) < 50) + 9 * (STEPS > 1005)
FLAGS = ["--window", "200s", "--expect", "flat"]


@pytest.fixture
def log(tmp_path):
    def write(name, start, stop, shift=0, keys="a"):
        rows = [(at + shift, key, LEVEL[at]) for at in range(start, stop) for key in keys]
        (tmp_path / name).write_text("time,name,level\n" + lines_of(*zip(*rows, strict=True)))
        return tmp_path / name

    return write


@pytest.mark.parametrize("window", [200, "200s"])
@pytest.mark.parametrize("keys", ["a", "ab"])
@pytest.mark.parametrize("end", [1000, 1300], ids=["ends there", "overlaps"])
def test_the_alerts_are_those_of_a_watch_that_had_seen_it_all(log, window, keys, end):
    flags = ["--window", window, "--expect", "flat", *["--key", "name"] * (len(keys) > 1)]
    whole = watch(log("all.csv", 0, 1600, keys=keys), *flags).alerts
    taught = watch(log("live.csv", 1000, 1600, keys=keys), "--learn", log("past.csv", 0, end, keys=keys), *flags)
    assert whole[0]["n"] < 1000
    assert taught.alerts == [alert for alert in whole if alert["n"] > 1000] != []
    assert f"--learn gave {1000 * len(keys):,} of the readings" in taught.err


def test_a_saved_watch_learns_once(log, tmp_path):
    flags = [*FLAGS, "--learn", log("past.csv", 0, 1000)]
    once = watch(log("live.csv", 1000, 1600), *flags).alerts
    first = watch(log("live.csv", 1000, 1003), *flags, "--state", tmp_path / "s")
    second = watch(log("live.csv", 1000, 1600), *flags, "--state", tmp_path / "s")
    assert without(first.alerts + second.alerts, "id") == without(once, "id")
    assert "--learn gave" not in second.err


@pytest.mark.parametrize("shift", [-10_000, 10_000])
def test_history_from_another_time_makes_no_outage_and_no_late_readings(log, shift):
    outcome = watch(log("live.csv", 600, 1000), "--learn", log("past.csv", 0, 1000, shift), *FLAGS)
    assert (outcome.alerts, "now flat" in outcome.err, "late" in outcome.err) == ([], True, False)
    assert "its window starts afresh" in outcome.err


def test_a_sensor_without_history_is_named_and_one_that_is_gone_is_not_missed(log):
    live, past = log("live.csv", 600, 1000, keys="ab"), log("past.csv", 0, 250, 350, keys="ac")
    outcome = watch(live, "--learn", past, "--key", "name", *FLAGS)
    assert (outcome.alerts, "'b' is not in the history" in outcome.err) == ([], True)


def test_history_that_cannot_be_read_is_named(log, tmp_path):
    (tmp_path / "past.csv").write_text("level\n1\n2\n")
    assert watch(log("live.csv", 0, 9), "--learn", tmp_path / "past.csv", *FLAGS).is_refusal("--learn", "time")
    assert watch(log("live.csv", 0, 9), "--learn", tmp_path / "none.csv", *FLAGS).is_refusal("none.csv")
