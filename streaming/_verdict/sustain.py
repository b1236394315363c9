"""`sustain`: whether the newest move has lasted long enough to be told of."""

from itertools import pairwise

from .tracker import Tracker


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
    # It has stayed away through the second and each later quarter of that time, the further the later.
    starts = [min(bins.first_after(now - k * sustain / 4), bins.size - 1) for k in (3, 2, 1)]
    levels = (bins.mean_value(start, max(stop, start + 1)) for start, stop in pairwise([*starts, bins.size]))
    return all(newest.sign * (level - legs[root].base) > k * newest.size / 16 for k, level in enumerate(levels, 1))
