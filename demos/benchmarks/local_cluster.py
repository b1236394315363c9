"""A Spark cluster of two one-core executors on this machine, on loopback."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession


@contextmanager
def local_cluster(folder: Path, megabytes: int = 1024) -> Iterator[SparkSession]:
    """A session whose files all go under `folder`, with `megabytes` of heap for each executor."""
    home = folder / "spark"  # executors write under Spark's home, which would be the installed package
    home.mkdir()
    for part in ("bin", "jars", "python"):
        (home / part).symlink_to(Path(pyspark.__file__).parent / part)
    os.environ.update(
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        SPARK_HOME=str(home),
        SPARK_SCALA_VERSION="2.13",  # the executors' launcher cannot work this out in a pip install
        PYSPARK_PYTHON=sys.executable,
    )
    settings: dict[str, str | int | float | bool | None] = {
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        "spark.log.level": "ERROR",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.executor.memory": f"{megabytes}m",
        "spark.sql.shuffle.partitions": 2,
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.sql.streaming.noDataMicroBatches.enabled": False,
    }
    session = SparkSession.builder.master(f"local-cluster[2,1,{megabytes}]").config(map=settings).getOrCreate()
    try:
        yield session
    finally:
        session.stop()
