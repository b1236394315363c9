"""Which columns hold the values, the time and the key, and why the others are left out."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

from ..batch import Position
from ..cells.kinds import Kind, column_kind
from ..cells.numbers import is_number
from ..cells.time_parser import words
from ..options import ALL, InputError, ReadOptions, UndecidedError, quoted
from .counters import clock_steps, counts_rows, is_in_order, is_named_row_number, keeps_time, own_steps
from .date_parts import Time
from .names import folded, hints_at_run_time, is_duration_name, is_run_time_name, is_time_name, is_value_name, last_name
from .sample import FEW_ROWS, RESERVED, SERIES, Sample, nearly_all
from .time_choice import choose_time, holds_timestamps, is_called_time

_LONG_OUTAGE = 20  # rows; a column that is missing for longer is taken to be unused
_MOST_CODES = 8

ROW_COUNTER, RUN_TIME, TIMES, ID, DIGITS = "a counter", "a run time", "other times", "an id", "stored as text"
NEW = "not among those read so far"
_NO_NUMBERS = {Kind.TEXT: "text", Kind.TIME: TIMES, Kind.MISSING: "empty in the first rows"}

Reasons = dict[int, str]  # for each column that is left out


@dataclass(frozen=True)
class Choice:
    values: tuple[int, ...]
    time: Time
    key: int | None
    kinds: list[Kind]  # of every column
    is_every_value: bool  # the values are whatever was measured, not columns that were asked for
    left_out: Reasons = field(default_factory=dict)  # none if the values were asked for


def is_among_measurements(sample: Sample, kinds: list[Kind], index: int) -> bool:
    """A table's ids come before its measurements, or just after the first: a later `id` can be the idle time."""
    before = [at for at in range(index) if kinds[at] == Kind.NUMBER and not is_time_name(sample.names[at])]
    return not sample.are_fields and len(before) > 2


def _is_id(sample: Sample, kinds: list[Kind], index: int) -> bool:
    parts = words(sample.names[index])
    return parts[-1:] == ["id"] and (parts != ["id"] or not is_among_measurements(sample, kinds, index))


def _is_the_value(sample: Sample, index: int) -> bool:
    """By its name. But a State can be a status code, and a Reading the row's number."""
    name, numbers = sample.names[index], sample.numbers(index)
    if not is_value_name(name) or not numbers:
        return is_value_name(name)
    if words(last_name(name)) == ["state"]:
        return len(set(numbers)) > _MOST_CODES or not all(map(float.is_integer, numbers))
    is_serial = numbers[0] in (0, 1) and set(sample.steps(index)) == {1}
    return not is_serial or words(last_name(name))[0] in ("value", "val")


def _is_label(sample: Sample, index: int) -> bool:
    """Digits that the file types as text. Text such as 21.5 that varies is a number, however it was stored."""
    if not sample.is_typed_as(index, Kind.TEXT) or is_value_name(sample.names[index]):
        return False
    cells = set(sample.filled(index))
    return len(cells) <= 2 or nearly_all([cell.isalnum() for cell in cells])


def _as_a_time(
    sample: Sample, index: int, key: int | None, clock: Callable[[], list[float]], *, is_all: bool
) -> str | None:
    """The reason for leaving it out, if it keeps time."""
    name, steps = sample.names[index], own_steps(sample, index, key)
    if sum(abs(step) > 0 for step in steps) < FEW_ROWS:  # the values cannot tell
        is_named_so = is_called_time(sample, index) and not (is_all and is_duration_name(name))
        return "named like a time" if is_named_so else None
    if not is_in_order(steps):
        return None
    is_so = keeps_time(name, steps, clock()) if clock() else is_called_time(sample, index) or is_run_time_name(name)
    return RUN_TIME if is_so else None


def _no_readings(
    sample: Sample, kinds: list[Kind], time: Time, key: int | None, numeric: list[int], options: ReadOptions
) -> Reasons:
    clock = cache(lambda: clock_steps(sample, time, key, options))
    sure: Reasons = {}
    likely: Reasons = {}  # by their values alone, which a steady ramp could match
    for at in numeric:
        if _is_id(sample, kinds, at):
            sure[at] = ID
        elif is_named_row_number(sample, at):
            sure[at] = ROW_COUNTER
        elif is_value_name(sample.names[at]):
            continue
        elif reason := _as_a_time(sample, at, key, clock, is_all=options.value is not None):
            (sure if hints_at_run_time(sample.names[at]) else likely)[at] = reason
        elif counts_rows(sample, at, key):
            likely[at] = ROW_COUNTER
    found = [at for at in numeric if at not in sure]
    if any(sample.is_typed_as(at, Kind.NUMBER) for at in found):
        sure |= {at: DIGITS for at in found if _is_label(sample, at)}
    return likely | sure if {*numeric} - {*sure, *likely} else sure


def obvious_values(
    sample: Sample, kinds: list[Kind], time: Time, key: int | None, free: list[int], options: ReadOptions
) -> tuple[list[int], Reasons]:
    """The measurements among the `free` columns, and why each of the others is none."""
    reasons = {at: _NO_NUMBERS[kinds[at]] for at in free if kinds[at] != Kind.NUMBER}
    reasons |= {at: TIMES for at in free if at not in reasons and holds_timestamps(sample, at, time)}
    numeric = [at for at in free if at not in reasons]
    reasons |= _no_readings(sample, kinds, time, key, numeric, options)
    found = [at for at in numeric if at not in reasons]
    waiting = _waiting(sample, kinds, free, has_others=bool(found))
    called = list(filter(lambda at: _is_the_value(sample, at), found + waiting))
    if options.value is None and len(called) == 1:
        reasons |= dict.fromkeys(found, f"as {quoted(sample.names[called[0]])} is the default")
        found = called
    elif options.value or len(found) != 1 or len(sample.columns[0]) < _LONG_OUTAGE:
        found = sorted(found + waiting)
    return found, reasons


def _waiting(sample: Sample, kinds: list[Kind], free: list[int], *, has_others: bool) -> list[int]:
    """A sensor can be unavailable in all of the first rows."""
    empty = (at for at in free if kinds[at] == Kind.MISSING and not is_time_name(sample.names[at]))
    return [at for at in empty if sample.filled(at) or (sample.is_typed_as(at, Kind.NUMBER) and not has_others)]


def _check(sample: Sample, values: list[int], key: int | None, *, allows_several: bool) -> None:
    if not values:
        problem = "found no readings: no column of readings is mostly numbers"
        raise UndecidedError(f"{problem}; the columns are {sample.listing()}{sample.advice}")
    if len(values) > 1 and not allows_several:
        raise sample.error(
            f"several columns hold numbers; choose one, several or all with --value: {sample.listing(values)}"
        )
    if key in values:
        raise InputError(f"{sample.describe(key or 0)} cannot be both the value and the key")


def _named_values(sample: Sample, wanted: str | None) -> list[int]:
    if wanted is None or (folded(wanted) == ALL and ALL not in map(folded, sample.names)):
        return []
    return list(dict.fromkeys(sample.find(item, "--value") for item in sample.split_list(wanted)))


def column_kinds(sample: Sample, missing: tuple[str, ...]) -> list[Kind]:
    gaps = {token.casefold() for token in missing if not is_number(token)}
    return [column_kind(cell for cell in cells if cell.strip().casefold() not in gaps) for cells in sample.columns]


def choose_columns(sample: Sample, options: ReadOptions) -> Choice:
    kinds, named = column_kinds(sample, options.missing), _named_values(sample, options.value)
    own_key = sample.names.index(SERIES) if SERIES in sample.names else None
    key = own_key if options.key is None else sample.find(options.key, "--key")
    free = [at for at, name in enumerate(sample.names) if at != key and at not in named and name not in RESERVED]
    time = choose_time(sample, kinds, free, key, options, has_value=bool(named))
    free = sorted({*free} - {*time.columns})
    values, reasons = (named, {}) if named else obvious_values(sample, kinds, time, key, free, options)
    values = values or [at for at in free if kinds[at] == Kind.NUMBER and reasons[at] != TIMES]  # better than none
    _check(sample, values, key, allows_several=bool(options.value or options.wide))
    is_every_value = not named and (len(values) > 1 or options.value is not None)
    return Choice(tuple(values), time, key, kinds, is_every_value, reasons)


def _time_as_before(sample: Sample, found: Choice, earlier: Position) -> Time:
    before = earlier.get("time_names", []) if earlier.get("time") else []
    columns = tuple(at for at in range(len(sample.names)) if [sample.name(at)] == before and at not in found.values)
    return Time(columns) if len(columns) == 1 and columns != found.time.columns else found.time


def values_before(earlier: Position) -> list[str]:
    return [earlier.get("value", ""), *(other[0] for other in earlier.get("others", ()))]


def choose_as_before(sample: Sample, options: ReadOptions, earlier: Position) -> Choice:
    """Other rows, or a later release, could make other columns the obvious ones. Those read before are kept."""
    before = values_before(earlier)
    are_known = all(name and sample.names.count(name) == 1 for name in before)
    value = options.value or (",".join(before) if are_known else None)
    choice = choose_columns(sample, replace(options, value=value))
    if choice.is_every_value and are_known:
        kept = tuple(map(sample.names.index, before))
        choice = replace(choice, values=kept, left_out=choice.left_out | dict.fromkeys(choice.values, NEW))
    is_given = options.time or options.time_format
    return choice if is_given else replace(choice, time=_time_as_before(sample, choice, earlier))
