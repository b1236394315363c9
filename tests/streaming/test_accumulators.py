import copy
import inspect
import math
import pickle
from array import array
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monodrift import IndexOfIncrease, RollingIndexOfIncrease, index_of_increase

# Eighths are exact in floats, so the exact twin and the code see the same ties.
numbers = st.integers(-8000, 8000).map(lambda eighths: eighths / 8)
streams = st.lists(numbers | st.sampled_from([None, math.nan, math.inf, -math.inf]), max_size=60)
sizes = st.integers(1, 6)
windows = st.none() | st.integers(2, 6)


def make(size, groups):
    return IndexOfIncrease(size) if groups is None else RollingIndexOfIncrease(size, groups)


def exact(values, size, groups=None):
    kept = [Fraction(x) for x in values if x is not None and math.isfinite(x)]
    sums = [sum(kept[i : i + size]) for i in range(0, len(kept) - size + 1, size)]
    steps = [b - a for a, b in pairwise(sums[-groups:] if groups else sums)]
    return float(sum(s for s in steps if s > 0) / sum(map(abs, steps))) if any(steps) else None


def result(values, size, groups):
    index = make(size, groups)
    index.update_many(values)
    return index.get()


@given(streams, sizes, windows)
def test_every_prefix_equals_the_exact_twin(values, size, groups):
    index = make(size, groups)
    for seen, x in enumerate(values, 1):
        index.update(x)
        assert index.get() == pytest.approx(exact(values[:seen], size, groups))
        assert index.n + index.skipped == seen


@given(streams, sizes, windows, st.lists(st.integers(0, 60)))
def test_any_split_into_batches_gives_the_same(values, size, groups, cuts):
    index = make(size, groups)
    for start, stop in pairwise([0, *sorted(cuts), 60]):
        index.update_many(values[start:stop])
    assert index.get() == pytest.approx(exact(values, size, groups))
    assert index.n == sum(x is not None and math.isfinite(x) for x in values)


@given(st.lists(numbers, max_size=60), sizes, windows, st.sampled_from([-7.0, 1e9]), st.sampled_from([2.0**-40, 3.0]))
def test_shift_and_scale_change_nothing_and_negation_mirrors(values, size, groups, shift, scale):
    values, expected = np.array(values), exact(values, size, groups)
    assert result(values + shift, size, groups) == pytest.approx(expected, abs=1e-5)
    assert result(values * scale, size, groups) == pytest.approx(expected)
    assert result(-values, size, groups) == pytest.approx(None if expected is None else 1 - expected)


@pytest.mark.parametrize("place", range(20, 32))
def test_a_spike_that_has_left_leaves_no_trace(place):
    values = np.random.default_rng(0).normal(size=75)
    values[place] = 3e15
    assert result(values, 3, 8) == pytest.approx(exact(values, 3, 8), abs=1e-12)


@pytest.mark.parametrize("groups", [None, 5])
@pytest.mark.parametrize("values", [[0.1] * 99, [0.1, 0.2, -0.3, -0.3, 0.2, 0.1, 0.2, -0.3, 0.1] * 3])
def test_rounding_residues_are_no_movement(values, groups):
    assert result(values, 3, groups) is None
    assert index_of_increase(values, group_size=3) is None


@pytest.mark.parametrize(
    "values",
    [
        (0, 3, 2),
        iter([0, 3, 2]),
        array("i", [0, 3, 2]),
        [Decimal(0), Fraction(3), np.float32(2)],
        np.array([0, 3, 2], dtype=np.uint8),
        np.array([0, 3, 2], dtype=">f8"),
        np.array([0.0, 9, 3, 9, 2])[::2],
        np.frombuffer(np.array([0.0, 3, 2]).tobytes()),
        np.ma.array([0, 3, 99, 2], mask=[0, 0, 1, 0]),
    ],
)
def test_any_array_like_is_taken(values):
    assert result(values, 1, None) == 0.75


@pytest.mark.parametrize("bad", ["3", b"3", [3], 3j, object()])
def test_a_non_number_is_a_type_error_that_changes_nothing(bad):
    index = IndexOfIncrease(1)
    with pytest.raises(TypeError, match="number"):
        index.update(bad)
    with pytest.raises(TypeError):
        index.update_many([1.0, bad])
    assert (index.n, index.skipped) == (0, 0)


@pytest.mark.parametrize(("size", "groups"), [(0, 2), (1.5, 2), (True, 2), (1, 1), (1, 10**9)])
def test_bad_sizes_are_refused_by_name(size, groups):
    with pytest.raises((TypeError, ValueError), match="group"):
        RollingIndexOfIncrease(size, groups)


@pytest.mark.parametrize("groups", [None, 7])
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda index: pickle.loads(pickle.dumps(index))])
def test_a_copy_continues_exactly(groups, clone):
    values, index = np.random.default_rng(1).normal(size=90).tolist(), make(3, groups)
    index.update_many(values[:50])
    twin = clone(index)
    for x in values[50:]:
        index.update(x)
        twin.update(x)
        assert twin.get() == index.get()


def test_the_constructors_show_their_arguments():
    assert list(inspect.signature(IndexOfIncrease).parameters) == ["group_size"]
    assert list(inspect.signature(RollingIndexOfIncrease).parameters) == ["group_size", "groups"]
