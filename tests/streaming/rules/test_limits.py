"""Floors and ceilings, on simulated signals whose crossing is known."""

import numpy as np
import pytest
from signals import noisy, through

from monodrift import Monitor


def of_rules(values, window=1000, **options):
    return [alert for alert in Monitor(window, **options).update_many(values) if alert.rule != "movement"]


def told(alerts):
    return [(alert.kind, alert.rule) for alert in alerts]


@pytest.mark.parametrize(("name", "sign"), [("ceiling", 1), ("floor", -1), ("limit", 1), ("limit", -1)])
@pytest.mark.parametrize("min_change", [0, 500])
def test_an_approach_is_one_warning_then_news_of_reaching_and_one_recovery(name, sign, min_change):
    signal = sign * through((0, 0), (5500, 110), (5501, 20), (6500, 20))
    warning, reached, recovery = alerts = of_rules(noisy(signal), min_change=min_change, **{name: sign * 100})
    assert told(alerts) == [("limit", name), ("drift", name), ("recovered", name)]
    assert {alert.limit for alert in alerts} == {sign * 100}
    assert 3950 < warning.n < 4100 < 5000 < reached.n < 5150 < 5500 < recovery.n < 5700
    assert 900 < warning.estimate.time_to(sign * 100) <= 1000
    assert str(warning).startswith(f"Will reach the {name} of {sign * 100} in about ")
    assert str(reached).startswith(f"Has reached the {name} of {sign * 100}.")


@pytest.mark.parametrize("window", [20, 1000, 10_000])
def test_a_signal_that_starts_beyond_is_reported_at_once_and_a_drop_is_its_recovery(window):
    alerts = of_rules(noisy(np.repeat([95.0, 50.0], [2 * window, window]), scale=0.3), window, ceiling=90)
    assert told(alerts) == [("limit", "ceiling"), ("recovered", "ceiling")]
    assert (alerts[0].n <= max(window / 250, 4), alerts[0].state) == (True, "warming")
    assert str(alerts[0]).startswith("Has reached the ceiling of 90.")


def test_one_glitch_at_the_start_is_no_crossing():
    assert of_rules([99, *noisy(np.full(300, 50))], 100, ceiling=90) == []


def test_each_side_has_its_own_incident():
    values = noisy(through((0, 50), (2000, 50), (4000, 95), (4001, 50), (6000, 50), (8000, 5)))
    expected = [("limit", "ceiling"), ("recovered", "ceiling"), ("limit", "floor")]
    assert told(of_rules(values, floor=0, ceiling=100)) == expected


STEPS = np.arange(6000)
NO_PACE = {
    "a step": 20 + 50.0 * (STEPS > 3000),
    "a quick ramp": through((0, 20), (3000, 20), (3020, 70), (6000, 70)),
    "bursts": 20 + 60.0 * (STEPS % 700 > 680),
    "brief trips beyond": 20 + 90.0 * (STEPS % 400 > 375),
    "levelling off": 20 + 50 * (1 - np.exp(-np.maximum(STEPS - 3000, 0) / 30)),
}


@pytest.mark.parametrize("shape", NO_PACE)
def test_what_is_no_pace_is_no_warning(shape):
    assert [of_rules(noisy(NO_PACE[shape], seed, 0.3), ceiling=100, horizon=3000) for seed in range(5)] == [[]] * 5


@pytest.mark.parametrize("period", [None, 300])
def test_a_lasting_new_pace_counts_soon(period):
    cycle = 3 * np.sin(2 * np.pi * STEPS / 300) if period else 0
    signal = through((0, 20), (5000, 20), (6000, 120)) + cycle
    for seed in range(5):
        warning = of_rules(noisy(signal, seed, 0.3), ceiling=100, period=period)[0]
        assert 5000 < warning.n < 5120
        assert warning.estimate.time_to(100) == pytest.approx(5800 - warning.n, rel=0.25)


def test_a_pause_on_the_way_is_the_same_approach():
    signal = through((0, 0), (4200, 84), (4500, 84), (5200, 98))
    assert told(of_rules(noisy(signal, scale=0.1), ceiling=100)) == [("limit", "ceiling")]


def test_the_shortcut_for_a_distant_limit_changes_no_warning():
    """With a second rule, every look is taken."""
    for seed in range(10):
        values = noisy(through((0, 0), (2000, 0), (3500, 30 + 10 * seed)), seed)
        quick, slow = (of_rules(values, ceiling=100, **other) for other in ({}, {"max_rate": 1e9}))
        assert [alert.n for alert in quick] == [alert.n for alert in slow]
        assert bool(quick) == (seed > 2) or seed == 3
