"""Lines above a table's header that look like its data."""

from ..cells.kinds import Kind, filled_width, kind_of
from ..columns.names import folded

ROWS_JUDGED = 60

Rows = dict[int, list[str]]  # by their place among the records


def first_data_row(rows: Rows, fitting: list[int], kinds: list[Kind], wanted: set[str]) -> int:
    """The first data row. Lines such as "Interval,10" look like data, but the header comes after them."""
    first = fitting[0]
    if len(kinds) == 1:
        return first
    fits = set(fitting)
    if kinds[0] == Kind.MISSING:  # as in LabVIEW's files, where "Samples, 200, 200" comes before ", 9.9, 20.1"
        unlabelled = next((at for at in fitting if not rows[at][0].strip()), first)
        if unlabelled - 1 in rows and is_row_of_names(rows[unlabelled - 1], len(kinds)):
            return unlabelled
    earlier = [row for at, row in rows.items() if at < first and filled_width(row) >= len(kinds)]
    if (header := _header_after_block(rows, fitting, len(kinds))) is not None:
        return next((at for at in fitting if at > header), first)
    for at, row in rows.items():
        if at > first and (earlier or sum(other < at for other in fitting[:ROWS_JUDGED]) * 2 >= ROWS_JUDGED):
            break
        is_all_names = len(row) == len(kinds) and all(kind_of(cell) == Kind.TEXT for cell in row if cell.strip())
        if (
            at > first
            and at not in fits
            and is_all_names
            and (wanted & set(map(folded, row)) or _has_new_key(rows, at))
        ):
            return next((other for other in fitting if other > at), first)
    return first


def is_row_of_names(row: list[str], width: int) -> bool:
    names = row[:width]
    return len(set(names)) == width and all(kind_of(cell) == Kind.TEXT for cell in names)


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
