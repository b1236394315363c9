"""The window's own noise, as group means feel it. It needs no history, so any window has it."""

from .. import _conventions
from .._buffers import Numbers, onward
from .._noise.roughness import Roughness
from .._window.bins import trimmed_mean
from .._window.table import Table

OUTLYING, LOUDER, FEWEST_BINS = _conventions.OUTLYING, _conventions.LOUDER, _conventions.FEWEST_BINS
FEWEST_BLOCKS = 24  # at the coarsest scale. With fewer, third differences hold the signal too.
GROWTH = _conventions.GROWTH  # what clearly outgrows it is a cycle
LOCAL_BLOCK = 4  # bins. Longer blocks would take a dip or a drop for noise.
TRIM = _conventions.SUDDEN**2  # variances. Third differences beyond it are the signal's drops; bursts stay in.
CHANCE_GROWTH = 1.2  # of white noise's roughness from one scale to the next
OCTAVES_ON = 3  # from that block to an eighth of a window, which is about how far apart a reversal's groups lie


def bin_variance(table: Table, first: int, stop: int, white: float) -> float:
    """The variance that independent bins would need to be as rough as short blocks of these are.

    Noise that grows rougher at each of those scales wanders, and is taken to go on growing at its slowest rate.
    """
    size = stop - first
    if size < 4:
        return white
    rough, growth = Roughness(), GROWTH
    rough.start(table, first, stop)
    rough.finer = white + 1e-300  # sought from below, or a sawtooth's many drops would pass for its noise
    variance = last = max(rough.variance(TRIM), white)
    slowest = min(variance / white if white else 1.0, growth)
    while rough.block < LOCAL_BLOCK and 2 * rough.block * FEWEST_BLOCKS <= size:
        rough.widen()
        found = max(rough.variance(TRIM), white)
        growth = 1.0 if found > LOUDER * GROWTH * last else growth
        wider = min(growth * variance, found)
        slowest, variance, last = min(slowest, wider / variance if variance else 1.0), wider, found
    for _ in range(OCTAVES_ON if size >= 2 * LOCAL_BLOCK * FEWEST_BLOCKS else 0):  # in fewer, one burst looks like it
        variance *= max(slowest / CHANCE_GROWTH, 1.0)
    return variance


def loudest_white(energies: Numbers, size: int, readings: float, white: float) -> float:
    """`white`; or, if the noise's level clearly changes among these bins, the same for their loudest quarter."""
    quarter, quietest, loudest = size >> 2, float("inf"), 0.0
    if quarter < FEWEST_BINS:
        return white
    for k in range(4):
        found = trimmed_mean(onward(energies, size - (k + 1) * quarter), quarter, OUTLYING, white * readings)
        quietest, loudest = min(quietest, found), max(loudest, found)
    return max(white, loudest / readings) if loudest > LOUDER * LOUDER * quietest else white
