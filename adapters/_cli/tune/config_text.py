"""The options that tuning chose, as a file for `watch --config`, with its backtests in comments."""

import glob
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from monodrift import Tuning
from monodrift._for_adapters import checked_options

from ..._files import ReadOptions
from ..._live.feed import NO_KEY
from ..output import terminal_safe

_NOT_FLAGS = ("times", "wide", "sorts", "lenient", "axis")  # among the options of reading


def config_lines(tunings: Mapping[str, Tuning], fixed: Mapping[str, Any], reading: ReadOptions) -> Iterator[str]:
    yield "# For monodrift watch --config. The backtests are of the history that the options were chosen on."
    yield from _assignments(_flags_of(reading))
    if NO_KEY in tunings:
        yield from _explained(tunings[NO_KEY], tunings[NO_KEY].options)
        return
    longest = max((each.options for each in tunings.values()), key=lambda options: checked_options(options).window)
    yield from ("", "# For all sensors, those without a table too.")
    yield from _assignments({"window": longest["window"], **fixed})
    for key, tuning in tunings.items():
        yield from ("", "[[sensor]]", f"match = {_value(glob.escape(key))}")
        yield from _explained(tuning, {name: value for name, value in tuning.options.items() if name not in fixed})


def _explained(tuning: Tuning, options: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"# {line}".rstrip() for line in ["", *str(tuning).splitlines(), ""])
    yield from _assignments(options)


def _flags_of(reading: ReadOptions) -> dict[str, Any]:
    flags = {name: value for name, value in asdict(reading).items() if name not in _NOT_FLAGS and value != ()}
    if flags["day_first"] is False:
        flags |= {"day_first": None, "month_first": True}
    return flags | {"header_row": reading.header_row and ",".join(map(str, reading.header_row))}


def _assignments(options: Mapping[str, Any]) -> Iterator[str]:
    """What is None is at its default."""
    return (f"{name} = {_value(value)}" for name, value in options.items() if value is not None)


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, str):
        return f'"{"".join(map(_escaped, value))}"'
    return str(value).lower()


def _escaped(letter: str) -> str:
    """Also what a terminal would act on, as the file may be printed."""
    if letter in '"\\':
        return f"\\{letter}"
    if "\ud800" <= letter <= "\udfff":  # TOML cannot hold it
        return "?"
    return letter if terminal_safe(letter) == letter else f"\\u{ord(letter):04x}"
