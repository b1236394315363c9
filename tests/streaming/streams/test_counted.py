"""Gaps in count windows, and all the options at once."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from signals import noisy, one_by_one, story, through

from monodrift import Monitor

RISE = noisy(np.arange(300) / 5)


@pytest.mark.parametrize("period", [None, 10])
def test_a_window_of_gaps_is_one_stale_alert_and_then_it_warms_up_again(period):
    monitor = Monitor(100, expect="rising", period=period)
    assert monitor.update_many(np.r_[RISE, [np.nan] * 99]) == []
    (stale,) = monitor.update_many([np.nan] * 500)
    assert (stale.state, stale.n, stale.onset, monitor.state, monitor.get()) == ("stale", 300, 300, "stale", None)
    assert (monitor.update(0), monitor.state) == (None, "warming")
    (recovery,) = monitor.update_many(RISE)
    assert (recovery.kind, 300 <= recovery.onset < recovery.n < 400) == ("recovered", True)


def test_a_stale_alert_is_dated_at_the_first_gap():
    (stale,) = Monitor(100).update_many(np.r_[RISE, [np.nan] * 200], 10.0 * np.arange(500))
    assert (stale.onset, stale.t) == (3000, 3990)


def test_each_run_of_gaps_is_reported_even_before_the_first_reading():
    assert story(Monitor(20).update_many([None] * 30 + [1] + [None] * 30)) == [("drift", "stale")] * 2


@settings(max_examples=12)
@given(
    st.lists(st.integers(0, 1500), max_size=6),
    st.sampled_from([{"window": 300, "period": 24.5}, {"window": "300s", "period": "25s", "hold": "40s"}]),
    st.sampled_from([{"resets": True}, {"wrap": 90}, {"resets": True, "wrap": 90}]),
)
def test_the_options_combine_in_batches_of_any_size_and_through_saving(cuts, clock, kind):
    times = np.arange(1500) + 90.0 * (np.arange(1500) > 1200)
    values = noisy(through((0, 5), (800, 260), (1500, 190)) + np.sin(times / 4), scale=0.1) % 90
    values[::37], values[500:520] = np.nan, np.nan
    single, batched = (Monitor(**clock, **kind, limit=85, expect="rising") for _ in range(2))
    expected, alerts = one_by_one(single, values.tolist(), times.tolist()), []
    for start, stop in pairwise([0, *sorted(cuts), 1500]):
        alerts += batched.update_many(values[start:stop], times[start:stop])
        batched = Monitor.from_bytes(batched.to_bytes())
    assert alerts == expected != []
    assert batched.to_bytes() == single.to_bytes()
