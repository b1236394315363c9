import numpy as np
import pytest
from signals import bins_of, noisy

from monodrift._noise.scatter import about_best_shape


def left_by(values, *terms):
    return np.linalg.lstsq(np.transpose(terms), values, rcond=None)[1][0]


@pytest.mark.parametrize("count", [8, 40, 256])
@pytest.mark.parametrize("shape", [np.zeros_like, np.sign, np.abs, np.square, lambda t: np.sin(3 * t)])
def test_the_scatter_is_the_least_that_a_slow_fit_of_each_shape_leaves(shape, count):
    x = np.cumsum(np.random.default_rng(count).uniform(0.2, 3, count))
    t = np.interp(x, x[[0, -1]], [-1, 1])
    values, line = noisy(1e6 + 4 * t + 9 * shape(t)), (np.ones(count), t)
    breaks = [term for knot in t[:-1] for term in (t > knot, np.maximum(t - knot, 0))]
    del breaks[1]  # a bend at the first bin is the line itself
    left = min(left_by(values, *line, t**2, t**3), *(left_by(values, *line, term) for term in breaks))
    expected = min(left_by(values, *line) / (count - 2), left / (count - 6))
    assert about_best_shape(bins_of(values, 1e7 + x)) == pytest.approx(expected, rel=1e-5)
