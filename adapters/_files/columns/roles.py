"""Which columns hold the values, the time and the key."""

from dataclasses import dataclass, replace

from ..batch import Position
from ..cells.kinds import Kind, column_kind
from ..cells.numbers import is_number
from ..cells.time_parser import words
from ..options import ALL, InputError, ReadOptions, UndecidedError
from .date_parts import Time
from .names import folded, is_count_name, is_row_number_name, is_time_name, is_value_name, last_name
from .sample import RESERVED, SERIES, Sample, nearly_all
from .time_choice import choose_time, holds_timestamps, is_called_time

_LONG_OUTAGE = 20  # rows; a column that is missing for longer is taken to be unused
_MOST_CODES = 8


@dataclass(frozen=True)
class Choice:
    values: tuple[int, ...]
    time: Time
    key: int | None
    kinds: list[Kind]  # of every column
    is_every_value: bool  # the values are whatever was measured, not columns that were asked for
    passed_over: tuple[int, ...] = ()  # other columns whose numbers could be readings


def is_among_measurements(sample: Sample, kinds: list[Kind], index: int) -> bool:
    """A table's ids come before its measurements, or just after the first: a later `id` can be the idle time."""
    before = [at for at in range(index) if kinds[at] == Kind.NUMBER and not is_time_name(sample.names[at])]
    return not sample.are_fields and len(before) > 2


def _numbers_the_rows(sample: Sample, index: int) -> bool:
    name = sample.names[index]
    if folded(last_name(name)) == "x" and any(folded(last_name(other)) == "z" for other in sample.names):
        return False  # an axis of an accelerometer
    is_named_so = any(sample.names) and is_row_number_name(name)
    is_named_so = is_named_so and (index == 0 or bool(words(name)) or name == "#")
    return is_named_so and nearly_all([abs(step) == 1 for step in sample.steps(index)])


def _is_counter(sample: Sample, kinds: list[Kind], index: int) -> bool:
    parts = words(sample.names[index])
    if parts[-1:] == ["id"]:
        return parts != ["id"] or not is_among_measurements(sample, kinds, index)
    if is_count_name(sample.names[index]) and nearly_all([step >= 0 for step in sample.steps(index)]):
        return True
    return _numbers_the_rows(sample, index)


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


def _measurements(sample: Sample, kinds: list[Kind], numeric: list[int]) -> tuple[list[int], list[int]]:
    """And apart from them, the labels that look like measurements."""
    found = [at for at in numeric if not (_is_counter(sample, kinds, at) or is_called_time(sample, at))]
    has_types = any(sample.is_typed_as(at, Kind.NUMBER) for at in found)
    labels = [at for at in found if has_types and _is_label(sample, at)]
    return [at for at in found if at not in labels], labels


def _obvious_values(
    sample: Sample, kinds: list[Kind], time: Time, free: list[int], options: ReadOptions
) -> tuple[list[int], list[int]]:
    """And the columns that were passed over."""
    numeric = [at for at in free if kinds[at] == Kind.NUMBER and not holds_timestamps(sample, at, time)]
    found, labels = _measurements(sample, kinds, numeric)
    waiting = _waiting(sample, kinds, free, has_others=bool(found))
    called = list(filter(lambda at: _is_the_value(sample, at), found + waiting))
    if options.value is None and len(called) == 1:
        return called, sorted({*found, *labels} - {*called})
    if options.value or len(found) != 1 or len(sample.columns[0]) < _LONG_OUTAGE:
        found = sorted(found + waiting) or numeric
    return found, labels


def _waiting(sample: Sample, kinds: list[Kind], free: list[int], *, has_others: bool) -> list[int]:
    """A sensor can be unavailable in all of the first rows."""
    empty = (at for at in free if kinds[at] == Kind.MISSING)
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


def _kinds(sample: Sample, missing: tuple[str, ...]) -> list[Kind]:
    gaps = {token.casefold() for token in missing if not is_number(token)}
    return [column_kind(cell for cell in cells if cell.strip().casefold() not in gaps) for cells in sample.columns]


def choose_columns(sample: Sample, options: ReadOptions) -> Choice:
    kinds, named = _kinds(sample, options.missing), _named_values(sample, options.value)
    own_key = sample.names.index(SERIES) if SERIES in sample.names else None
    key = own_key if options.key is None else sample.find(options.key, "--key")
    free = [at for at, name in enumerate(sample.names) if at != key and at not in named and name not in RESERVED]
    time = choose_time(sample, kinds, free, options, has_value=bool(named))
    free = sorted({*free} - {*time.columns})
    values, passed_over = (named, []) if named else _obvious_values(sample, kinds, time, free, options)
    _check(sample, values, key, allows_several=bool(options.value or options.wide))
    is_every_value = not named and (len(values) > 1 or options.value is not None)
    return Choice(tuple(values), time, key, kinds, is_every_value, tuple(passed_over))


def _time_as_before(sample: Sample, found: Choice, earlier: Position) -> Time:
    before = earlier.get("time_names", []) if earlier.get("time") else []
    columns = tuple(at for at in range(len(sample.names)) if [sample.name(at)] == before and at not in found.values)
    return Time(columns) if len(columns) == 1 and columns != found.time.columns else found.time


def choose_as_before(sample: Sample, options: ReadOptions, earlier: Position) -> Choice:
    """Other rows, or a later release, could make other columns the obvious ones. Those read before are kept."""
    before = [earlier.get("value"), *(other[0] for other in earlier.get("others", ()))]
    are_known = all(name and sample.names.count(name) == 1 for name in before)
    value = options.value or (",".join(map(str, before)) if are_known else None)
    choice = choose_columns(sample, replace(options, value=value))
    if choice.is_every_value and are_known:
        choice = replace(choice, values=tuple(map(sample.names.index, before)))
    is_given = options.time or options.time_format
    return choice if is_given else replace(choice, time=_time_as_before(sample, choice, earlier))
