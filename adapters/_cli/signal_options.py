"""The options that declare the kind of signal, which `index` and `watch` share."""

import argparse
from typing import Any


def count_or_duration(text: str) -> float | str:
    """A count such as 500, 10_000, 1e6 or 52.18; anything else is left to be judged as a duration."""
    try:
        count = float(text)
    except ValueError:
        return text
    return int(count) if count.is_integer() else count


def number(metavar: str, meaning: str) -> dict[str, Any]:
    return {"type": float, "metavar": metavar, "help": meaning}


def length(meaning: str) -> dict[str, Any]:
    return {"type": count_or_duration, "metavar": "LENGTH", "help": meaning}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


# Keywords of both `Monitor` and `estimate`, each with the keywords of its `add_argument`.
SIGNAL: dict[str, dict[str, Any]] = {
    "min_change": number("SIZE", "smaller moves, in the signal's units, are no movement"),
    "period": length("of a cycle to look past: a count of readings, or a duration such as 1d"),
    "resets": {"action": argparse.BooleanOptionalAction, "help": "a counter: a lasting drop to near zero is a restart"},
    "wrap": number("SIZE", "at which the values go round, such as 360"),
}
