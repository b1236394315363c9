import numpy as np
import pytest
from signals import bins_of, noisy

from monodrift._index.spline import Spline

Y = noisy(5 * np.sin(np.arange(120) / 12))
PENALTY = np.diff(np.eye(120), 2, axis=0).T @ np.diff(np.eye(120), 2, axis=0)


def deviance(reach):
    system = np.eye(120) + reach**4 * PENALTY
    return Y @ (Y - np.linalg.solve(system, Y)) + np.linalg.slogdet(system)[1] - 118 * np.log(reach**4)


def test_the_fit_and_its_errors_equal_the_dense_solution():
    spline = Spline(bins_of(Y), 0, 0.0)
    inverse = np.linalg.inv(np.eye(120) + spline.reach**4 * PENALTY)
    assert np.asarray(spline.value) == pytest.approx(inverse @ Y, abs=1e-4)
    assert np.asarray(spline.error) == pytest.approx(np.sqrt(np.diag(inverse)), rel=1e-4)


def test_the_reach_is_about_the_most_likely():
    assert Spline(bins_of(Y), 0, 0.0).reach == pytest.approx(min(np.geomspace(1, 30, 60), key=deviance), rel=0.15)
