import pickle

import numpy as np
import pytest
from signals import noisy, through

from monodrift import Fleet, Monitor

PEAK = noisy(through((0, 0), (200, 100), (300, 50)))


def test_interleaved_sensors_equal_separate_monitors_across_a_restart():
    fleet, streams, alerts = Fleet(100, threshold=0.8), {"a": PEAK, 7: -PEAK}, {"a": [], 7: []}
    for i in range(len(PEAK)):
        fleet = pickle.loads(pickle.dumps(fleet)) if i == 190 else fleet
        for key, values in streams.items():
            alerts[key] += filter(None, [fleet.update(key, values[i])])
    assert all(alerts.values())
    assert alerts == {key: Monitor(100, threshold=0.8).update_many(values) for key, values in streams.items()}


def test_advance_reports_only_the_silent_sensors():
    fleet = Fleet("1m")
    fleet.update("silent", 1, 0)
    fleet.update_many("live", [1, 2], [40, 50])
    assert {key: alert.state for key, alert in fleet.advance(70).items()} == {"silent": "stale"}
    assert fleet.advance(71) == {}


def test_a_key_past_the_limit_is_refused_until_room_is_made():
    fleet = Fleet(max_keys=1)
    fleet.update(np.int64(1), 1)
    with pytest.raises(ValueError, match="limit of 1 keys"):
        fleet.update("b", 1)
    del fleet[1]
    fleet.update("b", 1)
    assert list(fleet) == ["b"]


@pytest.mark.parametrize(("key", "x"), [("a", "text"), (None, 1), (1.5, 1), ("k" * 2000, 1)])
def test_a_bad_key_or_reading_adds_no_sensor(key, x):
    fleet = Fleet()
    with pytest.raises((TypeError, ValueError)):
        fleet.update(key, x)
    assert len(fleet) == 0


def test_a_sensor_may_have_options_of_its_own_and_keeps_them_across_a_restart():
    fleet = Fleet(100, max_keys=3)
    fleet["own"] = Monitor(50, expect="falling")
    fleet.update_many("changed", PEAK[:150])
    fleet["changed"] = fleet["changed"].with_options(expect="rising")
    fleet = Fleet.from_bytes(fleet.to_bytes())
    assert fleet.update_many("own", PEAK) == Monitor(50, expect="falling").update_many(PEAK)
    assert fleet.update_many("changed", PEAK[150:]) == Monitor(100, expect="rising").update_many(PEAK)
    assert fleet.update_many("usual", PEAK) == Monitor(100).update_many(PEAK)
    fleet["own"] = Monitor()  # a full fleet has room for a replacement
    for key, monitor, error in (("more", Monitor(), ValueError), (1.5, Monitor(), TypeError), ("own", {}, TypeError)):
        with pytest.raises(error):
            fleet[key] = monitor
