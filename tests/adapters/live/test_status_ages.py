"""The status page on how old the readings are, and on what is not being judged. All simulated."""

import os
import time
from datetime import datetime

import numpy as np
import pytest
from mosquitto_broker import Broker
from status_pages import cell, concerns, course, fed, headline, page, seconds_left, watched, words
from watching import Watcher, fetch, lines_of, watch

from monodrift.adapters._live.feed import Rows
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors
from monodrift.adapters._live.status.age import age_of

FLAT, DAY = course((0, 5), (300, 5)), 86_400


def empty(window, **options):
    return Sensors(Plan({"window": window, "expect": None, **options}), 9, lambda _: None)


def backlog(sensors, values, ago, clock="utc"):
    return fed(sensors, {"a": values}, int(time.time() - ago) - len(values) + 1, clock)


def live(sensors, arrivals, clock=None, shift=0):
    """Each reading comes alone. Its own time, if it has one, is `shift` from its arrival."""
    for at, value in zip(arrivals, np.resize(FLAT, len(arrivals)).tolist(), strict=True):
        sensors.take(Rows([value], clock and [float(at + shift)], ["a"], [clock or "number"]), 0.0, float(at))
    return sensors


def last_reading(html):
    return cell(html, "Last reading").replace("&nbsp;", " ").strip()


@pytest.fixture
def in_tokyo(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        time.tzset()
        yield
    time.tzset()


@pytest.mark.parametrize("window", [100, "100s", "1h"])
@pytest.mark.parametrize(("ago", "age"), [(720, "12 min ago"), (3600, "60 min ago"), (3 * DAY, "3 days ago")])
@pytest.mark.parametrize(("clock", "zone"), [("utc", 0), ("naive", 9 * 3600)])
def test_a_backlog_has_the_age_of_its_own_times(in_tokyo, window, ago, age, clock, zone):
    html = page(backlog(empty(window), FLAT, ago - zone, clock))
    assert (last_reading(html), concerns(html)) == (age, ["no recent readings"])
    assert headline(html) == "1 of 1 sensor needs a look"
    assert concerns(page(backlog(empty(window), FLAT, -zone, clock))) == []


def test_a_countdown_goes_by_the_readings_times_and_ends():
    def after(ago, query=""):
        return page(backlog(empty("100s", ceiling=700, horizon="10m"), course((0, 0), (300, 300)), ago), query)

    assert seconds_left(after(300)) == pytest.approx(100, abs=15)
    assert ("was due 10 min ago" in words(after(1000)), "left" in words(after(1000))) == (True, False)
    assert "Forecast ceiling was due about 3 days ago" in words(after(3 * DAY, "sensor=a"))


@pytest.mark.parametrize("shift", [-8 * 3600, 5.5 * 3600, -3 * 3600 - 200])
def test_live_times_without_a_zone_are_taken_in_the_zone_that_they_show(shift):
    sensors = live(empty("100s"), time.time() - np.arange(300)[::-1], "naive", shift)
    assert headline(page(sensors)) == "1 sensor, no trouble"


@pytest.mark.parametrize(("shift", "is_flagged"), [(-300, False), (3600, False), (-7200, True)])
def test_a_clock_that_is_a_little_slow_or_ahead_is_no_silence_but_readings_hours_late_are(shift, is_flagged):
    html = page(live(empty("100s"), time.time() - np.arange(300)[::-1], "utc", shift))
    assert (bool(concerns(html)), "arrived" in words(html)) == (is_flagged, shift < 0)


@pytest.mark.parametrize("clock", [None, "utc"])
@pytest.mark.parametrize(
    ("gaps", "calm", "overdue"),
    [
        ([1] * 300, 50, 70),
        ([120] * 100, 300, 720),
        ([3600] * 100, 7200, DAY),
        (([1] * 50 + [3600]) * 5 + [1] * 50, 3700, DAY),
        ([1] * 100 + [DAY] + [1] * 100, 50, 70),
        ([300] * 50 + [DAY], 600, 1800),
        ([600] * 20 + [1] * 15_000, 50, 70),
    ],
    ids=["fast", "slow", "hourly", "bursts", "one outage", "just back", "faster now"],
)
def test_a_silence_is_flagged_once_it_is_far_longer_than_the_usual_gap(clock, gaps, calm, overdue):
    arrivals = 10**9 + np.cumsum(gaps)
    sensor = live(empty(64), arrivals, clock).by_key["a"]
    assert [age_of(sensor, arrivals[-1] + wait).is_overdue for wait in (calm, overdue)] == [False, True]


def test_readings_that_come_at_random_are_seldom_overdue():
    sensors, arrivals = empty(64), 10**9 + np.random.default_rng(0).exponential(300, 5000).cumsum()
    live(sensors, arrivals[:20])
    overdue = 0
    for at in arrivals[20:]:
        overdue += age_of(sensors.by_key["a"], at).is_overdue
        live(sensors, [at])
    assert overdue <= 5


def test_a_held_reading_is_overdue_only_after_its_hold():
    assert [concerns(page(backlog(empty("100s", hold="1h"), FLAT, ago))) for ago in (3000, 4000)] == [
        [],
        ["no recent readings"],
    ]


def test_among_rows_with_plain_numbers_for_times_one_that_stopped_early_is_older():
    assert "5 min ago" in words(page(watched({"a": FLAT, "b": FLAT * 2}, "1h"), "sensor=a"))


def test_the_headline_says_what_is_not_judged():
    assert headline(page(watched({"a": FLAT[:9], "b": FLAT[:9]}))) == "2 sensors, not judged yet"
    sensors = fed(watched({"a": FLAT}), {"b": FLAT[:9]}, 290)
    assert headline(page(sensors)) == "2 sensors: 1 not judged yet, no trouble in the rest"


@pytest.mark.parametrize("gap", [1, 5, 10, 12, 14, 18, 22, 30, 60, 90])
def test_a_sensor_that_stays_warming_for_good_needs_a_look(gap):
    sensors = live(empty("100s"), time.time() - gap * np.arange(300)[::-1], "utc")
    is_warming = sensors.by_key["a"].monitor.state == "warming"
    assert concerns(page(sensors)) == ["too few readings for its window"] * is_warming
    assert is_warming == (gap > 20) or 10 < gap < 30


def served(*arguments):
    with Watcher(*arguments, "--metrics", 0) as watcher:
        html = watcher.until(lambda: "<tbody>" in (html := fetch(watcher.page_url, Accept="text/html")) and html)
        watcher.stop()
    return html


@pytest.mark.service
@pytest.mark.parametrize("has_times", [False, True])
def test_rows_without_dates_are_as_old_as_their_file_and_stay_so_after_a_restart(tmp_path, has_times):
    path = tmp_path / "log.csv"
    path.write_text("time,level\n" + lines_of(range(300), FLAT) if has_times else lines_of(FLAT))
    os.utime(path, (time.time() - 3 * DAY,) * 2)
    for _ in range(2):
        html = served(path, "--follow", "--window", 100, "--state", tmp_path / "state")
        assert (last_reading(html), concerns(html)) == ("3 days ago", ["no recent readings"])
        path.touch()


@pytest.mark.service
def test_the_usual_gap_of_a_finished_run_is_known_to_the_next(tmp_path):
    path, options = tmp_path / "log.csv", ("--window", 100, "--state", tmp_path / "state")
    times = [datetime.fromtimestamp(time.time() // 1 - 300 - t) for t in range(300)][::-1]
    path.write_text("time,level\n" + lines_of(times, FLAT))
    watch(path, *options)
    html = served(path, "--follow", *options)
    assert (last_reading(html), concerns(html)) == ("5 min ago", ["no recent readings"])


@pytest.mark.service
def test_sensors_that_were_left_out_are_remembered_until_there_is_room(tmp_path):
    path, options = tmp_path / "log.csv", ("--follow", "--state", tmp_path / "state")
    path.write_text("k,level\n" + lines_of("abc" * 100, FLAT))
    served(path, *options, "--key", "k", "--window", 32, "--max-keys", 2)
    for _ in range(2):
        html = served(path, *options)
        assert (headline(html), "not watched" in html) == ("2 sensors; the watcher needs a look", True)
    assert [headline(served(path, *options, *more)) for more in (("--max-keys", 3), ())] == [
        "2 sensors, no trouble"
    ] * 2


@pytest.mark.service
def test_so_are_a_broker_s_topics(tmp_path):
    with Broker(tmp_path) as broker:
        options = (broker.url("#"), "--state", tmp_path / "state")
        with Watcher(*options, "--max-keys", 1) as watcher:
            watcher.until_notice("subscribed")
            broker.publish("a", [1])
            broker.publish("b", [1])
            watcher.until_notice("past the limit")
            watcher.stop()
        assert "Some sensors are not watched" in served(*options)
