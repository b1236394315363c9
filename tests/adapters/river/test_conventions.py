"""What river asks of every class."""

import doctest
import importlib
import pickle
import subprocess
import sys

import numpy as np
import pytest
from river import checks, datasets

from monodrift.adapters.river import (
    AdaptiveIndexOfIncrease,
    DirectionClassifier,
    IndexOfIncrease,
    MonotonicityAnomaly,
    MonotonicityDrift,
    MonotonicityFeatures,
    RollingIndexOfIncrease,
)

DEFAULTS = [
    AdaptiveIndexOfIncrease(20),
    IndexOfIncrease(3),
    RollingIndexOfIncrease(3, 5),
    MonotonicityDrift(),
    MonotonicityFeatures(),
    DirectionClassifier(),
    MonotonicityAnomaly(),
]
# River's data would end before a default window gave a verdict.
SHORT = [
    IndexOfIncrease(3, fill=None),
    RollingIndexOfIncrease(3, 5, fill=0),
    MonotonicityDrift(40, direction="falling", seed=1),
    MonotonicityFeatures(40, on=["x", "gallup"]),
    DirectionClassifier(40, on=["x", "https", "region-centroid-col"], seed=1),
    MonotonicityAnomaly(40, expect="rising"),
]


def name(model):
    return type(model).__name__


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    monkeypatch.setenv("RIVER_DATA", str(tmp_path))
    monkeypatch.setattr(datasets.base.RemoteDataset, "download", lambda *_, **__: pytest.fail("river downloaded data"))


class Relapses:
    """Simulated, in the place of river's CreditCard: five rising sensors, labelled where one of them falls."""

    def take(self, k):
        falling = np.arange(k // 5) % 100 >= 90
        rows = np.random.default_rng(0).normal(size=(len(falling), 5)) + np.arange(len(falling))[:, None]
        rows[:, 0] -= 4 * np.cumsum(falling)
        return ((dict(zip("abcde", row, strict=True)), y) for row, y in zip(rows.tolist(), falling, strict=True))


@pytest.mark.parametrize("model", DEFAULTS + SHORT, ids=name)
def test_check_estimator_passes_offline(model):
    checks.check_estimator(model)


def test_the_checks_that_need_a_download_pass_on_a_stand_in(monkeypatch):
    monkeypatch.setattr(datasets, "CreditCard", Relapses)
    model = MonotonicityAnomaly(40)
    assert model._unit_test_skips() == {"check_roc_auc"}
    checks.check_estimator(model)
    checks.anomaly.check_roc_auc(model, Relapses().take(2000))  # applies once the anomalies have a direction


def test_only_the_label_check_is_skipped_elsewhere():
    assert {name(model): model._unit_test_skips() for model in DEFAULTS[:-1] if model._unit_test_skips()} == {
        "DirectionClassifier": {"check_classifier_tracks_seen_labels"}
    }


def step(model, x):
    """Take a reading, and return everything that the model then says."""
    if hasattr(model, "update"):
        model.update(x)
        return model.get() if hasattr(model, "get") else (model.warning_detected, model.drift_detected)
    model.learn_one({"x": x})
    methods = ("transform_one", "predict_proba_one", "score_one")
    return [getattr(model, method)({"x": x}) for method in methods if hasattr(model, method)]


@pytest.mark.parametrize("template", SHORT, ids=name)
def test_a_pickle_continues_and_a_clone_starts_afresh(template):
    values = (50 - np.abs(np.arange(90) - 60) + np.random.default_rng(0).normal(size=90)).tolist()
    model = template.clone()
    said = [step(model, x) for x in values[:50]]
    restored, fresh = pickle.loads(pickle.dumps(model)), model.clone()
    said += [step(model, x) for x in values[50:]]
    assert len(set(map(repr, said))) > 1
    assert [step(restored, x) for x in values[50:]] == said[50:]
    assert [step(fresh, x) for x in values] == said
    assert repr(model).startswith(name(model))


@pytest.mark.parametrize("kind", [MonotonicityDrift, MonotonicityFeatures, DirectionClassifier, MonotonicityAnomaly])
def test_a_bad_window_fails_at_once(kind):
    with pytest.raises(ValueError, match="window must be from 16"):
        kind(window=3)


@pytest.mark.parametrize("module", ["river._stats", "river._drift", "river._estimators"])
def test_the_docstring_examples_run(module):
    outcome = doctest.testmod(importlib.import_module(f"monodrift.adapters.{module}"))
    assert outcome.attempted
    assert not outcome.failed


def test_without_river_the_error_names_the_extra():
    code = "import sys; sys.modules['river'] = None; import monodrift.adapters.river"
    assert 'pip install ".[river]"' in subprocess.run([sys.executable, "-c", code], capture_output=True).stderr.decode()
