"""Lines above and below a table that look like its data, or like its header."""

import re
from collections.abc import Callable

from ...cells.kinds import Kind, kind_of
from ...columns.names import folded, is_time_name
from .conventions import first_unlabelled_row
from .splitting import Row, Rows, filled_width, is_row_of_names

ROWS_JUDGED = 60
_FEWEST_ROWS_ABOVE_A_FOOTER = 10
_START_JUDGED = 400  # characters of a line
_DATE_OR_CLOCK = re.compile(r"\d:\d|\d[-/.]\w+[-/.]\d")
_MOMENT = re.compile(r"1\d{9}[\d.]*|[34]\d{4}[.,]\d{5,}")  # an epoch time, or a spreadsheet's day
_SETTING = re.compile(r"^\[[^\]]*\]$|^[^(\[]* (?:=|: )")
_FIGURES = re.compile(r'"?-?\d[^,;|\t]*(?:[,;|\t][ "]*[-+]?\d[^,;|\t]*)+[,;|\t]*|[-\d][-+\d.:/eE]*(?: +[-+\d.:/eE]+)+')


def _footer_start(
    lines: list[str], is_footer: Callable[[str], bool], is_row: Callable[[str], object], count: int
) -> int:
    """0 unless there is one, with so many rows above it."""
    start = next((at for at in range(len(lines), 0, -1) if not is_footer(lines[at - 1][:_START_JUDGED])), 0)
    above = (line[:_START_JUDGED].strip() for line in lines[start - count : start])
    return start if count <= start < len(lines) and all(map(is_row, above)) else 0


def without_footer(lines: list[str]) -> list[str]:
    """Untimed lines under timed rows, or prose under any. They can outnumber the rows, and pass for the table."""
    if start := _footer_start(lines, _is_untimed_text, _is_timed_row, _FEWEST_ROWS_ABOVE_A_FOOTER // 2):
        return lines[:start]
    if not (start := _footer_start(lines, _is_prose, _FIGURES.fullmatch, _FEWEST_ROWS_ABOVE_A_FOOTER)):
        return lines
    marks = [tuple(map(line.count, ",;|\t")) for line in lines[start - 1 :]]
    return lines[:start] if 2 * marks.count(marks[0]) < len(marks) or not any(marks[0]) else lines


def _is_untimed_text(line: str) -> bool:
    is_figures = any(map(str.isdigit, line)) and sum(map(str.isalpha, line)) < 3
    return not (is_figures or _DATE_OR_CLOCK.search(line) or _is_timed_row(line))


def _is_timed_row(line: str) -> bool:
    cells = re.split("[,;|\t]", line.replace('"', ""))
    cells = cells if len(cells) > 1 else line.split()
    return {Kind.TIME, Kind.NUMBER} <= {Kind.TIME if _MOMENT.fullmatch(cell) else kind_of(cell) for cell in cells}


def _is_prose(line: str) -> bool:
    return sum(map(str.isalpha, line)) > 2 * sum(map(str.isdigit, line))


def _is_setting(row: Row) -> bool:
    """Such as "Start = 15/04/2024", or the "[Channel 1]" above some."""
    cells = list(filter(None, map(str.strip, row)))
    if all("=" in cell for cell in cells) or _SETTING.search(" ".join(cells)):
        return True
    kinds = set(map(kind_of, cells[1:]))
    if Kind.TIME in kinds:
        return kind_of(cells[0]) == Kind.TEXT and not is_time_name(cells[0])
    return Kind.NUMBER in kinds and cells[0].endswith((":", "="))


def without_settings(candidates: Rows, above: Rows, wanted: set[str], *, is_prose_a_row: bool) -> Rows:
    """A setting names no columns, even if it has as many cells. Nor does a title that has settings under it."""
    settings = {at for at, row in above.items() if _is_setting(row)}
    last = max(settings, default=-1) if is_prose_a_row else -1

    def could_name(at: int, row: Row) -> bool:
        is_title = at < last and not any(map(is_time_name, row))
        return bool(wanted & set(map(folded, row))) or not (at in settings or is_title)

    return {at: row for at, row in candidates.items() if could_name(at, row)}


def first_data_row(rows: Rows, fitting: list[int], kinds: list[Kind], wanted: set[str]) -> int:
    """Lines such as "Interval,10" look like data, but the header comes after them."""
    if len(kinds) == 1:
        return fitting[0]
    if (first := first_unlabelled_row(rows, fitting, kinds)) is not None:
        return first
    header = _header_after_block(rows, fitting, len(kinds)) or _late_header(rows, fitting, len(kinds), wanted) or -1
    return next((at for at in fitting if at > header), fitting[0])


def _is_all_names(row: Row, width: int) -> bool:
    return len(row) == width and all(kind_of(cell) == Kind.TEXT for cell in row if cell.strip())


def _late_header(rows: Rows, fitting: list[int], width: int, wanted: set[str]) -> int | None:
    """Among the first rows that look like data, unless a full row is above them all."""
    if any(filled_width(row) >= width for at, row in rows.items() if at < fitting[0]):
        return None
    end = min(fitting[ROWS_JUDGED // 2 - 1 :], default=max(rows) + 1)
    among = sorted((rows.keys() - fitting).intersection(range(fitting[0], end)))
    named = filter(lambda at: _is_all_names(rows[at], width), among)
    return next((at for at in named if wanted & set(map(folded, rows[at])) or _has_new_key(rows, at)), None)


def _header_after_block(rows: Rows, fitting: list[int], width: int) -> int | None:
    """The first full row of names, if a jumble of lines is above it of which only some look like data."""
    header = next((at for at, row in rows.items() if at > fitting[0] and is_row_of_names(row, width)), None)
    if header is None or is_row_of_names(rows.get(fitting[0] - 1, []), width):
        return None
    like_data = sum(at < header for at in fitting)
    others = sum(fitting[0] < at < header for at in rows) - (like_data - 1)
    return header if 2 * others >= like_data and like_data < min(ROWS_JUDGED, len(fitting) - like_data) else None


def _has_new_key(rows: Rows, header: int) -> bool:
    """No first cell from above the header comes again, as a sensor's name would, and none is a reading."""
    before = {row[0] for at, row in rows.items() if at <= header}
    is_text = all(kind_of(cell) == Kind.TEXT for cell in before)
    return is_text and filled_width(rows[header]) > 1 and not any(rows[at][0] in before for at in rows if at > header)
