"""The adapter on a real cluster of two executors."""

import runpy
import time
from datetime import date, datetime, timedelta
from pathlib import Path

import checkpoint_fixture
import pandas as pd
import pytest
from spark_fleet import START, assert_same_alerts, fleet_rows, in_batches, one_process

from monodrift import Monitor

pytestmark = pytest.mark.service

SCHEMA = "key string, time double, value double"
NO_DATA_BATCHES = "spark.sql.streaming.noDataMicroBatches.enabled"
PATIENCE = 300  # seconds, for a busy machine


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    cluster = runpy.run_path(Path(__file__).parents[3] / "demos" / "benchmarks" / "local_cluster.py")["local_cluster"]
    with cluster(tmp_path_factory.mktemp("spark")) as session:
        session.conf.set("spark.sql.session.timeZone", "Europe/Berlin")
        session.conf.set("spark.sql.execution.arrow.maxRecordsPerBatch", 250)  # a key's rows come in several chunks
        yield session


@pytest.fixture(scope="module")
def alerts():
    from monodrift.adapters.spark import alerts

    return alerts


def with_timestamps(frame):
    return frame.selectExpr("key", "timestamp_seconds(time) AS time", "value")


def collected(frame):
    seconds = {name: frame[name].cast("double") for name in ("t", "onset")}
    return [row.asDict() for row in frame.withColumns(seconds).collect()]


class Pipeline:
    """Parquet files in, one a batch, and Parquet files out."""

    def __init__(self, spark, alerts, folder):
        self.spark, self.alerts, self.folder = spark, alerts, folder
        (folder / "in").mkdir()

    def add(self, rows):
        rows.to_parquet(self.folder / "part", index=False)
        (self.folder / "part").rename(self.folder / "in" / f"{time.time_ns()}.parquet")
        time.sleep(0.02)  # Spark takes files in the order of their modification times

    def writer(self, window, **options):
        source = self.spark.readStream.schema(SCHEMA).option("maxFilesPerTrigger", 1).parquet(str(self.folder / "in"))
        writer = self.alerts(with_timestamps(source), window, **{"amounts": True} | options).writeStream.format(
            "parquet"
        )
        return writer.options(path=str(self.folder / "out"), checkpointLocation=str(self.folder / "checkpoint"))

    def run(self, window, **options):
        query = self.writer(window, **options).trigger(availableNow=True).start()
        try:
            assert query.awaitTermination(PATIENCE)
        finally:
            query.stop()

    def found(self):
        return collected(self.spark.read.parquet(str(self.folder / "out")))


@pytest.fixture
def pipeline(spark, alerts, tmp_path):
    return Pipeline(spark, alerts, tmp_path)


def test_a_stream_equals_one_process_across_a_restart_and_a_repeated_batch(spark, pipeline):
    rows = fleet_rows()
    rows["key"] = rows["key"].where(rows["key"] != "tank 0 ü")
    batches = in_batches(rows, 4)
    # A row from the far future must cost no other row. Of two late ones, the monitor's rule keeps the second.
    batches[0] = pd.concat([batches[0], pd.DataFrame({"key": ["tank 1 ü"], "time": 2.0 * START, "value": 0.0})])
    late = pd.DataFrame({"key": "tank 2 ü", "time": [START + 0.5, START + 298.5], "value": 0.0})
    batches[2] = pd.concat([batches[2], late])
    options = {"window": "200s", "expect": "rising"}
    for batch in batches[:2]:
        pipeline.add(batch)
    pipeline.run(buckets=5, **options)
    assert_same_alerts(pipeline.found(), one_process(batches[:2], **options))

    # As after a crash between writing a batch's alerts and noting that it is done.
    for commit in (pipeline.folder / "checkpoint" / "commits").glob("*1*"):
        commit.unlink()
    for batch in batches[2:]:
        pipeline.add(batch)
    pipeline.run(buckets=5, **options)
    assert_same_alerts(pipeline.found(), one_process(batches, **options))
    assert spark.sparkContext._jsc.sc().getExecutorMemoryStatus().size() == 3  # the driver and two executors


def test_a_count_window_equals_one_process_and_keeps_its_options(pipeline):
    from pyspark.errors import StreamingQueryException

    first, second = in_batches(fleet_rows(), 2)
    pipeline.add(first)
    pipeline.run(100)
    pipeline.add(second)
    with pytest.raises(StreamingQueryException, match="checkpoint was made with window=100, not 120"):
        pipeline.run(120)
    pipeline.run(100)
    assert_same_alerts(pipeline.found(), one_process([first, second], 100))


@pytest.mark.parametrize(
    "checkpoint", sorted(Path(__file__).parents[2].glob("releases/*/checkpoint.zip")), ids=lambda path: path.parent.name
)
def test_a_released_checkpoint_goes_on_with_its_open_incidents(spark, tmp_path, checkpoint):
    said = checkpoint_fixture.unpack(checkpoint.parent, tmp_path)
    *found, reached = checkpoint_fixture.run(spark, tmp_path, checkpoint_fixture.SAVED_ROWS, None)
    # Those releases warned of a limit later, and did not say when it was reached. Their index had other groups, so a
    # change of state may now come at the next review.
    review = 19  # readings: a sixteenth of the window
    for (key, n, *what), (old_key, old_n, *old_what) in zip(found, said["after"], strict=True):
        assert (key, what) == (old_key, old_what)
        assert abs(n - old_n) <= review if what[-1] is None else n <= old_n + review
    assert (reached[0], *reached[2:]) == ("near", "drift", "rising", 75)


def test_silence_is_reported_with_no_rows_arriving_at_all(spark, pipeline):
    pipeline.add(pd.DataFrame({"key": ["a", "a", "b"], "time": [START, START + 0.25, 5.0], "value": 1.0}))
    spark.conf.set(NO_DATA_BATCHES, True)
    query = pipeline.writer("2s").start()
    try:
        deadline = time.monotonic() + PATIENCE
        while not (query.lastProgress and len(pipeline.found()) >= 2):
            assert query.isActive
            assert time.monotonic() < deadline
            time.sleep(1)
    finally:
        query.stop()
        spark.conf.set(NO_DATA_BATCHES, False)
    found = sorted((alert["key"], alert["state"], alert["onset"], alert["t"]) for alert in pipeline.found())
    assert found == [("a", "stale", START + 0.25, START + 2.25), ("b", "stale", 5, 7)]


def test_a_backfill_equals_one_process_and_reports_the_sensor_that_stopped(spark, alerts):
    rows = fleet_rows()
    rows = rows[(rows["key"] != "tank 3 ü") | (rows["time"] < START + 300)]
    rows = pd.concat([rows, pd.DataFrame({"key": ["tank 1 ü"], "time": 2.0 * START, "value": 0.0})])
    found = collected(alerts(with_timestamps(spark.createDataFrame(rows, SCHEMA)), "100s", amounts=True))
    last = rows[rows["key"] == "tank 3 ü"].dropna()["time"].max()
    stale = [(alert["key"], alert["onset"], alert["t"]) for alert in found if alert["state"] == "stale"]
    assert stale == [("tank 3 ü", last, last + 100)]
    assert_same_alerts([alert for alert in found if alert["state"] != "stale"], one_process([rows], "100s"))


@pytest.mark.parametrize(
    ("kind", "time_of"),
    [
        ("int", lambda step: step),
        ("date", lambda step: date(2020, 1, 1) + timedelta(days=step)),
        ("timestamp_ntz", lambda step: datetime(2023, 3, 26, 0, 0, 0, 123457) + timedelta(minutes=step)),
    ],
)
def test_keys_and_times_come_back_in_the_form_supplied(spark, alerts, kind, time_of):
    key = 2**60 + 1
    rows = [(key, time_of(step), (-abs(step - 150),)) for step in range(200)]
    frame = spark.createDataFrame(rows[::-1], f"`sensor.id` long, at {kind}, payload struct<level: int>")
    found = alerts(frame, 100, key="sensor.id", time="at", value="payload.level")
    monitor = Monitor(100)
    expected = [(key, alert.t, alert.onset) for _, t, (x,) in rows if (alert := monitor.update(x, t))]
    assert expected
    assert [tuple(row) for row in found.orderBy("n").select("key", "t", "onset").collect()] == expected
    assert found.columns == ["key", "kind", "state", "direction", "n", "t", "onset", "index", "low", "high"]


def test_a_backfill_has_limit_alerts_and_what_a_held_reading_raised_before_the_data_ended(spark, alerts):
    drop = [(0.0, 21.0), (900.0, 21.0), (1800.0, 21.0), (2500.0, 17.5)]
    rows = [("stopped", t, x) for t, x in drop] + [("dropped", t + 5000, x) for t, x in drop]
    rows += [("filling", float(t), t / 100) for t in range(0, 8000, 10)]
    frame = alerts(spark.createDataFrame(rows, SCHEMA), "1000s", hold="3000s", expect="flat", limit=70)
    assert frame.columns[-3:] == ["low", "high", "limit"]
    found = frame.orderBy("t").collect()
    assert [row.state for row in found if row.key == "stopped"] == ["falling", "flat", "stale"]
    assert [row.state for row in found if row.key == "dropped"] == ["falling"]
    of_limit = [(row.key, row.kind, row.limit) for row in found if row.limit is not None]
    assert of_limit == [("filling", "limit", 70), ("filling", "drift", 70)]


def test_amounts_may_be_asked_for_at_a_restart(spark, pipeline):
    first, second = in_batches(fleet_rows(), 2)
    pipeline.add(first)
    pipeline.run(100, amounts=False)
    assert "rate" not in pipeline.found()[0]
    pipeline.add(second)
    pipeline.run(100)
    found = collected(spark.read.option("mergeSchema", True).parquet(str(pipeline.folder / "out")))
    later = one_process([first, second], 100)[len(one_process([first], 100)) :]
    assert_same_alerts([alert for alert in found if alert["rate"] is not None], later)


def test_the_tiebreak_orders_equal_times(spark, alerts):
    frame = spark.range(200).selectExpr("'a' AS key", "0 AS time", "-abs(id - 150) AS value", "id").repartition(3)
    first = alerts(frame, 100, tiebreak="id").orderBy("n").first()
    assert (first.kind, first.direction) == ("turn", "falling")
    assert first.n > 150


def test_bad_arguments_are_refused_before_any_job(spark, alerts):
    from pyspark.errors import AnalysisException

    frame = spark.range(1).selectExpr("'a' AS key", "id AS time", "1.5 AS value")
    for arguments, error, message in [
        ({"time": "key"}, TypeError, "time column 'key' must hold timestamps, dates or numbers, not string"),
        ({"value": "key"}, TypeError, "value column 'key' must hold numbers"),
        ({"key": "value"}, TypeError, "key column 'value' must hold text or whole numbers"),
        ({"key": 0}, TypeError, "key must be the name of a column"),
        ({"value": "level"}, AnalysisException, "level"),
        ({"buckets": 0}, ValueError, "buckets must be from 1"),
        ({"expect": "up"}, ValueError, "expect must be"),
    ]:
        with pytest.raises(error, match=message):
            alerts(frame, **arguments)
    with pytest.raises(TypeError, match=r"a Spark DataFrame, not pandas\.DataFrame"):
        alerts(fleet_rows(1))


def test_rules_add_their_columns_and_go_on_from_a_checkpoint(spark, alerts, pipeline):
    options = {"floor": -25, "ceiling": 25, "max_rate": "20/min", "only": ["rate", "limit"]}
    batches = in_batches(fleet_rows(2), 2)
    for batch in batches:
        pipeline.add(batch)
        pipeline.run("100s", **options)
    found = pipeline.found()
    assert {alert["rule"] for alert in found} == {"floor", "ceiling", "max_rate"}
    assert_same_alerts(found, one_process(batches, "100s", **options))
    empty = spark.createDataFrame([], SCHEMA)
    assert alerts(empty, 100, floor=0).columns[-4:] == ["high", "limit", "rule", "follow_up"]
    assert alerts(empty, 100, frozen=10).columns[-3:] == ["high", "rule", "follow_up"]
