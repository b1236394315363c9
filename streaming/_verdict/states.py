"""From the index to a state. Each state is harder to enter than to keep, so that none flaps."""

from math import isnan

from .._results import State

SIGNS: dict[str, int] = {"rising": 1, "falling": -1}
FEWEST_KEPT = 6  # a verdict stands while this many remain


def one_way(sign: float) -> State:
    return "rising" if sign > 0 else "falling"


def by_index(state: State, index: float, leeway: float, threshold: float) -> State:
    """The state that follows `state` in a window with legs both ways."""
    if isnan(index):  # the groups are all the same
        return "mixed"
    leading, share = one_way(index - 0.5), max(index, 1 - index)
    if state in (leading, "warming"):
        return leading if share > max(threshold - leeway, (threshold + 0.5) / 2) else "mixed"
    if leeway >= 2 * (1 - threshold):  # one reversal that noise hides would make it plainly mixed again
        return "mixed"
    return leading if share >= min(threshold + leeway, (threshold + 1) / 2) else "mixed"
