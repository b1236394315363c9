"""Whether a saved position is one that a reader could have given."""

from typing import Any

from .batch import Position
from .cells.time_parser import KINDS, TimeFormat
from .options import SECONDS_IN

_DECIMALS = {None, ".", ","}
_LARGEST = 2**62  # offsets and row numbers are 64-bit integers
_COUNT = range(_LARGEST)
_MOST_DAYS = 700_000  # from 1970, inside the calendar


def _fits(item: Any, shape: Any) -> bool:
    """A tuple is a list of just these; a list or a dict has any number of its one shape; a set has the choices."""
    if isinstance(shape, tuple):
        return isinstance(item, list) and len(item) == len(shape) and all(map(_fits, item, shape))
    if isinstance(shape, list):
        return isinstance(item, list) and all(_fits(each, shape[0]) for each in item)
    if isinstance(shape, dict):
        return isinstance(item, dict) and _fits(list(item.values()), [shape[str]])
    if isinstance(shape, range):
        return type(item) is int and item in shape
    return isinstance(item, str) if shape is str else item in list(shape) if isinstance(shape, set) else shape(item)


def _is_time_format(fields: Any) -> bool:
    try:
        form = TimeFormat(**fields)
        is_spelling = form.kind in KINDS and form.unit in SECONDS_IN and form.decimal in _DECIMALS
        is_in_range = abs(form.last_clock or 0) < _LARGEST and abs(form.last_day or 0) < _MOST_DAYS
        are_flags = {form.aware, form.day_first, form.year_first, form.is_stopwatch} <= {None, True, False}
    except TypeError:
        return False
    return all((is_spelling, is_in_range, are_flags, isinstance(form.pattern, str | None)))


_SHAPES = {
    "mark": (_COUNT, _COUNT),
    "names": [str],
    "value": str,
    "decimal": _DECIMALS,
    "time": lambda fields: fields is None or _is_time_format(fields),
    "counts": (_COUNT,) * 5,
    "open": [str],
    "above": _COUNT,
}
_LATER_SHAPES = {  # of what the first release did not save
    "time_names": [str],
    "others": [(str, _DECIMALS, _COUNT, _COUNT)],
    "sizes": {str: str},
    "units": {str: str},
    "in_other_table": {None, True, False},
    "marks_rows": {True},
    "is_proven": {True, False},
    "paces": {str: (range(-_LARGEST, _LARGEST),) * 2},
}


def check_position(position: Position) -> None:
    for name, shape in (_SHAPES | _LATER_SHAPES).items():
        if not (_fits(position[name], shape) if name in position else name in _LATER_SHAPES):
            raise ValueError(f"the place in the input has a missing or unknown '{name}'")
