"""The level, the rate, the change and the state are what a person reads off the plot. All is simulated."""

import numpy as np
import pytest
from signals import correlated, noisy, story, through, wander

from monodrift import Alert, Estimate, Monitor, estimate

MINUTE, HOUR = 60.0, 3600.0


def watched(values, window, **options):
    monitor = Monitor(window, **options)
    monitor.update_many(values)
    return monitor.estimate()


@pytest.mark.parametrize("window", [200, 300, 1440, 10_000])
@pytest.mark.parametrize(("depth", "run"), [(-30, 1), (100, 1), (-30, 2), (40, "every fifth")])
def test_dips_and_echoes_in_a_fifth_of_the_readings_drag_neither_level_nor_rate(window, depth, run):
    signal, right = 20 * np.arange(2 * window) / window, 0
    for seed in range(10):
        draws = np.random.default_rng(seed).random(2 * window)
        is_dip = np.arange(2 * window) % 5 == 4 if run == "every fifth" else np.repeat(draws < 0.2, run)[: 2 * window]
        values = noisy(signal, seed) + depth * is_dip
        for found in (watched(values, window), estimate(values[window:])):
            right += abs(found.level - 40) < 1 and abs(found.rate * window / 20 - 1) < 0.1
    assert right >= (16 if (window, run) == (200, 2) else 18)  # there, pairs now and then fill half of 17 bins


def test_a_step_is_no_dip_although_the_sensor_has_them():
    values = noisy(np.repeat([0.0, -30], [990, 10])) - 30 * (np.arange(1000) % 20 == 7)
    assert watched(values, 250).level == pytest.approx(-30, abs=2)


def test_the_level_of_rare_events_is_how_often_they_come():
    assert watched(np.random.default_rng(0).random(20_000) < 0.1, 10_000).level == pytest.approx(0.1, abs=0.02)


def test_the_ends_of_a_series_are_its_own():
    steep = estimate(noisy(0.05 + 1.2 * 0.5 ** np.arange(30), scale=0.001))
    late = estimate(np.append(noisy(np.full(2980, 7), scale=0.02), [55] * 20))
    swinging = 70 + 5 * np.sin(np.arange(80_000) / 200)
    assert (steep.change, late.level) == pytest.approx((-1.2, 55), abs=0.06)
    assert estimate(swinging.round(1)).level == pytest.approx(swinging[-1], abs=0.3)


@pytest.mark.parametrize("outage", ["gap", "zeros", "frozen"])
def test_a_counter_that_catches_up_keeps_its_pace(outage):
    t = np.arange(0, 60 * HOUR, 5 * MINUTE)
    total, is_lost = 350 + np.cumsum(np.random.default_rng(0).gamma(20, 0.005, len(t))), abs(t - 40 * HOUR) < 4 * HOUR
    values = np.where(is_lost, {"gap": np.nan, "zeros": 0, "frozen": total[is_lost][0]}[outage], total)
    monitor, back = Monitor("1d", resets=True), np.flatnonzero(is_lost)[-1] + 1
    monitor.update_many(values[:back], t[:back])
    paces = [(monitor.update(values[i], t[i]), monitor.estimate().rate * HOUR)[1] for i in range(back, back + 40)]
    assert max(paces) <= np.diff(total[back:]).max() * 12  # no faster than the readings since, unlike the catch-up
    assert np.quantile(paces, 0.9) < 1.5
    assert min(paces[9:]) > 0.9


def test_a_held_sensor_that_has_stopped_has_a_rate_of_zero():
    monitor = Monitor("6h", hold="2d")
    monitor.update_many(21 - 0.5 * np.arange(40), 10 * MINUTE * np.arange(40))
    assert monitor.estimate().rate * HOUR == pytest.approx(-3, rel=0.05)
    monitor.advance(7.5 * HOUR)
    assert (monitor.estimate().rate, monitor.estimate().level) == (0, 1.5)


def test_a_sentence_leaves_out_a_change_that_goes_against_its_verdict():
    found = Estimate(0.9, 0.8, 1.0, 0.04, 0.8, 0.3, 9, 99, "rising", 12.0, -1.2, 0.0, -1.0, 1.0)
    assert str(found).startswith("rising: at 12;")
    assert "down" not in str(Alert("drift", "rising", "rising", 99, None, 90, found, -1.2))


@pytest.mark.parametrize("wild", [[0, 1, 2], [946_684_800], [4e9, 5.0]])
def test_a_few_wild_times_are_left_out_with_a_word(wild):
    t, values = 1.79e9 + 60.0 * np.arange(3000), noisy(np.arange(3000) / 100)
    with pytest.warns(UserWarning, match=f"left out {len(wild)} reading"):
        found = estimate([*values[: len(wild)], *values], [*wild, *t])
    assert (found.n, found.rate, found.level) == pytest.approx((3000, 1 / 6000, 30), rel=0.01)
    assert str(found).endswith(f"leaving out {len(wild)} with wild times")


def test_a_long_gap_between_two_runs_is_not_wild(recwarn):
    assert estimate(range(200), np.r_[0:100, 10**6 : 10**6 + 100]).n == 200
    assert not recwarn.list


def test_the_rate_s_interval_covers_after_a_turn_in_wander():
    rng, signal = np.random.default_rng(0), through((0, 0), (2000, 20), (2500, 15))
    found = [watched(signal + wander(rng, 2500), 1000) for _ in range(100)]
    assert np.mean([one.rate_low <= -0.01 <= one.rate_high for one in found]) >= 0.85


@pytest.mark.parametrize("expect", [None, "rising", "flat"])
def test_a_plain_ramp_is_not_flat_although_its_sensor_has_been_wilder_and_it_pages_nobody(expect):
    rng = np.random.default_rng(0)
    wild = 30 * correlated(rng, 2000, 0.9)
    values, monitor = np.append(wild, noisy(np.linspace(0, 12, 1200), scale=0.2)), Monitor(400, expect=expect)
    monitor.update_many(values[:2500])
    alerts = monitor.update_many(values[2500:2700])
    assert (monitor.state, monitor.estimate().index) == ("rising", 1)
    assert set(story(alerts)) <= {("recovered", "rising")}


@pytest.mark.parametrize("seed", range(3))
def test_a_rise_that_levels_off_is_not_flat_although_its_sensor_has_been_wilder(seed):
    wild, rise = 30 * correlated(np.random.default_rng(seed), 2000, 0.9), 12 - 12 * 0.99 ** np.arange(420)
    assert watched(np.concatenate([wild, np.zeros(400), noisy(rise, seed, 0.2)]), 400).state == "rising"


def test_one_flicker_of_the_last_digit_is_no_ramp():
    assert estimate([20.5] * 99 + [20.6]).state == "flat"


@pytest.mark.parametrize("period", [3, 4, 5])
def test_a_cycle_in_step_with_the_groups_is_no_ramp(period):
    busy = 50.0 * (np.arange(12 * period - 1) % period > 0)
    busy[-3 * period :] *= np.linspace(1, 0.7, 3 * period)
    assert estimate(busy).state in ("flat", "mixed")
