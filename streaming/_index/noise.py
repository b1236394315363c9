"""The window's own noise, as group means feel it. It needs no history, so any window has it."""

from .._noise.roughness import Roughness
from .._window.table import Table

FEWEST_BLOCKS = 24  # at the coarsest scale. With fewer, third differences hold the signal too.
TRIM = 12.0  # variances. A rougher place is a corner or a step.
RANDOM_WALK = 4.0  # the most that noise grows in an octave
CYCLE = 2 * RANDOM_WALK  # a scale that outgrows the last by this holds a cycle, which is signal


def bin_variance(table: Table, first: int, stop: int, white: float) -> float:
    """The variance that independent bins would need to be as rough, at the coarsest scale that shows only noise."""
    size = stop - first
    if size < 4:
        return white
    rough, growth = Roughness(), RANDOM_WALK
    rough.start(table, first, stop)
    variance = last = rough.variance(TRIM)
    while 2 * rough.block * FEWEST_BLOCKS <= size:
        rough.widen()
        found = rough.variance(TRIM)
        growth = 1.0 if found > CYCLE * max(last, white) else growth
        variance, last = min(growth * variance, found), found
    return max(variance, white)
