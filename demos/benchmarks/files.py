"""The commands on long files, and pandas merely reading the same."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import Run, python
from benchmarks.report import captioned
from benchmarks.signals import ramp, seeded

_START = 1_700_000_000
_BLOCK = 250_000
_COMMAND = ("-m", "monodrift.adapters._cli")
_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1])"
_PANDAS_JSON = "import sys, pandas; pandas.read_json(sys.argv[1], lines=True)"
ISO, JSON_LINES = "CSV, ISO times", "JSON Lines"
CRASH = 15  # minutes before the end, of the last key. Its alert shows that the file was watched to there.


def write(path: Path, rows: int, form: str) -> None:
    random = seeded("files")
    head, line = ("", '{{"time": {}, "value": {:.4f}}}\n') if form == JSON_LINES else ("time,value\n", "{},{:.4f}\n")
    with path.open("w") as file:
        file.write(head)
        for start in range(0, rows, _BLOCK):
            n = min(_BLOCK, rows - start)
            seconds = _START + np.arange(start, start + n)
            stamps = np.datetime_as_string(seconds.astype("datetime64[s]")) if form == ISO else seconds
            values = 20 + ramp(n, rows, 5, start) + random.normal(size=n)
            file.writelines(map(line.format, stamps.tolist(), values.tolist()))


def write_fleet(path: Path, keys: int, minutes: int) -> None:
    """A reading a minute from each key in turn. All rise by 5 an hour."""
    values = ramp(minutes, 60, 5)[:, None] + seeded("fleet").normal(size=(minutes, keys))
    values[-CRASH:, -1] -= 3 * np.arange(CRASH)
    with path.open("w") as file:
        file.write("time,sensor,value\n")
        for minute, row in enumerate(values.tolist()):
            file.writelines(f"{_START + 60 * minute},s{key},{x:.4f}\n" for key, x in enumerate(row))


def row(command: str, form: str, rows: int, ours: Run, pandas: Run) -> tuple[str, ...]:
    used = (f"{round(rows / run.seconds, -3):,.0f}, {run.megabytes:,.0f} MB" for run in (ours, pandas))
    return f"{command}, {form}", f"{rows:,}", *used


def index(folder: Path, rows: int, form: str, rounds: int) -> tuple[str, ...]:
    path, reader = (folder / "a.jsonl", _PANDAS_JSON) if form == JSON_LINES else (folder / "a.csv", _PANDAS)
    write(path, rows, form)
    ours = min(python(*_COMMAND, "index", str(path), "--value", "value", "--format", "jsonl") for _ in range(rounds))
    if (read := json.loads(ours.output)["n"]) != rows:
        raise RuntimeError(f"monodrift index read {read:,} of {rows:,} rows")
    return row("`index`", form, rows, ours, min(python("-c", reader, str(path)) for _ in range(rounds)))


def watch(folder: Path, keys: int, minutes: int, rounds: int) -> tuple[str, ...]:
    write_fleet(path := folder / "fleet.csv", keys, minutes)
    options = "--window", "1h", "--time", "time", "--key", "sensor", "--value", "value", "--format", "jsonl"
    ours = min(python(*_COMMAND, "watch", str(path), *options) for _ in range(rounds))
    alerts = map(json.loads, ours.output.splitlines())
    if not any(alert["key"] == f"s{keys - 1}" and alert["n"] > minutes - CRASH for alert in alerts):
        raise RuntimeError("monodrift watch missed the crash at the end of the file")
    pandas = min(python("-c", _PANDAS, str(path)) for _ in range(rounds))
    return row("`watch --window 1h`", f"CSV, {keys:,} keys", keys * minutes, ours, pandas)


def run(quick: bool) -> str:
    cases = {ISO: 2_000, JSON_LINES: 2_000} if quick else {ISO: 5_000_000, JSON_LINES: 1_000_000}
    keys, minutes, rounds = (5, 200, 1) if quick else (1_000, 600, 2)
    with tempfile.TemporaryDirectory() as folder:
        rows = [index(Path(folder), n, form, rounds) for form, n in cases.items()]
        rows.append(watch(Path(folder), keys, minutes, rounds))
    caption = f"Rows a second and peak memory of whole processes, the best of {rounds} runs."
    return captioned(caption, ("Command", "Rows", "monodrift", "pandas, only reading"), rows)
