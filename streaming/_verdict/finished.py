"""The first and only verdict on bins that are a whole series."""

from .._conventions import FEWEST_BINS
from .._input.values import Floats
from .._noise.finished import FinishedWander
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
        if tracker.options.period is None:
            tracker.calibrate(FinishedWander(bins, tracker.history))
        else:  # what is left of a declared cycle is noise, as it is to a monitor
            tracker.learn()
        legs.replay(0.0)
        if len(legs.all) == 1:
            legs.expire(0.0, True)  # it may have been a burst
    tracker.describe()
    tracker.judge()
