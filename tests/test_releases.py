"""What earlier releases saved opens whole, and carries on. tests/release_fixtures.py made the files."""

import json
import pickle
from datetime import UTC, datetime
from pathlib import Path

import pytest
from release_fixtures import MOMENTS, SPARK_OPTIONS, TIMES, VALUES, spark_rows
from signals import story

from monodrift import Alert, Monitor, index_of_increase, paper
from monodrift.adapters import river
from monodrift.adapters._spark_worker.buckets import Bucket


@pytest.fixture(params=sorted((Path(__file__).parent / "releases").iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def core(release):
    return pickle.loads((release / "core.pickle").read_bytes())


@pytest.mark.parametrize("moment", MOMENTS)
def test_a_monitor_keeps_its_options_counts_and_window(release, core, moment):
    monitor, (options, n) = core[moment], MOMENTS[moment]
    assert (repr(monitor), monitor.n) == (repr(Monitor(**options)), n)
    said = json.loads((release / "said.json").read_text())[moment]
    assert [monitor.state, monitor.estimate().n, monitor.get()] == pytest.approx(said)


@pytest.mark.parametrize(
    ("moment", "rest"),
    [
        ("steady", [("turn", "falling"), ("drift", "mixed"), ("drift", "falling"), ("recovered", "rising")]),
        ("turned", [("drift", "mixed"), ("drift", "falling"), ("recovered", "rising")]),
        ("mixed", [("drift", "falling"), ("recovered", "rising")]),
        ("duration", [("drift", "falling"), ("recovered", "rising")]),
    ],
)
def test_an_open_incident_goes_on_and_repeats_nothing(core, moment, rest):
    n = core[moment].n
    assert story(core[moment].update_many(VALUES[n:], TIMES[n:])) == rest


def test_a_fleet_and_the_accumulators_carry_on(core):
    assert {key: monitor.state for key, monitor in core["fleet"].items()} == {"tank": "mixed", 7: "rising"}
    for name, kept in (("whole", VALUES[:1100]), ("rolling", VALUES[900:1100])):
        core[name].update_many(VALUES[850:1100])
        assert core[name].get() == pytest.approx(index_of_increase(kept, group_size=20))


def test_results_keep_their_fields(core):
    alert, found = core["alert"], core["estimate"]
    assert (type(alert), alert.kind, alert.direction) == (Alert, "turn", "falling")
    assert datetime(2026, 1, 1, 0, 22, tzinfo=UTC) < alert.onset < alert.t
    assert (found.state, found.n, found.to_dict()["index"]) == ("mixed", 2000, pytest.approx(0.85, abs=0.01))
    assert "falling" in str(alert)
    assert (type(core["cross_validation"]), type(core["bootstrap"])) == (paper.CrossValidation, paper.Bootstrap)


def test_all_six_river_classes_carry_on(release):
    models = pickle.loads((release / "river.pickle").read_bytes())
    assert len({type(model) for model in models.values()} & {getattr(river, name) for name in river.__all__}) == 6
    assert (models["whole"].get(), models["rolling"].get(), models["classifier"].predict_one()) == (1, 1, "rising")
    assert models["anomaly"].score_one({"level": 65}) < 1 < models["anomaly"].score_one({"level": 0})
    drifts = []
    for i, x in enumerate(VALUES[650:850].tolist(), 650):
        row = {"level": x, "site": "north"}
        for name in ("whole", "rolling", "drift"):
            models[name].update(x)
        for name in ("features", "classifier", "anomaly"):
            models[name].learn_one(row)
        drifts += [i] * models["drift"].drift_detected
    assert 700 < drifts[0] < 760
    assert models["whole"].get() == pytest.approx(index_of_increase(VALUES[:850], group_size=20))
    assert 0.3 < models["features"].transform_one(row)["level_index_of_increase_by_site"] < 0.7
    assert models["classifier"].predict_one() == "mixed"


def test_a_spark_checkpoint_carries_on(release):
    head, monitors = (release / "spark.bin").read_bytes().split(b"\n", 1)
    rows = Bucket(SPARK_OPTIONS, 1).restored((head.decode(), monitors)).take(spark_rows(850, 2000), 1.0)
    assert [(row["kind"], row["state"]) for row in rows] == [("drift", "falling"), ("recovered", "rising")]
