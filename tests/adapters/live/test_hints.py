"""The notices that name --period and --resets. All series are simulated."""

import re

import numpy as np
import pytest

from monodrift import Monitor
from monodrift.adapters._live.hints import MOST_SURVEYS, Hints


def said(values, seconds=None, size=10**6, **options):
    notices = []
    hints = Hints(notices.append)
    survey = hints.survey("a", options)
    for at in range(0, len(values), size):
        if size == 1:
            survey.add_one(float(values[at]), None if seconds is None else float(seconds[at]))
        else:
            survey.add(values[at : at + size] + 0.0, None if seconds is None else seconds[at : at + size])
    hints.finish()
    return notices


def wave(period, cycles, noise=0.3):
    phase = np.arange(int(period * cycles)) / period
    return np.sin(2 * np.pi * phase) + 0.1 * phase + np.random.default_rng(0).normal(0, noise, len(phase))


@pytest.mark.parametrize("size", [1, 77, 10**6])
@pytest.mark.parametrize(("period", "cycles"), [(24, 12), (52.2, 60), (1440, 6)])
def test_the_period_is_found_in_any_batches_and_through_gaps(period, cycles, size):
    values = wave(period, cycles)
    values[100:110] = np.nan
    [notice] = said(values, size=size)
    assert float(re.search(r"--period (\S+)$", notice)[1]) == pytest.approx(period, rel=0.003)


@pytest.mark.parametrize(
    ("window", "step", "flags"),
    [
        ("7d", 600.0, "--period 1d"),
        ("2h", 600.0, "--period 1d with --window 3d or more"),
        ("2h", -600.0, "--period 1d with --window 3d or more"),
        (100, None, "--period 144 with --window 432 or more"),
    ],
)
def test_the_period_is_of_the_windows_kind_and_fits_in_the_window_that_is_named(window, step, flags):
    values = wave(144, 10)
    [notice] = said(values, step and step * np.arange(len(values)), window=window)
    assert notice.endswith(flags)
    period, longer = re.search(r"--period (\S+)(?: with --window (\S+))?", notice).groups()
    Monitor(longer or window, period=period) if step else Monitor(int(longer), period=int(period))


QUIET = {
    "noise": lambda rng, n: rng.normal(size=n),
    "line": lambda rng, n: rng.random() * np.arange(n),
    "walk": lambda rng, n: rng.normal(size=n).cumsum(),
    "smooth walk": lambda rng, n: rng.normal(size=n).cumsum().cumsum(),
    "walk above zero": lambda rng, n: abs(rng.normal(size=n).cumsum()),
    "steps": lambda rng, n: (rng.normal(size=n) * (rng.random(n) < 0.02)).cumsum() + rng.normal(0, 0.05, n),
    "staircase": lambda rng, n: np.arange(n) // rng.uniform(5, 100) + rng.normal(0, 0.1, n),
    "switch": lambda rng, n: (rng.random(n) < 0.02).cumsum() % 2,
    "meter that drops out": lambda rng, n: np.arange(n) * (rng.random(n // 5) > 0.02).repeat(5),
    "counts": lambda rng, n: rng.poisson(1.0, n),
}


@pytest.mark.parametrize("kind", QUIET)
def test_nothing_is_said_of(kind):
    rng = np.random.default_rng(1)
    assert [notice for n in (100, 500, 3000) * 10 for notice in said(QUIET[kind](rng, n))] == []


@pytest.mark.parametrize("size", [1, 77, 10**6])
def test_a_counters_restarts_are_counted_and_are_no_cycle(size):
    daily = np.random.default_rng(2).poisson(2.0, (7, 200)).cumsum(axis=1).ravel()
    [notice] = said(daily, size=size)
    assert ("6 times" in notice, "--resets" in notice, "--wrap" in notice) == (True, True, False)


def test_an_angle_is_told_its_wrap():
    assert "--wrap 360" in said(np.arange(2000) % 360)[0]


def test_an_option_that_is_set_is_not_named():
    assert said(wave(24, 12), period=24) == []
    assert [Hints(print).survey("a", options) for options in ({"resets": True}, {"wrap": 360})] == [None, None]


def test_memory_is_bounded():
    hints = Hints(print)
    surveys = list(filter(None, (hints.survey(str(key), {}) for key in range(1000))))
    surveys[0].add(np.random.default_rng(3).normal(size=300_000), None)
    assert len(surveys) == MOST_SURVEYS
    assert surveys[0]._points.nbytes <= 32 * 1024
