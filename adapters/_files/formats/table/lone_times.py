"""Times on lines of their own, as a monitor prints one above each round of rows."""

import re

from ...cells.dates import parse_stamp
from ...cells.kinds import is_comment
from ...columns.sample import nearly_all

_LINES_JUDGED = 400
_CLOCK = re.compile(r"\d:\d")


def is_lone_time(line: str) -> bool:
    stamp = parse_stamp(line.strip(' \t,;|"')) if ":" in line else None
    return stamp is not None and stamp.clock is not None


def has_lone_times(lines: list[str]) -> bool:
    """A row such as "13:00:00,5" reads as a time too, but it has no rows without a time under it."""
    lines = [line for line in lines[:_LINES_JUDGED] if any(map(str.isdigit, line[:1000])) and not is_comment(line)]
    are_over_rows = [not _CLOCK.search(line) for line in lines[1:]]
    if sum(are_over_rows) < 2:  # as in most tables that have times, whose lines then need no parsing
        return False
    found = [is_over_row for line, is_over_row in zip(lines, are_over_rows, strict=False) if is_lone_time(line)]
    return len(found) > 1 and nearly_all(found)
