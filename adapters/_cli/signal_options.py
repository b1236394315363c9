"""Flags for the options of a monitor, and those among them that `index` shares with `watch`."""

import argparse
import re
from typing import Any

from monodrift._for_adapters import TABLE, Option


def count_or_duration(text: str) -> float | str:
    """A count such as 500, 10_000, 1e6 or 52.18; anything else is left to be judged as a duration."""
    try:
        count = float(text)
    except ValueError:
        return text
    return int(count) if count.is_integer() else count


def as_typed(text: str) -> str:
    """In an ASCII locale, Python hands over each byte of a letter such as é as a lone surrogate."""
    return text.encode(errors="surrogateescape").decode(errors="replace")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flag(problem: str) -> str:
    """An error of the library's that begins with an option's name, with its flag instead."""
    return re.sub(r"^\w+", lambda name: flag(name[0]) if name[0] in TABLE else name[0], problem)


_TYPES = {"text": as_typed, "number": float, "whole": int, "length": count_or_duration, "rate": count_or_duration}


def keywords_of(option: Option) -> dict[str, Any]:
    """For `add_argument`. A flag that is not given is None, a switch too."""
    form, meaning = option.form, option.meaning + (f" (default: {option.default})" if option.default else "")
    if form.kind == "switch":
        return {"action": argparse.BooleanOptionalAction, "help": meaning}
    if form.kind == "choices":
        meaning += f": {', '.join(form.choices)}; repeat it, or use commas"
        return {"action": "extend", "type": lambda text: text.split(","), "metavar": form.placeholder, "help": meaning}
    if form.kind == "choice":
        return {"choices": form.choices, "help": meaning}
    return {"type": _TYPES[form.kind], "metavar": form.placeholder, "help": meaning}


SIGNAL = {name: keywords_of(option) for name, option in TABLE.items() if option.of_series}
