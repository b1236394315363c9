import math
import subprocess
import sys
from dataclasses import FrozenInstanceError
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from signals import noisy, one_by_one, story, through

from monodrift import Monitor, estimate, index_of_increase

PEAK = noisy(through((0, 0), (1200, 40), (2100, 10)))


def fed(values, window=600, **options):
    monitor = Monitor(window, **options)
    return monitor, monitor.update_many(values)


def test_a_peak_is_a_turn_long_before_the_state_follows():
    monitor, alerts = fed(PEAK)
    assert story(alerts) == [("turn", "falling"), ("drift", "mixed"), ("drift", "falling")]
    assert 1200 < alerts[0].n < 1300
    assert alerts[0].state == "rising"
    assert all(abs(alert.onset - 1200) < 40 for alert in alerts)
    assert monitor.get() < 0.05


@settings(max_examples=10)
@given(st.lists(st.integers(0, len(PEAK)), max_size=8), st.sampled_from([600, 3000, "600s"]))
def test_batches_of_any_sizes_equal_one_by_one(cuts, window):
    values, times = PEAK.copy(), np.arange(len(PEAK)) * 1.0
    values[::97], values[5::211], values[700:703] = math.nan, 500, -90
    single, batched = Monitor(window), Monitor(window)
    expected, alerts = one_by_one(single, values.tolist(), times.tolist()), []
    for start, stop in pairwise([0, *sorted(cuts), len(values)]):
        alerts += batched.update_many(values[start:stop], times[start:stop])
        batched.estimate()  # looking must change nothing
    assert alerts == expected
    assert batched.to_bytes() == single.to_bytes()


@pytest.mark.parametrize(("shift", "scale"), [(1e9, 1), (0, 1e-30), (-5, 1e30)])
def test_shift_and_scale_change_nothing(shift, scale):
    (plain, expected), (moved, alerts) = fed(PEAK[:1500]), fed(PEAK[:1500] * scale + shift)
    assert [(a.kind, a.n) for a in alerts] == [(a.kind, a.n) for a in expected]
    assert moved.estimate().index == pytest.approx(plain.estimate().index, abs=1e-5)


def test_negation_mirrors_the_index_and_its_interval():
    up, down = fed(PEAK[:1500])[0].estimate(), fed(-PEAK[:1500])[0].estimate()
    assert (down.index, down.low, down.high) == pytest.approx((1 - up.index, 1 - up.high, 1 - up.low))


@pytest.mark.parametrize("window", [16, 30, 257, 20_000])
def test_windows_small_and_large_find_the_turn(window):
    monitor, alerts = fed(noisy(through((0, 0), (2 * window, 200), (4 * window, 0))), window)
    assert story(alerts)[0] == ("turn", "falling")
    assert monitor.state == "falling"


def test_a_window_of_a_billion_takes_no_more_room():
    monitor, _ = fed(np.arange(50_000.0), 10**9)
    assert (monitor.state, monitor.n, monitor.get()) == ("warming", 50_000, None)
    assert len(monitor.to_bytes()) < 32 * 1024


@pytest.mark.parametrize("values", [np.full(900, 0.1), noisy(np.zeros(900))])
def test_without_movement_there_is_no_index(values):
    monitor, alerts = fed(values)
    found = monitor.estimate()
    assert (alerts, found.state, found.index, found.low, found.high) == ([], "flat", None, None, None)


def test_a_constant_has_no_grouped_index_either():
    assert fed(np.full(900, 0.1))[0].get() is None


@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_a_few_readings_are_never_a_trend(count):
    for found in (fed(range(count), 16)[0].estimate(), estimate(range(count))):
        assert (found.state, found.index, found.n) == ("warming", None, count)


def test_get_is_the_papers_index_over_the_newest_groups():
    monitor, _ = fed(PEAK[:1500])
    size = monitor.group_size
    assert monitor.get() == pytest.approx(index_of_increase(PEAK[1500 - 600 // size * size : 1500], group_size=size))
    assert size == pytest.approx(600 ** (1 - monitor.alpha), abs=1)


def test_a_fixed_alpha_gives_exactly_the_papers_groups():
    monitor, _ = fed(PEAK[:900], 900, alpha=0.5)
    assert (monitor.alpha, monitor.group_size) == (0.5, 30)
    assert monitor.get() == pytest.approx(index_of_increase(PEAK[:900], alpha=0.5))


def test_alpha_follows_the_signal_and_reselection_raises_no_alert():
    t = np.arange(2000)
    slow, fast = fed(noisy(t / 400), 1000)[0], fed(noisy(3 * np.sin(t / 25)), 1000)[0]
    assert slow.alpha + 0.1 < fast.alpha
    often, rarely = fed(PEAK, reselect_every=1)[1], fed(PEAK, reselect_every=10**6)[1]
    assert [(a.kind, a.n) for a in often] == [(a.kind, a.n) for a in rarely]


def test_the_level_is_that_of_the_newest_reading_before_its_bin_is_full():
    monitor, _ = fed(np.arange(25_600.0), 25_600)
    monitor.update_many(25_600 + np.arange(99))
    assert (monitor.estimate().n, monitor.estimate().level) == (25_599, pytest.approx(25_698))


@pytest.mark.parametrize("place", [0, 5, 900])
@pytest.mark.parametrize("glitch", [[3e15], [-500, -500]])
def test_a_glitch_raises_no_alert_and_spoils_no_estimate(glitch, place):
    values = PEAK[:1200].copy()
    values[place : place + len(glitch)] = glitch
    monitor, alerts = fed(values)
    assert (alerts, monitor.estimate().index) == ([], 1)
    assert estimate(values).index == 1


def test_a_real_step_is_not_taken_for_a_glitch():
    alerts = fed(PEAK[:1200] - 100 * (np.arange(1200) >= 900))[1]
    assert story(alerts)[0] == ("turn", "falling")
    assert alerts[0].n < 930


def test_a_meter_in_whole_units_never_falls():
    hours = np.arange(2000)
    meter = np.floor(np.cumsum(np.maximum(np.sin(hours * np.pi / 12), 0) * np.random.default_rng(0).random(2000)))
    monitor, alerts = fed(meter, 168)
    assert (alerts, monitor.state) == ([], "rising")


def test_moves_under_min_change_are_no_movement():
    wobble = noisy(0.2 * np.sin(np.arange(1500) / 50), scale=0.01)
    assert fed(wobble)[0].state == "mixed"
    monitor, alerts = fed(wobble, min_change=1)
    assert (alerts, monitor.state) == ([], "flat")


def test_threshold_says_how_much_backsliding_is_mixed():
    values = noisy(through((0, 0), (250, 40), (350, 20), (600, 60)))  # four fifths of it upward
    assert [fed(values, threshold=share)[0].state for share in (0.7, 0.9)] == ["rising", "mixed"]


def test_gaps_are_counted_and_other_non_numbers_change_nothing():
    monitor, _ = fed([1, None, math.nan, math.inf, True])
    before = monitor.to_bytes()
    for call in (
        lambda: monitor.update("1"),
        lambda: monitor.update(1, "noon"),
        lambda: monitor.update_many([1, "2"], [1, 2]),
        lambda: monitor.update_many([1, 2], [1, "noon"]),
    ):
        with pytest.raises(TypeError):
            call()
    with pytest.raises(ValueError, match="2 values but 1 times"):
        monitor.update_many([1, 2], [1])
    assert (monitor.n, monitor.skipped, monitor.to_bytes()) == (2, 3, before)


@pytest.mark.parametrize(
    "option",
    [
        {"window": 3},
        {"window": 2.5},
        {"window": "soon"},
        {"window": "1M"},
        {"window": timedelta(0)},
        {"expect": "up"},
        {"threshold": 0.5},
        {"min_change": -1},
        {"false_alarm_rate": 0},
        {"confidence": 95},
        {"alpha": 0.99},
        {"reselect_every": 0},
        {"seed": -1},
        {"period": "1d"},
        {"period": 1},
        {"period": 5000},
        {"period": 24, "window": "7d"},
        {"resets": "yes"},
        {"wrap": 0},
        {"hold": "1h"},
        {"hold": 5, "window": "1h"},
        {"limit": math.nan},
        {"horizon": 100},
        {"horizon": "1h", "limit": 1},
    ],
    ids=str,
)
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises((TypeError, ValueError), match=next(iter(option))):
        Monitor(**option)


def test_times_label_the_alerts_of_a_count_window():
    times = [datetime(2026, 1, 1) + timedelta(minutes=i) for i in range(len(PEAK))]
    counted, labelled = fed(PEAK)[1][0], Monitor(600).update_many(PEAK, times)[0]
    assert (counted.t, labelled.t, labelled.onset) == (None, times[counted.n - 1], times[counted.onset - 1])


def test_results_are_frozen_and_read_as_sentences():
    monitor, (alert, *_) = fed(PEAK)
    assert str(alert).startswith(f"Turned to falling at about reading {alert.onset}: down ")
    assert f"index {alert.estimate.index:.2f} ({alert.estimate.low:.2f} to " in str(alert)
    assert (
        " ".join(alert.to_dict())
        == "kind state direction n t onset index low high level change rate rate_low rate_high limit rule follow_up"
        " forecast forecast_earliest forecast_latest"
    )
    assert repr(monitor) == "Monitor(window=600)"
    with pytest.raises(FrozenInstanceError):
        alert.kind = "drift"


def test_importing_loads_nothing_heavier_than_numpy():
    program = (
        "import sys, numpy; before = set(sys.modules); from monodrift import *; "
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert {name for name in loaded if "cython" not in name} - {"numpy"} == {"monodrift"}
