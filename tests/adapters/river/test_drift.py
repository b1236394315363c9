"""All streams here are simulated."""

import numpy as np
import pytest
from river import drift, forest, naive_bayes

from monodrift.adapters.river import MonotonicityDrift


def errors(knots, rates, seed=0):
    chances = np.interp(np.arange(knots[-1]), knots, rates)
    return (np.random.default_rng(seed).random(len(chances)) < chances).tolist()


def noisy(knots, levels, seed=0):
    signal = np.interp(np.arange(knots[-1]), knots, levels)
    return (signal + np.random.default_rng(seed).normal(size=len(signal))).tolist()


def drifts(detector, values):
    found = []
    for i, x in enumerate(values):
        detector.update(x)
        if detector.drift_detected:
            found.append(i)
    return found


@pytest.mark.parametrize(("direction", "start"), [(None, 0.1), ("rising", 0.1), ("rising", 0.5)])
def test_a_climbing_error_rate_is_caught(direction, start):
    found = drifts(MonotonicityDrift(direction=direction), errors([0, 1500, 2000, 3000], [start, 0.1, 0.1, 0.6]))
    assert 2000 < found[0] < 2800


@pytest.mark.parametrize("seed", range(5))
def test_a_glaring_step_needs_no_warming(seed):
    assert (
        400
        < drifts(MonotonicityDrift(direction="rising"), errors([0, 400, 401, 900], [0.1, 0.1, 0.9, 0.9], seed))[0]
        < 450
    )


def test_an_improving_error_rate_counts_only_if_asked():
    values = errors([0, 1500, 1800, 3500], [0.6, 0.6, 0.05, 0.05])
    assert drifts(MonotonicityDrift(direction="rising"), values) == []
    for direction in ("falling", None):
        assert 1500 < drifts(MonotonicityDrift(direction=direction), values)[0] < 2000


@pytest.mark.parametrize("rate", [0, 0.01, 0.1, 0.5, 1])
def test_steady_errors_rarely_drift_or_warn(rate):
    detector, drifted, warned = MonotonicityDrift(), 0, []
    for i, error in enumerate(errors([0, 40_000], [rate, rate])):
        detector.update(error)
        drifted += detector.drift_detected
        if i % 20 == 0:
            warned.append(detector.warning_detected)
    assert drifted <= 1  # 0.4 are allowed on average
    assert np.mean(warned) < 0.05


def test_a_sensor_drifts_once_at_each_turn_and_not_when_it_levels_off():
    found = drifts(MonotonicityDrift(200), noisy([0, 600, 1200, 1800, 2600], [0, 60, 0, 60, 60]))
    assert len(found) == 2
    assert 600 < found[0] < 680
    assert 1200 < found[1] < 1280


@pytest.mark.parametrize("slope", [0.006, 0.008, 0.012, 0.1])
def test_a_slope_that_was_always_there_is_no_drift_however_late_it_shows(slope):
    assert not any(drifts(MonotonicityDrift(200), noisy([0, 220], [0, 220 * slope], seed)) for seed in range(5))


def test_a_move_that_begins_before_the_first_verdict_is_a_drift():
    assert 150 < drifts(MonotonicityDrift(200), noisy([0, 150, 200], [0, 0, 15]))[0] < 200


@pytest.mark.parametrize("direction", [None, "rising"])
def test_a_warning_comes_first_and_the_drift_flag_lasts_one_update(direction):
    detector, flags = MonotonicityDrift(200, direction), []
    for x in noisy([0, 400, 500, 600], [0, 0, 4, 4]):
        detector.update(x)
        flags.append((detector.warning_detected, detector.drift_detected))
    at = flags.index((False, True))
    assert flags[at - 1 : at + 2] == [(True, False), (False, True), (False, False)]
    assert (True, True) not in flags


def test_what_it_knows_of_the_noise_outlives_a_drift_and_the_old_level_does_not():
    """Against a clone, which knows nothing, on the wander that follows a step."""
    kept = forgotten = 0
    for seed in range(30):
        wander = np.convolve(np.random.default_rng(seed).normal(size=1300), 0.95 ** np.arange(101), "valid")
        detector, values = MonotonicityDrift(100, "rising"), iter((wander + 99 * (np.arange(1200) > 900)).tolist())
        for i, x in enumerate(values):
            detector.update(x)
            if i > 900 and detector.drift_detected:
                break
        rest = list(values)
        assert len(rest) > 250
        kept, forgotten = kept + len(drifts(detector, rest)), forgotten + len(drifts(detector.clone(), rest))
    assert kept < forgotten / 2


def test_min_change_silences_drifts_and_warnings():
    detector = MonotonicityDrift(200, "rising", min_change=30)
    for x in noisy([0, 300, 400], [0, 0, 10]):
        detector.update(x)
        assert not detector.drift_detected
        assert not detector.warning_detected


@pytest.mark.parametrize("direction", [None, "rising"])
@pytest.mark.parametrize("background", [True, False])
def test_a_classifier_is_retrained_at_every_change_of_concept(direction, background):
    detector = MonotonicityDrift(400, direction)
    model = drift.DriftRetrainingClassifier(naive_bayes.GaussianNB(), detector, background)
    random, found, right = np.random.default_rng(0), [], []
    for i in range(4000):
        x = {"a": random.normal()}
        y = (x["a"] > 0) ^ (i // 1000 % 2 == 1) ^ (random.random() < 0.05)
        right.append(model.predict_one(x) == y)
        model.learn_one(x, y)
        if detector.drift_detected:
            found.append(i)
    assert [i // 100 for i in found] == [10, 20, 30]
    assert np.mean(right) > 0.85  # never retrained, it is right about half the time


@pytest.mark.parametrize("direction", [None, "rising"])
def test_a_forest_replaces_its_trees_at_every_change_of_concept(direction):
    model = forest.ARFRegressor(
        n_models=2,
        drift_detector=MonotonicityDrift(200, direction),
        warning_detector=MonotonicityDrift(200, direction, false_alarm_rate=0.3),
        seed=1,
    )
    random, counts = np.random.default_rng(0), []
    for i in range(2000):
        model.learn_one({"a": random.random()}, 3 * (i // 500) + random.normal(0, 0.3))
        if i % 500 == 499:
            counts.append(model.n_drifts_detected())
    assert counts[0] == 0
    assert min(np.diff(counts)) >= 2


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="direction must be 'rising', 'falling' or None, not 'up'"):
        MonotonicityDrift(direction="up")
    with pytest.raises(TypeError, match="window must be a whole number"):
        MonotonicityDrift("1h")
    with pytest.raises(TypeError, match="must be a number"):
        MonotonicityDrift().update("wrong")
