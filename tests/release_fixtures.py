"""Saves what every later release must still open: python tests/release_fixtures.py tests/releases/formatN

Run it once, with the release that introduces a format. The readings are simulated without a random generator, as
those can change.
"""

import json
import pickle
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

STEPS = np.arange(2000)
TIMES = 2.0 * STEPS
# Rises to 700, falls to 1000, and rises again.
VALUES = np.interp(STEPS, [0, 700, 1000, 2000], [0, 70, 40, 140]) + (STEPS**3 % 1009 / 1009 - 0.5) * 3
# Monitors in the middle of things: their options, and the readings that they have had.
MOMENTS = {
    "warming": ({"window": 300}, 100),
    "steady": ({"window": 300, "expect": "rising"}, 650),
    "turned": ({"window": 300, "expect": "rising"}, 745),
    "mixed": ({"window": 300, "expect": "rising"}, 850),
    "unexpected": ({"window": 600, "expect": "flat"}, 500),
    "duration": ({"window": "10m", "expect": "rising"}, 850),
    "silent": ({"window": "10m", "expect": "rising"}, 650),
}
SPARK_OPTIONS = {"window": "600s", "expect": "rising"}


def monitor_at(moment):
    from monodrift import Monitor

    options, stop = MOMENTS[moment]
    monitor = Monitor(**options)
    monitor.update_many(VALUES[:stop], TIMES[:stop])
    if moment == "silent":
        monitor.advance(TIMES[stop] + 700)
    return monitor


def core_objects():
    from monodrift import Fleet, IndexOfIncrease, Monitor, RollingIndexOfIncrease, estimate, paper

    fleet, whole, rolling = Fleet(300, expect="rising"), IndexOfIncrease(20), RollingIndexOfIncrease(20, 10)
    fleet.update_many("tank", VALUES[:850])
    fleet.update_many(7, VALUES[:650])
    whole.update_many(VALUES[:850])
    rolling.update_many(VALUES[:850])
    dates = [datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=t) for t in TIMES.tolist()]
    return {
        **{moment: monitor_at(moment) for moment in MOMENTS},
        "fleet": fleet,
        "whole": whole,
        "rolling": rolling,
        "alert": Monitor(300).update_many(VALUES, dates)[0],
        "estimate": estimate(VALUES),
        "cross_validation": paper.cross_validate(VALUES[:200], repeats=1, seed=0),
        "bootstrap": paper.bootstrap(VALUES, alpha=0.3, seed=0),
    }


def adaptive():
    from monodrift import AdaptiveIndexOfIncrease

    stat = AdaptiveIndexOfIncrease(300)
    stat.update_many(VALUES[:850])
    return stat


def river_objects():
    from monodrift.adapters import river

    single = {
        "whole": river.IndexOfIncrease(20),
        "rolling": river.RollingIndexOfIncrease(20, 10),
        "drift": river.MonotonicityDrift(300, "falling"),
    }
    learners = {
        "features": river.MonotonicityFeatures(300, by="site"),
        "classifier": river.DirectionClassifier(300),
        "anomaly": river.MonotonicityAnomaly(300),
    }
    for x in VALUES[:650].tolist():
        for model in single.values():
            model.update(x)
        for model in learners.values():
            model.learn_one({"level": x, "site": "north"})
    return single | learners


def spark_rows(start, stop):
    import pandas as pd

    return [pd.DataFrame({"key": "tank", "time": TIMES[start:stop], "value": VALUES[start:stop], "tiebreak": 0})]


def spark_state():
    from monodrift.adapters._spark_worker.buckets import Bucket

    bucket = Bucket(SPARK_OPTIONS, 1)
    bucket.take(spark_rows(0, 850), 0.0)
    return bucket.state()


if __name__ == "__main__":
    folder, (head, monitors) = Path(sys.argv[1]), spark_state()
    folder.mkdir(exist_ok=True)
    core = core_objects()
    (folder / "core.pickle").write_bytes(pickle.dumps(core))
    (folder / "adaptive.pickle").write_bytes(pickle.dumps(adaptive()))
    (folder / "river.pickle").write_bytes(pickle.dumps(river_objects()))
    (folder / "spark.bin").write_bytes(head.encode() + b"\n" + monitors)
    said = {moment: [core[moment].state, core[moment].estimate().n, core[moment].get()] for moment in MOMENTS}
    (folder / "said.json").write_text(json.dumps(said) + "\n")
