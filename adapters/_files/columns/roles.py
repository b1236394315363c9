"""Which columns hold the values, the time and the key."""

from dataclasses import dataclass

from ..cells.kinds import Kind, column_kind
from ..cells.numbers import is_number
from ..cells.time_parser import words
from ..options import ALL, InputError, ReadOptions, UndecidedError
from .names import folded, is_time_name, is_value_name, last_name
from .sample import RESERVED, SERIES, Sample, nearly_all
from .time_choice import Time, holds_timestamps, is_measured_time, named_time, obvious_time

_COUNTER_NAMES = {*words("index idx id i k n x no nr row record sample seq step cycle unnamed")}
_LONG_OUTAGE = 20  # rows; a column that is missing for longer is taken to be unused


@dataclass(frozen=True)
class Choice:
    values: tuple[int, ...]
    time: Time
    key: int | None
    kinds: list[Kind]  # of every column
    is_every_value: bool  # the values are whatever was measured, not columns that were asked for


def is_among_measurements(sample: Sample, kinds: list[Kind], index: int) -> bool:
    """A table's ids come before its measurements, or just after the first: vmstat's `id` is the idle time."""
    before = [at for at in range(index) if kinds[at] == Kind.NUMBER and not is_time_name(sample.names[at])]
    return not sample.are_fields and len(before) > 2


def _is_counter(sample: Sample, kinds: list[Kind], index: int) -> bool:
    name = sample.names[index]
    if words(name) == ["id"] and is_among_measurements(sample, kinds, index):
        return False
    if words(name)[-1:] == ["id"]:
        return True
    if folded(last_name(name)) == "x" and any(folded(last_name(other)) == "z" for other in sample.names):
        return False  # an axis of an accelerometer
    is_named_so = set(words(name)) <= _COUNTER_NAMES if any(sample.names) else False
    is_first_or_named = index == 0 or bool(words(name)) or name == "#"
    return is_named_so and is_first_or_named and nearly_all([abs(step) == 1 for step in sample.steps(index)])


def _obvious_values(sample: Sample, kinds: list[Kind], time: Time, key: int | None, options: ReadOptions) -> list[int]:
    free = [at for at, name in enumerate(sample.names) if at != key and at not in time.columns and name not in RESERVED]
    numeric = [at for at in free if kinds[at] == Kind.NUMBER and not holds_timestamps(sample, at, time)]
    candidates = [
        at
        for at in numeric
        if not _is_counter(sample, kinds, at) and (not is_time_name(sample.names[at]) or is_measured_time(sample, at))
    ]
    # A sensor can be unavailable in all of the first rows.
    waiting = [at for at in free if kinds[at] == Kind.MISSING and sample.filled(at)]
    called_value = [at for at in candidates + waiting if is_value_name(sample.names[at])]
    if options.value is None and len(called_value) == 1:
        return called_value
    if options.value or len(candidates) != 1 or len(sample.columns[0]) < _LONG_OUTAGE:
        candidates = sorted(candidates + waiting) or numeric
    if not candidates:
        raise UndecidedError(
            f"found no readings: no column of readings is mostly numbers; the columns are {sample.listing()}"
        )
    if len(candidates) > 1 and not (options.value or options.wide):
        raise sample.error(
            f"several columns hold numbers; choose one, several or all with --value: {sample.listing(candidates)}"
        )
    return candidates


def _named_values(sample: Sample, wanted: str | None) -> list[int]:
    if wanted is None or (folded(wanted) == ALL and ALL not in map(folded, sample.names)):
        return []
    return list(dict.fromkeys(sample.find(item, "--value") for item in sample.split_list(wanted)))


def choose_columns(sample: Sample, options: ReadOptions) -> Choice:
    gaps = {token.casefold() for token in options.missing if not is_number(token)}
    kinds = [column_kind(cell for cell in cells if cell.strip().casefold() not in gaps) for cells in sample.columns]
    named = _named_values(sample, options.value)
    key = sample.names.index(SERIES) if SERIES in sample.names else None
    reserved = {at for at, name in enumerate(sample.names) if name in RESERVED}
    if options.key is not None:
        key = sample.find(options.key, "--key")
    if options.time is None:
        time = obvious_time(sample, kinds, {*named, *reserved, *([] if key is None else [key])}, has_value=bool(named))
    else:
        time = named_time(sample, options.time)
    values = named or _obvious_values(sample, kinds, time, key, options)
    if key in values:
        raise InputError(f"{sample.describe(key or 0)} cannot be both the value and the key")
    return Choice(tuple(values), time, key, kinds, not named and (len(values) > 1 or options.value is not None))
