"""The fast numerical routines, each against a slow twin or a known answer."""

import numpy as np
import pytest
from signals import correlated, noisy, through

from monodrift._noise.model import Noise
from monodrift._noise.shapes import SPANS
from monodrift._verdict.onset import find_onset
from monodrift._window.bins import Bins
from monodrift._window.groups import prediction_error


def bins_of(values, positions=None, energy=1.0):
    bins = Bins()
    for position, value in zip(np.arange(len(values)) if positions is None else positions, values, strict=True):
        bins.append(float(position), float(value), 1.0, energy, 0.0, 0.0)
    bins.settle(-np.inf, 0.0)
    return bins


@pytest.mark.parametrize(("start", "stop"), [(1, 200), (50, 54), (120, 200)])
def test_a_spans_line_is_the_least_squares_line_despite_a_huge_older_value(start, stop):
    x = 1e7 + np.cumsum(np.random.default_rng(0).uniform(0.5, 2, 200))
    y = noisy(np.sin(x / 20))
    y[0] = 3e15
    bins = bins_of(y, x)
    bins.fit_line(start, stop)
    x, y = x[start:stop] - x[start], y[start:stop]
    assert bins.move == pytest.approx(np.polyfit(x, y, 1)[0] * x[-1])
    assert bins.variance == pytest.approx(x[-1] ** 2 / (len(x) * x.var()))


@pytest.mark.parametrize(("reach", "gap"), [(1, 0), (8, 0), (8, 3)])
def test_cross_validation_equals_its_twin(reach, gap):
    y, i = noisy(np.arange(60) / 9), np.arange(60)
    errors = [y[k] - y[(abs(i - k) > gap) & (abs(i - k) <= reach)].mean() for k in i]
    assert prediction_error(bins_of(y), reach, gap) == pytest.approx(np.mean(np.square(errors)))


def test_the_onset_is_the_best_knot():
    y, x = noisy(through((0, 0), (70, 14), (100, 5))), np.arange(100)

    def misfit(knot):
        return np.linalg.lstsq(np.c_[np.ones(100), x, np.maximum(x - knot, 0)], y, rcond=None)[1][0]

    assert find_onset(bins_of(y), 50, 100, -1, -np.inf) == min(range(1, 99), key=misfit)


@pytest.mark.parametrize("phi", [0.0, 0.5, 0.8])
def test_the_noise_model_learns_a_slopes_true_variance_under_a_trend(phi):
    rng, noises, span = np.random.default_rng(0), [Noise() for _ in range(9)], 64
    for noise in noises * 6:
        noise.learn(bins_of(correlated(rng, 256, phi) + np.linspace(0, 9, 256) ** 2, energy=0.5), 1.0)
    weights = np.arange(span) - (span - 1) / 2
    covariance = phi ** np.abs(weights[:, None] - weights)
    truth = weights @ covariance @ weights / (weights @ weights)
    assert 0.8 < 0.5 * np.median([noise.factor[SPANS.index(span)] for noise in noises]) / truth < 1.25
