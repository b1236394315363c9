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
    under = [lines[at + 1] for at in range(len(lines) - 1) if is_lone_time(lines[at])]
    return len(under) > 1 and nearly_all([not _CLOCK.search(line) for line in under])
