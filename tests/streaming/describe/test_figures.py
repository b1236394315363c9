"""Level, change, rate and the limit alert, on simulated signals."""

import numpy as np
import pytest
from signals import NOISE, correlated, noisy, story, through

from monodrift import Alert, Estimate, Monitor, estimate

HOUR, DAY = 3600.0, 86_400.0


def fed(values, window=1000, **options):
    monitor = Monitor(window, **options)
    return monitor, monitor.update_many(values)


@pytest.mark.parametrize("noise", ["normal", "heavy-tailed", "correlated"])
@pytest.mark.parametrize(("before", "after"), [(0, 0), (0.01, 0.01), (0.02, -0.04)], ids=["flat", "rise", "turn"])
def test_the_rates_interval_covers_the_truth(noise, before, after):
    rng, signal = np.random.default_rng(0), through((0, 0), (1600, 1600 * before), (2000, 1600 * before + 400 * after))
    found = [fed(signal + NOISE[noise](rng, 2000))[0].estimate() for _ in range(40)]
    assert np.mean([one.rate_low <= after <= one.rate_high for one in found]) >= 0.9


@pytest.mark.parametrize("noise", ["normal", "heavy-tailed", "correlated"])
@pytest.mark.parametrize("count", [300, 3000])
def test_so_does_that_of_a_finished_series(noise, count):
    rng = np.random.default_rng(0)
    found = [estimate(0.02 * np.arange(count) + NOISE[noise](rng, count)) for _ in range(60)]
    assert np.mean([one.rate_low <= 0.02 <= one.rate_high for one in found]) >= 0.9


def test_and_of_a_short_one_whose_noise_is_forgotten_within_a_few_readings():
    rng = np.random.default_rng(0)
    found = [estimate(0.05 * np.arange(100) + correlated(rng, 100, 0.7)) for _ in range(100)]
    assert np.mean([one.rate_low <= 0.05 <= one.rate_high for one in found]) >= 0.9


def test_a_straight_signal_gives_the_least_squares_line_in_its_own_units():
    t = np.arange(0, DAY, 60.0)
    values = noisy(40 + 3 * t / DAY, scale=0.1)
    (slope, start), found = np.polyfit(t, values, 1), estimate(values, t)
    assert (found.rate, found.level) == pytest.approx((slope, start + slope * t[-1]), rel=1e-3)
    assert found.change == pytest.approx(3, abs=0.05)
    assert estimate(values).rate == pytest.approx(60 * slope, rel=1e-3)


@pytest.mark.parametrize(
    ("corners", "rate"),
    [([(2000, 20), (2400, 12)], -0.02), ([(2000, 20), (2400, 40)], 0.05), ([(2000, 20), (2001, 40), (2400, 44)], 0.01)],
    ids=["turn", "faster", "step"],
)
def test_the_rate_is_that_since_the_last_change_of_pace(corners, rate):
    found = fed(noisy(through((0, 0), *corners)))[0].estimate()
    assert (found.rate, found.level) == (pytest.approx(rate, rel=0.15), pytest.approx(corners[-1][1], abs=0.4))


def test_the_level_of_a_signal_that_has_come_to_rest_is_where_it_rests():
    sun = np.maximum(np.sin(np.arange(1990) * np.pi / 72), 0)
    assert estimate(sun * noisy(np.full(1990, 800), scale=60)).level == pytest.approx(0, abs=1)


def test_stairs_have_the_rate_of_their_slope():
    assert fed(np.floor(100 - np.arange(2000) / 130))[0].estimate().rate == pytest.approx(-1 / 130, rel=0.1)


def test_an_alerts_change_is_the_move_since_its_onset():
    (step,) = fed(noisy(through((0, 5), (1500, 5), (1501, 25), (1700, 25)), scale=0.2))[1]
    assert (step.change, step.estimate.level) == pytest.approx((20, 25), abs=0.5)
    assert str(step).startswith("Rose from about reading 150")


@pytest.mark.parametrize("window", [100, 300, 1000])
def test_a_rise_that_begins_at_the_foot_of_a_drop_is_measured_from_there(window):
    period = int(1.13 * window)
    alerts = Monitor(window).update_many(noisy(100 * (np.arange(12 * period) / period % 1), scale=0.3))
    rises = [alert for alert in alerts if (alert.kind, alert.direction) == ("turn", "rising")]
    assert len(rises) >= 10
    climbed = [100 * (alert.n - alert.onset) / period for alert in rises]
    assert [alert.change for alert in rises] == pytest.approx(climbed, abs=3)


@pytest.mark.parametrize("expect", [None, "flat"])
def test_no_alert_says_falling_just_after_a_leap_up(expect):
    for at in range(490, 520):
        signal = through((0, 0), (380, 0), (420, 10), (at - 1, 10 - 0.5 * (at - 420)), (at, 100), (at + 15, 100))
        alerts = Monitor(100, expect=expect).update_many(noisy(signal, at, 0.1))
        assert {alert.direction for alert in alerts if alert.n > at + 2} == {"rising"}


def test_time_to_needs_a_sure_heading():
    rising, flat = fed(noisy(np.arange(2000) / 100))[0].estimate(), fed(noisy(np.zeros(2000)))[0].estimate()
    assert rising.time_to(30) == pytest.approx(1000, rel=0.05)
    assert (rising.time_to(0), flat.time_to(1), flat.time_to(-1), estimate([]).time_to(1)) == (None,) * 4
    assert flat.rate_low < 0 < flat.rate_high < 0.001


@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_pages_once_a_horizon_ahead_and_recovers_once(sign):
    alerts = fed(noisy(sign * through((0, 0), (4500, 90), (4501, 20), (6500, 20))), limit=sign * 100)[1]
    warning, recovery = [alert for alert in alerts if alert.limit is not None]
    assert story([warning, recovery])[0][0] == "limit"
    assert 3950 < warning.n < 4150
    assert warning.estimate.time_to(sign * 100) == pytest.approx(5000 - warning.n, rel=0.05)
    assert (recovery.kind, recovery.onset >= warning.onset, 4500 < recovery.n < 4800) == ("recovered", True, True)
    assert str(warning).startswith(f"Will reach the limit of {sign * 100} in about 9")


def test_a_limit_that_is_passed_stays_open():
    alerts = fed(noisy(through((0, 0), (2000, 0), (2001, 120), (5000, 120))), limit=100)[1]
    (passed,) = [alert for alert in alerts if alert.limit is not None]
    assert (passed.kind, passed.n < 2080, str(passed).startswith("Has reached")) == ("limit", True, True)


@pytest.mark.parametrize(
    "signal",
    [np.full(6000, 90.0), 20 + 30.0 * (np.arange(6000) > 3000), through((0, 0), (3000, 50), (6000, 52))],
    ids=["near but flat", "a step", "slowing"],
)
def test_a_limit_is_quiet_when_the_signal_will_not_get_there(signal):
    assert [alert for alert in fed(noisy(signal), limit=100, horizon=2000)[1] if alert.kind == "limit"] == []


@pytest.mark.parametrize(
    ("level", "change", "rate", "words"),
    [
        (122.04, -3.14, -1.2 / HOUR, "down 3.1 since, 1.2 an hour, now 122"),
        (1013.254, -0.31, -0.01 / DAY, "down 0.31 since, 0.01 a day, now 1,013.25"),
        (2.5e9, -4.2e7, -7e5, "down 42,000,000 since, 42,000,000 a minute, now 2,500,000,000"),
        (3.21e-9, -1.5e-10, -5e-11, "down 1.5e-10 since, 5e-11 a second, now 3.21e-09"),
    ],
)
def test_a_sentence_has_sensible_units_and_digits(level, change, rate, words):
    found = Estimate(0.86, 0.79, 0.96, 0.04, 0.8, 0.3, 9, 99, "rising", level, 0, rate, 2 * rate, rate / 2, True)
    sentence = str(Alert("turn", "rising", "falling", 99, None, 90, found, change))
    assert sentence == f"Turned to falling at about reading 90: {words}; index 0.86 (0.79 to 0.96). Seen at reading 99."
