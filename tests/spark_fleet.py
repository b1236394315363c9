"""A small simulated fleet for the Spark tests, and the alerts that one process raises on it."""

import numpy as np
import pandas as pd

from monodrift import Monitor

START = 1_698_541_000  # a few minutes before clocks in Europe went back, in 2023
LENGTH = 600
RULE_OPTIONS = ("floor", "ceiling", "min_rate", "max_rate", "frozen", "sustain", "refills", "only")


def fleet_rows(sensors=6):
    """Noisy waves with gaps, a reading a second, shuffled."""
    random = np.random.default_rng(1)
    steps = np.arange(LENGTH)
    frames = []
    for sensor in range(sensors):
        values = 30 * np.sin(steps / (50 + 5 * sensor)) + random.normal(size=LENGTH)
        values[random.integers(LENGTH, size=5)] = np.nan
        frames.append(pd.DataFrame({"key": f"tank {sensor} ü", "time": START + steps + 0.25, "value": values}))
    return pd.concat(frames).sample(frac=1, random_state=2).reset_index(drop=True)


def in_batches(rows, count):
    return [rows[(rows["time"] - START) * count // LENGTH == part] for part in range(count)]


def one_process(batches, window, **options):
    """Every row, one at a time, in order of time within each batch."""
    monitors, found = {}, []
    for batch in batches:
        for key, t, x in batch.sort_values("time")[["key", "time", "value"]].itertuples(index=False):
            key = None if pd.isna(key) else key
            if key not in monitors:
                monitors[key] = Monitor(window, **options)
            if alert := monitors[key].update(x, t):
                fields = {name: value for name, value in alert.to_dict().items() if not name.startswith("forecast")}
                found.append({"key": key, **fields})  # a query keeps the columns that its sink already has
                if options.keys().isdisjoint(("limit", "floor", "ceiling")):
                    del found[-1]["limit"]
                if options.keys().isdisjoint(RULE_OPTIONS):
                    del found[-1]["rule"], found[-1]["follow_up"]
    return found


def assert_same_alerts(found, expected):
    assert len(expected) >= 2
    found, expected = (
        pd.DataFrame(rows, columns=list(expected[0])).sort_values(["key", "n", "t"], ignore_index=True)
        for rows in (found, expected)
    )
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=0, atol=2e-6)
