"""Saves each kind of signal with an incident open: python tests/incident_fixtures.py tests/releases/formatN

Run it once, with the release that introduces a format. It writes monitors and a `watch --state` file, each with what
the release had said and went on to say.
"""

import json
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
from release_fixtures import STEPS, TIMES, VALUES
from signals import story
from watching import Watcher, lines_of, wait_until, watch

SEASONAL = VALUES + 8 * np.sin(2 * np.pi * STEPS / 50)
# It stands still from 700 to 1300, and restarts at 250, 500 and 1600.
_COUNT = np.cumsum((3 + STEPS**3 % 1009 % 5) * ((STEPS < 700) | (STEPS > 1300)))
COUNTER = _COUNT - np.select([STEPS >= 1600, STEPS >= 500, STEPS >= 250], _COUNT[[1600, 500, 250]])
ON_CHANGE = np.where(STEPS % 4, np.nan, VALUES)
WITH_OUTAGE = np.where((STEPS > 400) & (STEPS < 800), np.nan, STEPS / 10 + VALUES % 1)
RISING = {"expect": "rising"}

# Options, readings, and the alert whose incident is open.
INCIDENTS = {
    "period turn": ({"window": 300, "period": 50} | RISING, SEASONAL, ("turn", "falling")),
    "period mixed": ({"window": "10m", "period": "100s"} | RISING, SEASONAL, ("drift", "mixed")),
    "resets flat": ({"window": "10m", "resets": True} | RISING, COUNTER, ("drift", "flat")),
    "wrap falling": ({"window": 300, "wrap": 36} | RISING, VALUES % 36, ("drift", "falling")),
    "hold turn": ({"window": "10m", "hold": "1m"} | RISING, ON_CHANGE, ("turn", "falling")),
    "hold stale": ({"window": "10m", "hold": "1m"} | RISING, WITH_OUTAGE, ("drift", "stale")),
    "count stale": ({"window": 300, "alpha": 0.4} | RISING, WITH_OUTAGE, ("drift", "stale")),
    "limit": ({"window": 300, "limit": 75, "horizon": 200}, VALUES, ("limit", "rising")),
    "limit and turn": (
        {"window": "10m", "period": "100s", "hold": "1m", "limit": 75, "min_change": 2, "seed": 7} | RISING,
        SEASONAL,
        ("turn", "falling"),
    ),
}


def in_brief(alerts):
    return [[alert.kind, alert.state, alert.n, alert.limit] for alert in alerts]


def save_monitors(folder):
    from monodrift import Monitor

    said = {}
    with zipfile.ZipFile(folder / "incidents.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, (options, values, awaited) in INCIDENTS.items():
            monitor, alerts, rows = Monitor(**options), [], 0
            while awaited not in story(alerts):
                alerts += monitor.update_many(values[rows : rows + 7], TIMES[rows : rows + 7])
                rows += 7
                assert rows < len(values), name
            archive.writestr(f"{name}.bin", monitor.to_bytes())
            said[name] = {
                "rows": rows,
                "counts": [monitor.n, monitor.skipped, monitor.late],
                "estimate": monitor.estimate().to_dict(),
                "before": in_brief(alerts),
                "after": in_brief(monitor.update_many(values[rows:], TIMES[rows:])),
            }
        archive.writestr("said.json", json.dumps(said))
    return said


CONFIG = """
key = "sensor"
window = "10m"
expect = "rising"

[[sensor]]
match = "seasonal"
period = "100s"

[[sensor]]
match = "counter"
resets = true

[[sensor]]
match = "angle"
window = 300
wrap = 36

[[sensor]]
match = "silent"
hold = "1m"

[[sensor]]
match = "tank"
limit = 45
"""
_SENSORS = {
    "seasonal": SEASONAL,
    "counter": COUNTER,
    "angle": VALUES % 36,
    "silent": np.where((STEPS > 900) & (STEPS < 1200), np.nan, STEPS / 10),
    "tank": STEPS / 30 + VALUES % 1,
}
JOURNAL_FROM, SAVED_STEPS = 950, 1080


def log(steps):
    rows = [
        (TIMES[i], key, round(float(values[i]), 3))
        for i in range(steps)
        for key, values in _SENSORS.items()
        if not np.isnan(values[i])
    ]
    return "time,sensor,level\n" + lines_of(*zip(*rows, strict=True))


def save_watch(folder):
    """The state has whole monitors, and then a journal in which alerts were raised."""
    with tempfile.TemporaryDirectory() as scratch:
        path, state, config = (Path(scratch, name) for name in ("log.csv", "state.bin", "watch.toml"))
        path.write_text(log(JOURNAL_FROM))
        config.write_text(CONFIG)
        with Watcher(path, "--follow", "--state", state, "--config", config) as watcher:
            wait_until(state.exists)
            size = state.stat().st_size
            with path.open("a") as file:
                file.write(log(SAVED_STEPS).removeprefix(log(JOURNAL_FROM)))
            wait_until(lambda: state.stat().st_size > size + 10_000)
            before = watcher.stop().alerts
        saved = shutil.copyfile(state, Path(scratch, "saved.bin"))
        path.write_text(log(len(STEPS)))
        after = watch(path, "--state", state, "--config", config).alerts
        with zipfile.ZipFile(folder / "watch.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(saved, "state.bin")
            archive.writestr("said.json", json.dumps({"before": before, "after": after}))
    return before, after


if __name__ == "__main__":
    save_monitors(Path(sys.argv[1]))
    save_watch(Path(sys.argv[1]))
