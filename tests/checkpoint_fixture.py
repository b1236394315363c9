"""Saves a real Spark checkpoint with incidents open: python tests/checkpoint_fixture.py tests/releases/formatN

Run it once, with the release that introduces a format.
"""

import json
import runpy
import sys
import tempfile
import zipfile
from pathlib import Path

import pandas as pd
from incident_fixtures import SEASONAL
from release_fixtures import TIMES

OPTIONS = {"window": "10m", "expect": "rising", "period": "100s", "hold": "1h", "limit": 75, "buckets": 2}
SAVED_ROWS = 760
_FOLDER = b"/FOLDER"  # Spark notes the files that it has read by their whole paths
_PATIENCE = 300  # seconds, for a busy machine


def run(spark, folder, start, stop):
    """Take these rows as one batch, and give its alerts in brief."""
    from monodrift.adapters.spark import alerts

    (folder / "in").mkdir(exist_ok=True)
    sensors = {"near": SEASONAL, "far": SEASONAL - 200}
    rows = pd.concat(pd.DataFrame({"key": key, "time": TIMES, "value": x})[start:stop] for key, x in sensors.items())
    rows.to_parquet(folder / "in" / f"{start}.parquet", index=False)
    source, found = spark.readStream.schema("key string, time double, value double").parquet(str(folder / "in")), []
    writer = alerts(source, **OPTIONS).writeStream.foreachBatch(lambda batch, _: found.extend(batch.collect()))
    query = writer.option("checkpointLocation", str(folder / "checkpoint")).trigger(availableNow=True).start()
    try:
        assert query.awaitTermination(_PATIENCE)
    finally:
        query.stop()
    return sorted([row.key, row.n, row.kind, row.state, row.limit] for row in found)


def unpack(release, folder):
    """Put a release's checkpoint into the folder, and give what that release said."""
    with zipfile.ZipFile(release / "checkpoint.zip") as archive:
        archive.extractall(folder)
    for path in (folder / "checkpoint" / "sources").glob("*/*"):
        path.write_bytes(path.read_bytes().replace(_FOLDER, bytes(folder)))
    return json.loads((folder / "said.json").read_text())


def save(spark, folder, release):
    before = run(spark, folder, 0, SAVED_ROWS)
    with zipfile.ZipFile(release / "checkpoint.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted((folder / "checkpoint").rglob("*")):
            if path.is_file() and not path.name.startswith("."):  # the file system's checksums would see the new paths
                archive.writestr(str(path.relative_to(folder)), path.read_bytes().replace(bytes(folder), _FOLDER))
        archive.writestr("said.json", json.dumps({"before": before, "after": run(spark, folder, SAVED_ROWS, None)}))


if __name__ == "__main__":
    cluster = runpy.run_path(Path(__file__).parents[1] / "demos" / "benchmarks" / "local_cluster.py")["local_cluster"]
    with tempfile.TemporaryDirectory() as scratch, cluster(Path(scratch)) as session:
        save(session, Path(scratch), Path(sys.argv[1]))
