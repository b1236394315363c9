"""A monitor's options, checked once."""

import math
import reprlib
from dataclasses import dataclass
from typing import Any

from ._formula import grouping
from ._input.times import duration_seconds
from ._input.values import LARGEST_READING, number_between, whole_number
from ._window.bins import MOST_BINS

SMALLEST_WINDOW = 16
MAX_KEYS = 10_000  # of a fleet: about 430 MB
LONGEST_KEY = 1024
FEWEST_PERIODS = 3  # with fewer, a cycle cannot be told from a turn
MOST_FIXED_GROUPS = 1024  # keeps the saved state under 32 KiB


def check_seed(seed: Any) -> int | None:
    return None if seed is None else whole_number("seed", seed, 0, 2**128)


def check_confidence(confidence: Any) -> float:
    return number_between("confidence", confidence, 0, 1)


def check_alpha(alpha: Any) -> float | None:
    return None if alpha is None else number_between("alpha", alpha, 0, 1, ends="(]")


@dataclass(frozen=True, slots=True)
class Options:
    """`window` and the other lengths are counts of readings or, if `timed`, seconds."""

    window: float
    timed: bool
    expect: str | None = None
    threshold: float = 0.9
    min_change: float = 0.0
    false_alarm_rate: float = 0.01
    confidence: float = 0.95
    alpha: float | None = None
    reselect_every: int | None = None
    seed: int | None = None
    period: float | None = None
    resets: bool = False
    wrap: float | None = None
    hold: float | None = None
    limit: float | None = None
    horizon: float | None = None

    @property
    def slots(self) -> int:
        """The bins in a period; 1 if a bin holds whole periods, which cancel out, or if there is no period."""
        if self.period is None:
            return 1
        most = MOST_BINS * self.period / self.window
        return max(int(most if self.timed else min(most, self.period)), 1)

    @property
    def width(self) -> float:
        """The length of a bin."""
        least = self.window / MOST_BINS
        if self.period is not None:
            return math.ceil(least / self.period) * self.period / self.slots
        return least if self.timed else math.ceil(least)

    @property
    def bins(self) -> float:
        """The window's length in bins."""
        return self.window / self.width if self.timed or self.period else float(self.window // self.width)

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Monitor` that give these options."""
        named = {name: getattr(self, name) for name in self.__slots__ if name != "timed"}
        lengths = [name for name in ("window", "period", "hold", "horizon") if self.timed and named[name]]
        return named | {name: f"{named[name]:.6f}".rstrip("0").rstrip(".") + "s" for name in lengths}


def check_min_change(min_change: Any) -> float:
    return number_between("min_change", min_change, 0, math.inf, ends="[)")


def check_resets(resets: Any) -> bool:
    if resets not in (True, False):
        raise TypeError(f"resets must be True or False, not {reprlib.repr(resets)}")
    return bool(resets)


def check_wrap(wrap: Any) -> float | None:
    return None if wrap is None else number_between("wrap", wrap, 0, LARGEST_READING)


def check_length(name: str, length: Any, timed: bool) -> float | None:
    """A length beside the window, which must be of the window's kind: a duration, in seconds, or a count."""
    if length is None:
        return None
    seconds = duration_seconds(length, name)
    if timed != (seconds is not None):
        kind = "a duration such as 1d" if timed else "a count of readings"
        raise ValueError(f"{name} must be {kind}, as the window is, not {reprlib.repr(length)}")
    if seconds is not None:
        return round(number_between(f"{name}, in seconds,", seconds, 1e-3, 1e10, ends="[]"), 6)
    count = number_between(name, length, 2, 1e15, ends="[]")
    return int(count) if count.is_integer() else count


def checked_options(
    window: Any,
    expect: Any,
    threshold: Any,
    min_change: Any,
    false_alarm_rate: Any,
    confidence: Any,
    alpha: Any,
    reselect_every: Any,
    seed: Any,
    period: Any,
    resets: Any,
    wrap: Any,
    hold: Any,
    limit: Any,
    horizon: Any,
) -> Options:
    timed = duration_seconds(window) is not None
    length = check_length("window", window, True) if timed else whole_number("window", window, SMALLEST_WINDOW)
    assert length is not None
    if expect not in (None, "rising", "falling", "flat"):
        raise ValueError(f"expect must be 'rising', 'falling', 'flat' or None, not {reprlib.repr(expect)}")
    alpha = check_alpha(alpha)
    if alpha is not None and not timed:
        groups = grouping(int(length), alpha)[0]
        if not 2 <= groups <= MOST_FIXED_GROUPS:
            raise ValueError(
                f"alpha {alpha:g} splits a window of {length:,} into {groups:,} group(s), "
                f"and a monitor needs from 2 to {MOST_FIXED_GROUPS:,}"
            )
    cycle = check_length("period", period, timed)
    if cycle is not None and length < FEWEST_PERIODS * cycle * (1 - 1e-9):
        least = _duration(FEWEST_PERIODS * cycle) if timed else f"{math.ceil(FEWEST_PERIODS * cycle)} readings"
        raise ValueError(f"window is too short for its period: it must hold {FEWEST_PERIODS} periods, or {least}")
    if hold is not None and not timed:
        raise ValueError("hold needs a window that is a duration, such as 1h")
    if horizon is not None and limit is None:
        raise ValueError("horizon needs a limit")
    return Options(
        window=length,
        timed=timed,
        expect=expect,
        threshold=number_between("threshold", threshold, 0.5, 1, ends="(]"),
        min_change=check_min_change(min_change),
        false_alarm_rate=number_between("false_alarm_rate", false_alarm_rate, 0, 1),
        confidence=check_confidence(confidence),
        alpha=alpha,
        reselect_every=None if reselect_every is None else whole_number("reselect_every", reselect_every, 1),
        seed=check_seed(seed),
        period=cycle,
        resets=check_resets(resets),
        wrap=check_wrap(wrap),
        hold=check_length("hold", hold, True),
        limit=None if limit is None else number_between("limit", limit, -LARGEST_READING, LARGEST_READING),
        horizon=check_length("horizon", horizon, timed),
    )


def _duration(seconds: float) -> str:
    size, unit = next((pair for pair in ((86400, "d"), (3600, "h"), (60, "m")) if seconds % pair[0] == 0), (1, "s"))
    return f"{seconds / size:.12g}{unit}"
