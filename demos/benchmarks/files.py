"""`monodrift index` on a long CSV file, against merely reading it with pandas."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import python
from benchmarks.report import at_most, figure, table
from benchmarks.signals import ramp, seeded

_BLOCK = 250_000
_PANDAS = """
import sys, time, pandas
started = time.perf_counter()
pandas.read_csv(sys.argv[1])
print(time.perf_counter() - started)
"""


def write(path: Path, rows: int, times: str) -> None:
    random = seeded("files")
    with path.open("w") as file:
        file.write("time,value\n")
        for start in range(0, rows, _BLOCK):
            n = min(_BLOCK, rows - start)
            seconds = 1_700_000_000 + np.arange(start, start + n)
            stamps = np.datetime_as_string(seconds.astype("datetime64[s]")) if times == "ISO 8601" else seconds
            values = 20 + ramp(n, rows, 5, start) + random.normal(size=n)
            file.writelines(map("{},{:.4f}\n".format, stamps.tolist(), values.tolist()))


def compare(path: Path, rows: int, times: str, rounds: int, goal: float | None) -> tuple[str, ...]:
    write(path, rows, times)
    command = ("-m", "monodrift.adapters._cli", "index", str(path), "--value", "value", "--format", "jsonl")
    runs = [(python(*command), python("-c", _PANDAS, str(path))) for _ in range(rounds)]
    ours, theirs = (min(side) for side in zip(*runs, strict=True))
    if (read := json.loads(ours.output)["n"]) != rows:
        raise RuntimeError(f"monodrift index read {read:,} of {rows:,} rows")
    call = min(float(pandas.output) for _, pandas in runs)
    seconds = (f"{figure(time)} s" for time in (ours.seconds, call, theirs.seconds))
    peaks = f"{ours.megabytes:,.0f} MB", f"{theirs.megabytes:,.0f} MB"
    ratios = figure(ours.seconds / theirs.seconds), figure(ours.seconds / call), at_most(ours.seconds / call, goal)
    return f"{rows:,}", times, *seconds, *ratios, *peaks


def run(quick: bool) -> str:
    cases: list[tuple[int, str, float | None]] = [(500_000, "epoch", None), (5_000_000, "epoch", 2)]
    cases = [(2_000, "ISO 8601", None)] if quick else [*cases, (5_000_000, "ISO 8601", 2)]
    with tempfile.TemporaryDirectory() as folder:
        rows = [compare(Path(folder, "sensor.csv"), n, times, 1 if quick else 2, goal) for n, times, goal in cases]
    header = "Rows", "Times", "`index`, whole process", "`read_csv` call", "pandas, whole process"
    return table((*header, "Ratio of processes", "Ratio to the call", "Goal", "Peak, `index`", "Peak, pandas"), rows)
