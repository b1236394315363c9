"""The size of a monitor, saved and in memory, and of a fleet."""

import tracemalloc

from benchmarks.processes import python
from benchmarks.report import figure, table
from benchmarks.speed import warmed

# Copies of one full monitor, each then used, weigh what as many filled one by one would, and are far sooner made.
_FLEET = """
import sys, numpy as np
from monodrift import Monitor
values = np.arange(11_000) / 2_000 + np.random.default_rng(0).normal(size=11_000)
full = Monitor(10_000)
full.update_many(values[:10_500])
saved = full.to_bytes()
fleet = {f"sensor {i}": Monitor.from_bytes(saved) for i in range(int(sys.argv[1]))}
for monitor in fleet.values():
    monitor.update_many(values[10_500:])
"""


def sizes(window: int, readings: int) -> tuple[float, float]:
    """In KiB: the saved state, and the memory that deleting the monitor gives back."""
    tracemalloc.start()
    monitor = warmed(window, readings)[0]
    saved = len(monitor.to_bytes())
    held = tracemalloc.get_traced_memory()[0]
    del monitor
    freed = held - tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return saved / 1024, freed / 1024


def run(quick: bool) -> str:
    cases = [(100, 200)] if quick else [(100, 200), (10**4, 10**6), (10**7, 2 * 10**7)]
    rows = [
        (f"window {window:,}, after {readings:,}", *(f"{figure(size)} KiB" for size in sizes(window, readings)))
        for window, readings in cases
    ]
    sensors = 50 if quick else 10_000
    peak = python("-c", _FLEET, str(sensors)).megabytes
    rows.append((f"a process with {sensors:,}, at peak", "", f"{figure(peak)} MB"))
    return table(("Full monitors", "`to_bytes`", "In memory"), rows)
