"""Whether a saved position is one that a reader could have given."""

from collections.abc import Callable
from typing import Any

from .batch import Position
from .cells.time_parser import KINDS, TimeFormat
from .options import SECONDS_IN

_DECIMALS = (None, ".", ",")
_LARGEST = 2**62  # offsets and row numbers are 64-bit integers
_MOST_DAYS = 700_000  # from 1970, inside the calendar


def _are_counts(items: Any, length: int) -> bool:
    return isinstance(items, list) and len(items) == length and all(type(n) is int and 0 <= n < _LARGEST for n in items)


def _are_texts(items: Any) -> bool:
    return isinstance(items, list) and all(isinstance(item, str) for item in items)


def _is_time_format(fields: Any) -> bool:
    try:
        form = TimeFormat(**fields)
        is_spelling = form.kind in KINDS and form.unit in SECONDS_IN and form.decimal in _DECIMALS
        is_in_range = abs(form.last_clock or 0) < _LARGEST and abs(form.last_day or 0) < _MOST_DAYS
        are_flags = {form.aware, form.day_first, form.year_first, form.is_stopwatch} <= {None, True, False}
    except TypeError:
        return False
    return all((is_spelling, is_in_range, are_flags, isinstance(form.pattern, str | None)))


def _is_text_by_name(items: Any) -> bool:
    return isinstance(items, dict) and _are_texts(list(items.values()))


def _is_other_value(column: Any) -> bool:
    return isinstance(column, list) and _are_counts(column[2:], 2) and _are_texts(column[:1]) and column[1] in _DECIMALS


def _is_pace(pace: Any) -> bool:
    return isinstance(pace, list) and len(pace) == 2 and all(type(n) is int and abs(n) < _LARGEST for n in pace)


_CHECKS: dict[str, Callable[[Any], bool]] = {
    "mark": lambda mark: _are_counts(mark, 2),
    "names": _are_texts,
    "value": lambda name: isinstance(name, str),
    "decimal": lambda mark: mark in _DECIMALS,
    "time": lambda fields: fields is None or _is_time_format(fields),
    "counts": lambda counts: _are_counts(counts, 5),
    "open": _are_texts,
    "above": lambda count: _are_counts([count], 1),
}


_LATER_CHECKS: dict[str, Callable[[Any], bool]] = {  # of what the first release did not save
    "time_names": _are_texts,
    "others": lambda columns: isinstance(columns, list) and all(map(_is_other_value, columns)),
    "sizes": _is_text_by_name,
    "units": _is_text_by_name,
    "in_other_table": lambda flag: flag in (None, True, False),
    "marks_rows": lambda flag: flag is True,
    "is_proven": lambda flag: flag in (True, False),
    "paces": lambda paces: isinstance(paces, dict) and all(map(_is_pace, paces.values())),
}


def check_position(position: Position) -> None:
    for name, is_sound in (_CHECKS | _LATER_CHECKS).items():
        if not (is_sound(position[name]) if name in position else name in _LATER_CHECKS):
            raise ValueError(f"the place in the input has a missing or unknown '{name}'")
