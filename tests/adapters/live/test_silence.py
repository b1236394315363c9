"""Silence, with the wall clock played by hand."""

import json
import math

import pytest
from watching import lines_of, watch

from monodrift import Monitor
from monodrift.adapters._live.feed import Rows
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors


def stale(sensors, rows=(), waited=0.0):
    keys, seconds, values = map(list, zip(*rows, strict=True)) if rows else ([], [], [])
    reports = sensors.take(Rows(values, seconds, keys, ["number"] * len(keys)), waited)
    return [report for report in reports if report.alert.state == "stale"]


def steady(keys, start, stop, shift=0.0):
    return [(key, t + shift, 1.0) for t in range(start, stop) for key in keys]


def new_sensors(*rules):
    return Sensors(Plan({"window": "20s"}, rules), 10, print)


@pytest.fixture
def sensors():
    return new_sensors()


def test_one_alert_after_one_window_of_listening(sensors):
    stale(sensors, steady("a", 0, 30))
    assert [len(stale(sensors, waited=1.0)) for _ in range(60)] == [0] * 19 + [1] + [0] * 40
    assert sensors.by_key["a"].monitor.state == "stale"


def test_each_sensor_may_be_silent_for_its_own_window():
    sensors = new_sensors(("b", {"window": "40s"}), ("c", {"window": 16}))
    stale(sensors, steady("abc", 0, 30))
    assert [(at, report.key) for at in range(1, 99) for report in stale(sensors, waited=1.0)] == [(20, "a"), (40, "b")]


def test_each_outage_is_reported_under_its_own_id(sensors):
    ids = []
    for start in (0, 100):
        stale(sensors, steady("a", start, start + 40))
        ids += [report.id for _ in range(30) for report in stale(sensors, waited=1.0)]
    assert len(set(ids)) == len(ids) == 2


def test_an_outage_has_one_id_however_it_is_noticed(sensors):
    stale(sensors, steady("a", 0, 30))
    (by_wall,) = (report for _ in range(30) for report in stale(sensors, waited=1.0))
    (by_rows,) = stale(new_sensors(), steady("a", 0, 30) + steady("a", 90, 95))
    assert by_wall.id == by_rows.id


def test_a_process_that_was_held_up_does_not_blame_the_sensors(sensors):
    stale(sensors, steady("ab", 0, 30))
    assert not stale(sensors, steady("a", 30, 31), waited=3600.0)


def test_a_sensor_that_sends_only_nan_is_silent(sensors):
    stale(sensors, steady("a", 0, 30))
    assert sum(len(stale(sensors, [("a", math.nan, math.nan)], waited=1.0)) for _ in range(30)) == 1


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_the_other_sensors_rows_show_a_silence_in_any_batches(sensors, size):
    rows = steady("ab", 0, 30) + steady("a", 30, 80) + steady("ab", 80, 90)
    (report,) = (report for at in range(0, len(rows), size) for report in stale(sensors, rows[at : at + size]))
    assert (report.key, report.alert.onset, report.alert.t) == ("b", 29, 49)


@pytest.mark.parametrize(
    "rows",
    [
        steady("a", 0, 50) + steady("b", 0, 50) + steady("a", 50, 100) + steady("b", 50, 100),
        [row for t in range(100) for row in steady("a", t, t + 1) + steady("b", t, t + 1, shift=1e6)],
        steady("ab", 0, 30) + steady("c", 30, 33, shift=1e9) + steady("ab", 30, 60),
        steady("ab", 0, 30) + steady("a", 30, 48) + steady("ab", 48, 60),
    ],
    ids=["grouped by sensor", "unrelated clocks", "one wrong clock", "a gap just under the window"],
)
def test_what_is_no_silence(sensors, rows):
    assert not stale(sensors, rows)


def test_the_wall_clock_never_stales_a_finished_file(tmp_path):
    times = [i / 1e6 for i in range(400)]
    (tmp_path / "log.csv").write_text("time,tank,level\n" + lines_of(times, "ab" * 200, [1] * 400) + "0.0004,a,1")
    outcome = watch(tmp_path / "log.csv", "--key", "tank", "--window", "1ms")
    assert (outcome.code, outcome.alerts) == (0, [])


def test_each_outage_is_reported_though_a_backlog_closed_the_last_ones_gap(sensors):
    for start in range(3):
        stale(sensors, [("a", start + i / 100, 1.0) for i in range(100)])
        assert sum(len(stale(sensors, waited=0.7)) for _ in range(60)) == 1


HELD = {"window": "100s", "hold": "300s", "expect": "flat"}
DROP = [("a", float(t), 20.0) for t in range(0, 400, 50)] + [("a", 400.0, 16.5)]


def reports(sensors, rows=(), waited=0.0):
    keys, seconds, values = map(list, zip(*rows, strict=True)) if rows else ([], [], [])
    return sensors.take(Rows(values, seconds, keys, ["number"] * len(keys)), waited)


def lone_held_monitor():
    monitor = Monitor(**HELD)
    alerts = [monitor.update(value, t) for _, t, value in DROP] + [monitor.advance(t / 4) for t in range(1600, 3200)]
    found = [(alert.kind, alert.state, alert.t) for alert in alerts if alert]
    assert (found[0][2] > 400, found[-1][1:]) == (True, ("stale", 700))
    return found


def test_a_held_reading_raises_its_alerts_as_time_passes_and_is_stale_after_the_hold():
    sensors = Sensors(Plan(HELD), 10, pytest.fail)
    reports(sensors, DROP)
    found = [(400 + at, each.alert) for at in range(1, 400) for each in reports(sensors, waited=1.0)]
    assert [(alert.kind, alert.state, alert.t) for _, alert in found] == lone_held_monitor()
    assert all(0 <= now - alert.t <= 2 for now, alert in found)
    restored = Sensors(sensors.plan, 10, print)
    restored.journal.restore(json.loads(json.dumps(sensors.journal.dump(whole=False))))
    assert restored.by_key["a"].monitor.to_bytes() == sensors.by_key["a"].monitor.to_bytes()


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_the_other_sensors_rows_let_a_held_reading_stand(size):
    sensors, rows = Sensors(Plan(HELD), 10, print), sorted(DROP + steady("b", 0, 800), key=lambda row: row[1])
    found = [each.alert for at in range(0, len(rows), size) for each in reports(sensors, rows[at : at + size])]
    assert [(alert.kind, alert.state, alert.t) for alert in found] == lone_held_monitor()


@pytest.mark.parametrize("expect", [None, "flat"])
def test_giving_up_a_time_that_was_stuck_long_ago_is_no_outage_but_a_later_silence_is(expect):
    sensors = Sensors(Plan({"window": "20s", "expect": expect}), 10, print)
    rows = [(1e9, "utc")] * 20 + [(2e9 + t, "arrival") for t in range(100)]
    assert [each for t, clock in rows for each in sensors.take(Rows([1.0], [t], ["a"], [clock]), 1.0)] == []
    assert sensors.by_key["a"].monitor.n == len(rows)
    assert sum(len(stale(sensors, waited=1.0)) for _ in range(30)) == 1


@pytest.mark.parametrize("expect", [None, "flat"])
def test_a_gap_during_which_the_watch_was_cut_off_is_no_outage_but_a_later_one_is(expect):
    sensors = Sensors(Plan({"window": "20s", "expect": expect}), 10, print)
    reports(sensors, steady("a", 0, 60))
    sensors.excuse_gaps()
    assert reports(sensors, steady("a", 200, 260)) == []
    assert len(stale(sensors, steady("a", 400, 460))) == 1


def test_the_recovery_after_an_excused_gap_closes_what_was_open_before_it():
    sensors = Sensors(Plan({"window": "20s", "expect": "flat"}), 10, print)
    assert reports(sensors, [("a", float(t), float(t)) for t in range(60)])
    sensors.excuse_gaps()
    found = reports(sensors, steady("a", 200, 260))
    assert [(each.alert.kind, each.rules) for each in found] == [("recovered", ["movement"])]
