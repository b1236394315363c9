"""What the user can say about a file, the limits on it, and the errors that name them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Notify = Callable[[str], None]

LONGEST_LINE = 1 << 20
LARGEST_OBJECT = 1 << 25  # of JSON, which may be on one line. It is decoded whole, which takes many times its size.
MOST_COLUMNS = 10_000
DEEPEST_NESTING = 32
LONGEST_KEY = 1000

ALL = "all"  # as the value: every measurement
ARRIVAL = "arrival"  # as the time: none of the input's own

SECONDS_IN = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
TIME_UNITS = (*SECONDS_IN, "excel")


class InputError(ValueError):
    """The input cannot be read as asked. The message is one line, and names the cause."""


class UndecidedError(InputError):
    """The lines seen so far do not show how to read the input, but later ones may."""


class NotYetError(UndecidedError):
    """The rows are sound, but still lack something. On a live input, that may take any number of them."""


@dataclass(frozen=True)
class ReadOptions:
    """A column is a name in any letter case, a dotted JSON path, or a number from 1. None means: find out.

    A watch saves these. An older state lacks the later ones, so each of those is None unless it is given.
    """

    value: str | None = None  # one column, several with commas between, or ALL
    time: str | None = None  # one column, several that are joined, or ARRIVAL
    key: str | None = None
    # "ignore": batches have no times. "labels": they have if a time column is named, or obvious and readable.
    # "required": they always have, and a row without a readable time is skipped.
    times: Literal["ignore", "labels", "required"] = "labels"
    missing: tuple[str, ...] = ()
    day_first: bool | None = None
    time_unit: str | None = None  # one of TIME_UNITS, for times that are numbers
    decimal: str | None = None
    delimiter: str | None = None  # " " stands for any run of spaces and tabs
    encoding: str | None = None
    timezone: str | None = None  # of dates that have none, such as Europe/Berlin
    sheet: str | None = None  # of a workbook
    input_format: str | None = None  # the name of a format
    header_row: tuple[int, ...] | None = None  # the lines of a table's names, from 1; (0,) if it has none
    skip_rows: int | None = None  # lines at the top that hold no readings
    time_format: str | None = None  # as for strptime
    year: int | None = None  # of the first of dates that have none
    wide: bool | None = None  # without `value`, several measurements are all read, not refused
    sorts: bool | None = None  # the caller will sort shuffled rows, so their times are then required
    lenient: bool | None = None  # the input is live, so a row that would be an error is counted and skipped
    axis: str | None = None  # what the times count, if not time. They are then required, and read as they are written.
    finds_axis: bool | None = None  # the caller will take `Reader.counted_unit` for its axis

    def __post_init__(self) -> None:
        if self.axis:
            object.__setattr__(self, "times", "required")


def quoted(text: str, longest: int = 60) -> str:
    """Text from the file, short enough for a message."""
    return f"'{text}'" if len(text) <= longest else f"'{text[: longest - 3]}...'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def are_strays(odd: int, total: int) -> bool:
    """Too few of some cells to say anything of their column."""
    return odd < total and odd <= max(1, total // 10)


def is_mostly_bad(bad: int, good: int, patience: int | None) -> bool:
    """Judged at the end (None), or sooner if the input starts with `patience` bad rows. A late bad spell is a gap."""
    return bad > good and (patience is None or bad >= patience > good)
