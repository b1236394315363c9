"""The window's own noise, as group means feel it. It needs no history, so any window has it."""

from .. import _conventions
from .._noise.roughness import Roughness
from .._window.table import Table

OUTLYING, LOUDER = _conventions.OUTLYING, _conventions.LOUDER
FEWEST_BLOCKS = 24  # at the coarsest scale. With fewer, third differences hold the signal too.
GROWTH = _conventions.GROWTH  # what clearly outgrows it is a cycle


def bin_variance(table: Table, first: int, stop: int, white: float) -> float:
    """The variance that independent bins would need to be as rough, at the coarsest scale that shows only noise."""
    size = stop - first
    if size < 4:
        return white
    rough, growth = Roughness(), GROWTH
    rough.start(table, first, stop)
    variance = last = rough.variance(OUTLYING)
    while 2 * rough.block * FEWEST_BLOCKS <= size:
        rough.widen()
        found = rough.variance(OUTLYING)
        growth = 1.0 if found > LOUDER * GROWTH * max(last, white) else growth
        variance, last = min(growth * variance, found), found
    return max(variance, white)
