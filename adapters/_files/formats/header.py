"""Where a table's data begin, and what its columns are called, among titles, comments and units."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from ..cells.kinds import SPACES, Kind, column_kind, column_of, filled_width, is_comment, kind_of, split_line
from ..columns.date_parts import is_clock_alone, is_date_alone
from ..columns.names import folded, is_time_name
from ..options import InputError, UndecidedError, quoted
from .metadata import ROWS_JUDGED, Rows, first_data_row, is_row_of_names

_FREE_TEXT = ("command", "cmd", "args", "comment", "message", "note", "notes", "description", "name")
_UNIT = re.compile(
    r"[\[(].*[\])]|-+|[°º].*|deg.*|%.*|.{1,3}/.{1,3}|(?:yy|dd|hh|mm)[ymdhs:/. -]+|[kmµh]?(?:v|a|w|wh|pa|g|m|s|l|hz|bar)"
    r"|[cfkh]|sec|min|ppm|ppb|psi|rpm|lux|utc|volts|units?|celsius|ts|rn|avg|smp|tot|max",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    names: list[str] | None  # one for each column
    kinds: list[Kind]
    records_above: int  # how many precede the data


def kinds_of(rows: list[list[str]], width: int) -> list[Kind]:
    return [column_kind(column_of(rows, index)) for index in range(width)]


def _names_the_numbers(row: list[str], kinds: list[Kind]) -> bool:
    """Different words over all of several columns of numbers."""
    cells = [cell for kind, cell in zip(kinds, row, strict=False) if kind == Kind.NUMBER]
    return len(set(cells)) == kinds.count(Kind.NUMBER) > 1 and all(kind_of(cell) == Kind.TEXT for cell in cells)


def _is_data(row: list[str], kinds: list[Kind]) -> bool:
    if _names_the_numbers(row, kinds):
        return False
    pairs = [(kind, kind_of(cell)) for kind, cell in zip(kinds, row, strict=False) if kind.is_typed]
    fitting = sum(expected == found for expected, found in pairs)
    clashing = sum(found not in (expected, Kind.MISSING) for expected, found in pairs)
    if not fitting or 2 * len(row) <= len(kinds):
        return False
    if len(row) > 1 and row == ["", *map(str, range(len(row) - 1))]:  # pandas numbers unnamed columns
        return False
    return not clashing or (Kind.TIME, Kind.TIME) in pairs or (pairs[0][0] == pairs[0][1] and fitting >= clashing)


def _is_row_of_gaps(row: list[str], kinds: list[Kind]) -> bool:
    """A data row whose readings are all missing, as opposed to a row of units."""
    readings = [cell for kind, cell in zip(kinds, row, strict=False) if kind != Kind.TEXT]
    return all(kind_of(cell) == Kind.MISSING for cell in readings) and any(cell.strip(" -") for cell in row)


def _likeness_to_header(row: list[str], width: int, wanted: set[str]) -> tuple[int, bool, bool, int]:
    names = {folded(cell) for cell in row if cell.strip()}
    good_names = sum(not _UNIT.fullmatch(name) and not kind_of(name).is_typed for name in names)
    fits = width - 1 <= len(row) and filled_width(row) <= width
    return len(names & wanted), fits, any(map(is_time_name, row[:width])) and len(names) > 1, good_names


def _uncommented(record: str, delimiter: str, width: int) -> list[str]:
    """numpy and gnuplot write the header as a comment; in a logger's export, # is the first column's name."""
    whole = split_line(record, delimiter)
    is_name = whole[0].strip() == "#" and len(whole) == width
    return whole if is_name else split_line(record.lstrip("#/% \t") or record, delimiter)


def _align(names: list[str], body: list[list[str]], kinds: list[Kind], delimiter: str) -> list[str]:
    """Give each column its name when the header has more or fewer cells than the rows."""
    used = min(len(kinds), Counter(map(filled_width, body)).most_common(1)[0][0])
    if delimiter == SPACES:
        names = re.sub(r"\0(?=[\[(])", " ", "\0".join(names)).split("\0")  # "Temp (C)" is one name
        for index in range(len(kinds) - 1):
            if len(names) < used and kinds[index] == kinds[index + 1] == Kind.TIME:  # and "time" covers two cells
                names.insert(index + 1, "")
        if len(names) > used:
            return [""] * len(kinds)
    if names and filled_width(names) == used - 1 and len(names) == len(kinds) - 1:
        labels = column_of(body, 0)
        is_whole = all(label.strip().isdigit() for label in labels)
        is_first_named = is_time_name(names[0]) and kinds[1] != Kind.TIME and not is_whole
        if len(set(labels)) == len(labels) and not is_first_named and (is_whole or kinds[0] != Kind.NUMBER):
            return ["", *names]  # R writes row names under no heading
    if len(names) < used and delimiter == "," and kinds[used - 1] == Kind.NUMBER and _has_split_numbers(body, used):
        raise InputError(
            f"the header has {len(names)} columns but the rows have {used}, as in {quoted(','.join(body[-1]))}: "
            "if commas also mark decimals or thousands, save the file with semicolons"
        )
    return names


def _has_split_numbers(body: list[list[str]], width: int) -> bool:
    return any(all(cell.isdigit() or not cell for cell in column_of(body, index)) for index in range(1, width)) or any(
        len(row) < width for row in body
    )


def _width_with_free_text(rows: list[list[str]], body: list[list[str]], kinds: list[Kind]) -> int:
    """Between spaces, the words of a last column of text, such as a command line, would pass for more columns."""
    first = next((at for at, row in enumerate(rows) if len(row) >= len(kinds) and _is_data(row, kinds)), 0)
    above = (row for row in reversed(rows[:first]) if not any(kind_of(cell).is_typed for cell in row))
    if names := next(above, None):
        columns = [column_of(body, index) for index in range(len(kinds))]
        spread = sum(is_date_alone(date) and is_clock_alone(clock) for date, clock in pairwise(columns))
        if spread and len(names) + spread <= len(kinds) and kinds[len(names) - 1].is_typed:
            names = names + [""] * spread  # one name covers a date and its clock
        width = len(names)
    else:
        width = min(len(row) for row in body if kind_of(row[-1]) == Kind.TEXT or len(row) >= len(kinds))
    is_cut = width < len(kinds) and kinds[width - 1] == Kind.TEXT and Kind.NUMBER in kinds[:width]
    varies = len({len(row) for row in body}) > 1 or (names is not None and names[-1].lower() in _FREE_TEXT)
    return width if is_cut and (varies or not any(kind.is_typed for kind in kinds[width:])) else len(kinds)


def find_heading(records: list[str], delimiter: str, wanted: set[str]) -> Heading:
    """`wanted` are the folded names that the user asked for."""
    rows = {at: split_line(record, delimiter) for at, record in enumerate(records) if not is_comment(record)}
    rows = {at: row for at, row in rows.items() if filled_width(row)}
    with_readings = [row for row in rows.values() if any(kind_of(cell).is_typed for cell in row)]
    if not with_readings:
        example = f" (it begins {quoted(records[0])})" if records else ""
        raise UndecidedError(f"the input has no rows with numbers{example}")
    body = with_readings[len(with_readings) // 2 :][-ROWS_JUDGED:]
    width = Counter(map(len, body)).most_common(1)[0][0]
    kinds = kinds_of(body, width)
    if delimiter == SPACES:
        width = _width_with_free_text(list(rows.values()), body, kinds)
        kinds = kinds[:width]
    fitting = [at for at, row in rows.items() if _is_data(row, kinds)] or [max(rows)]
    start = first_data_row(rows, fitting, kinds, wanted)

    above = {at: row for at, row in rows.items() if at < start and not _is_row_of_gaps(row, kinds)}
    above = {at: row for at, row in above.items() if 2 * len(row) >= width and not row[0].lower().startswith("sep=")}
    for at in range(start):
        if is_comment(records[at]) and not records[at].startswith("```"):
            row = _uncommented(records[at], delimiter, width)
            is_prose = len(row) != width or any(cell.endswith(":") or kind_of(cell).is_typed for cell in row)
            if not is_prose and (not above or wanted & set(map(folded, row)) or min(above) > at):
                above[at] = row
    if not above:
        return Heading(
            None, kinds, min((at for at in rows if _is_row_of_gaps(rows[at], kinds) and at < start), default=start)
        )
    above = _after_last_section(above, rows, width) or above
    # A row that starts like the data is no header.
    first_cells = {row[0] for row in body if row[0].strip() and kinds[0] != Kind.TIME}
    header = max(above, key=lambda at: (above[at][0] not in first_cells, _rank(at, above[at], rows, width, wanted), at))
    start = next((at for at in rows if header < at < start and _is_row_of_gaps(rows[at], kinds)), start)
    names = [" ".join(cell.split()) for cell in above[header]]
    if kind_of(names[0]) == Kind.TIME == kinds[0]:  # sar starts its header with the time
        names = ["" if at == 0 or name in ("AM", "PM") else name for at, name in enumerate(names)]
    names = _align(names, body, kinds, delimiter)
    width = max(width, len(names))
    return Heading(names + [""] * (width - len(names)), kinds + [Kind.MISSING] * (width - len(kinds)), start)


def _rank(at: int, row: list[str], rows: Rows, width: int, wanted: set[str]) -> tuple[int, ...]:
    found, fits, has_time, good_names = _likeness_to_header(row, width, wanted)
    return found, fits, at in rows or has_time, has_time, good_names


def _after_last_section(above: Rows, rows: Rows, width: int) -> Rows:
    """A line such as "[Data]" or "***End_of_Header***" before a row of names puts all that is above it aside."""
    marks = [at for at, after in pairwise(rows) if filled_width(rows[at]) == 1 < width and after in above]
    later = {at: row for at, row in above.items() if marks and at > marks[-1]}
    names = next(iter(later.values()), [])
    return later if is_row_of_names(names, width) and not any(map(_UNIT.fullmatch, names[1:width])) else {}
