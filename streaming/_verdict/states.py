"""From significant movement to a state. Each state is harder to enter than to keep, so that none flaps."""

import math
from collections.abc import Callable
from statistics import NormalDist

from .._index.bootstrap import Bootstrap
from .._options import Options
from .._results import State
from .scan import EASED_CHANGE
from .window import Window

Look = Callable[[bool, bool], Bootstrap | None]  # bootstraps the window, told whether it rises and whether it falls

SIGNS: dict[str, int] = {"rising": 1, "falling": -1}
# No bootstrap is needed while the significant spans alone put the lesser direction's share this far from the limit.
SURELY_ONE_WAY = 0.5  # of the share that `threshold` allows it
SURELY_MIXED = 0.05  # above that share
LOOKS = 10  # roughly independent looks at the index in a window
LEAVE_MIXED = 2.0  # standard errors beyond `threshold`
CLEAR_LEAD = 0.75  # the share of the movement below which a direction is not named
LEAST_STDERR = 0.005  # bins entering and leaving move even a noiseless index this much
CREEP = 0.5  # standard errors of progress, over the last few windows, that keep a direction alive
RULED_OUT = 4.0  # standard errors. Louder noise can hide a slope, but cannot rule it out.
LEVELS_KEPT = 7  # the window's mean level, every half window: three windows back


def one_way(sign: float) -> State:
    return "rising" if sign > 0 else "falling"


def judge(options: Options, look: Look, state: State, rise: float, fall: float) -> State:
    """The state that follows `state`, given the significant rise and fall in the window."""
    if not (rise or fall):
        return "flat"
    if not (rise and fall):
        return _judge_one_way(options.threshold, look, state, rise > 0)
    allowed, lesser = 1 - options.threshold, min(rise, fall) / (rise + fall)
    if state == one_way(rise - fall) and lesser < SURELY_ONE_WAY * allowed:
        return state
    if state == "mixed" and lesser > allowed + SURELY_MIXED:
        return state
    found = look(True, True)
    if found is None:
        return state
    stderr, leading = max(found.stderr, LEAST_STDERR), one_way(found.index - 0.5)
    if state == "mixed":
        needed = min(options.threshold + LEAVE_MIXED * stderr, 1 - allowed / 2)
        return leading if max(found.index, 1 - found.index) >= needed else state
    # A first verdict is one look. Leaving a verdict pages someone, and is tried again and again.
    doubt = (1 - options.confidence) / 2 if state == "warming" else options.false_alarm_rate / LOOKS
    reach = -NormalDist().inv_cdf(max(doubt, 1e-300)) * stderr
    possible = {
        "rising": max(found.high, found.index + reach) >= options.threshold,
        "falling": min(found.low, found.index - reach) <= allowed,
    }
    if possible.get(state):
        return state
    return leading if possible[leading] else "mixed"


def _judge_one_way(threshold: float, look: Look, state: State, rises: bool) -> State:
    """A move the other way that no span shows, or not any more, may still show in the index."""
    shown = one_way(1 if rises else -1)
    found = None if state == shown else look(rises, not rises)
    if found is None:
        return shown
    share = found.index if rises else 1 - found.index
    if share >= (threshold if state == "mixed" else min(CLEAR_LEAD, threshold)):
        return shown
    return "mixed" if state == "warming" else state


def level_of(window: Window) -> list[float]:
    """The window's mean position, its mean value, and that mean's variance in white noise."""
    bins = window.bins
    variance = max(bins.mean_variance(0, bins.size), bins.usual_variance) / bins.size
    return [bins.mean_position(0, bins.size), bins.mean_value(0, bins.size), variance]


def still_creeping(window: Window, sign: int, pace: float, levels: list[list[float]]) -> bool:
    """Whether a direction lives on although no span in the window shows it.

    A slope near the bar comes and goes by chance. It has ended only if the window's slope is significantly less than
    that since one of the earlier `levels`, or if those show no progress and rule out its former `pace`.
    """
    bins, min_change = window.bins, window.options.min_change
    position, level, variance = level_of(window)
    length = bins.position[bins.size - 1] - bins.position[0]
    # Progress for each window's length since then, and its variance.
    progress = [
        (sign * (level - then) * length / (position - at), (variance + doubt) * (length / (position - at)) ** 2)
        for at, then, doubt in levels
        if position - at >= length / 4 > 0
    ]
    if not progress:
        return not min_change
    bins.fit_line(0, bins.size)
    bar = window.scan.whole_bar()
    if any(move - sign * bins.move > math.sqrt(bar * (bins.variance + doubt)) for move, doubt in progress):
        return False
    move, stderr = progress[0][0], math.sqrt(window.noise.factor[-1] * progress[0][1])
    if min_change and move < EASED_CHANGE * min_change:
        return False
    return move > min(CREEP * stderr, pace - RULED_OUT * stderr)
