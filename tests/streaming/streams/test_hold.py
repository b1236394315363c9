"""Sensors that report on change."""

import numpy as np
import pytest
from signals import story

from monodrift import Monitor

HOUR = 3600.0
TIMES = np.r_[0, 30 * HOUR + 200 * np.arange(7)]
VALUES = 21 - 0.5 * np.arange(8)


def test_a_drop_after_a_long_calm_is_found_and_only_real_readings_count():
    monitor = Monitor("6h", expect="flat", hold="2d")
    (drop,) = monitor.update_many(VALUES, TIMES)[:1]
    assert (drop.direction, drop.onset) == ("falling", pytest.approx(30 * HOUR, abs=600))
    assert (monitor.n, monitor.estimate().n) == (8, 7)


def test_the_sensor_is_stale_once_hold_has_passed():
    monitor = Monitor("6h", expect="flat", hold="2d")
    monitor.update_many(VALUES, TIMES)
    *_, recovery, stale = [alert for hour in range(31, 100) if (alert := monitor.advance(hour * HOUR))]
    assert story([recovery, stale]) == [("recovered", "flat"), ("drift", "stale")]
    assert (stale.onset, stale.t, recovery.estimate.level) == (TIMES[-1], 79 * HOUR, pytest.approx(17.5, abs=0.05))
    assert monitor.update(17, 120 * HOUR) is None
    assert story([monitor.advance(127 * HOUR)]) == [("recovered", "flat")]


def test_a_step_that_only_stands_is_dated_alike_whenever_the_caller_comes():
    often, seldom = (Monitor("6h", hold="2d") for _ in range(2))
    for monitor in (often, seldom):
        monitor.update_many([20, 25], [0, 30 * HOUR])
    first = next(alert for minute in range(1, 200) if (alert := often.advance(30 * HOUR + 60 * minute)))
    assert seldom.update(25, 70 * HOUR) == type(first)(**{**vars_of(first), "n": 3})
    assert 30 * HOUR < first.t < 30.5 * HOUR


def vars_of(alert):
    return {name: getattr(alert, name) for name in alert.__slots__}


def test_a_hold_shorter_than_the_window_keeps_the_window_through_an_outage():
    monitor, times = Monitor("6h", expect="rising", hold="10m"), np.arange(0, 12 * HOUR, 300)
    times = times[(times < 8 * HOUR) | (times > 9 * HOUR)]
    stale, recovery = monitor.update_many(times / HOUR, times)
    assert story([stale, recovery]) == [("drift", "stale"), ("recovered", "rising")]
    assert stale.onset <= recovery.onset <= recovery.t < 9.5 * HOUR


def test_a_year_of_one_value_takes_no_longer_than_a_few_windows():
    monitor = Monitor("1s", hold="400d")  # bin by bin, this would be 8e9 of them
    monitor.update(5, 0)
    assert (monitor.advance(365 * 24 * HOUR), monitor.state, monitor.estimate().level) == (None, "flat", 5)
