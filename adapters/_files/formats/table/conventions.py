"""How particular programs write their tables. The other modules here know of no program."""

import re

from ...cells.kinds import Kind, kind_of
from ...columns.names import is_time_name
from .splitting import Row, Rows, column_of, filled_width, is_row_of_names, split_line

_SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[,;\t]*', re.IGNORECASE)


def declared_delimiter(first_line: str) -> str | None:
    """Excel takes it from a first line such as sep=;."""
    hint = _SEPARATOR_HINT.fullmatch(first_line)
    return hint and hint[1].replace('"', ",")


def is_numbered_header(row: Row) -> bool:
    """pandas numbers the columns that have no names."""
    return len(row) > 1 and row == ["", *map(str, range(len(row) - 1))]


def uncommented(record: str, delimiter: str, width: int) -> Row:
    """numpy and gnuplot write the header as a comment; in a HOBO logger's export, # is the first column's name."""
    whole = split_line(record, delimiter)
    is_name = whole[0].strip() == "#" and len(whole) == width
    return whole if is_name else split_line(record.lstrip("#/% \t") or record, delimiter)


def without_time_of_writing(names: Row) -> Row:
    """sar starts its header with the time."""
    if kind_of(names[0]) != Kind.TIME:
        return names
    return ["" if at == 0 or name in ("AM", "PM") else name for at, name in enumerate(names)]


def without_title(names: Row, width: int) -> Row:
    """iostat starts a header with its table's title, as in "avg-cpu:"."""
    return names[1:] if len(names) == width + 1 and names[0].endswith(":") else names


def has_row_names(names: Row, body: list[Row], kinds: list[Kind], used: int) -> bool:
    """R writes them under no heading, and so does free, as in "Mem:"."""
    if not names or filled_width(names) != used - 1 or len(names) != len(kinds) - 1:
        return False
    labels = column_of(body, 0)
    is_first_named = is_time_name(names[0]) and kinds[1] != Kind.TIME
    is_whole = all(map(str.isdigit, map(str.strip, labels)))
    are_apart = len(set(labels)) == len(labels) or {label[-1:] for label in labels} == {":"}
    return are_apart and (is_whole or not (is_first_named or kinds[0] == Kind.NUMBER))


def first_unlabelled_row(rows: Rows, fitting: list[int], kinds: list[Kind]) -> int | None:
    """LabVIEW leaves the first column of its rows empty, while the settings above them have a label there."""
    if kinds[0] != Kind.MISSING:
        return None
    first = next((at for at in fitting if not rows[at][0].strip()), fitting[0])
    return first if is_row_of_names(rows.get(first - 1, []), len(kinds)) else None
