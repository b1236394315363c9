"""`period`, where an outage or the end of a series cuts a bin short. The daily cycles are simulated."""

import numpy as np
import pytest
from signals import noisy, story

from monodrift import Monitor, estimate

PERIOD = 96


def daily(days, seed):
    return noisy(20 * np.sin(2 * np.pi * (np.arange(round(days * PERIOD)) / PERIOD + seed / 8)), seed)


def with_outage(values, day, days):
    values[round(day * PERIOD) : round((day + days) * PERIOD)] = np.nan
    return values


@pytest.mark.parametrize("days", [30, 60, 200, 500])
def test_a_series_that_ends_in_the_middle_of_a_period_is_flat(days):
    found = [estimate(daily(days + 0.3, seed), period=PERIOD) for seed in range(8)]
    assert {each.state for each in found} == {"flat"}
    assert [each.level for each in found] == pytest.approx([0] * 8, abs=0.5)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("days", [60, 200])
@pytest.mark.parametrize("outage", [0.1, 0.5, 1.5])
def test_an_outage_is_no_movement(outage, days, timed):
    for seed in range(4):
        values = with_outage(daily(2 * days, seed), 1.5 * days + 0.15, outage)
        monitor = Monitor(f"{days}d" if timed else days * PERIOD, period="1d" if timed else PERIOD, expect="flat")
        assert monitor.update_many(values, 900.0 * np.arange(len(values)) if timed else None) == []
        assert estimate(values[days * PERIOD :], period=PERIOD).state == "flat"


@pytest.mark.parametrize("days", [60, 200])
def test_a_step_during_an_outage_pages_within_two_bins_of_its_end(days):
    values = with_outage(daily(2 * days, 0), 1.5 * days + 0.15, 0.5)
    back = round((1.5 * days + 0.65) * PERIOD)
    values[back:] -= 10
    first, *_ = Monitor(days * PERIOD, period=PERIOD, expect="flat").update_many(values)
    assert story([first]) == [("drift", "falling")]
    assert 0 < first.n - np.isfinite(values[:back]).sum() <= 2 * days * PERIOD / 200


def test_a_sensor_that_slows_down_for_good_still_shows_its_moves():
    values, times = daily(400, 0), 900.0 * np.arange(400 * PERIOD)
    values[303 * PERIOD :] += 10
    kept = (times < 300 * 86_400) | (np.arange(len(times)) % 4 == 0)
    first, *_ = Monitor("200d", period="1d", expect="flat").update_many(values[kept], times[kept])
    assert story([first]) == [("drift", "rising")]
    assert 303 < first.t / 86_400 <= 308
