"""The options of a monitor that a watch offers. Flags, keys in a config file and saved settings all come from TABLE."""

import argparse
import inspect
import re
from collections.abc import Callable
from typing import Any

from monodrift import Monitor

from ..._live.plan import MonitorOptions
from ..output import UsageError

AUTO = "auto"  # as the window


def count_or_duration(text: str) -> int | str:
    """A count such as 500, 10_000 or 1e6; anything else is left to be judged as a duration."""
    try:
        count = float(text)
    except ValueError:
        return text
    return int(count) if count.is_integer() else text


def _number(metavar: str, meaning: str) -> dict[str, Any]:
    return {"type": float, "metavar": metavar, "help": meaning}


# Keywords of `Monitor`, each with the keywords of its `add_argument`. A flag that is not given must be None, so a
# switch is {"action": argparse.BooleanOptionalAction}.
TABLE: dict[str, dict[str, Any]] = {
    "window": {
        "type": count_or_duration,
        "help": "a count of readings, a duration such as 1h, or auto (default: 10000)",
    },
    "expect": {"choices": ("rising", "falling", "flat"), "help": "alert only on leaving this state and on coming back"},
    "threshold": _number("SHARE", "of the movement that must go one way (default: 0.9)"),
    "min_change": _number("SIZE", "smaller moves, in the signal's units, are no movement"),
    "false_alarm_rate": _number("P", "in a window of a steady signal (default: 0.01)"),
    "confidence": _number("P", "of the interval (default: 0.95)"),
    "alpha": _number("A", "fix the paper's α, which is otherwise cross-validated"),
}
DEFAULTS = {name: keyword.default for name, keyword in inspect.signature(Monitor).parameters.items() if name in TABLE}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("monitor")
    for name, keywords in TABLE.items():
        group.add_argument(flag(name), **keywords)


def given(args: argparse.Namespace) -> MonitorOptions:
    return {name: value for name in TABLE if (value := getattr(args, name)) is not None}


def check(options: MonitorOptions, spell: Callable[[str], str]) -> None:
    """`spell` names an option as the user wrote it."""
    try:
        Monitor(**options)
    except (ValueError, TypeError) as error:
        raise UsageError(re.sub(r"^\w+", lambda name: spell(name[0]), str(error))) from None
