"""Whatever the signal and the options, each figure can be checked against the readings. All is simulated."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from signals import NOISE

from monodrift import Monitor, estimate

SIGNS = {"rising": 1, "falling": -1}
ROOM = 0.05  # of the window's range, which a person would not see


def random_case(seed):
    """Ramps, curves and steps in some noise, a second apart, and a monitor's options."""
    rng = np.random.default_rng(seed)
    window = int(rng.choice([16, 40, 100, 300, 1500]))
    corners = np.sort(rng.integers(0, 6 * window, 8))
    corners[1::3] = np.minimum(corners[1::3], corners[::3] + 1)
    signal = np.interp(np.arange(6 * window), corners, rng.uniform(0, 1, 8)) ** rng.choice([1, 3])
    noise = NOISE[rng.choice(["normal", "heavy-tailed", "correlated", "skewed", "quantised", "held"])]
    values = 100 * signal + rng.choice([0, 0.1, 2, 10]) * noise(rng, len(signal))
    is_timed = rng.random() < 0.5

    def length(readings):
        return f"{readings}s" if is_timed else readings

    optional = {
        "floor": rng.uniform(-10, 40),
        "horizon": length(int(rng.choice([window // 4, 3 * window]))),
        "expect": str(rng.choice(["rising", "falling", "flat"])),
        "min_change": rng.uniform(0, 20),
        "sustain": length(window // 8),
        "max_rate": 50 / window,
    }
    options = {"window": length(window), "ceiling": rng.uniform(50, 110)}
    return values, window, options | {name: value for name, value in optional.items() if rng.random() < 0.5}


def alerts_of(values, options):
    """Each time is the reading's index."""
    return Monitor(**options).update_many(values, np.arange(len(values), dtype=float))


def room_at(values, stop, window):
    return ROOM * np.ptp(values[max(stop - window, 0) : stop]) + 1e-9


@pytest.mark.parametrize("seed", range(300))
def test_the_level_lies_among_the_newest_readings_and_the_state_agrees_with_the_change(seed):
    values, window, options = random_case(seed)
    monitor = Monitor(**options)
    for part in np.array_split(np.arange(len(values)), 40):
        monitor.update_many(values[part], part)
        found, stop = monitor.estimate(), part[-1] + 1
        if found.level is not None:
            # An outlier that is set aside can be eight bins long.
            newest, room = values[max(stop - max(window // 14, 9), 0) : stop], room_at(values, stop, window)
            assert newest.min() - room <= found.level <= newest.max() + room
            assert found.state == monitor.state
            assert found.state not in SIGNS or SIGNS[found.state] * found.change > 0


@pytest.mark.parametrize("seed", range(300))
def test_a_change_is_no_more_than_the_readings_did_since_the_onset(seed):
    values, window, options = random_case(seed)
    for alert in alerts_of(values, options):
        if alert.change is not None:
            since = values[max(int(alert.onset) - 1 - window // 256, 0) : int(alert.t) + 1]
            assert alert.onset <= alert.t
            assert abs(alert.change) <= np.ptp(since) + room_at(values, int(alert.t) + 1, window)


@pytest.mark.parametrize("seed", range(300))
def test_reached_is_said_only_of_readings_and_an_incident_keeps_its_onset(seed):
    values, window, options = random_case(seed)
    onsets = {}
    for alert in alerts_of(values, options):
        if "reached" in str(alert):
            beyond = (values - alert.limit) * (1 if alert.rule == "ceiling" else -1) >= 0
            assert "111" in "".join(map(str, beyond[max(int(alert.t) - 4 - window // 64, 0) : int(alert.t) + 1] * 1))
        if alert.forecast is not None:
            assert 0 <= alert.forecast.earliest <= alert.forecast.expected <= alert.forecast.latest
        if alert.kind == "recovered":
            onsets.pop(alert.rule, None)
        elif alert.rule != "movement" and alert.change is not None:
            assert onsets.setdefault(alert.rule, alert.onset) == alert.onset


@given(st.integers(0, 2**32), st.integers(1, 60), st.floats(0.6, 10))
def test_a_held_sensor_that_has_gone_quiet_has_a_rate_of_zero(seed, changes, quiet_windows):
    rng, monitor = np.random.default_rng(seed), Monitor("1h", hold="1d")
    times = np.cumsum(rng.uniform(5, 600, changes))
    values = 20 + np.cumsum(rng.choice([-0.1, 0.1, 0.2, 3], changes))
    monitor.update_many(values, times)
    monitor.advance(times[-1] + 3600 * quiet_windows)
    found = monitor.estimate()
    assert (found.rate, found.level, found.forecast(100)) == (0, pytest.approx(values[-1]), None)


@given(st.floats(-1e9, 1e9), st.integers(0, 2**32), st.integers(20, 3000))
def test_rounding_dust_is_no_move(level, seed, count):
    found = estimate(level * (1 + 2.0**-52 * np.random.default_rng(seed).integers(-1, 2, count)))
    assert (found.state, found.change, found.rate) == ("flat", 0, 0)


def test_a_series_that_ends_higher_is_not_falling_for_a_late_dip():
    values = np.linspace(300, 330, 40) + np.random.default_rng(0).normal(0, 1.5, 40)
    values[31:38] -= 70
    found = estimate(values)
    assert (found.state != "falling", found.change) == (True, pytest.approx(30, abs=6))


def test_a_quick_cycle_that_falls_in_step_with_the_groups_is_no_ramp():
    assert estimate(np.tile([0, 1, 1], 12) * np.r_[np.full(24, 50), np.repeat([45, 46, 38, 30], 3)]).state == "flat"


def test_the_level_after_a_burst_is_that_of_the_readings_which_follow():
    values = np.r_[np.tile([20, 12, 17], 5), 150, 130, 90, np.tile([0.5, 0.7, 0.4], 4)]
    assert 0.4 <= estimate(values).level <= 0.7


def test_a_sparse_sensor_with_uneven_times_has_sound_figures_from_its_first_readings():
    early = 0
    for seed in range(200):
        rng, monitor = np.random.default_rng(seed), Monitor("100s")
        for t in np.cumsum(rng.exponential(size=14) ** 3 * 3):
            monitor.update(t + rng.normal(0, 0.001), t)
            if (found := monitor.estimate()).state == "rising":
                assert (found.index, found.rate) == pytest.approx((1, 1), rel=0.05)
                early += monitor.n < 9
    assert early > 10
