import math
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monodrift._formula import grouped_movement, grouping, index_of_increase
from monodrift.paper import EXAMPLES

PUBLISHED = {"h1": 0.6667, "h2": 0.3333, "h3": 1, "h4": 0, "h5": 0.3311, "h6": 0.9799, "h7": 0.8157, "h8": 0.5}

# Eighths are exact in floats, so that groups with equal means are equal for the fast formula and its twin alike.
readings = st.lists(st.integers(-8000, 8000).map(lambda k: k / 8), max_size=60)
group_sizes = st.integers(1, 7)


def slow_index(values, size):
    means = [sum(map(Fraction, values[i : i + size])) / size for i in range(0, len(values) - size + 1, size)]
    steps = [after - before for before, after in pairwise(means)]
    total = sum(map(abs, steps))
    return float(sum(step for step in steps if step > 0) / total) if total else None


def slow_floor_power(n, exponent):
    """floor(n ** exponent) for a Fraction, in whole numbers."""
    return max(k for k in range(1, n + 1) if k**exponent.denominator <= n**exponent.numerator)


@pytest.mark.parametrize(("name", "published"), PUBLISHED.items())
def test_the_papers_values_to_four_digits(name, published):
    example = EXAMPLES[name]
    assert round(index_of_increase(example.function(np.linspace(0, 1, 10_000))), 4) == published
    assert example.true_index == published


@pytest.mark.parametrize(
    ("n", "alpha", "expected"),
    [
        (1000, 1 / 3, (10, 100)),
        (1000, 2 / 3, (100, 10)),
        (999, 1 / 3, (9, 99)),
        (1001, 1 / 3, (10, 100)),
        (100_000, 0.2, (10, 10_000)),
        (100_000, 0.8, (10_000, 10)),
        (10**9, 1 / 3, (1000, 10**6)),
        (10**9 - 1, 1 / 3, (999, 10**6 - 1)),
        (86_400, 1 - math.log(60) / math.log(86_400), (1440, 60)),
        (50, 1, (50, 1)),
    ],
)
def test_grouping_at_and_beside_exact_powers(n, alpha, expected):
    assert grouping(n, alpha) == expected


@given(st.integers(1, 2000), st.fractions(Fraction(1, 10), 1, max_denominator=10))
def test_grouping_equals_whole_number_arithmetic(n, alpha):
    assert grouping(n, float(alpha)) == (slow_floor_power(n, alpha), slow_floor_power(n, 1 - alpha))


def test_alpha_leaves_out_everything_after_m_groups():
    # M = 3 and N = 3: the last six readings would fill two more groups, and are still left out.
    assert index_of_increase([*range(9), *[-100] * 6], alpha=0.5) == 1


@given(readings, group_sizes)
def test_equals_the_slow_twin(values, size):
    assert index_of_increase(values, group_size=size) == pytest.approx(slow_index(values, size), abs=1e-9)


@given(readings.filter(len), st.fractions(Fraction(1, 5), 1, max_denominator=6))
def test_alpha_equals_the_slow_twin(values, alpha):
    groups, size = slow_floor_power(len(values), alpha), slow_floor_power(len(values), 1 - alpha)
    expected = slow_index(values[: groups * size], size)
    assert index_of_increase(values, alpha=float(alpha)) == pytest.approx(expected, abs=1e-9)


@given(readings, group_sizes, st.integers(-(10**9), 10**9), st.sampled_from([2.0**-300, 0.5, 3, 1000, 2.0**300]))
def test_shift_and_positive_scale_change_nothing(values, size, shift, scale):
    expected = index_of_increase(values, group_size=size)
    assert index_of_increase(np.array(values) * scale, group_size=size) == pytest.approx(expected, abs=1e-9)
    # Floats near 1e9 are 1e-7 apart, and two means may differ by as little as 1/56.
    assert index_of_increase(np.array(values) + shift, group_size=size) == pytest.approx(expected, abs=1e-5)


@given(readings, group_sizes)
def test_negation_gives_the_complement(values, size):
    index = index_of_increase(values, group_size=size)
    expected = None if index is None else pytest.approx(1 - index)
    assert index_of_increase([-x for x in values], group_size=size) == expected


@given(st.lists(st.integers(-9, 9) | st.sampled_from([None, math.nan, math.inf, -math.inf])), group_sizes)
def test_missing_readings_are_skipped_before_grouping(values, size):
    present = [x for x in values if isinstance(x, int)]
    assert index_of_increase(values, group_size=size) == pytest.approx(slow_index(present, size))


@pytest.mark.parametrize(
    ("values", "options"),
    [
        ([], {}),
        ([], {"alpha": 0.3}),
        ([1], {}),
        ([None, math.nan], {}),
        ([1, 2, 3], {"group_size": 2}),
        (range(100), {"alpha": 0.1}),
        ([0.1] * 1000, {"group_size": 7}),
        ([0.1, 0.2, 0.3, 0.3, 0.1, 0.2, 0.2, 0.3, 0.1], {"group_size": 3}),
    ],
)
def test_no_index_without_two_groups_that_differ(values, options):
    assert index_of_increase(values, **options) is None


@pytest.mark.parametrize(
    "values",
    [
        (0, 3, 2),
        [Decimal(0), Fraction(3), np.float32(2)],
        np.array([0, 3, 2], dtype=np.uint8),
        np.array([0.0, 9, 3, 9, 2])[::2],
        np.ma.array([0, 3, 99, 2], mask=[0, 0, 1, 0]),
    ],
)
def test_any_sequence_of_numbers(values):
    assert index_of_increase(values) == 0.75


def test_a_generator():
    assert index_of_increase(x for x in (0, 3, 2)) == 0.75


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("123", "sequence"),
        (5, "sequence"),
        ({1, 2}, "sequence"),
        ([1, "2"], "'2'"),
        ([1, 2j], "complex"),
        ([[1, 2], [3, 4]], "one-dimensional"),
        ([[1, 2], [3]], "one-dimensional"),
        (np.arange(3).astype("datetime64[ns]"), "datetime64"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(TypeError, match=message):
        index_of_increase(values)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"group_size": 0}, ValueError),
        ({"group_size": 1.5}, TypeError),
        ({"group_size": True}, TypeError),
        ({"alpha": 0}, ValueError),
        ({"alpha": 1.01}, ValueError),
        ({"alpha": math.nan}, ValueError),
        ({"alpha": "0.3"}, TypeError),
        ({"alpha": 0.3, "group_size": 2}, ValueError),
    ],
)
def test_bad_options_are_refused_by_name(options, error):
    with pytest.raises(error, match=next(iter(options))):
        index_of_increase([1, 2, 3], **options)


def test_movement_is_the_upward_and_the_absolute_sum():
    assert grouped_movement([0, 3, 2, 4], None, None) == (5, 6)
