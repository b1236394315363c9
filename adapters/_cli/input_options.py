"""The options that `index` and `watch` share."""

import argparse
import re
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, Literal

from .._files import FORMATS, TIME_UNITS, ReadOptions
from .._files.cells.numbers import is_number
from .._files.options import ARRIVAL
from .output import UsageError
from .signal_options import as_typed, flag

_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_MOST_LINES_SKIPPED = 1_000_000
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_COLUMNS = (
    "COL is a name, a number from 1, or a dotted JSON path, in which a list's items count from 0. A name wins over a "
    "number, and letter case, spaces, _ and - do not matter. In a log, the time and other text before the readings "
    "are called time and label."
)
_LAYOUT = (
    "needed only where it is guessed wrongly. Lines count from the top, blank ones too, as in an editor: with "
    "--header-row 1 --skip-rows 3 the rows start on line 4. --delimiter, or a column's number, makes a log a table."
)


def _tokens(given: str) -> list[str]:
    """-200,-999 is a list, but -200,0 is one number."""
    return [given] if is_number(given) else given.split(",")


def _decimal(text: str) -> str:
    if text not in _DECIMALS:
        raise argparse.ArgumentTypeError(f"must be point or comma, not '{text}'")
    return _DECIMALS[text]


def _delimiter(text: str) -> str:
    mark = _DELIMITERS.get(text, text)
    if len(mark) != 1 or mark in '"\r\n':
        raise argparse.ArgumentTypeError(f"must be one character, tab or space, not '{text}'")
    return mark


def _encoding(name: str) -> str:
    try:
        b"0000".decode(name, "replace")
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"'{name}' is not a known text encoding") from None
    return name


def _timezone(name: str) -> str:
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise argparse.ArgumentTypeError(
            f"'{name}' is not a known zone such as Europe/Berlin; on a system without zones, pip install tzdata"
        ) from None
    return name


def _whole(text: str, lowest: int, highest: int) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 20 and lowest <= int(text) <= highest):
        raise argparse.ArgumentTypeError(f"must be a whole number from {lowest} to {highest}, not '{text}'")
    return int(text)


def _header_row(text: str) -> tuple[int, ...]:
    if text in ("none", "0"):
        return (0,)
    numbers = sorted({_whole(each.strip(), 1, _MOST_LINES_SKIPPED) for each in text.split(",")})
    if len(numbers) > 2:
        raise argparse.ArgumentTypeError("a header has one line or two")
    return tuple(numbers)


def _time_format(text: str) -> str:
    pattern = as_typed(text).replace("%F", "%Y-%m-%d").replace("%T", "%H:%M:%S")
    try:
        if set(re.findall("%(.)", pattern)) & set("YymbBdjHIMScxX"):
            datetime.strptime(datetime(2024, 1, 31, tzinfo=UTC).strftime(pattern), pattern)
            return pattern
    except (ValueError, re.error):
        pass
    raise argparse.ArgumentTypeError(f"must be a pattern for strptime, such as '%d.%m.%Y %H:%M', not '{text}'")


class _Listed(argparse.Action):
    """An option that is given twice is the same as one with both values and a comma between."""

    def __call__(self, *given: Any, **_: Any) -> None:
        args, value = given[1:3]
        before = getattr(args, self.dest)
        setattr(args, self.dest, value if before is None else f"{before},{value}")


def add_format_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("text", "jsonl"), default="text", help="of the results (default: text)")


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """Everything that `read_options` needs, and --format. The command adds its own source."""
    add_format_argument(parser)
    add = parser.add_argument_group("columns", _COLUMNS).add_argument
    add("--value", type=as_typed, action=_Listed, metavar="COL", help="the readings; repeatable, a list A,B, or all")
    add("--time", type=as_typed, metavar="COL", help="their times; a list joins columns, year first; or arrival")
    add("--key", type=as_typed, metavar="COL", help="the sensor's name, if there are several")
    add("--sheet", type=as_typed, metavar="NAME", help="of a workbook (default: the first visible one with readings)")
    add(
        "--missing",
        type=as_typed,
        metavar="TOKEN",
        action="append",
        default=[],
        help="a word or number for a gap; repeatable",
    )

    add = parser.add_argument_group("layout", _LAYOUT).add_argument
    add("--input-format", choices=sorted(FORMATS), metavar="NAME", help=", ".join(sorted(FORMATS)))
    add("--header-row", type=_header_row, metavar="N", help="the line of the names; two such as 3,4; or none")
    skip = partial(_whole, lowest=0, highest=_MOST_LINES_SKIPPED)
    add("--skip-rows", type=skip, metavar="N", help="the first N lines hold no readings")

    spelling = parser.add_argument_group("spelling", "needed only where the file leaves it open")
    order = spelling.add_mutually_exclusive_group().add_argument
    order("--day-first", dest="day_first", action="store_const", const=True, help="01/02/2024 is in February")
    order("--month-first", dest="day_first", action="store_const", const=False, help="01/02/2024 is in January")
    add = spelling.add_argument
    add("--time-unit", choices=TIME_UNITS, help="of times that are numbers; excel is a spreadsheet's day number")
    add("--time-format", type=_time_format, metavar="PATTERN", help="as for strptime, such as '%%y.%%m.%%d %%H:%%M'")
    add("--year", type=partial(_whole, lowest=1000, highest=3000), help="in which dates without one begin")
    add("--timezone", type=_timezone, metavar="ZONE", help="of dates that have none, such as Europe/Berlin")
    add("--decimal", type=_decimal, metavar="{point,comma}", help="the decimal mark")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="between cells: a character, tab or space")
    add("--encoding", type=_encoding, metavar="NAME", help="such as cp1251 or shift_jis")


def read_options(args: argparse.Namespace, times: Literal["ignore", "labels", "required"]) -> ReadOptions:
    return ReadOptions(
        value=args.value,
        time=args.time,
        key=args.key,
        times=times,
        missing=tuple(token for given in args.missing for token in _tokens(given)),
        day_first=args.day_first,
        time_unit=args.time_unit,
        decimal=args.decimal,
        delimiter=args.delimiter,
        encoding=args.encoding,
        timezone=args.timezone,
        sheet=args.sheet,
        input_format=args.input_format,
        header_row=args.header_row,
        skip_rows=args.skip_rows,
        time_format=args.time_format,
        year=args.year,
    )


def on_axis(options: ReadOptions, axis: str | None) -> ReadOptions:
    """For reading the places on this axis, if there is one, in place of times."""
    of_clocks = [flag(name) for name in ("time_unit", "time_format", "timezone") if getattr(options, name)]
    of_clocks += [f"--time {ARRIVAL}"] * (options.time == ARRIVAL)
    if axis and of_clocks:
        raise UsageError(f"--axis reads plain numbers from a column, so it cannot go with {of_clocks[0]}")
    return replace(options, axis=axis)
