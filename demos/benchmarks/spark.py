"""Rows a second through the Spark adapter, from Parquet files to Parquet files, with full windows and checkpoints."""

import statistics
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from pyspark.sql import SparkSession

from benchmarks import hardware
from benchmarks.local_cluster import local_cluster
from benchmarks.report import captioned, figure
from benchmarks.signals import Floats, seeded
from monodrift.adapters.spark import alerts

WINDOW = 3_600  # seconds
FILL_EVERY = 12  # seconds: often enough to fill every bin of the window
BATCHES = 3
# Sensors, and the seconds of their readings in one batch.
# The fleet comes first: its long untimed batch also warms up the JVM.
CASES = ((10_000, 60), (10_000, 300), (100, 30_000))


def write(folder: Path, sensors: int, seconds: Floats) -> None:
    """One file, which will be one batch. Every sensor rises, and one in a hundred turns every hour."""
    sensor, at = np.tile(np.arange(sensors), len(seconds)), np.repeat(seconds, sensors)
    clean = 5 * np.where(sensor % 100, at / WINDOW, np.sin(np.pi * at / WINDOW))
    rows = {
        "key": pd.Categorical.from_codes(sensor, pd.Index([f"sensor {i}" for i in range(sensors)])),
        "time": pd.to_datetime(1_700_000_000 + at.astype(int), unit="s", utc=True).as_unit("us"),
        "value": clean + seeded("spark", seconds[0]).normal(size=len(at)),
    }
    pd.DataFrame(rows).to_parquet(folder / f"{seconds[0]:.0f}.parquet", index=False, row_group_size=100_000)


def measure(spark: SparkSession, folder: Path, sensors: int, span: int) -> tuple[str, ...]:
    source = folder / "in"
    source.mkdir(parents=True)
    write(source, sensors, np.arange(0.0, WINDOW, FILL_EVERY))
    for batch in range(BATCHES):
        write(source, sensors, WINDOW + batch * span + np.arange(float(span)))
    reader = spark.readStream.schema("key string, time timestamp, value double").option("maxFilesPerTrigger", 1)
    writer = alerts(reader.parquet(str(source)), f"{WINDOW}s").writeStream.trigger(availableNow=True)
    query = writer.start(str(folder / "out"), "parquet", checkpointLocation=str(folder / "checkpoint"))
    query.awaitTermination()
    timed = query.recentProgress[1:]
    if [batch.numInputRows for batch in timed] != [sensors * span] * BATCHES:
        raise RuntimeError(f"Spark's batches were not the files written: {timed}")
    seconds = statistics.mean(batch.durationMs["triggerExecution"] for batch in timed) / 1000
    rate = sensors * span / seconds
    sizes = f"{sensors:,}", f"{span:,}", f"{sensors * span:,}"
    return *sizes, figure(seconds), f"{round(rate, -2):,.0f}"


def run(quick: bool) -> str:
    with tempfile.TemporaryDirectory() as folder, local_cluster(Path(folder), 1024 if quick else 3072) as spark:
        cases = enumerate([(5, 60)] if quick else CASES)
        rows = [measure(spark, Path(folder, str(number)), *case) for number, case in cases]
    header = "Sensors", "Rows a sensor in a batch", "Rows in a batch", "Seconds a batch", "Rows a second"
    # This part is run on its own, so the page's other figures may be of another build or machine.
    setup = hardware.run(quick, ("pyspark",))
    caption = f"The mean of {BATCHES} batches, with 64 buckets and 2 shuffle partitions; 1% of sensors turn. {setup}"
    return captioned(caption, header, rows)
