"""`sustain`: whether the newest move has lasted long enough to be told of."""

from itertools import pairwise

from .._conventions import SURE_SIZE
from .tracker import Tracker

PARTS = 4  # of the time, so that a burst at each end of it is not taken for one move


def has_lasted(tracker: Tracker, heading: int, sustain: float) -> bool:
    """`heading` is the last direction told. A brief move and the way back from it are none, however long ago."""
    legs, bins, now = tracker.legs.all, tracker.bins, tracker.now
    if not legs:
        return True
    newest, root = legs[-1], len(legs) - 1
    while root and legs[root].onset - legs[root - 1].onset < sustain:
        root -= 1
    if newest.sign == heading:
        return root == len(legs) - 1
    # So old a leg may be the way back from a brief one that has left the window.
    is_old = not newest.is_slow and newest.onset < now - tracker.length + sustain / 2 and now > tracker.length
    if is_old or now - newest.onset < sustain:
        return False
    # It has stayed away through the second and each later part of that time, the further the later.
    starts = [min(bins.first_after(now - k * sustain / PARTS), bins.size - 1) for k in range(PARTS - 1, 0, -1)]
    levels = (bins.mean_value(start, max(stop, start + 1)) for start, stop in pairwise([*starts, bins.size]))
    least = SURE_SIZE * newest.size / (2 * PARTS)  # for each part: half of what a ramp would surely have gained
    return all(newest.sign * (level - legs[root].base) > k * least for k, level in enumerate(levels, 1))
