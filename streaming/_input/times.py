"""Times of every accepted form as seconds, and back again."""

import math
import numbers
import re
import reprlib
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from .values import Floats, as_array, as_number

Duration = str | timedelta | np.timedelta64

# The families of times that cannot be compared with each other. numpy's times carry no zone, so they go with either.
NUMBERS, NAIVE, AWARE, NUMPY, ELAPSED = "numbers", "naive datetimes", "aware datetimes", "datetime64", "timedeltas"
FAMILIES = ("", NUMBERS, NAIVE, AWARE, NUMPY, ELAPSED)

_EPOCH = datetime(1970, 1, 1)
_UTC_EPOCH = _EPOCH.replace(tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_UNITS = {"ms": 1e-3, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
_WORDS = {"second": 1, "sec": 1, "minute": 60, "min": 60, "hour": 3600, "hr": 3600, "day": 86400, "week": 604800}
_UNITS |= {word + plural: seconds for word, seconds in _WORDS.items() for plural in ("", "s")}
_FINER_UNITS = {"milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}  # in a second
_LIKELY_EPOCH = 6e8, 4.2e9  # seconds: the years 1989 to 2103
_PART = rf"(\d+\.?\d*|\.\d+)\s*({'|'.join(sorted(_UNITS, key=len, reverse=True))})\s*"


def duration_seconds(window: object, name: str = "window") -> float | None:
    """The length of a duration such as "90s", "1h30m", "2 days" or a timedelta; None for anything else."""
    if isinstance(window, timedelta | np.timedelta64):
        return to_seconds(window)[0]
    if not isinstance(window, str):
        return None
    # A capital M stays as it is, and is refused: it could mean months.
    text = re.sub(r"[A-Z][A-Za-z]+|[A-LN-Z]", lambda unit: unit[0].lower(), window[:100].strip())
    if len(window) > 100 or not re.fullmatch(f"(?:{_PART})+", text):
        raise ValueError(
            f"{name} must be a count of readings or a duration such as 90s, 15m, 1h or 7d, not {reprlib.repr(window)}"
        )
    return sum(float(amount) * _UNITS[unit] for amount, unit in re.findall(_PART, text))


def seconds_text(seconds: float) -> str:
    return f"{seconds:.6f}".rstrip("0").rstrip(".") + "s"


def duration_text(seconds: float) -> str:
    """As a person would type it: in the longest unit of which it is a whole number."""
    unit = next((unit for unit in "dhm" if seconds % _UNITS[unit] == 0), None)
    return f"{seconds // _UNITS[unit]:.0f}{unit}" if unit else seconds_text(seconds)


def warn_of_unit(seconds: float, before: float) -> None:
    """Warn if a stream's first time is an epoch count in too fine a unit, unless its last start, `before`, was too."""
    if (unit := _finer_unit(seconds)) and not _finer_unit(before):
        frame, depth = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("monodrift."):
            frame, depth = frame.f_back, depth + 1
        # The words are the same for every sensor, so Python shows them once for a whole fleet.
        problem = f"the times look like {unit} since 1970, but a duration window takes a number for seconds"
        warnings.warn(f"{problem}: divide them by {_FINER_UNITS[unit]:,}", stacklevel=depth)


def _finer_unit(t: float) -> str | None:
    return next((unit for unit, each in _FINER_UNITS.items() if _LIKELY_EPOCH[0] < t / each < _LIKELY_EPOCH[1]), None)


def to_seconds(t: Any) -> tuple[float, str]:
    """A time in seconds, and its family. A missing time is NaN, of no family."""
    if type(t) is float or type(t) is int:
        seconds = t if type(t) is float else as_number(t)
        return (seconds, NUMBERS) if math.isfinite(seconds) else (math.nan, "")
    if t is None or type(t).__name__ in ("NaTType", "NAType"):
        return math.nan, ""
    if isinstance(t, datetime):
        epoch, family = (_EPOCH, NAIVE) if t.utcoffset() is None else (_UTC_EPOCH, AWARE)
        return (datetime.__sub__(t, epoch) // _MICROSECOND) / 1e6, family
    if isinstance(t, date):
        return float((t - _EPOCH.date()).days * 86400), NAIVE
    if isinstance(t, timedelta):
        return (t // _MICROSECOND) / 1e6, ELAPSED
    if isinstance(t, np.datetime64 | np.timedelta64):
        many, family = _array_seconds(np.array([t]))
        return (math.nan, "") if np.isnat(t) else (float(many[0]), family)
    if isinstance(t, numbers.Real | Decimal) and not isinstance(t, bool):
        return to_seconds(as_number(t))
    raise TypeError(f"a time must be a number or a datetime, not {type(t).__name__} {reprlib.repr(t)}")


def joined(known: str, family: str) -> str:
    """The family of a stream once it has had times of both these families."""
    if family == known or not family:
        return known
    if not known or (known == NUMPY and family in (NAIVE, AWARE)):
        return family
    if family == NUMPY and known in (NAIVE, AWARE):
        return known
    raise TypeError(f"the times so far were {known}, and cannot be compared with {family}")


def in_form_of(example: Any, seconds: float) -> Any:
    """The time `seconds`, of the same type and zone as `example`."""
    now, family = to_seconds(example)
    if seconds == now or math.isnan(seconds):
        return example
    if family == NUMBERS:
        return round(seconds) if isinstance(example, numbers.Integral) else seconds
    try:
        shift = timedelta(seconds=seconds - now)
        if isinstance(example, datetime) and example.utcoffset() is not None:
            return (example.astimezone(UTC) + shift).astimezone(example.tzinfo)
        if isinstance(example, date | timedelta):
            return example + shift
        return (example + np.timedelta64(shift)).astype(example.dtype)
    except (OverflowError, ValueError):  # an earlier time was beyond the calendar
        return example


def _array_seconds(times: Any) -> tuple[Floats, str]:
    ticks = times.astype(f"{times.dtype.kind}8[us]").view(np.int64)
    return np.where(np.isnat(times), math.nan, ticks / 1e6), NUMPY if times.dtype.kind == "M" else ELAPSED


@dataclass(frozen=True)
class Times:
    """Many times: in seconds, their family, and each as it was supplied."""

    seconds: Floats
    family: str
    supplied: Callable[[int], Any]


def as_times(times: Any, length: int) -> Times:
    """Check and convert an array-like of `length` times."""
    library = type(times).__module__.partition(".")[0]
    dtype = getattr(times, "dtype", None)
    zoned = getattr(dtype, "tz", None) is not None or getattr(dtype, "time_zone", None) is not None
    # pandas would give zoned times as objects, one by one; asked for datetime64, it gives them in UTC.
    found = as_array(times.to_numpy("datetime64[us]") if zoned and library == "pandas" else times, "times")
    if len(found) != length:
        raise ValueError(f"there are {length} values but {len(found)} times")
    if found.dtype.kind in "mM":
        seconds, family = _array_seconds(found)
        if library not in ("pandas", "polars"):
            return Times(seconds, family, found.__getitem__)
        if family == NUMPY:
            family = AWARE if zoned else NAIVE
        return Times(seconds, family, getattr(times, "iloc", times).__getitem__)
    if found.dtype.kind in "fiu":
        return Times(np.where(np.isfinite(found), found, math.nan).astype(np.float64), NUMBERS, found.item)
    items, family = found.tolist(), ""
    seconds = np.empty(length)
    for i, item in enumerate(items):
        seconds[i], own = to_seconds(item)
        family = joined(family, own)
    return Times(seconds, family, items.__getitem__)
