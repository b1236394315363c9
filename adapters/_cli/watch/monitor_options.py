"""The options of a monitor that a watch offers. Flags, keys in a config file and saved settings all come from TABLE."""

import argparse
import inspect
import math
import re
from collections.abc import Callable
from typing import Any

from monodrift import Monitor
from monodrift._for_adapters import FEWEST_PERIODS, SMALLEST_WINDOW

from ..._live.plan import MonitorOptions
from ..output import UsageError
from ..signal_options import SIGNAL, count_or_duration, flag, length, number

AUTO = "auto"  # as the window


# Keywords of `Monitor`, each with the keywords of its `add_argument`. A flag that is not given must be None, so a
# switch is {"action": argparse.BooleanOptionalAction}.
TABLE: dict[str, dict[str, Any]] = {
    "window": {
        "type": count_or_duration,
        "help": "a count of readings, a duration such as 1h, or auto (default: 10000)",
    },
    "expect": {"choices": ("rising", "falling", "flat"), "help": "alert only on leaving this state and on coming back"},
    "threshold": number("SHARE", "of the movement that must go one way (default: 0.9)"),
    **SIGNAL,
    "hold": length("a reading stands until the next, for this duration; then the sensor is stale"),
    "limit": number("VALUE", "alert when the signal will reach this value within the horizon"),
    "horizon": length("how far ahead to look for the limit (default: a window)"),
    "false_alarm_rate": number("P", "in a window of a steady signal (default: 0.01)"),
    "confidence": number("P", "of the interval (default: 0.95)"),
    "alpha": number("A", "fix the paper's α, which is otherwise cross-validated"),
}
DEFAULTS = {name: keyword.default for name, keyword in inspect.signature(Monitor).parameters.items() if name in TABLE}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("monitor")
    for name, keywords in TABLE.items():
        group.add_argument(flag(name), **keywords)


def given(args: argparse.Namespace) -> MonitorOptions:
    return {name: value for name in TABLE if (value := getattr(args, name)) is not None}


def least_count(options: MonitorOptions) -> int:
    """The shortest count window that has room for the period. What is wrong with a period is left to `check`."""
    period = options["period"]
    is_count = isinstance(period, int | float) and math.isfinite(period)
    return max(SMALLEST_WINDOW, math.ceil(FEWEST_PERIODS * period) if is_count else 0)


def check(options: MonitorOptions, spell: Callable[[str], str]) -> None:
    """`spell` names an option as the user wrote it."""
    try:
        Monitor(**options)
    except (ValueError, TypeError) as error:
        problem = re.sub(r"^\w+", lambda name: spell(name[0]), str(error))
        raise UsageError(problem.replace("as the window is", f"as the window ({options['window']}) is")) from None
