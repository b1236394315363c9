import math
import statistics
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monodrift import paper
from monodrift._formula import index_of_increase
from monodrift.paper._cross_validation import prediction_errors

GRID = np.linspace(0.01, 0.99, 30)


def noisy(name, n=10_000, seed=0):
    return paper.EXAMPLES[name].function(np.linspace(0, 1, n)) + np.random.default_rng(seed).standard_normal(n)


def slow_errors(values, fold_of, bandwidth):
    t = np.linspace(0, 1, len(values))
    sigma = bandwidth / 4 / statistics.NormalDist().inv_cdf(0.75)
    fold_errors = []
    for fold in set(fold_of):
        training = fold_of != fold
        squares = []
        for i in np.flatnonzero(~training):
            distance = np.abs(t[training] - t[i]) / sigma
            weights = np.exp(-(distance**2) / 2) * (distance <= 4)
            if not weights.any():
                return math.nan
            squares.append((values[i] - np.average(values[training], weights=weights)) ** 2)
        fold_errors.append(np.mean(squares))
    return np.mean(fold_errors)


def slow_grouped_index(values, alpha, keep_remainder):
    groups, size = int(len(values) ** alpha), int(len(values) ** (1 - alpha))
    means = [np.mean(values[i : i + size]) for i in range(0, len(values) if keep_remainder else groups * size, size)]
    steps = [after - before for before, after in pairwise(means)]
    return sum(step for step in steps if step > 0) / sum(map(abs, steps))


def test_grouping_and_the_best_alpha():
    assert paper.grouping(10_000, 0.28) == (13, 758)
    assert [paper.alpha_max(gamma) for gamma in (0, 0.5, 1)] == [1 / 3, 1 / 4, 1 / 5]


@pytest.mark.parametrize("gamma", [0.1, 0.5, 1])
def test_no_alpha_converges_faster_than_alpha_max(gamma):
    alphas = np.arange(1, 333) / 1000
    rates = [paper.convergence_rate(alpha, gamma=gamma) for alpha in alphas]
    assert alphas[np.argmax(rates)] == pytest.approx(paper.alpha_max(gamma), abs=0.001)
    assert paper.convergence_rate(gamma=gamma) == pytest.approx(gamma / (3 + 2 * gamma))


def test_the_slower_of_the_two_rates_decides():
    assert paper.convergence_rate(0.1) == 0.1
    assert paper.convergence_rate(0.3) == pytest.approx(0.05)


def test_readings_needed_at_exact_powers():
    assert [paper.readings_needed(precision) for precision in (0.5, 0.1, 0.01)] == [32, 10**5, 10**10]
    assert paper.readings_needed(0.1, alpha=0.25) == 10**8
    assert paper.readings_needed(0.1, gamma=0.5) == 10**8
    assert paper.readings_needed(0.5, constant=1e-300) == 1


@given(st.floats(0.05, 0.9), st.floats(1, 3))
def test_readings_needed_is_the_least_that_suffices(precision, constant):
    n = paper.readings_needed(precision, constant=constant)
    assert constant * n**-0.2 <= precision * (1 + 1e-12)
    assert constant * (n - 1) ** -0.2 > precision


def test_unnormalised_index_is_the_integral_of_the_upward_slope():
    t = np.linspace(0, 1, 10_000)
    found = [paper.unnormalised_index(paper.EXAMPLES[name].function(t)) for name in ("h1", "h2", "h3", "h4", "h8")]
    assert found == pytest.approx([2, 1, 1, 0, 2], abs=1e-6)


@pytest.mark.parametrize("options", [{}, {"group_size": 37}, {"alpha": 0.28}])
def test_the_index_is_j_over_the_total_movement(options):
    values = noisy("h5")
    values[::50] = math.nan
    upward, downward = paper.unnormalised_index(values, **options), paper.unnormalised_index(-values, **options)
    assert upward / (upward + downward) == pytest.approx(index_of_increase(values, **options))


def test_unnormalised_index_of_too_little_and_of_a_constant():
    assert paper.unnormalised_index([], alpha=0.3) is None
    assert paper.unnormalised_index([1, 2, 3], group_size=2) is None
    assert paper.unnormalised_index([0.1] * 100, group_size=7) == 0


@pytest.mark.parametrize(("n", "folds"), [(5, 5), (33, 2), (128, 5), (241, 7)])
def test_fft_errors_equal_the_slow_twin(n, folds):
    values = noisy("h1", n)
    fold_of = np.random.default_rng(n).permutation(n) % folds
    expected = [slow_errors(values, fold_of, bandwidth) for bandwidth in GRID]
    assert np.isfinite(expected).sum() >= 20
    # R's constant has seven digits; the twin derives its own from the quartiles.
    np.testing.assert_allclose(prediction_errors(values, fold_of, GRID), expected, rtol=1e-6, equal_nan=True)


def test_cross_validation_averages_the_slow_twin_over_repeats():
    values, grid = noisy("h8", 152), [0.3, 0.05, 0.9]
    random = np.random.default_rng(7)
    splits = [random.permutation(152) % 5 for _ in range(3)]
    expected = [np.mean([slow_errors(values, split, bandwidth) for split in splits]) for bandwidth in grid]
    result = paper.cross_validate(values, repeats=3, bandwidths=grid, seed=7)
    assert result.errors == pytest.approx(expected, rel=1e-6)
    assert result.bandwidth == grid[np.argmin(expected)]
    assert 152**-result.alpha == pytest.approx(result.bandwidth)


@pytest.mark.parametrize("name", paper.EXAMPLES)
def test_cross_validation_finds_the_published_alpha(name):
    # The widest 20 bandwidths are left to the demo, for speed. The published minima are all in the first six.
    curves = [paper.cross_validate(noisy(name, seed=seed), repeats=1, bandwidths=GRID[:10]) for seed in range(20)]
    found = np.mean([curve.errors for curve in curves], axis=0).argmin()
    published = np.abs(np.log(1 / GRID) / np.log(10_000) - paper.EXAMPLES[name].alpha_cv).argmin()
    assert abs(found - published) <= (1 if name <= "h4" else 2)


def test_cross_validation_ignores_gaps_and_an_offset_and_is_seeded():
    values = noisy("h1", 500)
    plain = paper.cross_validate(values, repeats=2)
    spoilt = paper.cross_validate([None, *(values + 1e9), math.inf], repeats=2)
    assert spoilt.n == 500
    np.testing.assert_array_equal(plain.bandwidths, GRID)
    np.testing.assert_allclose(spoilt.errors, plain.errors, rtol=1e-6)
    assert paper.cross_validate(values, repeats=2, seed=1).errors[5] != plain.errors[5]


def test_a_bandwidth_that_reaches_no_neighbour_is_never_chosen():
    result = paper.cross_validate(np.arange(40), repeats=2)
    assert math.isnan(result.errors[0])
    assert result.bandwidth > GRID[0]


def test_a_constant_gets_the_widest_bandwidth():
    assert paper.cross_validate([0.1] * 100, repeats=1).bandwidth == 0.99


def test_alpha_is_usable_when_the_bandwidth_is_under_one_reading():
    assert paper.CrossValidation(50, np.array([0.015]), np.array([1.0])).alpha == 1


@pytest.mark.parametrize("keep_remainder", [False, True])
def test_bootstrap_equals_the_slow_twin(keep_remainder):
    values, random = noisy("h8", 2500), np.random.default_rng(3)
    resamples = [values[sorted(random.integers(2500, size=100))] for _ in range(200)]
    indices = sorted(slow_grouped_index(resample, 0.42, keep_remainder) for resample in resamples)
    result = paper.bootstrap([None, *values], 0.42, resamples=200, keep_remainder=keep_remainder, seed=3)
    assert result.index == pytest.approx(slow_grouped_index(values, 0.42, keep_remainder))
    assert (result.low, result.high) == pytest.approx((indices[4], indices[194]))
    assert result.stderr == pytest.approx(statistics.stdev(indices))


def test_bootstrap_options_move_the_interval():
    values = noisy("h8")
    usual = paper.bootstrap(values, 0.34, resamples=200)
    assert usual == paper.bootstrap(values, 0.34, resamples=200, sample_size=200)
    narrow = paper.bootstrap(values, 0.34, resamples=200, confidence=0.5)
    assert usual.low < narrow.low < narrow.high < usual.high
    assert paper.bootstrap(values, 0.34, resamples=200, sample_size=5000).stderr < usual.stderr / 2


@pytest.mark.parametrize("keep_remainder", [False, True])
def test_bootstrap_of_a_constant_has_no_figures(keep_remainder):
    result = paper.bootstrap([0.1] * 1000, 0.4, resamples=20, keep_remainder=keep_remainder)
    assert result == paper.Bootstrap(None, None, None, None)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: paper.grouping(0, 0.3), ValueError, "n must"),
        (lambda: paper.grouping(100, 0), ValueError, "alpha"),
        (lambda: paper.alpha_max(2), ValueError, "gamma"),
        (lambda: paper.convergence_rate(0.35), ValueError, "alpha"),
        (lambda: paper.convergence_rate(gamma=0), ValueError, "gamma"),
        (lambda: paper.readings_needed(0), ValueError, "precision"),
        (lambda: paper.readings_needed(0.1, constant=-1), ValueError, "constant"),
        (lambda: paper.readings_needed(0.01, alpha=0.333), ValueError, "1e308 readings"),
        (lambda: paper.unnormalised_index([1, 2], group_size=1, alpha=0.3), ValueError, "not both"),
        (lambda: paper.unnormalised_index([1, "2"]), TypeError, "number"),
        (lambda: paper.cross_validate([1, 2, None, 3, 4]), ValueError, "at least 5 readings, not 4"),
        (lambda: paper.cross_validate(range(99), repeats=0), ValueError, "repeats"),
        (lambda: paper.cross_validate(range(99), folds=1), ValueError, "folds"),
        (lambda: paper.cross_validate(range(99), seed=-1), ValueError, "seed"),
        (lambda: paper.cross_validate(range(99), bandwidths=[]), ValueError, "empty"),
        (lambda: paper.cross_validate(range(99), bandwidths=[0.1, 5]), ValueError, "bandwidth"),
        (lambda: paper.cross_validate(range(99), bandwidths=0.1), TypeError, "bandwidths"),
        (lambda: paper.cross_validate(range(99), bandwidths=[0.001]), ValueError, "too narrow"),
        (lambda: paper.bootstrap([1], 0.3), ValueError, "at least 2 readings"),
        (lambda: paper.bootstrap(range(10_000), 0.1), ValueError, "single group"),
        (lambda: paper.bootstrap(range(99), 0.5, sample_size=100), ValueError, "sample_size"),
        (lambda: paper.bootstrap(range(99), 0.5, resamples=1), ValueError, "resamples"),
        (lambda: paper.bootstrap(range(99), 0.5, confidence=95), ValueError, "confidence"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()
