"""`Estimate.forecast`, on simulated signals whose future is known."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from signals import noisy, through

from monodrift import Estimate, Forecast, Monitor, estimate
from monodrift._results.forecast import forecast_in_words, time_to_cover

HOUR = 3600.0


def watched(values, window, times=None, **options):
    monitor = Monitor(window, **options)
    monitor.update_many(values, times)
    return monitor.estimate()


@given(st.floats(0.1, 100), st.floats(0.1, 5), st.floats(-0.2, 0.2), st.floats(0, 50))
def test_the_time_is_that_of_adding_up_small_steps(distance, speed, acceleration, span):
    t = np.arange(0.005, 2000, 0.01)
    covered = np.cumsum(speed + acceleration * np.minimum(t, span)) * 0.01
    soonest, latest = (
        np.append(t, np.inf)[np.searchsorted(np.maximum.accumulate(covered), distance + room)] for room in (-0.01, 0.01)
    )
    assert min(soonest, 1999) - 0.01 <= time_to_cover(distance, speed, acceleration, span) <= latest + 0.01


def test_a_straight_clean_signal_has_a_narrow_range_in_the_windows_units():
    values = noisy(np.arange(2000) / 10, scale=0.2)
    for found, unit in ((watched(values, 500), 1), (watched(values, "500m", 60.0 * np.arange(2000)), 60)):
        expected, earliest, latest = forecast = found.forecast(250)
        assert (type(forecast), found.time_to(250)) == (Forecast, expected)
        assert 440 * unit < earliest < 501 * unit < latest < 580 * unit
        assert found.forecast(100) is None


@pytest.mark.parametrize("sign", [1, -1])
def test_wear_that_speeds_up_is_promised_less_than_its_tangent(sign):
    wear = np.exp(np.arange(1000) / 150)
    found = watched(noisy(sign * wear[:600], scale=0.05), 200)
    forecast = found.forecast(sign * wear[699])
    assert forecast.earliest < 100 < forecast.expected < 0.85 * (wear[699] - wear[599]) / abs(found.rate)


def test_a_rise_that_levels_off_gets_to_near_values_only():
    found = watched(noisy(100 - 100 * np.exp(-np.arange(200) / 100), scale=0.2), 200)
    near = found.forecast(88)
    assert near.earliest < 100 * np.log(100 / 12) - 199 < near.latest
    assert (found.time_to(150) or math.inf) > 2000


@pytest.mark.parametrize(
    "signal",
    [np.repeat([0.0, 30], [700, 60]), through((0, 0), (700, 0), (701, 30), (710, 30), (711, 0), (760, 0))],
    ids=["step", "burst"],
)
@pytest.mark.parametrize("window", [100, 500])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_step_a_burst_or_a_dip_forecasts_nothing_near(signal, window, sign):
    values, monitor, near = noisy(sign * signal, window, 0.3), Monitor(window), 0
    monitor.update_many(values[:690])
    for x in values[690:]:
        monitor.update(x)
        near += (monitor.estimate().time_to(sign * 60) or math.inf) < window
    assert near <= 2  # the first few readings after a jump have a slope by chance, once in 40 times


def test_the_range_holds_the_truth_nine_times_in_ten_when_the_rate_wanders():
    held = []
    for seed in range(200):
        rng = np.random.default_rng(seed)
        signal = np.cumsum(1 + np.cumsum(rng.normal(0, 0.01, 1200)))
        target = signal[299] + 100
        if forecast := watched(signal[:300] + rng.normal(0, 0.5, 300), 200).forecast(target):
            truth = np.append(np.flatnonzero(signal[299:] >= target), np.inf)[0]
            held.append(forecast.earliest <= truth and truth - 1 <= forecast.latest)
    assert len(held) > 190
    assert 0.85 <= np.mean(held) <= 0.99


@pytest.mark.parametrize("hour", range(0, 24, 4))
def test_under_a_cycle_it_is_the_readings_that_get_there(hour):
    t = np.arange(0, 400 * HOUR, 600.0)
    room = 15 + 5 * np.sin(2 * np.pi * t / (24 * HOUR)) + t / (60 * HOUR)
    now = 6 * (240 + hour)
    found = watched(noisy(room[:now], scale=0.05), "4d", t[:now], period="1d")
    assert t[now - 1] + found.time_to(24.7) == pytest.approx(t[np.argmax(room >= 24.7)], abs=HOUR)


def test_a_finished_series_has_one_too():
    assert estimate(noisy(np.arange(500.0))).forecast(600).expected == pytest.approx(101, rel=0.02)


def test_an_estimate_without_a_curve_as_earlier_releases_pickled_forecasts_by_its_line():
    found = Estimate(0.9, 0.8, 1.0, 0.04, 0.8, 0.3, 9, 99, "rising", 10.0, 5.0, 0.5, 0.4, 0.6)
    assert found.time_to(20) == pickle.loads(pickle.dumps(found.forecast(20))).expected == 20


@pytest.mark.parametrize(
    ("forecast", "per_second", "words"),
    [
        (Forecast(70.2, 49.8, 110.3), False, "70 readings, 50 to 110"),
        (Forecast(3 * HOUR, 1800, 30 * HOUR), True, "3 hours, 0.5 to 30"),
        (Forecast(300, 200, math.inf), True, "5 minutes, 3.3 at the earliest, or perhaps never"),
        (Forecast(12, 11.99, 12.01), False, "12 readings"),
    ],
)
def test_its_words_have_one_unit(forecast, per_second, words):
    assert forecast_in_words(forecast, per_second) == words
