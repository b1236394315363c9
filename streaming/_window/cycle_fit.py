"""The first fit of a declared cycle's profile, to bins that still hold it."""

import numpy as np

from .._input.values import Floats, median
from .bins import Bins
from .cycle import Cycle
from .short_bins import mend_if_short

SWEEPS = 6  # each leaves about a fifth of the last one's error
FIRST_MISFIT = 0.1  # of the cycle's variance: a first fit says little of how well the cycle repeats


def fit_cycle(cycle: Cycle, bins: Bins, places: Floats) -> None:
    """Fit the profile, and take it out. `places` count slots from the first."""
    values, profile, period = bins.numbers("value"), np.asarray(cycle.profile), cycle.slots
    slots = places.astype(np.intp) % period
    for _ in range(SWEEPS):
        residuals = values - _local_lines(places, values, period)
        for slot in np.flatnonzero(np.bincount(slots)):
            own = residuals[slots == slot]
            residuals[slots == slot] = (median(own) - median(-own)) / 2
        shift = np.zeros(period)
        shift[slots] = residuals - residuals.mean()
        profile += shift
        values -= shift[slots]
    values += cycle.mean()  # as `Cycle.at` does. It is not zero if the bins end in the middle of a period.
    mend_part_periods(bins, places, period)
    periods = max(bins.size / len(set(slots.tolist())), 2.0)
    # A profile fits the periods that it was made from better than it will fit the next.
    optimism = (periods + 1) / (periods - 1)
    cycle.misfit = optimism * float(np.mean((values - _local_lines(places, values, period)) ** 2))
    for i in range(bins.size):
        bins.energy[i] = cycle.energy(bins, max(i, 2), optimism)
    cycle.is_fitted, cycle.learnt_to = True, bins.position[bins.size - 1]
    bins.rebuild()


def fit_first_periods(cycle: Cycle, bins: Bins) -> None:
    """For a monitor, which must go on with this profile."""
    fit_cycle(cycle, bins, np.floor(bins.numbers("position")))
    cycle.misfit += FIRST_MISFIT * float(np.var(cycle.profile))


def mend_part_periods(bins: Bins, places: Floats, period: int) -> None:
    """Mend the bins in which the cycle has not cancelled: the short ones, and the first.

    The spike filter delays a jump at the start of each period into its first bin, except in the first period.
    """
    for i in range(bins.size):
        mend_if_short(bins, i)
    values = bins.numbers("value")
    lines = _local_lines(places[1:], values[1:], period)
    slope = (lines[1] - lines[0]) / max(places[2] - places[1], 1.0)
    values[0] = median((values - slope * (places - places[0]))[1:4])
    bins.rebuild()


def _local_lines(places: Floats, values: Floats, period: int) -> Floats:
    """At each place, the mean over the period around it; near the ends, carried on at the slope between periods."""
    centres = np.clip(places, places[0] + (period - 1) / 2, places[-1] - (period - 1) / 2)
    weights = np.clip((period + 1) / 2 - np.abs(places - centres[:, None]), 1e-9, 1)
    weights /= weights.sum(axis=1, keepdims=True)
    at, means = (weights * places).sum(axis=1), (weights * (values - values[0])).sum(axis=1)
    before, after = (np.searchsorted(places, places + shift).clip(max=len(places) - 1) for shift in (-period, period))
    slopes = (means[after] - means[before]) / np.maximum(at[after] - at[before], 1.0)
    lines: Floats = values[0] + means + slopes * (places - at)
    return lines
