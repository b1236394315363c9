"""A fleet's rows taken sensor by sensor, against the same rows taken one by one. All simulated."""

import numpy as np
import pytest
from watching import zigzag

from monodrift.adapters._live import intake as module
from monodrift.adapters._live.feed import Rows
from monodrift.adapters._live.plan import Plan
from monodrift.adapters._live.sensors import Sensors


def plant(seed, jitter):
    """Twelve sensors with gaps, late rows and outages, of which some start late."""
    rng, rows = np.random.default_rng(seed), []
    for number in range(12):
        outage, first = rng.integers(0, 3000), rng.choice([0, 0, 700])
        for t, value in enumerate(zigzag(2000, 300 + 20 * number, number)):
            if t >= first and not outage < t < outage + 500:
                stamp = t + jitter * rng.random() - 20 * (rng.random() < 0.002)
                rows.append((t, f"s{number}", value if rng.random() < 0.98 else np.nan, float(stamp)))
    return [list(column) for column in zip(*sorted(rows), strict=True)][1:]


@pytest.mark.parametrize("jitter", [0, 0.9])
@pytest.mark.parametrize(
    "plan",
    [
        Plan({"window": 200}),
        Plan({"window": "200s"}),
        Plan({"window": "300s"}, [("s1", {"window": 100}), ("s2", {"window": "12h", "hold": "400s"})]),
    ],
)
def test_the_reports_and_the_monitors_are_the_same(monkeypatch, plan, jitter):
    keys, values, seconds = plant(1, jitter)
    rows, in_bulk, take_by_sensor = Rows(values, seconds, keys, ["number"] * len(keys)), [], module.take_by_sensor
    monkeypatch.setattr(module, "take_by_sensor", lambda *given: in_bulk.extend(given[0]) or take_by_sensor(*given))

    def outcome(size):
        sensors = Sensors(plan, 99, print)
        reports = [each for at in range(0, len(keys), size) for each in sensors.take(rows.part(at, at + size), 0.0)]
        return [each.to_dict() for each in reports], [each.monitor.to_bytes() for each in sensors.by_key.values()]

    expected = outcome(1)
    assert (in_bulk, len(expected[0]) > 12) == ([], True)
    assert outcome(3000) == expected
    assert len(in_bulk) > len(keys) / 4
