"""Counters, cycles, angles, quiet sensors, amounts and limits in the river classes. All streams are simulated."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from monodrift import Monitor
from monodrift.adapters.river import DirectionClassifier, MonotonicityAnomaly, MonotonicityDrift, MonotonicityFeatures

STEPS = np.arange(606)
RISE = STEPS + np.random.default_rng(0).normal(0, 0.2, len(STEPS))
# Each rises all along, once its kind is declared.
SIGNALS = [
    ({"resets": True}, STEPS % 300 * 1.0),
    ({"wrap": 300}, RISE % 300),
    ({"period": 50}, RISE - 100 * np.sin(STEPS * np.pi / 25)),
]


def taught(model, values):
    for x in values:
        model.learn_one({"x": x})
    return model


@pytest.mark.parametrize(("options", "values"), SIGNALS, ids=["resets", "wrap", "period"])
def test_a_declared_signal_is_seen_to_rise(options, values):
    *past, newest = values.tolist()
    assert taught(DirectionClassifier(200, **options).clone(), past).predict_one() == "rising"
    assert taught(MonotonicityFeatures(200, **options), past).transform_one({})["x_index_of_increase"] > 0.99
    declared, plain = (taught(MonotonicityAnomaly(200, expect="rising", **given), past) for given in (options, {}))
    assert declared.score_one({"x": newest}) < 1 < plain.score_one({"x": newest})
    detector = MonotonicityDrift(200, "falling", **options).clone()
    for x in past:
        detector.update(x)
        assert not detector.drift_detected


def test_a_held_reading_counts_for_its_time():
    model = DirectionClassifier("1h", hold="2h", time="at")
    for at, x in [(0, 21), (3000, 21), (6000, 17.5), (7000, 17.5)]:
        model.learn_one({"at": at, "x": x})
    assert model.predict_one() == "falling"


@pytest.mark.parametrize(
    ("amounts", "names"),
    [
        (False, []),
        ("rate", ["rate"]),
        (["level", "rate"], ["level", "rate"]),
        (True, ["level", "change", "rate", "rate_low", "rate_high"]),
    ],
)
def test_the_amounts_asked_for_are_the_monitors(amounts, names):
    features, monitor = MonotonicityFeatures(200, by="site", amounts=amounts).clone(), Monitor(200)
    for x in RISE.tolist():
        features.learn_one({"x": x, "site": 1})
        monitor.update(x)
    expected = {f"x_{name}_by_site": getattr(monitor.estimate(), name) for name in names}
    assert features.transform_one({"site": 1}) == {"x_index_of_increase_by_site": monitor.get(), **expected}


def test_an_amount_that_does_not_exist_is_left_out_and_an_unknown_one_is_refused():
    assert taught(MonotonicityFeatures(amounts=True), [1.0]).transform_one({}) == {}
    with pytest.raises(ValueError, match=r"amounts must be True or among level, .* not 'speed'"):
        MonotonicityFeatures(amounts=["speed"])


def test_a_limit_is_near_within_its_horizon():
    features = MonotonicityFeatures(200, limit=650, horizon=100)
    assert taught(features, RISE[:500]).transform_one({})["x_near_limit"] == 0
    assert taught(features, RISE[500:]).transform_one({})["x_near_limit"] == 1


@pytest.mark.parametrize("name", ["drift", "features", "classifier", "anomaly"])
def test_a_model_pickled_without_these_options_has_their_defaults(name):
    saved = (Path(__file__).parents[2] / "releases/format1/river.pickle").read_bytes()
    assert b"period" not in saved
    model = pickle.loads(saved)[name]
    assert repr(model.clone()) == repr(model) == repr(pickle.loads(pickle.dumps(model)))
    assert "period=None" in repr(model)
    assert model.clone({"wrap": 360}).wrap == 360


@pytest.mark.parametrize("options", [{"floor": 0}, {"ceiling": 90}, {"floor": 0, "ceiling": 90, "sustain": 40}])
def test_near_limit_follows_a_floor_and_a_ceiling(options):
    model, monitor, firing, seen = MonotonicityFeatures(100, **options).clone(), Monitor(100, **options), set(), set()
    for x in np.interp(STEPS, [0, 200, 500, 606], [40, 100, -10, 40]):
        model.learn_one({"x": x})
        if (alert := monitor.update(x)) and alert.limit is not None:
            (firing.discard if alert.kind == "recovered" else firing.add)(alert.rule)
        if alert is None:  # two that are due together come one after the other
            assert model.transform_one({})["x_near_limit"] == bool(firing)
            seen.add(bool(firing))
    assert seen == {True, False}


@pytest.mark.parametrize("refills", [True, False])
def test_a_refill_is_no_move_once_it_is_declared(refills):
    tank = 400 - RISE + 300 * (STEPS >= 300)
    features = taught(MonotonicityFeatures(100, refills=refills), tank[:340])
    assert (features.transform_one({})["x_index_of_increase"] < 0.1) == refills
    assert (taught(DirectionClassifier(100, refills=refills), tank[:340]).predict_one() == "falling") == refills
    assert (
        taught(MonotonicityAnomaly(100, expect="falling", refills=refills), tank[:310]).score_one({"x": tank[310]}) < 1
    ) == refills
    detector = MonotonicityDrift(100, direction="rising", refills=refills)
    assert any(detector.update(x) or detector.drift_detected for x in tank) != refills
