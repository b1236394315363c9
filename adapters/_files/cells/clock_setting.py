"""A live device stamps its readings with its uptime until its clock is set, so their spelling can change."""

from collections.abc import Sequence

from ..options import SECONDS_IN, ReadOptions
from .numbers import to_float
from .time_parser import TimeFormat, epoch_unit, find_time_format

_FAR = 1e8  # seconds. A count that is seen past this, and short of epoch times, may reach them by counting.


def _other_format(name: str, cell: str, form: TimeFormat, options: ReadOptions) -> TimeFormat | None:
    seconds = to_float(cell, form.decimal) * SECONDS_IN[form.unit]
    if form.kind == "elapsed" and seconds >= _FAR and not epoch_unit(seconds):
        form.has_counted_far = seconds < 10 * _FAR
    if form.has_counted_far or seconds < _FAR or (form.kind == "epoch" and epoch_unit(seconds) == "s"):
        return None
    found = find_time_format(name, [cell], options)
    return found if found and found.kind in ("epoch", "date") else None


def follow_clock(
    name: str, newest: Sequence[str], form: TimeFormat, options: ReadOptions
) -> tuple[TimeFormat, TimeFormat]:
    """The format of the rows that end in these cells, and the one to keep. A lone cell may be a stray; two are not."""
    cells = [cell for cell in newest[-2:] if cell.strip(" \0")]
    if not cells or form.kind not in ("elapsed", "epoch"):
        return form, form
    found = [_other_format(name, cell, form, options) for cell in cells]
    if not (other := found[0]) or other != found[-1]:
        form.is_doubted = False
        return form, form
    is_confirmed, form.is_doubted = form.is_doubted or len(found) > 1, True
    return other, other if is_confirmed else form
