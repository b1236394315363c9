"""A monitor's options, checked once."""

import reprlib
from dataclasses import dataclass
from typing import Any

from ._formula import grouping
from ._input.times import duration_seconds
from ._input.values import number_between, whole_number
from ._window.bins import MOST_BINS

SMALLEST_WINDOW = 16
MAX_KEYS = 10_000  # of a fleet: about 400 MB
LONGEST_KEY = 1024
MOST_FIXED_GROUPS = 1024  # keeps the saved state under 32 KiB


def check_seed(seed: Any) -> int | None:
    return None if seed is None else whole_number("seed", seed, 0, 2**128)


def check_confidence(confidence: Any) -> float:
    return number_between("confidence", confidence, 0, 1)


def check_alpha(alpha: Any) -> float | None:
    return None if alpha is None else number_between("alpha", alpha, 0, 1, ends="(]")


@dataclass(frozen=True, slots=True)
class Options:
    """`window` is a count of readings or, if `timed`, seconds. Equal options make equal monitors."""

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

    @property
    def bin_size(self) -> int:
        """The readings in a bin of a count window."""
        return -(-int(self.window) // MOST_BINS)

    @property
    def bins(self) -> int:
        return MOST_BINS if self.timed else int(self.window) // self.bin_size

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of `Monitor` that give these options."""
        named = {name: getattr(self, name) for name in self.__slots__ if name != "timed"}
        return named | {"window": f"{self.window:.6f}".rstrip("0").rstrip(".") + "s"} if self.timed else named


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
) -> Options:
    seconds = duration_seconds(window)
    if seconds is None:
        length: float = whole_number("window", window, SMALLEST_WINDOW)
    else:
        length = round(number_between("window, in seconds,", seconds, 1e-3, 1e10, ends="[]"), 6)
    if expect not in (None, "rising", "falling", "flat"):
        raise ValueError(f"expect must be 'rising', 'falling', 'flat' or None, not {reprlib.repr(expect)}")
    alpha = check_alpha(alpha)
    if alpha is not None and seconds is None:
        groups = grouping(int(length), alpha)[0]
        if not 2 <= groups <= MOST_FIXED_GROUPS:
            raise ValueError(
                f"alpha {alpha:g} splits a window of {length:,} into {groups:,} group(s), "
                f"and a monitor needs from 2 to {MOST_FIXED_GROUPS:,}"
            )
    return Options(
        window=length,
        timed=seconds is not None,
        expect=expect,
        threshold=number_between("threshold", threshold, 0.5, 1, ends="(]"),
        min_change=number_between("min_change", min_change, 0, float("inf"), ends="[)"),
        false_alarm_rate=number_between("false_alarm_rate", false_alarm_rate, 0, 1),
        confidence=check_confidence(confidence),
        alpha=alpha,
        reselect_every=None if reselect_every is None else whole_number("reselect_every", reselect_every, 1),
        seed=check_seed(seed),
    )
