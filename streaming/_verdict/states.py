"""From the index to a state. Each state is harder to enter than to keep, so that none flaps."""

import math

from .._results import State

SIGNS: dict[str, int] = {"rising": 1, "falling": -1}
FEWEST_BINS = 8  # with fewer, noise cannot be told from signal
FEWEST_KEPT = 6  # a verdict stands while this many remain
LEAST_LEEWAY = 0.01  # bins entering and leaving move even a noiseless index this much


def one_way(sign: float) -> State:
    return "rising" if sign > 0 else "falling"


def by_index(state: State, index: float, leeway: float, threshold: float) -> State:
    """The state that follows `state` in a window with legs both ways."""
    if math.isnan(index):  # the groups are all the same
        return "mixed"
    leading, share, band = one_way(index - 0.5), max(index, 1 - index), max(leeway, LEAST_LEEWAY)
    if state in (leading, "warming"):
        return leading if share > max(threshold - band, (threshold + 0.5) / 2) else "mixed"
    if band >= 2 * (1 - threshold):  # one reversal that noise hides would make it plainly mixed again
        return "mixed"
    return leading if share >= min(threshold + band, (threshold + 1) / 2) else "mixed"
