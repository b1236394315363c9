"""The workers' logic, without Spark."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from release_fixtures import SPARK_OPTIONS, spark_rows
from spark_fleet import LENGTH, START, assert_same_alerts, fleet_rows, in_batches, one_process

from monodrift import Monitor
from monodrift._for_adapters import checked_options
from monodrift.adapters._spark_worker import buckets
from monodrift.adapters._spark_worker.buckets import Bucket, replay


class Query:
    """Calls a bucket as Spark does: rows in several chunks, and nothing kept between batches but the state."""

    def __init__(self, window, **options):
        self.empty, self.state = Bucket({"window": window, **options}, 4), None

    def batch(self, rows, clock=0.0):
        self.bucket = self.empty.restored(self.state)
        found = self.bucket.take(chunks(rows, 250), clock)
        self.state = self.bucket.state()
        return found


def chunks(rows, size):
    rows = rows if "tiebreak" in rows else rows.assign(tiebreak=0)
    return [rows.iloc[start : start + size] for start in range(0, max(len(rows), 1), size)]


def ramp(key, times):
    return pd.DataFrame({"key": key, "time": np.array(times, float), "value": np.array(times, float)})


NOTHING = pd.DataFrame(columns=["key", "time", "value", "tiebreak"])


@pytest.mark.parametrize("window", [100, "100s"])
@pytest.mark.parametrize("count", [1, 7])
def test_shuffled_batches_give_the_alerts_of_one_process(window, count):
    rows, query = fleet_rows(3), Query(window, expect="rising")
    found = [alert for batch in in_batches(rows, count) for alert in query.batch(batch)]
    assert_same_alerts(found, one_process([rows], window, expect="rising"))


def test_a_null_key_is_a_sensor_of_its_own():
    rows = fleet_rows(2)
    rows["key"] = rows["key"].where(rows["key"] != "tank 0 ü")
    found = Query(100).batch(rows)
    assert {alert["key"] for alert in found} == {None, "tank 1 ü"}
    assert_same_alerts(found, one_process([rows], 100))


def test_late_rows_and_rows_without_a_time_meet_the_monitors_rule():
    query = Query("256s")
    query.batch(ramp("a", range(100)))
    query.batch(ramp("a", [100, 50, 98.5, np.nan]).fillna({"value": 1.0}))
    monitor = Monitor.from_bytes(query.bucket.monitors["a"])
    assert (monitor.n, monitor.late, monitor.skipped) == (102, 1, 1)


def test_the_tiebreak_orders_equal_times():
    rows = pd.DataFrame({"key": "a", "time": 0.0, "value": np.arange(60.0), "tiebreak": -np.arange(60)})
    query = Query(50)
    query.batch(rows.sample(frac=1, random_state=0))
    assert Monitor.from_bytes(query.bucket.monitors["a"]).state == "falling"


def test_a_silent_sensor_is_reported_once_a_window_after_its_last_row_and_recovers():
    query = Query("64s", expect="rising")
    assert query.batch(pd.concat([ramp("dead", range(100)), ramp("alive", range(100))]), clock=1000) == []
    seen = {s: query.batch(ramp("alive", range(100 + s - 10, 100 + s)), 1000 + s) for s in range(10, 200, 10)}
    assert [s for s, found in seen.items() if found] == [70]
    (alert,) = seen[70]
    assert (alert["key"], alert["state"], alert["onset"], alert["t"]) == ("dead", "stale", 99, pytest.approx(163))
    assert [alert["kind"] for alert in query.batch(ramp("dead", range(300, 400)), 1200)] == ["recovered"]


def test_timeouts_alone_report_silence_on_time_and_then_stop():
    query, clock, found = Query("100s"), 0.0, []
    query.batch(ramp("a", range(150)), clock)
    while (wait := query.bucket.wake_after()) is not None:
        clock += wait + 1
        found += query.batch(NOTHING, clock)
    assert [alert["state"] for alert in found] == ["stale"]
    assert 100 <= clock <= 101


def test_a_stopped_query_does_not_make_its_sensors_stale():
    query = Query("100s")
    query.batch(pd.concat([ramp("a", range(150)), ramp("b", range(150))]), clock=0)
    assert query.batch(ramp("a", range(150, 200)), clock=86_400) == []
    assert query.batch(ramp("b", range(150, 200)), clock=86_401) == []


def test_one_sensors_wrong_clock_does_not_touch_another():
    query = Query("100s")
    query.batch(pd.concat([ramp("a", range(150)), ramp("b", range(10**9, 10**9 + 150))]), clock=0)
    assert query.batch(ramp("b", range(10**9 + 150, 10**9 + 160)), clock=10) == []


def test_a_count_window_never_asks_to_be_woken():
    query = Query(50)
    query.batch(ramp("a", range(60)))
    assert query.batch(NOTHING, clock=1e9) == []
    assert query.bucket.wake_after() is None


def test_an_alert_without_a_time_has_no_onset():
    rows = fleet_rows(1).sort_values("time").assign(time=np.nan, tiebreak=range(LENGTH))
    found = Query(100).batch(rows)
    assert {(alert["t"], alert["onset"]) for alert in found} == {(None, None)}


@pytest.mark.parametrize(
    ("changed", "message"), [(Bucket({"window": 60}, 4), "window=50, not 60"), (Bucket({"window": 50}, 8), "buckets=4")]
)
def test_settings_that_differ_from_the_checkpoint_are_refused_by_name(changed, message):
    query = Query(50)
    query.batch(ramp("a", range(5)))
    with pytest.raises(ValueError, match=message):
        changed.restored(query.state)


def test_a_full_bucket_is_refused(monkeypatch):
    monkeypatch.setattr(buckets, "MAX_KEYS", 2)
    with pytest.raises(ValueError, match="limit of 2 sensors"):
        Query(50).batch(ramp(["a", "b", "c"], range(3)))


@pytest.mark.parametrize("size", [77, LENGTH, 10_000])
def test_a_replay_carries_a_sensor_across_chunks(size):
    rows = fleet_rows(3).sort_values(["key", "time"])
    found = [alert for part in replay(chunks(rows, size), {"window": "100s"}) for alert in part]
    assert_same_alerts([alert for alert in found if not alert["after_last_row"]], one_process([rows], "100s"))
    endings = [(alert["state"], alert["onset"]) for alert in found if alert["after_last_row"]]
    assert endings == [("stale", START + LENGTH - 0.75)] * 3


def released_state():
    head, monitors = (Path(__file__).parents[2] / "releases/format1/spark.bin").read_bytes().split(b"\n", 1)
    return head.decode(), monitors


def as_the_adapter_gives(**options):
    return Bucket(checked_options(SPARK_OPTIONS | options).arguments(), 1)


def test_a_format_1_checkpoint_goes_on_under_todays_defaults():
    bucket = as_the_adapter_gives().restored(released_state())
    assert bucket.take(spark_rows(850, 2000), 1.0)[-1]["kind"] == "recovered"
    assert as_the_adapter_gives().restored(bucket.state()).monitors == bucket.monitors


@pytest.mark.parametrize("option", [{"period": "60s"}, {"resets": True}, {"wrap": 360}, {"hold": "60s"}, {"limit": 0}])
def test_a_format_1_checkpoint_refuses_an_option_that_it_never_had(option):
    with pytest.raises(ValueError, match=f"made with {next(iter(option))}=(None|False), not"):
        as_the_adapter_gives(**option).restored(released_state())


HELD = {"window": "1000s", "hold": "5000s", "expect": "flat"}
DROP = pd.DataFrame({"key": "a", "time": START + np.array([0.0, 900, 1800, 2500]), "value": [21, 21, 21, 17.5]})
DROPPED = START + 2500


def test_a_held_drop_is_reported_during_the_silence_as_in_a_backfill():
    query, clock, found = Query(**HELD), DROPPED, []
    assert query.batch(DROP, clock) == []
    while (wait := query.bucket.wake_after()) is not None:
        clock += wait + 1
        found += [(alert, clock) for alert in query.batch(NOTHING, clock)]
    alerts = [alert for alert, _ in found]
    assert [alert["state"] for alert in alerts] == ["falling", "flat", "stale"]
    assert DROPPED < alerts[0]["t"] < DROPPED + 300
    assert (alerts[-1]["onset"], alerts[-1]["t"]) == (DROPPED, pytest.approx(DROPPED + 5000, abs=1e-3))
    assert all(0 <= reported - alert["t"] < 200 for alert, reported in found)
    assert alerts == [alert for part in replay(chunks(DROP, 3), HELD) for alert in part]


def test_a_hold_shorter_than_the_window_times_the_silence():
    query = Query("1000s", hold="40s")
    query.batch(ramp("a", range(100)), clock=100)
    seen = {clock: query.batch(NOTHING, clock) for clock in range(110, 200, 10)}
    assert [(clock, alert["state"]) for clock, found in seen.items() for alert in found] == [(140, "stale")]


def test_a_held_row_from_the_far_future_costs_no_other_row():
    query = Query(**HELD)
    query.batch(DROP.assign(time=[*DROP["time"][:3], 2.0 * START]), DROPPED)
    assert query.batch(NOTHING, DROPPED + 500) == []
    query.batch(DROP.tail(1).assign(time=DROPPED + 600), DROPPED + 600)
    monitor = Monitor.from_bytes(query.bucket.monitors["a"])
    assert (monitor.n, monitor.late, monitor.estimate().n) == (4, 1, 1)
