"""A name for each column, from a header whose cells need not match the rows', and which can have two lines."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from ...cells.kinds import Kind
from ...columns.names import is_time_name
from ...options import InputError, quoted
from .conventions import has_row_names, without_time_of_writing, without_title
from .shape import Shape
from .splitting import SPACES, Row, column_of, filled_width


def _between_spaces(names: Row, kinds: list[Kind], used: int) -> Row:
    names = re.sub(r"\0(?=[\[(])", " ", "\0".join(without_title(names, used))).split("\0")  # "Temp (C)" is one name
    for index in range(len(kinds) - 1):
        if len(names) < used and kinds[index] == kinds[index + 1] == Kind.TIME:  # and "time" covers two cells
            names.insert(index + 1, "")
    return names if len(names) <= used else [""] * len(kinds)


def _has_split_numbers(body: list[Row], width: int) -> bool:
    are_digits = (all(cell.isdigit() or not cell for cell in column_of(body, index)) for index in range(1, width))
    return any(are_digits) or any(len(row) < width for row in body)


def names_of(header: Row, shape: Shape, delimiter: str) -> Row:
    """At least one for each column."""
    body, kinds = shape
    names = [" ".join(cell.split()) for cell in header]
    if kinds[0] == Kind.TIME:
        names = without_time_of_writing(names)
    used = min(len(kinds), Counter(map(filled_width, body)).most_common(1)[0][0])
    if delimiter == SPACES:
        names = _between_spaces(names, kinds, used)
    if has_row_names(names, body, kinds, used):
        return ["", *names]
    if len(names) < used and delimiter == "," and kinds[used - 1] == Kind.NUMBER and _has_split_numbers(body, used):
        raise InputError(
            f"the header has {len(names)} columns but the rows have {used}, as in {quoted(','.join(body[-1]))}: "
            "if commas also mark decimals or thousands, save the file with semicolons; else see --header-row"
        )
    return names + [""] * (len(kinds) - len(names))


def _spans(line: str, cells: Row) -> list[tuple[int, int]]:
    spans, end = [], 0
    for cell in cells:
        start = max(line.find(cell, end), end) if cell else end
        spans.append((start, end := start + len(cell)))
    return spans


def placed_over(line: str, cells: Row, header: str, names: Row) -> tuple[Row, bool]:
    """Between spaces, each word of a second line goes with the nearest name. True if all are flush with theirs."""
    columns, placed, is_flush = _spans(header.expandtabs(), names), [""] * len(names), len(cells) > 1
    for cell, (start, end) in zip(cells, _spans(line.expandtabs(), cells), strict=True):
        gaps = [min(abs(start - first), abs(end - last)) if first < last else len(line) for first, last in columns]
        at = gaps.index(min(gaps))
        is_flush &= gaps[at] == 0 and not placed[at] and cell[:1].isalnum()
        placed[at] = f"{placed[at]} {cell}".strip()
    return placed, is_flush


def _group_names(names: Row, upper: Row) -> Row:
    """A merged cell's text is only over its first column. Over the time, it would hide what that column is."""
    counts = Counter(names)
    spread: Iterator[str] = accumulate(upper, lambda before, cell: cell or before)
    return [
        wide if name and counts[name] > 1 else "" if is_time_name(name) else own
        for name, own, wide in zip(names, upper, spread, strict=True)
    ]


def with_second_line(names: Row, second: Row, *, is_above: bool, is_sure: bool) -> tuple[Row, Row]:
    """The names and their aliases. The lines are joined if one alone does not tell the columns apart."""
    second = [" ".join(cell.split()) for cell in (second + [""] * len(names))[: len(names)]]
    lines = (_group_names(names, second), names) if is_above else (names, second)
    joined = [" ".join(cells).strip() for cells in zip(*lines, strict=True)]
    return (joined, names) if is_sure or len({*joined} - {""}) > len({*names} - {""}) else (names, joined)
