"""The first and only verdict on bins that are a whole series."""

from .._conventions import FEWEST_BINS
from .._input.values import Floats
from .._noise.repetition import repeats_itself
from .._noise.wander import Wander
from .._window.cycle_fit import fit_cycle, mend_part_periods
from .tracker import Tracker


def judge_finished(tracker: Tracker, places: Floats) -> None:
    """`places` are the bins' numbers in a regular grid."""
    bins, legs = tracker.bins, tracker.legs
    tracker.now = tracker.length
    bins.settle(0.0, tracker.spikes.quantum)
    if bins.size >= FEWEST_BINS:
        if tracker.cycle is not None:
            fit_cycle(tracker.cycle, bins, places)
        elif tracker.options.period is not None:  # each bin holds whole periods
            mend_part_periods(bins, places, 1)
        tracker.history.extend(bins, tracker.now)
        tracker.calibrate(_noise_of(tracker))
        legs.replay(0.0)
        if len(legs.all) == 1:
            legs.expire(0.0, True)  # it may have been a burst
    tracker.describe()
    tracker.judge()


def _noise_of(tracker: Tracker) -> Wander:
    """A cycle too quick to page for is noise to a monitor. Here only what is left of a declared one is."""
    is_undeclared = tracker.options.period is None
    wander = Wander(tracker.bins, tracker.history, is_undeclared)
    if is_undeclared and repeats_itself(tracker.bins.numbers("value")):
        wander.disregard()
    return wander
