"""Numbers, lengths and times for people, in sensible units and digits."""

import math
from collections.abc import Sequence
from typing import Any

_UNITS = ((86400, "a day", "days"), (3600, "an hour", "hours"), (60, "a minute", "minutes"), (1, "a second", "seconds"))


def longest_unit(seconds: float) -> tuple[int, str, str]:
    """The longest unit that fits into this time."""
    return next((unit for unit in _UNITS if unit[0] <= seconds), _UNITS[-1])


def pace(rate: float, per_second: bool) -> str:
    """A rate that a person has set, in the shortest unit that makes it at least 1 and round."""
    units = _UNITS[::-1] if per_second else ((1, "a reading", ""),)
    fitting = (
        unit for unit in units if abs(rate * unit[0]) >= 1 and abs(rate * unit[0] - round(rate * unit[0])) < 1e-6
    )
    seconds, words, _ = next(fitting, units[-1] if abs(rate) < 1 else units[0])
    return f"{rate * seconds:,.6g} {words}"


def length(length: float, per_second: bool) -> str:
    (figure,), units = lengths([length], per_second)
    return f"{figure} {units}"


def lengths(values: Sequence[float], per_second: bool) -> tuple[list[str], str]:
    """Each to two digits, and the unit that they share, which suits the first."""
    size, _, units = longest_unit(values[0] / 2) if per_second else (1, "", "readings")
    return [number(value / size, value / size) for value in values], units


def number(value: float, resolved: float) -> str:
    """`value`, to the place of the second digit of `resolved`."""
    if value == 0 or resolved == 0 or not math.isfinite(value + resolved):
        return f"{value:g}"
    places = 1 - math.floor(math.log10(abs(resolved)))
    digits = min(max(places + 1 + math.floor(math.log10(abs(value))), 1), 12)
    if not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    text = f"{value:,.{min(max(places, 0), 12)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def moment(t: Any) -> str:
    if isinstance(t, float):
        return f"time {round(t, 3):.15g}"
    if hasattr(t, "dtype") and t.dtype.kind == "M":
        t = t.astype("datetime64[us]").item()
    if hasattr(t, "isoformat"):
        return str(t.isoformat(" ", "milliseconds" if t.microsecond else "seconds")) if hasattr(t, "hour") else str(t)
    return f"time {t}"
