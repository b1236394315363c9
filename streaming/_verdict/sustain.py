"""`sustain`: whether the newest move has lasted long enough to be told of."""

from itertools import pairwise

from .._conventions import SURE_SIZE
from .._input.values import median
from .legs import Leg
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
    if now - newest.onset < sustain:
        return False
    # A turn is measured from its peak. Any other move may have begun on top of a burst.
    is_turn = heading == -newest.sign and root == len(legs) - 1
    base = newest.sign * legs[root].base
    base = base if is_turn else max(base, newest.sign * _level_before(tracker, legs[root], sustain))
    # It has stayed away through the second and each later part of that time, the further the later.
    starts = [min(bins.first_after(now - k * sustain / PARTS), bins.size - 1) for k in range(PARTS - 1, 0, -1)]
    values = newest.sign * bins.numbers("value")
    levels = [median(values[start : max(stop, start + 1)]) for start, stop in pairwise([*starts, bins.size])]
    size = max(newest.size, levels[-1] - newest.sign * newest.base)  # `size` is only the part that is in the window
    least = SURE_SIZE * size / (2 * PARTS)  # for each part: half of what a ramp would surely have gained
    return all(level - base > k * least for k, level in enumerate(levels, 1))


def _level_before(tracker: Tracker, leg: Leg, sustain: float) -> float:
    """The history's median over twice that time, which a shorter burst does not sway."""
    history = tracker.history
    start, stop = history.first_after(leg.onset - 2 * sustain), history.first_after(leg.onset)
    return median(history.numbers("value")[start:stop]) if start < stop else leg.base
