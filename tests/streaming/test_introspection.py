import numpy as np
import pytest

from monodrift import Monitor, _introspection, estimate
from monodrift._series import SeriesSummary


def noisy(knots, levels, seed=0):
    signal = np.interp(np.arange(knots[-1]), knots, levels)
    return signal + np.random.default_rng(seed).normal(size=len(signal))


def fed(values, window=200, **options):
    monitor = Monitor(window, **options)
    monitor.update_many(values)
    return monitor


@pytest.mark.parametrize(
    ("levels", "state"),
    [([0, 15, 30], "rising"), ([30, 15, 0], "falling"), ([0, 20, 0], "mixed"), ([0, 0, 0], "flat")],
)
def test_support_goes_to_the_true_state(levels, state):
    shares = _introspection.support(fed(noisy([0, 200, 300], levels)))
    assert sum(shares.values()) == pytest.approx(1)
    assert shares[state] > 0.8


def test_support_is_split_when_the_index_is_at_the_threshold():
    values = noisy([0, 150, 200], [0, 30, 20])  # a true index of 0.75
    low, at, high = (_introspection.support(fed(values, threshold=bar))["rising"] for bar in (0.6, 0.75, 0.9))
    assert low > at > high
    assert 0.02 < at < 0.98


def test_nothing_is_known_while_warming():
    monitor = fed(range(5))
    assert _introspection.support(monitor) == {"warming": 1.0}
    assert (
        _introspection.reversal(monitor, -1e6)
        == _introspection.strength(monitor, 1)
        == _introspection.heading(monitor)
        == 0
    )


@pytest.mark.parametrize("seed", range(5))
def test_strength_reaches_one_about_when_the_monitor_turns(seed):
    values = noisy([0, 300, 400], [0, 30, 20], seed)
    monitor, strengths = fed(values[:250]), []
    for x in values[250:]:
        alert = monitor.update(x)
        strengths.append(_introspection.strength(monitor, -1))
        if alert:
            break
    assert alert.kind == "turn"
    assert strengths[-1] > 0.9
    assert max(strengths[:-5]) < 1.1


def test_strength_forgets_the_leg_before_the_last_turn():
    monitor = fed(noisy([0, 300, 360], [0, 60, 45]))
    assert _introspection.heading(monitor) == -1
    assert _introspection.strength(monitor, 1) < 1 < _introspection.strength(monitor, -1)


def test_a_move_below_min_change_is_weak():
    values = noisy([0, 300], [0, 15])  # 10 in the window
    assert _introspection.strength(fed(values), 1) > 1
    assert _introspection.strength(fed(values, min_change=40), 1) == pytest.approx(0.25, abs=0.05)


@pytest.mark.parametrize("window", [100, 700, "100s"])
def test_looking_changes_nothing(window):
    watched, alone = Monitor(window), Monitor(window)
    for t, x in enumerate(noisy([0, 600, 800], [0, 60, 20]).tolist()):
        _introspection.reversal(watched, x - 50)
        _introspection.strength(watched, 0)
        if t % 100 == 0:
            _introspection.support(watched)
        assert watched.update(x, t) == alone.update(x, t)
    assert watched.to_bytes() == alone.to_bytes()


def test_the_estimate_takes_the_alpha_at_the_foot_of_the_curve():
    values = np.sin(np.linspace(0, 9, 2000)) + np.random.default_rng(0).normal(0, 0.5, 2000)
    summary = SeriesSummary()
    summary.update_many(values)
    curve = _introspection.cross_validation(summary)
    assert len(curve) > 3
    assert min(curve, key=curve.get) == estimate(values).alpha
