import math
import pickle

import numpy as np
import pytest
from river import anomaly, compose, datasets, linear_model, preprocessing

from monodrift import Monitor
from monodrift.adapters.river import DirectionClassifier, MonotonicityAnomaly, MonotonicityFeatures

NOISE = np.random.default_rng(0).normal(size=400)
PEAK = (60 - 0.3 * np.abs(np.arange(400) - 200) + NOISE).tolist()
RISE = PEAK[:200]


def taught(model, rows):
    for x in rows:
        model.learn_one(x)
    return model


def test_features_at_a_fixed_alpha_are_a_monitors_index_at_every_row():
    features, monitor = MonotonicityFeatures(100, alpha=0.3), Monitor(100, alpha=0.3)
    for x in PEAK:
        row = {"level": x, "stuck": 0.1, "site": "north", "open": x > 30, "gap": None}
        features.learn_one(row)
        monitor.update(x)
        assert features.transform_one(row) == (
            {} if monitor.get() is None else {"level_index_of_increase": monitor.get()}
        )


@pytest.mark.parametrize("window", [50, 100])
def test_the_index_and_the_strength_are_graded_from_noise_to_a_plain_ramp(window):
    noise, means = np.random.default_rng(1).normal(size=1000), []
    for rise in (0, 1, 3, 30):  # deviations a window
        features = MonotonicityFeatures(window, amounts=["strength"])
        rows = [taught(features, [x]).transform_one({}) for x in noise + rise * np.arange(1000) / window][window:]
        indices = [row["x_index_of_increase"] for row in rows]
        assert rise or not {0, 1} & set(indices)
        assert np.mean([row["x_strength"] for row in rows]) == pytest.approx(rise**2 / (12 + rise**2), abs=0.1)
        means.append(np.mean(indices))
    assert (means[0], means[-1]) == pytest.approx((0.5, 1), abs=0.03)
    assert min(np.diff(means)) > 0.05


def test_features_by_key_and_by_name():
    rows = [{"a": sign * x, "b": x, "tank": tank} for x in RISE for tank, sign in ((1, 1), (2, -1))]
    assert taught(MonotonicityFeatures(100, on="a", by="tank"), rows).transform_one({"tank": 2}) == {
        "a_index_of_increase_by_tank": pytest.approx(0, abs=0.1)
    }
    every = taught(MonotonicityFeatures(100, by=["tank"]), rows)
    assert every.transform_one({"tank": 1}) == pytest.approx(
        {"a_index_of_increase_by_tank": 1, "b_index_of_increase_by_tank": 1}, abs=0.1
    )
    assert every.transform_one({"tank": 3}) == {}


def test_rows_without_a_key_share_one_monitor():
    rows = [{"a": x, "tank": float("nan")} if i % 2 else {"a": x} for i, x in enumerate(RISE)]
    assert taught(MonotonicityFeatures(100, by="tank", max_monitors=1), rows).transform_one({"tank": None})


def test_features_are_safe_before_a_scaler_from_the_first_row():
    model = MonotonicityFeatures(32) | preprocessing.StandardScaler() | linear_model.LinearRegression()
    for i, (x, y) in enumerate(datasets.TrumpApproval().take(150)):
        x |= {"gappy": [None, math.nan, math.inf, i][i % 4], "stuck": 1.0, "text": "a"}
        assert math.isfinite(model.predict_one(x))
        model.learn_one(x, y)
    assert {"gallup_index_of_increase", "gappy_index_of_increase"} <= set(model["LinearRegression"].weights)


def test_a_duration_window_takes_times_through_a_pipeline():
    model = MonotonicityFeatures("1m") | preprocessing.StandardScaler()
    with pytest.raises(ValueError, match="needs the time"):
        model.learn_one({"a": 1})
    for t, x in enumerate(PEAK):
        model.learn_one({"a": x}, t=t)
    assert model["MonotonicityFeatures"].transform_one({})["a_index_of_increase"] < 0.2


@pytest.mark.parametrize(
    ("row", "error", "message"),
    [
        ({"a": 1, "b": "high", "k": 0}, TypeError, "feature 'b': a reading must be a number"),
        ({"a": 1, "b": 2, "k": 1}, ValueError, "limit of 3 monitors"),
        (4.0, TypeError, "dict of features"),
    ],
)
def test_a_bad_row_changes_nothing(row, error, message):
    features = taught(MonotonicityFeatures(on=["a", "b"], by="k", max_monitors=3), [{"a": 0, "b": 0, "k": 0}])
    before = pickle.dumps(features)
    with pytest.raises(error, match=message):
        features.learn_one(row)
    assert pickle.dumps(features) == before


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (MonotonicityFeatures(100, by="k"), "transform_one"),
        (DirectionClassifier(100), "predict_one"),
        (DirectionClassifier(100), "predict_proba_one"),
        (MonotonicityAnomaly(100), "score_one"),
    ],
)
def test_asking_changes_nothing(model, method):
    before = pickle.dumps(taught(model, ({"a": x} for x in RISE)))
    for row in ({"a": -1e6}, {"new": 1, "k": 7}, {}):
        getattr(model, method)(row)
    assert pickle.dumps(model) == before


@pytest.mark.parametrize("wrap", [float, lambda x: {"level": x, "site": "north"}], ids=["bare", "dict"])
def test_the_classifier_gives_a_monitors_state(wrap):
    model, monitor, states = DirectionClassifier(100), Monitor(100), set()
    for x in PEAK:
        states.add(model.predict_one(wrap(x)))
        assert model.predict_one(wrap(x)) == monitor.state
        model.learn_one(wrap(x))
        monitor.update(x)
    assert states == {"warming", "rising", "mixed", "falling"}


@pytest.mark.parametrize(
    ("values", "state"),
    [([], "warming"), (RISE, "rising"), (PEAK[:250], "mixed"), (PEAK, "falling"), (NOISE, "flat")],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_true_state_has_most_support(values, state):
    support = taught(DirectionClassifier(100), values).predict_proba_one({})
    assert set(support) == {"warming", "rising", "falling", "mixed", "flat", "stale"}
    assert sum(support.values()) == pytest.approx(1)
    assert support[state] > 0.8


def test_several_features_vote():
    rows = [{"a": x, "b": 2 * x, "c": -x} for x in RISE]
    model = taught(DirectionClassifier(100), [*rows, {"new": 1}])
    assert model.predict_one({}) == "rising"
    assert model.predict_proba_one({})["falling"] == pytest.approx(1 / 3, abs=0.05)
    assert taught(DirectionClassifier(100, on=["a", "c"]), rows).predict_one({}) == "mixed"
    assert taught(DirectionClassifier(100, on="c"), rows).predict_one({}) == "falling"


def test_the_classifier_ends_a_pipeline_without_labels():
    model = compose.Select("a") | DirectionClassifier(100)
    assert taught(model, ({"a": -x, "b": x} for x in RISE)).predict_one({"a": 0, "b": 0}) == "falling"


def test_only_the_wrong_way_is_anomalous():
    model = taught(MonotonicityAnomaly(100), ({"a": x, "b": -x} for x in RISE))
    assert model.score_one({"a": 60, "b": -60}) < 1
    assert model.score_one({"a": 90, "b": -90}) < 1
    assert model.score_one({"a": 0, "b": -60}) > model.score_one({"a": 30, "b": -60}) > 1
    assert model.score_one({"a": 60, "b": -30}) > 1
    assert model.score_one({"a": math.nan, "b": None}) < 1


def test_any_move_of_a_flat_stream_is_anomalous():
    model = taught(MonotonicityAnomaly(100), NOISE)
    assert model.score_one(0) < 1 < min(model.score_one(30), model.score_one(-30))


def test_a_move_out_of_a_flat_stream_stays_anomalous_while_it_is_young():
    values = NOISE - np.maximum(np.arange(400) - 330, 0) / 2
    assert all(taught(MonotonicityAnomaly(100), values[:at]).score_one(values[at]) > 1 for at in range(350, 400, 7))


def test_a_new_direction_becomes_normal_unless_the_old_is_expected():
    assert taught(MonotonicityAnomaly(100), PEAK).score_one(0) < 1
    assert taught(MonotonicityAnomaly(100, expect="rising"), PEAK).score_one(0) > 1


@pytest.mark.parametrize(
    "wrap",
    [
        lambda model: anomaly.ThresholdFilter(model, 1.0),
        lambda model: anomaly.QuantileFilter(model, 0.99, protect_anomaly_detector=False),
    ],
    ids=["threshold", "quantile"],
)
def test_rivers_filters_flag_a_fall(wrap):
    model, flags = wrap(MonotonicityAnomaly(100, expect="rising")), []
    for x in PEAK[:260]:
        flags.append(model.classify(model.score_one({"a": x})))
        model.learn_one({"a": x})
    assert np.mean(flags[120:200]) < 0.15
    assert np.mean(flags[235:]) > 0.8


@pytest.mark.parametrize("kind", [DirectionClassifier, MonotonicityAnomaly, MonotonicityFeatures])
def test_a_pipeline_takes_the_time_from_a_feature(kind):
    last, twin = kind("1h", time="at"), kind("1h")
    pipeline = compose.Select("level", "at") | last
    for minute in range(90):
        pipeline.learn_one({"level": -minute, "at": 60.0 * minute, "other": 1})
        twin.learn_one({"level": -minute}, t=60.0 * minute)
    method = next(name for name in ("predict_one", "score_one", "transform_one") if hasattr(twin, name))
    answer = getattr(pipeline, method)({"level": 0, "at": 5400.0})
    assert answer == getattr(twin, method)({"level": 0}) != getattr(last.clone(), method)({"level": 0})
    last.learn_one({"level": 0, "at": None})
    with pytest.raises(ValueError, match="feature 'at'"):
        last.learn_one({"level": 0})
