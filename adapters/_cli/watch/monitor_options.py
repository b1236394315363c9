"""The options of a monitor in a watch. Flags, keys in a config file and saved settings all come from their table."""

import argparse
import math
import re
from collections.abc import Callable

from monodrift._for_adapters import TABLE, checked_options, lengths

from ..._live.plan import MonitorOptions
from ..output import UsageError
from ..signal_options import flag, keywords_of

AUTO = "auto"  # as the window


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("monitor")
    for name, option in TABLE.items():
        also = f", or {AUTO}" if name == "window" else ""
        group.add_argument(flag(name), **keywords_of(option._replace(meaning=option.meaning + also)))


def given(args: argparse.Namespace) -> MonitorOptions:
    return {name: value for name in TABLE if (value := getattr(args, name)) is not None}


def least_count(options: MonitorOptions) -> int:
    """The shortest count window that has room for the period. What is wrong with a period is left to `check`."""
    period = options["period"]
    is_count = isinstance(period, int | float) and math.isfinite(period)
    return int(lengths.room_for(period if is_count else 0, False))


def check(options: MonitorOptions, spell: Callable[[str], str]) -> None:
    """`spell` names an option as the user wrote it."""
    try:
        checked_options(options)
    except (ValueError, TypeError) as error:
        problem = re.sub(r"^\w+", lambda name: spell(name[0]), str(error))
        raise UsageError(problem.replace("as the window is", f"as the window ({options['window']}) is")) from None
