"""Duration windows: uneven, late, absent and wrong times."""

import math
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest
from signals import noisy, one_by_one, story, through, true_index

from monodrift import Monitor

SECONDS = np.arange(0, 9000, 10)
PEAK = noisy(through((0, 0), (600, 60), (900, 30)))
START = datetime(2026, 3, 29)  # Berlin's clocks go forward an hour later
BERLIN = ZoneInfo("Europe/Berlin")
STAMPS = np.datetime64(START, "s") + SECONDS


def rising(**options):
    """An hour's window that has been rising until time 5990."""
    monitor = Monitor("1h", **options)
    assert monitor.update_many(PEAK[:600], SECONDS[:600]) == []
    assert monitor.state == "rising"
    return monitor


def falling_from(monitor, start, count=600):
    return monitor.update_many(noisy(through((0, 60), (count, 60 - count / 10))), start + 10.0 * np.arange(count))


@pytest.mark.parametrize(
    "window", ["3600s", "60m", "60 min", "0.5h30m", "1H", timedelta(hours=1), np.timedelta64(1, "h")]
)
def test_spellings_of_a_duration_agree(window):
    assert repr(Monitor(window)) == "Monitor(window='3600s')"


@pytest.mark.parametrize(
    "times",
    [
        SECONDS.tolist(),
        (SECONDS + 0.5).tolist(),
        STAMPS,
        STAMPS.tolist(),
        [timedelta(seconds=s) for s in SECONDS.tolist()],
        [t.replace(tzinfo=UTC).astimezone(BERLIN) for t in STAMPS.tolist()],
        pd.DatetimeIndex(STAMPS),
        pd.Series(pd.DatetimeIndex(STAMPS, tz=UTC).tz_convert(BERLIN), index=SECONDS[::-1]),
        pl.Series(STAMPS.astype("M8[ms]")).dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Berlin"),
    ],
    ids=lambda times: f"{type(times).__name__} of {type(next(iter(times))).__name__}",
)
def test_every_form_of_time_gives_the_same_alerts_in_that_form(times):
    expected, listed = Monitor("1h").update_many(PEAK, SECONDS), list(times)
    for alerts in (Monitor("1h").update_many(PEAK, times), one_by_one(Monitor("1h"), PEAK, listed)):
        assert [(a.kind, a.n) for a in alerts] == [(a.kind, a.n) for a in expected]
        turn = alerts[0]
        assert turn.t == listed[turn.n - 1]
        assert type(turn.t) is type(turn.onset) is type(listed[0])
        assert str(getattr(turn.onset, "tzinfo", None)) == str(getattr(listed[0], "tzinfo", None))
        assert listed[580] < turn.onset < listed[620]
        assert "at about" in str(turn)


def test_dates_are_times_too():
    days = [date(2024, 1, 1) + timedelta(days=i) for i in range(900)]
    assert days[580] < Monitor("360d").update_many(PEAK, days)[0].onset < days[620]


def test_times_that_cannot_be_compared_are_refused():
    monitor = Monitor("1h")
    monitor.update(1, START)
    for t in (5.0, START.replace(tzinfo=UTC)):
        with pytest.raises(TypeError, match="naive datetimes"):
            monitor.update(1, t)
    with pytest.raises(ValueError, match="needs the time"):
        monitor.update(1)
    assert monitor.n == 1


def test_a_burst_does_not_outweigh_a_quiet_hour():
    times = np.sort(np.concatenate([np.arange(0, 3600, 15), np.linspace(3000, 3060, 5000)]))
    signal = np.interp(times, [0, 3000, 3060, 3600], [0, 50, 49, 58])
    monitor = Monitor("1h")
    monitor.update_many(noisy(signal, scale=0.2), times)
    assert monitor.state == "rising"
    assert monitor.estimate().index == pytest.approx(true_index(signal), abs=0.03)


@pytest.mark.parametrize("seed", range(4))
def test_sampling_that_swings_between_dense_and_sparse_is_quiet(seed):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.exponential(np.where(np.arange(30_000) % 3000 < 2900, 1, 40)))
    assert Monitor("1h").update_many(rng.normal(size=len(times)), times) == []


def test_equal_and_slightly_late_times_are_placed_and_later_ones_counted():
    monitor = rising()
    for t in (5990, 5990, 5990 - 28, 5990 - 29, 0):  # the slack is 3600 / 128 = 28.1 s
        monitor.update(60, t)
    assert (monitor.n, monitor.late) == (603, 2)


def test_a_reading_without_a_time_is_skipped():
    monitor = rising()
    monitor.update_many([60, 60], [math.nan, None])
    assert (monitor.n, monitor.skipped) == (600, 2)


def test_a_clock_that_steps_back_a_little_is_waited_for():
    monitor = rising()
    assert story(falling_from(monitor, 5400))[0] == ("turn", "falling")
    assert (monitor.late, monitor.state) == (57, "falling")


def test_a_clock_that_steps_back_far_is_followed():
    monitor = rising()
    (alert,) = falling_from(monitor, -1e6)
    assert (alert.kind, alert.state) == ("drift", "falling")
    assert alert.onset == pytest.approx(-1e6, abs=300)
    assert monitor.late < 30


def test_coming_back_from_a_replay_of_old_readings_is_no_outage():
    monitor = rising()
    assert falling_from(monitor, -1e6, 50) + falling_from(monitor, 6000, 50) == []


@pytest.mark.parametrize("wrong", [9000, 4e9, 1e300, -1e300])
def test_one_absurd_timestamp_costs_only_its_own_reading(wrong):
    clean, monitor = rising(), rising()
    assert monitor.update(0, wrong) is None
    assert falling_from(monitor, 6000) == falling_from(clean, 6000)
    assert monitor.late == 1


@pytest.mark.parametrize("count", [1, 3])
def test_absurd_timestamps_at_the_start_do_not_silence_it(count):
    monitor = Monitor("1h")
    monitor.update_many([0] * count, [4e9] * count)
    falling_from(monitor, 0)
    assert monitor.state == "falling"


@pytest.mark.parametrize("tick", [Monitor.advance, lambda monitor, t: monitor.update(math.nan, t)])
def test_silence_is_one_stale_alert(tick):
    monitor = rising()
    (alert,) = [alert for t in range(6000, 20_000, 10) if (alert := tick(monitor, t))]
    assert (alert.kind, alert.state, alert.onset, alert.t) == ("drift", "stale", 5990, 5990 + 3600)
    assert (monitor.state, monitor.get(), monitor.estimate().index) == ("stale", None, None)


def test_a_sensor_that_never_sends_a_number_goes_stale():
    assert story(Monitor("1h").update_many([None] * 900, SECONDS)) == [("drift", "stale")]


def test_old_readings_expire_while_none_come():
    monitor = rising()
    monitor.advance(5990 + 1800)
    assert monitor.estimate().n == pytest.approx(180, abs=2)


@pytest.mark.parametrize("noticed", [False, True])
def test_after_a_long_gap_it_warms_up_again(noticed):
    monitor = rising(expect="rising")
    alerts = [monitor.advance(20_000)] if noticed else []
    for value, t in ((-500, 30_000), (-900, 30_010)):
        alerts += monitor.update_many([value], [t])
        assert (monitor.state, monitor.estimate().index, monitor.get()) == ("warming", None, None)
    alerts += monitor.update_many(PEAK[:600] - 900, SECONDS[:600] + 30_020)
    assert story(alerts) == [("drift", "stale"), ("recovered", "rising")]
    assert (monitor.n, monitor.late) == (1202, 0)


@pytest.mark.parametrize("gap", [1000, 2500, 3550])
def test_a_gap_shorter_than_the_window_is_no_news(gap):
    monitor, times = rising(), 5990 + gap + SECONDS[:600]
    assert monitor.update_many(noisy(times / 100), times) == []
    assert monitor.state == "rising"


def test_a_backlog_after_silence_keeps_the_history():
    monitor = rising()
    assert monitor.advance(1e9).state == "stale"
    monitor.update(60, 6000)
    assert monitor.state == "rising"


def test_time_alone_does_not_make_a_count_window_stale():
    monitor = Monitor(100)
    monitor.update_many(PEAK[:200], SECONDS[:200])
    assert (monitor.advance(1e9), monitor.state) == (None, "rising")


@pytest.mark.parametrize("expect", [None, "rising"])
def test_a_second_outage_is_reported_even_while_warming_up(expect):
    monitor = rising(expect=expect)
    first = monitor.advance(11_000)
    monitor.update_many(PEAK[:20], SECONDS[:20] + 20_000)
    assert story([first, monitor.advance(26_000)]) == [("drift", "stale")] * 2


def test_an_absurd_timestamp_on_a_gap_is_no_outage_unless_it_goes_on():
    monitor = rising()
    assert (monitor.update(None, 4e9), monitor.state) == (None, "rising")
    assert monitor.update(None, 4e9 + 10).state == "stale"


def test_a_clock_set_just_after_boot_is_no_outage():
    assert Monitor("1h").update_many(PEAK[:600], [0, *(SECONDS[1:600] + 1.7e9)]) == []


def test_a_timer_far_ahead_of_the_sensors_clock_does_not_flood():
    monitor = Monitor("1h")
    alerts = [alert for t in SECONDS for alert in (monitor.update(t, t), monitor.advance(t + 3700)) if alert]
    assert story([*alerts, monitor.advance(9000 + 3700 + 3600)]) == [("drift", "stale")] * 2


@pytest.mark.parametrize("spacing", [300, 400])
def test_a_dozen_readings_a_window_are_enough(spacing):
    times = np.arange(0, 86_400, spacing)
    alerts = Monitor("1h").update_many(-abs(times - 40_000), times)
    assert (story(alerts)[0], story(alerts)[-1]) == (("turn", "falling"), ("drift", "falling"))
    assert [alert.estimate.state for alert in alerts] == [alert.state for alert in alerts]


@pytest.mark.parametrize(("unit", "each"), [("milliseconds", 10**3), ("microseconds", 10**6), ("nanoseconds", 10**9)])
@pytest.mark.parametrize("feed", [Monitor.update_many, one_by_one])
def test_epoch_times_in_a_finer_unit_get_one_warning_that_names_it(unit, each, feed):
    with pytest.warns(UserWarning, match=f"look like {unit} .* by {each:,}$") as caught:
        feed(Monitor("1h"), [1.0] * 200, [(1_790_000_000 + 10 * i) * each for i in range(200)])
    assert [Path(warning.filename).name for warning in caught] in (["test_timed.py"], ["signals.py"])


@pytest.mark.parametrize(("window", "start"), [("1h", 1.79e9), ("1h", 0), ("1h", 253402300799), (100, 1.79e12)])
def test_seconds_and_the_labels_of_a_count_window_get_none(window, start, recwarn):
    Monitor(window).update_many([1.0] * 200, start + np.arange(200))
    assert not recwarn.list
