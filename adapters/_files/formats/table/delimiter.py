"""Which delimiter a table has."""

import re
from collections import Counter
from itertools import chain, filterfalse

from ...cells.kinds import Kind, is_comment, kind_of
from ...cells.numbers import is_number
from .conventions import declared_delimiter
from .splitting import ALIGNED, NO_DELIMITER, SPACES, split_line

_LINES_JUDGED = 40
_MOSTLY = 0.75  # with fewer rows under it, that first line is a setting
_DIGITS = re.compile(r"\d+")


def _typed_share(lines: list[str], delimiter: str) -> float:
    """The share of cells that are not text; 0 if most lines are not split, or split in the wrong places."""
    rows = [split_line(line, delimiter) for line in lines]
    if 2 * sum(len(row) > 1 for row in rows) <= len(rows):
        return 0
    cells = [cell.strip() for row in rows for cell in row[:200]]
    if 2 * sum(cell.endswith((",", ";")) for cell in cells) >= len(rows):  # "1, 2" is split by its comma
        return 0
    kinds = Counter(map(kind_of, cells))
    return 1 - kinds[Kind.TEXT] / len(cells)


def _numbers_its_rows(lines: list[str]) -> bool:
    cells = [line.partition(",")[0].strip('"') for line in lines[:_LINES_JUDGED]]
    return len(cells) > 2 and cells in ([str(first + row) for row in range(len(cells))] for first in (0, 1))


def _comma_or_none(lines: list[str], body: list[str], heading: str | None) -> str:
    """12,5 is two cells under a header of two, and one under a header of one or among lines without a comma."""
    if heading is not None:
        is_one_column = len(split_line(heading, ",")) == 1 and not _numbers_its_rows(lines[lines.index(heading) + 1 :])
    else:
        is_one_column = any("," not in line and is_number(line) for line in body)
    return "," if _typed_share(body, ",") and not is_one_column else NO_DELIMITER


def _blanks(body: list[str], heading: str | None) -> str:
    widths = {len(split_line(line, ALIGNED)) for line in [*body, *filter(None, [heading])]}
    has_merged_numbers = any(_is_all_numbers(cell) for line in body for cell in split_line(line, ALIGNED))
    return ALIGNED if len(widths) == 1 and widths != {1} and not has_merged_numbers else SPACES


def _comma_or_blanks(lines: list[str], body: list[str], heading: str | None) -> str:
    by_comma, by_spaces = _typed_share(body, ","), _typed_share(body, SPACES)
    if not by_spaces and {kind_of(line.strip('" ')) for line in body} <= {Kind.NUMBER, Kind.MISSING}:
        return _comma_or_none(lines, body, heading)
    spaces_win = by_spaces > by_comma and (by_spaces == 1 or (heading is not None and "," not in heading))
    if by_comma and not spaces_win:
        return ","
    if Kind.TEXT not in map(kind_of, body) and not all(map(_is_all_numbers, body)):  # such as "21.5 °C"
        return NO_DELIMITER
    if by_spaces:
        return _blanks(body, heading)
    # Text alone, or a few bad lines among bare numbers.
    return next((mark for mark in "\t;|," if 2 * sum(mark in line for line in body) > len(body)), NO_DELIMITER)


def find_delimiter(lines: list[str]) -> str:
    if declared := declared_delimiter(lines[0]):
        return declared
    lines = list(filterfalse(is_comment, lines)) or lines
    with_digits = [line for line in lines if any(map(str.isdigit, line[:1000]))] or lines
    body = with_digits[len(with_digits) // 2 :][-_LINES_JUDGED:]
    for delimiter in "\t;|":  # the rarer a character is inside cells, the sooner it is tried
        if _typed_share(body, delimiter):
            return delimiter
    return _comma_or_blanks(lines, body, _heading(lines[: lines.index(body[0]) + 1]))


def _heading(lines: list[str]) -> str | None:
    """The nearest text above the first line that is like the last, which is a row. Later text may be a bad row."""
    shape = _DIGITS.sub("0", lines[-1])
    first = next(at for at, line in enumerate(lines) if _DIGITS.sub("0", line) == shape)
    first = first if sum(map(_has_number, lines[first:])) > _MOSTLY * len(lines[first:]) else len(lines)
    return next(filterfalse(_has_number, chain(reversed(lines[:first]), reversed(lines[first:]))), None)


def _has_number(line: str) -> bool:
    return any(kind_of(cell).is_typed for cell in split_line(line, ",")) or is_number(line.split()[-1])


def _is_all_numbers(text: str) -> bool:
    """Several numbers with spaces between."""
    cells = split_line(text, SPACES)
    return len(cells) > 1 and all(map(is_number, cells))
