import math

import numpy as np
import pytest
from river import feature_extraction, linear_model, preprocessing, stats

from monodrift.adapters.river import AdaptiveIndexOfIncrease, IndexOfIncrease, RollingIndexOfIncrease

VALUES = np.random.default_rng(0).normal(size=120).cumsum().tolist()


def by_hand(values, size, groups=None, fill=0.5):
    means = np.reshape(values[: len(values) // size * size], (-1, size)).mean(axis=1)
    steps = np.diff(means[-groups:] if groups else means)
    return steps.clip(0).sum() / np.abs(steps).sum() if steps.any() else fill


@pytest.mark.parametrize("fill", [0.5, None, -1])
def test_every_prefix_equals_the_formula(fill):
    whole, rolling = IndexOfIncrease(4, fill), RollingIndexOfIncrease(4, 6, fill)
    for n, x in enumerate(VALUES, 1):
        for statistic in (whole, rolling):
            statistic.update(x)
            statistic.update(None)
        assert whole.get() == pytest.approx(by_hand(VALUES[:n], 4, fill=fill))
        assert rolling.get() == pytest.approx(by_hand(VALUES[:n], 4, 6, fill))


def test_agg_and_target_agg_keep_keys_apart():
    agg = feature_extraction.Agg("level", "tank", IndexOfIncrease(4))
    target = feature_extraction.TargetAgg("tank", RollingIndexOfIncrease(4, 6))
    for x in VALUES:
        for tank, level in (("a", x), ("b", -x)):
            agg.learn_one({"tank": tank, "level": level})
            target.learn_one({"tank": tank}, level)
    assert agg.transform_one({"tank": "b"}) == {
        "level_index_of_increase_4_by_tank": pytest.approx(1 - by_hand(VALUES, 4))
    }
    assert target.transform_one({"tank": "a"}) == {
        "y_rolling_index_of_increase_4x6_by_tank": pytest.approx(by_hand(VALUES, 4, 6))
    }


def test_aggregates_feed_a_scaler_from_the_first_row():
    first, second = (feature_extraction.Agg("x", None, RollingIndexOfIncrease(*shape)) for shape in ((2, 6), (6, 2)))
    model = (first + second) | preprocessing.StandardScaler() | linear_model.LinearRegression()
    for x in VALUES:
        assert math.isfinite(model.predict_one({"x": x}))
        model.learn_one({"x": x}, x)
    assert len(model["LinearRegression"].weights) == 2  # equal window sizes, and still two features


def test_they_link_with_rivers_statistics():
    peak = IndexOfIncrease(1, fill=None) | stats.Max()
    for x in (3, 2, 5, 0):
        peak.update(x)
    assert peak.get() == 0.75
    assert RollingIndexOfIncrease(4, 6).window_size == 24


def test_fill_must_be_finite():
    with pytest.raises(ValueError, match="fill"):
        IndexOfIncrease(2, fill=math.nan)


def test_the_adaptive_index_is_a_feature_for_each_key():
    agg = feature_extraction.Agg("level", "tank", AdaptiveIndexOfIncrease(40))
    for i in range(100):
        agg.learn_one({"tank": "north", "level": -abs(i - 89)})
        agg.learn_one({"tank": "south", "level": 3})
    name = "level_adaptive_index_of_increase_40_by_tank"
    assert agg.transform_one({"tank": "north"}) == {name: pytest.approx(29 / 39, abs=0.02)}
    assert agg.transform_one({"tank": "south"}) == {name: 0.5}
